"""The settings of the flow aligner. Importing this loads no compiled code."""

from dataclasses import dataclass

from ...settings import check_range


@dataclass(frozen=True)
class FlowSettings:
    """The settings that `FlowAligner` documents, checked for range."""

    iterations: int = 10
    empty_cost: float = 0.75
    distortion: bool = True
    slack: int = 2
    batch: int = 100
    growth: float = 2.0
    refine: bool = True

    def __post_init__(self) -> None:
        check_range("iterations", self.iterations, 1)
        check_range("empty_cost", self.empty_cost, -10, 10)
        check_range("slack", self.slack, 0, 10)
        check_range("batch", self.batch, 0)
        check_range("growth", self.growth, 1)
