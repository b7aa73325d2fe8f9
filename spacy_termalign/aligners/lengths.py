"""The length model of Gale and Church (1993): long text translates into long text.

The difference of two lengths has a variance that grows with them. By default it follows Student's
t and not the normal curve, since free translations stray much further than that would allow.
"""

import math
from typing import NamedTuple

import numpy as np

from ..numeric.arrays import Doubles
from ..numeric.kernel import kernel

GALE_CHURCH_VARIANCE = 6.8
_LEAST_VARIANCE = 0.5
_FREEDOM = 4.0
_PEAK = (
    math.lgamma((_FREEDOM + 1) / 2) - math.lgamma(_FREEDOM / 2) - math.log(_FREEDOM * math.pi) / 2
)
# Half of all values of t lie within this distance from 0.
_MEDIAN_DEVIATION = 0.741
# So many beads weigh as much as the first guess.
_SMOOTHING = 10


class Lengths(NamedTuple):
    ratio: float  # target characters for each source character
    variance: float  # for each source character
    # Any unit's length, as a gamma distribution, in source characters.
    shape: float
    scale: float


@kernel
def length_odds(
    model: Lengths, source: float, target: float, n_units: float, heavy_tails: bool
) -> float:
    """The log of how much likelier these lengths are for a translation than by chance."""
    target /= model.ratio
    mean = (source + target) / 2 + 1
    spread = model.variance * mean
    squared = (target - source) ** 2 / spread
    if heavy_tails:
        fit = _PEAK - (_FREEDOM + 1) / 2 * np.log(1 + squared / _FREEDOM)
    else:
        fit = -(np.log(2 * np.pi) + squared) / 2
    fit -= np.log(spread) / 2
    shape = model.shape * n_units
    chance = (shape - 1) * np.log(mean) - mean / model.scale
    return float(fit - chance + math.lgamma(shape) + shape * np.log(model.scale))


def guess_lengths(source: Doubles, target: Doubles, ratio: float) -> Lengths:
    """Make a first length model, from the lengths of all units of either side."""
    lengths = np.concatenate([source, target / ratio, [1.0]])
    shape = float(np.clip(lengths.mean() ** 2 / (lengths.var() + 1), 1, 3))
    return Lengths(ratio, GALE_CHURCH_VARIANCE, shape, float(lengths.mean() / shape))


def refine_lengths(model: Lengths, source: Doubles, target: Doubles) -> Lengths:
    """Re-estimate the ratio and the variance from the lengths of aligned stretches."""
    if len(source) == 0:
        return model
    trust = len(source) / (len(source) + _SMOOTHING)
    ratio = float((target.sum() / source.sum()) ** trust * model.ratio ** (1 - trust))
    deviations = np.abs(target / ratio - source) / np.sqrt((source + target / ratio) / 2 + 1)
    seen = float(np.median(deviations) / _MEDIAN_DEVIATION) ** 2
    variance = trust * max(seen, _LEAST_VARIANCE) + (1 - trust) * GALE_CHURCH_VARIANCE
    return model._replace(ratio=ratio, variance=variance)
