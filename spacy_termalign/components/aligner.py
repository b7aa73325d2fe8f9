"""What the components that align words and terms share."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..alignment.conversion import corpus_from_docs, with_translation, write_alignment
from ..alignment.partitioning import in_partitions
from ..corpus.corpus import Corpus
from ..lang.codes import is_english
from ..terms.compound_links import split_compounds
from ..terms.links import TermLinks
from ..terms.noun_edges import end_at_nouns
from .base import GetExamples, Learner, Saved, Scorer, example_docs

# Models are imported when they are used: numba is slow to load, and every spaCy pipeline in the
# environment imports the components.
if TYPE_CHECKING:
    from ..aligners.words.model import WordModel


class Trained(Saved, Protocol):
    words: "WordModel"


Model = TypeVar("Model", bound=Trained)


class Aligner(Learner[Model]):
    """Sets `doc._.alignment.words`, and `.terms` for the spans in `doc.spans["terms"]`.

    Train it with `spacy_termalign.train(nlp, pairs)`, or with `nlp.initialize` on examples
    whose reference Docs have a `Doc._.target`.
    """

    def __init__(self, name: str, scorer: Scorer | None) -> None:
        super().__init__(name)
        self.scorer = scorer

    def initialize(
        self, get_examples: GetExamples | None = None, *, nlp: Language | None = None
    ) -> None:
        if docs := example_docs(get_examples, nlp, self.name):
            self.fit(in_partitions(docs, corpus_from_docs))

    def link(self, corpus: Corpus) -> None:
        """Set the corpus's word links, and the translations of its terms in whole tokens."""
        raise NotImplementedError

    def apply(self, corpus: Corpus) -> None:
        self.link(corpus)
        for k, (side, other) in enumerate((corpus.sides, corpus.sides[::-1])):
            # Both steps rely on tags, and on compounds that end in their head.
            if side.translations is not None and side.is_tagged and is_english(side.lang):
                compounds = self.trained.words.table.compounds(1 - k, other.lang)
                links = TermLinks.of(corpus, k)
                if compounds.lexicon.capitalises_nouns:
                    links = end_at_nouns(links)
                side.translations = split_compounds(links, compounds).translations

    def annotate(self, docs: Sequence[Doc]) -> None:
        if docs := with_translation(docs):
            corpus = corpus_from_docs(docs)
            self.apply(corpus)
            write_alignment(docs, corpus)

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        return self.scorer(examples) if self.scorer else {}
