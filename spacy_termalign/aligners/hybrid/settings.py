"""The settings of the hybrid aligner. Importing this loads no compiled code."""

from dataclasses import dataclass
from typing import Literal

from ...settings import check_choice, check_fraction, check_range, refuse_idle

Start = Literal["kvec", "evidence"]
Vectors = Literal["boolean", "frequency"]
Measure = Literal["pmi", "t-score", "log-likelihood", "dice"]
Unit = Literal["pair", "paragraph", "sentence", "window"]
Direction = Literal["forward", "backward", "both"]


@dataclass(frozen=True)
class HybridSettings:
    """The settings that `HybridAligner` documents, checked for range and for having an effect."""

    start: Start = "kvec"
    vectors: Vectors = "boolean"
    measure: Measure = "log-likelihood"
    pieces: Unit = "pair"
    window: int | None = None
    iterations: int = 5
    direction: Direction = "both"
    threshold: float = 0.45
    distortion: bool = True
    refine: bool = True

    def __post_init__(self) -> None:
        check_choice("start", self.start, Start)
        check_choice("vectors", self.vectors, Vectors)
        check_choice("measure", self.measure, Measure)
        check_choice("pieces", self.pieces, Unit)
        check_choice("direction", self.direction, Direction)
        check_range("iterations", self.iterations, 0)
        check_fraction("threshold", self.threshold)
        if self.window is not None:
            check_range("window", self.window, 1)
        if self.pieces != "window":
            refuse_idle(self, ["window"], 'pieces="window"')
        if self.start != "kvec":
            refuse_idle(self, ["vectors", "measure"], 'start="kvec"')
