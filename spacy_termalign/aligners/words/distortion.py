"""How much likelier a link is at some distance from where it is expected, learnt by counting."""

import numpy as np

from ...numeric.arrays import COUNT_UNITS, Doubles, Longs
from ...numeric.kernel import kernel

_REACH = 20
SLOTS = 2 * _REACH + 1
# Before there are counts, the odds halve every four words.
_FIRST_GUESS = 0.84 ** np.abs(np.arange(SLOTS) - _REACH) * 2
_SMOOTHING = 20.0


@kernel
def distance_slot(distance: float) -> int:
    return min(max(int(np.floor(distance + 0.5)), -_REACH), _REACH) + _REACH


@kernel
def diagonal_slot(i: int, j: int, n_source: int, n_target: int) -> int:
    """By how many words a cell lies off the diagonal."""
    return distance_slot(((j + 0.5) / n_target - (i + 0.5) / n_source) * (n_source + n_target) / 2)


def position_weights(counts: Longs) -> Doubles:
    """(..., SLOTS) from (..., 2, SLOTS): the links that were made, and those due by chance."""
    made, due = counts[..., 0, :] / COUNT_UNITS, counts[..., 1, :] / COUNT_UNITS
    return np.asarray((made + _SMOOTHING * _FIRST_GUESS) / (due + _SMOOTHING))
