"""The transition model: from expected counts of jumps to their weights.

Either the commonest words learn their own jumps, or all words share a mixture of two discrete
Gaussians, as in Barbaiani et al., section 2, fitted by maximum likelihood.
"""

from typing import NamedTuple

import numpy as np

from ...numeric.arrays import COUNT_UNITS, Doubles, Floats, Longs
from .forward_backward import STAY, WINDOW

# The most frequent words learn their own jumps. All others share a class, and the start has one.
OWN_CLASSES = 300
JUMP_SHAPE = (2, OWN_CLASSES + 2, WINDOW)
# Pseudo-counts that draw a class's jumps to the average.
_SMOOTHING = 30.0
# The Gaussians are summed over these jumps, of which the far ones fall into the outer slots.
_JUMPS = np.arange(-60, 61)
# A narrow component for the next word and a wide one for reordering: share, means, deviations.
_FIRST_GUESS = 0.6, 1.0, 0.0, 0.7, 5.0
_BOUNDS = (0.01, 0.99), (-STAY, STAY), (-STAY, STAY), (0.2, 30), (1.0, 30)


class Jumps(NamedTuple):
    by_class: Floats  # JUMP_SHAPE
    average: Floats  # (2, WINDOW) each direction's distribution after any word


def gaussian_mixture(settings: Doubles) -> Doubles:
    """(WINDOW,) from the first component's share, both means and both deviations."""
    share, means, deviations = settings[0], settings[1:3, None], settings[3:5, None]
    densities = np.exp(-0.5 * ((_JUMPS - means) / deviations) ** 2)
    mixed = [share, 1 - share] @ (densities / densities.sum(axis=1, keepdims=True))
    return np.asarray(np.bincount((_JUMPS + STAY).clip(0, WINDOW - 1), mixed))


def fit_gaussians(seen: Doubles) -> Doubles:
    """The mixture under which a distribution of jumps (WINDOW,) is likeliest."""
    from scipy.optimize import minimize

    def surprise(settings: Doubles) -> float:
        return float(-seen @ np.log(gaussian_mixture(settings)))

    return gaussian_mixture(minimize(surprise, _FIRST_GUESS, bounds=_BOUNDS).x)


def prior_jumps() -> Doubles:
    """Weights before there are counts: one word ahead is likeliest."""
    prior = 0.6 ** np.abs(np.arange(WINDOW) - STAY - 1.0)
    prior[STAY] /= 2
    prior[[0, -1]] = 0.1
    return np.asarray(prior)


def estimate_jumps(counts: Longs, *, gaussian: bool) -> Jumps:
    """counts is JUMP_SHAPE, in 1/COUNT_UNITS."""
    weights = counts.sum(axis=1) / COUNT_UNITS + _SMOOTHING * prior_jumps()
    average = weights / weights.sum(axis=1, keepdims=True)
    if gaussian:
        average, counts = np.stack(list(map(fit_gaussians, average))), np.zeros_like(counts)
    average = average.astype(np.float32)
    by_class = counts / COUNT_UNITS + _SMOOTHING * average[:, None]
    return Jumps(by_class.astype(np.float32), average)


def usual_jumps() -> Floats:
    """(2, WINDOW) for an aligner that learns no jumps."""
    return np.tile(prior_jumps() / prior_jumps().sum(), (2, 1)).astype(np.float32)
