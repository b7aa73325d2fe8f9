"""The component of the flow aligner."""

from typing import TYPE_CHECKING, Any

from ..aligners.settings import FlowSettings
from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from .aligner import Aligner
from .base import Scorer

if TYPE_CHECKING:
    from ..aligners.flow.model import FlowModel


class FlowAligner(Aligner["FlowModel"]):
    """Links words one to one, and terms to contiguous units, by minimum-cost flows.

    iterations: The most passes of re-estimation. Training stops earlier once it is stable.
    empty_cost: Added to the cost of a word that has no partner. More gives more links.
    distortion: Whether a link's cost depends on its position.
    slack: A term of n content words may take a unit of n - slack to n + slack.
    batch: How many associations the first round accepts. 0 accepts none.
    growth: The factor by which the batch grows in each round.
    refine: Whether to attach collocates, and to cut compounds afterwards.
    """

    can_resume = False
    learns_from_terms = True

    def __init__(self, name: str, settings: FlowSettings, scorer: Scorer | None) -> None:
        super().__init__(name, scorer, refine=settings.refine)
        self.settings = settings

    def fit(self, corpus: PartitionedCorpus) -> None:
        """Train the word model, and accept pairs of terms in rounds."""
        from ..aligners.flow.model import FlowModel

        self._model = FlowModel.train(corpus, self.settings)

    def link(self, corpus: Corpus) -> None:
        self.trained.align(corpus, self.settings)

    def load_model(self, data: dict[str, Any]) -> "FlowModel":
        from ..aligners.flow.model import FlowModel

        return FlowModel.from_dict(data)
