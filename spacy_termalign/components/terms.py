"""The component that finds terms."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from functools import cache
from typing import Any, Literal

from spacy.language import Language
from spacy.tokens import Doc

from ..alignment.conversion import with_translation
from ..alignment.sides import TERMS_KEY, side_from_docs
from ..alignment.storage import required_target
from ..alignment.units import write_side
from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..corpus.side import Side
from ..corpus.vocabulary import WordTypes
from ..glossary.glossary import BaseGlossary
from ..glossary.records import Entry
from ..lang.casing import normal_form
from ..lang.codes import UNKNOWN, same_language
from ..lang.grammar import grammar_of
from ..numeric.arrays import Ragged
from ..reporting import TermalignError, logger
from ..resources import DATA
from ..terms.finding import TermLexicon, find_terms, joined_key, listed_lexicon
from ..terms.learning import learn_lexicon
from ..terms.patterns import Patterns
from ..terms.phrases import learn_bases
from .base import GetExamples, Stage
from .target import TargetMaker, target_maker
from .term_entries import GlossaryMarker


@cache
def _bundled_patterns(name: str) -> Patterns:
    return Patterns((DATA / "patterns" / f"{name}.txt").read_text("utf8"))


class TermFinder(Stage):
    """Writes terms to `doc.spans["terms"]`, unless the Doc has that key already.

    Untrained, it matches term patterns. After training it also finds terms inside longer ones,
    known terms where the tagger's mistakes hide them from the patterns, and the verbs and
    adjectives of the subject field. Spans may overlap.

    >>> nlp = spacy.blank("en")
    >>> _ = nlp.add_pipe("termalign_tagger")
    >>> _ = nlp.add_pipe("termalign_terms")
    >>> doc = nlp("Take one vitamin C tablet.")
    >>> doc.spans["terms"]
    [vitamin C tablet]

    side: "source" for the Doc itself, or "target" for `doc._.target`.
    """

    activity = "Finding terms"

    def __init__(self, name: str, *, side: Literal["source", "target"]) -> None:
        if side not in ("source", "target"):
            raise TermalignError(f'side must be "source" or "target", not {side!r}.')
        super().__init__(name)
        self.side = side
        self._patterns: Patterns | None = None
        self.listed: dict[str, list[str]] | None = None  # the user's terms, with their tokens
        self._marker: GlossaryMarker | None = None
        self._lexicon = TermLexicon()
        self._warned_untagged = False

    def initialize(
        self,
        get_examples: GetExamples | None = None,
        *,
        nlp: Language | None = None,
        patterns: str | None = None,
        terms: Iterable[str] | BaseGlossary | None = None,
    ) -> None:
        """Set the patterns or the list of terms, and train on the examples if there are any.

        patterns: The text of a pattern file, in place of the bundled one.
        terms: Terms to find, in any inflection, in place of patterns. This needs `nlp`.
            If this is a `Glossary`, each span that is found has its entry in `span._.entry`.
        """
        if patterns is not None and terms is not None:
            raise TermalignError("Give either patterns or a list of terms, not both.")
        if patterns is not None:
            if self.listed is not None:  # then the lexicon holds that list, and nothing learnt
                self._lexicon = TermLexicon([], self._lexicon.bases)
            self._patterns, self.listed, self._marker = Patterns(patterns), None, None
        if terms is not None:
            self._marker = None
            if isinstance(terms, BaseGlossary):
                self._marker = GlossaryMarker(self._copy_glossary(terms, nlp))
                terms = [entry.source for entry in terms]
            self.listed = self._tokenize(terms, nlp)
            self._lexicon = TermLexicon([], self._lexicon.bases)
        super().initialize(get_examples, nlp=nlp)

    def convert(self, docs: Sequence[Doc]) -> Corpus:
        return Corpus(side := self._side_of(docs), side)

    def _copy_glossary(self, glossary: BaseGlossary, nlp: Language | None) -> BaseGlossary:
        """Copy the glossary with the pipeline's languages, since a CSV file may state none."""
        if self.side == "target":
            raise TermalignError("A glossary's terms are found on the source side.")
        stated = glossary.source_lang, glossary.target_lang
        makers = [x for _, x in nlp.pipeline if isinstance(x, TargetMaker)] if nlp else []
        ours = makers[0].languages if makers else (str(nlp.lang) if nlp else stated[0], stated[1])
        if any(UNKNOWN not in x and not same_language(*x) for x in zip(stated, ours, strict=True)):
            logger.warning(
                f"The glossary is {' to '.join(stated)}, and the pipeline {' to '.join(ours)}."
            )
        return BaseGlossary(*ours, list(glossary))

    def _tokenize(self, terms: Iterable[str], nlp: Language | None) -> dict[str, list[str]]:
        """Map each term to the normal forms of its tokens."""
        if isinstance(terms, str):
            raise TermalignError(f"terms must be a list, such as [{terms!r}].")
        if nlp is None:
            raise TermalignError("Listed terms need a tokenizer: initialize(nlp=nlp, terms=...).")
        if self.side == "target":
            nlp = target_maker(nlp).nlp
        return {
            term: [normal_form(token.text) for token in nlp.make_doc(term) if not token.is_space]
            for term in terms
        }

    def _patterns_for(self, side: WordTypes) -> Patterns:
        """Return the user's patterns, or else the bundled ones for this side's language."""
        if self._patterns is not None:
            return self._patterns
        if side.is_tagged or not side.words:
            return _bundled_patterns(grammar_of(side.lang).word_order or "tagged")
        if not self._warned_untagged:
            self._warned_untagged = True
            logger.warning(
                f"No tagger for {side.lang}, so terms are runs of words between stop words. For "
                f"better ones, name a spaCy pipeline (--{self.side}-pipeline)."
            )
        return _bundled_patterns("untagged")

    @property
    def _side_number(self) -> int:
        return int(self.side == "target")

    def fit(self, corpus: PartitionedCorpus) -> None:
        """Learn the base forms of words and, unless terms are listed, which phrases are terms."""
        vocabulary = corpus.vocabularies[self._side_number]
        if self.listed is not None:
            self._lexicon = TermLexicon([], learn_bases(vocabulary))
        else:
            self._lexicon = learn_lexicon(corpus, self._side_number, self._patterns_for(vocabulary))

    def resume(self, corpus: PartitionedCorpus) -> None:
        """Learn from another text, and keep the terms that are known already."""
        old = self._lexicon
        self.fit(corpus)
        new = self._lexicon
        terms = sorted({*old.terms, *new.terms}) if self.listed is None else []
        self._lexicon = TermLexicon(terms, new.bases | old.bases, old.words | new.words)

    def find(self, side: Side) -> Ragged:
        """Return the token spans of the terms in each segment of a side."""
        if self.listed is not None:
            # Built on first use, since lower-casing depends on the language of the text.
            if not self._lexicon.terms:
                self._lexicon = listed_lexicon(self.listed, self._lexicon.bases, side.lang)
            return self._lexicon.for_merged_tokens(side).find(side).to_ragged(side)
        return find_terms(side, self._patterns_for(side), self._lexicon).to_ragged(side)

    def apply(self, corpus: Corpus) -> None:
        """Mark the terms on this component's side of the corpus."""
        side = corpus.sides[self._side_number]
        side.add_units(TERMS_KEY, self.find(side))

    def _side_of(self, docs: Sequence[Doc]) -> Side:
        texts = docs if self.side == "source" else [required_target(doc) for doc in docs]
        return side_from_docs(texts, texts[0].lang_)

    def annotate(self, docs: Sequence[Doc]) -> None:
        if self.side == "target" and not (docs := with_translation(docs)):
            return
        if self._marker:
            for doc in docs:
                self._marker.mark(doc)
            return
        side = self._side_of(docs)
        side.add_units(TERMS_KEY, self.find(side))
        write_side(docs, self._side_number, side.units[TERMS_KEY], TERMS_KEY)

    def get_state(self) -> dict[str, Any]:
        return {
            "patterns": self._patterns and self._patterns.text,
            "listed": self.listed,
            "terms": [x.split("\t") for x in self._lexicon.terms] if self.listed is None else [],
            "bases": self._lexicon.bases,
            "words": sorted(self._lexicon.words),
            "glossary": None
            if (own := self._marker.glossary if self._marker else None) is None
            else [own.source_lang, own.target_lang, list(map(asdict, own))],
        }

    def set_state(self, state: dict[str, Any]) -> None:
        self._patterns = Patterns(state["patterns"]) if state["patterns"] else None
        self.listed, self._marker = state["listed"], None
        if saved := state.get("glossary"):
            entries = list(map(Entry.from_record, saved[2]))
            self._marker = GlossaryMarker(BaseGlossary(saved[0], saved[1], entries))
        terms = state["terms"] if self.listed is None else []
        words = frozenset(state.get("words", ()))  # format version 1 has none
        self._lexicon = TermLexicon(list(map(joined_key, terms)), dict(state["bases"]), words)
