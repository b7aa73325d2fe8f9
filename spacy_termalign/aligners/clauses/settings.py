"""The settings of the clause aligner. Importing this loads no compiled code."""

from typing import NamedTuple

from ...settings import check_fraction, check_range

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
