"""The component of the HMM aligner."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.tokens import Doc

from ..alignment.conversion import corpus_from_docs, with_translation, write_alignment
from ..models.corpus import Corpus
from ..reporting import TermalignError
from .base import GetExamples, Stage, example_docs

# The model is imported when it is used: numba is slow to load, and every spaCy pipeline in the
# environment imports this module.
if TYPE_CHECKING:
    from ..models.hmm.model import HmmModel

# Past this, one pair's search would outgrow the decoder's bound on memory anyway.
_MOST_CONSTRAINTS = 20


class HmmAligner(Stage):
    """Sets `doc._.alignment.words`, and `.terms` for the spans in `doc.spans["terms"]`.

    Train it with `spacy_termalign.train(nlp, pairs)`, or with `nlp.initialize` on examples
    whose reference Docs have a `Doc._.target`.

    iterations: Passes of EM with the HMM, after those with IBM Model 1.
    threshold: The mean of both directions' posteriors that a word link must exceed.
    max_constraints: How many terms of one pair the exact search may hold together. Each doubles
        its cost. Past the bound, spans stay contiguous and their links have `exact=False`.
    """

    def __init__(
        self, name: str, *, iterations: int, threshold: float, max_constraints: int
    ) -> None:
        if iterations < 1:
            raise TermalignError(f"iterations must be 1 or more, not {iterations}.")
        if not 0 < threshold < 1:
            raise TermalignError(f"threshold must lie between 0 and 1, not {threshold}.")
        if not 0 <= max_constraints <= _MOST_CONSTRAINTS:
            raise TermalignError(
                f"max_constraints must be from 0 to {_MOST_CONSTRAINTS}, not {max_constraints}."
            )
        super().__init__(name)
        self.iterations, self.threshold = iterations, threshold
        self.max_constraints = max_constraints
        self._model: HmmModel | None = None

    def initialize(
        self, get_examples: GetExamples | None = None, *, nlp: Language | None = None
    ) -> None:
        if docs := example_docs(get_examples, nlp, self.name):
            self.fit(corpus_from_docs(docs))

    def fit(self, corpus: Corpus) -> None:
        from ..models.hmm.model import HmmModel

        self._model = HmmModel.train(corpus, self.iterations)

    def apply(self, corpus: Corpus) -> None:
        if self._model is None:
            raise TermalignError(
                f"{self.name!r} is not trained. Call spacy_termalign.train(nlp, pairs) first."
            )
        self._model.align(corpus, threshold=self.threshold, max_constraints=self.max_constraints)

    def annotate(self, docs: Sequence[Doc]) -> None:
        if docs := with_translation(docs):
            corpus = corpus_from_docs(docs)
            self.apply(corpus)
            write_alignment(docs, corpus)

    def get_state(self) -> dict[str, Any]:
        return {"model": self._model and self._model.to_dict()}

    def set_state(self, state: dict[str, Any]) -> None:
        from ..models.hmm.model import HmmModel

        self._model = HmmModel.from_dict(state["model"]) if state["model"] else None
