"""What the components that align words and terms share."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..alignment.conversion import corpus_from_docs, with_translation, write_alignment
from .base import GetExamples, Learner, Saved, Scorer, example_docs

# Models are imported when they are used: numba is slow to load, and every spaCy pipeline in the
# environment imports the components.
if TYPE_CHECKING:
    from ..models.words.model import WordModel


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
            self.fit(corpus_from_docs(docs))

    def annotate(self, docs: Sequence[Doc]) -> None:
        if docs := with_translation(docs):
            corpus = corpus_from_docs(docs)
            self.apply(corpus)
            write_alignment(docs, corpus)

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        return self.scorer(examples) if self.scorer else {}
