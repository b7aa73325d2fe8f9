"""The aligners' settings. Every spaCy pipeline imports this, so it loads no model."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..settings import check_choice, check_fraction, check_range, reject_unused_settings

TransitionKind = Literal["learnt", "gaussian"]
Decoder = Literal["lazy", "full", "local", "symmetric"]

# Past these, one pair's search would outgrow the decoder's bound on memory anyway.
_MOST_CONSTRAINTS, _WIDEST_WINDOW = 20, 8


@dataclass(frozen=True)
class Search:
    """The settings of the search for terms' translations, which `HmmAligner` documents."""

    decoder: Decoder = "lazy"
    max_constraints: int = 8
    jump_length: int = 2
    window: int = 3
    every_term: bool = False
    refine: bool = True

    def __post_init__(self) -> None:
        check_choice("decoder", self.decoder, Decoder)
        check_range("max_constraints", self.max_constraints, 0, _MOST_CONSTRAINTS)
        check_range("window", self.window, 1, _WIDEST_WINDOW)
        check_range("jump_length", self.jump_length, 0)
        if self.decoder != "local":
            reject_unused_settings(self, ["jump_length", "window", "every_term"], 'decoder="local"')
        if self.decoder == "symmetric":
            reject_unused_settings(self, ["max_constraints"], "another decoder")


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
            reject_unused_settings(self, ["window"], 'pieces="window"')
        if self.start != "kvec":
            reject_unused_settings(self, ["vectors", "measure"], 'start="kvec"')


# The exact search doubles with each clause.
_MOST_EXACT = 18


class ClauseSettings(NamedTuple):
    """The settings that `ClauseAligner` documents, as a tuple that kernels can take."""

    iterations: int = 5
    link_weight: float = 5.0
    anneal_from: int = 11
    temperature: float = 45.0
    cooling: float = 0.9
    steps: int = 1000
    rounds: int = 10
    seed: int = 0
    least_meetings: int = 2
    heavy_tails: bool = True

    def check(self) -> None:
        """Raise `TermalignError` if a setting is out of range."""
        for name in ("iterations", "link_weight", "temperature", "steps", "rounds"):
            check_range(name, getattr(self, name), 0)
        check_range("anneal_from", self.anneal_from, 0, _MOST_EXACT)
        check_range("seed", self.seed, 0, 2**32 - 1)
        check_range("least_meetings", self.least_meetings, 1)
        check_fraction("cooling", self.cooling)


KeywordDecoder = Literal["matching", "posterior", "viterbi", "mono-same", "mono-all"]


@dataclass(frozen=True)
class KeywordSettings:
    """The settings that `KeywordAligner` documents, checked for range and for having an effect."""

    decoder: KeywordDecoder = "matching"
    iterations: int = 3
    threshold: float = 0.6

    def __post_init__(self) -> None:
        check_choice("decoder", self.decoder, KeywordDecoder)
        check_range("iterations", self.iterations, 1)
        check_fraction("threshold", self.threshold)
        if not self.has_threshold:
            reject_unused_settings(self, ["threshold"], 'decoder="matching" or "posterior"')
        if self.is_baseline:
            reject_unused_settings(self, ["iterations"], "a decoder that learns")

    @property
    def is_baseline(self) -> bool:
        """Whether the decoder links by position alone, and so needs no training."""
        return self.decoder.startswith("mono")

    @property
    def has_threshold(self) -> bool:
        """Whether the decoder uses `threshold`."""
        return self.decoder in ("matching", "posterior")
