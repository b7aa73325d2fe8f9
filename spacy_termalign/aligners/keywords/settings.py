"""The settings of the keyword aligner. Importing this loads no compiled code."""

from dataclasses import dataclass
from typing import Literal

from ...settings import check_choice, check_fraction, check_range, refuse_idle

Decoder = Literal["matching", "posterior", "viterbi", "mono-same", "mono-all"]


@dataclass(frozen=True)
class KeywordSettings:
    """The settings that `KeywordAligner` documents, checked for range and for having an effect."""

    decoder: Decoder = "matching"
    iterations: int = 3
    threshold: float = 0.6

    def __post_init__(self) -> None:
        check_choice("decoder", self.decoder, Decoder)
        check_range("iterations", self.iterations, 1)
        check_fraction("threshold", self.threshold)
        if not self.has_threshold:
            refuse_idle(self, ["threshold"], 'decoder="matching" or "posterior"')
        if self.is_baseline:
            refuse_idle(self, ["iterations"], "a decoder that learns")

    @property
    def is_baseline(self) -> bool:
        """Whether the decoder links by position alone, and so needs no training."""
        return self.decoder.startswith("mono")

    @property
    def has_threshold(self) -> bool:
        """Whether the decoder uses `threshold`."""
        return self.decoder in ("matching", "posterior")
