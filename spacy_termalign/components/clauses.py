"""The components that find clauses and align them."""

from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.tokens import Doc

from ..aligners.clauses.grammar import ClauseGrammar
from ..aligners.clauses.projection import Profiles, count_tags, learn_profiles, with_projected_tags
from ..aligners.sentences.splitting import spans_between
from ..aligners.settings import ClauseSettings
from ..alignment.conversion import in_partitions, linked_corpus_from_docs, with_translation
from ..alignment.sides import side_from_docs
from ..alignment.units import write_beads, write_both_sides, write_side
from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..corpus.side import Side
from ..formats.text.decoding import TextFile
from ..lang.codes import base_language
from ..reporting import TermalignError
from ..resources import DATA
from .base import GetExamples, Learner, Stage, example_docs

if TYPE_CHECKING:
    from ..aligners.clauses.model import ClauseModel

_LAYER = "clauses"


@cache
def _bundled_grammar(lang: str) -> ClauseGrammar:
    path = DATA / "clauses" / f"{lang}.txt"
    return ClauseGrammar((path if path.exists() else path.with_stem("general")).read_text("utf8"))


class ClauseFinder(Stage):
    """Writes `spans["clauses"]` on a Doc and on its translation, unless they have that key.

    A side without tags gets them from the other through the word links, so put this after the word
    aligner. It works untrained; training makes those tags better.

    >>> nlp = spacy.blank("en")
    >>> _ = nlp.add_pipe("termalign_tagger")
    >>> _ = nlp.add_pipe("termalign_clauses")
    >>> doc = nlp("If the blade is blunt, you must replace it.")
    >>> doc.spans["clauses"]
    [If the blade is blunt,, you must replace it.]

    source_grammar, target_grammar: Files in place of the bundled ones. They are saved with the
        pipeline.
    """

    needs_docs = True
    activity = "Finding clauses"

    def __init__(
        self, name: str, *, source_grammar: str | None, target_grammar: str | None
    ) -> None:
        super().__init__(name)
        self._paths = source_grammar, target_grammar
        self._grammars: list[ClauseGrammar | None] = [None, None]
        self._profiles: list[Profiles] = [{}, {}]

    def initialize(
        self, get_examples: GetExamples | None = None, *, nlp: Language | None = None
    ) -> None:
        """Read the grammar files, and learn from the examples if they have translations."""
        self._read_grammars()
        if docs := with_translation(example_docs(get_examples, nlp, self.name)):
            self.fit(in_partitions(docs, linked_corpus_from_docs))

    def read_files(self, languages: tuple[str, str]) -> None:
        """Read the user's grammar files, unless they are loaded already."""
        self._read_grammars()

    def _read_grammars(self) -> list[ClauseGrammar | None]:
        for k, path in enumerate(self._paths):
            if path and self._grammars[k] is None:
                self._grammars[k] = ClauseGrammar(TextFile(Path(path)).text, path)
        return self._grammars

    def fit(self, corpus: PartitionedCorpus) -> None:
        """Learn which tags the words of an untagged side get through their links."""
        self._profiles = [{}, {}]
        for k, vocabulary in enumerate(corpus.vocabularies):
            if vocabulary.words and not vocabulary.is_tagged:
                counts = corpus.add_up(partial(count_tags, k))
                self._profiles[k] = learn_profiles(counts, vocabulary)

    def _mark(self, k: int, side: Side, tagged: Side) -> None:
        grammar = self._read_grammars()[k] or _bundled_grammar(base_language(side.lang))
        side.add_units(_LAYER, spans_between(side, grammar.clause_starts(tagged)))

    def apply(self, corpus: Corpus) -> None:
        """Mark the clauses of both sides."""
        # A side with tags goes first, so that the other can see its clauses.
        for k, side in sorted(enumerate(corpus.sides), key=lambda item: not item[1].is_tagged):
            tagged = side
            if corpus.links and not side.is_tagged:
                tagged = with_projected_tags(corpus, corpus.links, k, self._profiles[k])
            self._mark(k, side, tagged)

    def annotate(self, docs: Sequence[Doc]) -> None:
        if paired := with_translation(docs):
            corpus = linked_corpus_from_docs(paired)
            self.apply(corpus)
            write_both_sides(paired, corpus, _LAYER)
        if alone := [doc for doc in docs if _LAYER not in doc.spans]:
            side = side_from_docs(alone, alone[0].lang_)
            self._mark(0, side, side)
            write_side(alone, 0, side.units[_LAYER], _LAYER)

    def get_state(self) -> dict[str, Any]:
        grammars = [grammar and grammar.text for grammar in self._read_grammars()]
        return {"grammars": grammars, "profiles": self._profiles}

    def set_state(self, state: dict[str, Any]) -> None:
        self._grammars = [ClauseGrammar(text) if text else None for text in state["grammars"]]
        self._profiles = list(state["profiles"])


class ClauseAligner(Learner["ClauseModel"]):
    """Sets `doc._.alignment.clauses` for the spans in `spans["clauses"]` of both sides.

    iterations: The most passes of EM for the priors of the kinds of bead.
    link_weight: What a sure word link inside a bead adds to its log odds. 0 is the paper's model.
    anneal_from: The number of clauses, of both sides together, from which the search is by
        simulated annealing and not exact.
    temperature, cooling, steps, rounds, seed: Annealing starts at this temperature, and multiplies
        it by `cooling` after each round of so many steps.
    """

    activity = "Aligning clauses"

    def __init__(self, name: str, settings: ClauseSettings) -> None:
        settings.check()
        super().__init__(name)
        self.settings = settings

    convert = staticmethod(linked_corpus_from_docs)

    def _check(self, corpus: Corpus) -> None:
        for side in corpus.sides:
            if _LAYER not in side.units:
                raise TermalignError(
                    f'{self.name!r} needs clauses. Put "termalign_clauses" before it.'
                )
            side.check_in_order(_LAYER)

    def fit(self, corpus: PartitionedCorpus) -> None:
        """Learn word pairs, lengths and the priors of beads from a text with marked clauses."""
        from ..aligners.clauses.model import ClauseModel

        corpus.add_up(self._check)
        self._model = ClauseModel.train(corpus, self.settings)

    def apply(self, corpus: Corpus) -> None:
        """Set the corpus's beads of clauses."""
        self._check(corpus)
        corpus.beads[_LAYER] = self.trained.align(corpus, self.settings)

    def annotate(self, docs: Sequence[Doc]) -> None:
        if docs := with_translation(docs):
            corpus = linked_corpus_from_docs(docs)
            self.apply(corpus)
            write_beads(docs, corpus, _LAYER)

    def load_model(self, data: dict[str, Any]) -> "ClauseModel":
        from ..aligners.clauses.model import ClauseModel

        return ClauseModel.from_dict(data)
