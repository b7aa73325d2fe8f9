"""What the components that align words and terms share."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..alignment.conversion import corpus_from_docs, with_translation, write_alignment
from ..reporting import TermalignError
from .base import GetExamples, Scorer, Stage, example_docs

# Models are imported when they are used: numba is slow to load, and every spaCy pipeline in the
# environment imports the components.
if TYPE_CHECKING:
    from ..models.words.model import WordModel


class Trained(Protocol):
    words: "WordModel"

    def to_dict(self) -> dict[str, Any]: ...


Model = TypeVar("Model", bound=Trained)


class Aligner(Stage, Generic[Model]):
    """Sets `doc._.alignment.words`, and `.terms` for the spans in `doc.spans["terms"]`.

    Train it with `spacy_termalign.train(nlp, pairs)`, or with `nlp.initialize` on examples
    whose reference Docs have a `Doc._.target`.
    """

    def __init__(self, name: str, scorer: Scorer | None) -> None:
        super().__init__(name)
        self.scorer = scorer
        self._model: Model | None = None

    def load_model(self, data: dict[str, Any]) -> Model:
        raise NotImplementedError

    @property
    def trained(self) -> Model:
        if self._model is None:
            raise TermalignError(
                f"{self.name!r} is not trained. Call spacy_termalign.train(nlp, pairs) first."
            )
        return self._model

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

    def get_state(self) -> dict[str, Any]:
        return {"model": self._model and self._model.to_dict()}

    def set_state(self, state: dict[str, Any]) -> None:
        self._model = self.load_model(state["model"]) if state["model"] else None
