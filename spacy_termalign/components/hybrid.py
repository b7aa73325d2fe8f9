"""The component of the hybrid aligner."""

from typing import TYPE_CHECKING, Any

from ..aligners.settings import HybridSettings
from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from .aligner import Aligner
from .base import Scorer

if TYPE_CHECKING:
    from ..aligners.hybrid.model import HybridModel


class HybridAligner(Aligner["HybridModel"]):
    """Links words by K-vec and IBM Model 2, adjusted by the features.

    start: "kvec", or the features' "evidence" alone.
    vectors: For K-vec, "boolean" or "frequency".
    measure: For K-vec, "log-likelihood", "dice", "t-score" or "pmi".
    pieces: What is compared: each "pair" as it is, or its pieces of a "paragraph", a "sentence"
        or a "window" of words. With pieces, a pair may be a whole document and its translation.
    window: The source words in a window. None is the square root of their number.
    iterations: Passes of IBM Model 2. With 0, the start stands as it is.
    direction: "forward" finds the source of each target word, "backward" the reverse, or "both".
    threshold: The score that a word link must exceed.
    distortion: Whether a link is likelier near the diagonal.
    refine: Whether to attach collocates, move the edges of spans and cut compounds afterwards.
    """

    can_resume = False

    def __init__(self, name: str, settings: HybridSettings, scorer: Scorer | None) -> None:
        super().__init__(name, scorer, refine=settings.refine)
        self.settings = settings
        self.needs_docs = settings.pieces == "paragraph"
        self.learns_from_terms = settings.pieces != "pair"  # no piece ends inside a term

    @property
    def dictionary(self) -> dict[str, tuple[str, float]]:
        """Each source word in lower case, with its best translation and how often it is that."""
        return self.trained.dictionary

    def fit(self, corpus: PartitionedCorpus) -> None:
        """Train by K-vec and IBM Model 2, as far as the settings ask for each."""
        from ..aligners.hybrid.model import HybridModel

        self._model = HybridModel.train(corpus, self.settings)

    def link(self, corpus: Corpus) -> None:
        self.trained.align(corpus, self.settings)

    def load_model(self, data: dict[str, Any]) -> "HybridModel":
        from ..aligners.hybrid.model import HybridModel

        return HybridModel.from_dict(data)
