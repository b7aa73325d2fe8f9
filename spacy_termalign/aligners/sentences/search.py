"""The path of beads through the band, in time and memory linear in its cells.

Forward-backward gives each bead's probability, and the path is the one with the most sentences
expected in right beads. The state is whether the last bead left out a source sentence, a target
sentence or neither, so that an untranslated passage pays only once.
"""

import numpy as np

from ...numeric.arrays import Doubles, Floats, Records
from ...numeric.kernel import kernel
from .band import Band
from .scoring import SHAPES

STATES = 3
# A bead ends after so many source and target sentences.
BEAD = np.dtype([("source", "<i4"), ("target", "<i4"), ("shape", "<i4"), ("score", "<f4")])
# A term this far below the greatest, in logs, adds nothing to a sum.
_NEGLIGIBLE = 20.0


@kernel
def _add_logs(one: float, other: float) -> float:
    high, low = max(one, other), min(one, other)
    return (
        high if low == -np.inf or high - low > _NEGLIGIBLE else high + np.log1p(np.exp(low - high))
    )


@kernel
def _origin(band: Band, i: int, j: int, shape: int) -> int:
    i, j = i - SHAPES[shape, 0], j - SHAPES[shape, 1]
    return int(band.offsets[i] + j - band.low[i])


@kernel
def _forward(band: Band, odds: Floats, priors: Doubles) -> Doubles:
    """(cells, STATES) the log mass of all paths up to each cell."""
    mass = np.full((len(odds), STATES), -np.inf)
    mass[0, STATES - 1] = 0
    for i in range(len(band.low)):
        for j in range(band.low[i], band.high[i]):
            cell = band.offsets[i] + j - band.low[i]
            for shape in range(len(SHAPES)):
                if odds[cell, shape] > -np.inf:
                    origin, state = _origin(band, i, j, shape), min(shape, STATES - 1)
                    for last in range(STATES):
                        step = mass[origin, last] + priors[last, shape] + odds[cell, shape]
                        mass[cell, state] = _add_logs(mass[cell, state], step)
    return mass


@kernel
def to_posteriors(band: Band, odds: Floats, priors: Doubles) -> None:
    """Replace odds (cells, shapes) by probabilities, -1 for no bead. priors is (STATES, shapes)."""
    mass = _forward(band, odds, priors)
    total = _add_logs(_add_logs(mass[-1, 0], mass[-1, 1]), mass[-1, 2])
    future = np.full_like(mass, -np.inf)
    future[-1] = 0
    for i in range(len(band.low) - 1, -1, -1):
        for j in range(band.high[i] - 1, band.low[i] - 1, -1):
            cell = band.offsets[i] + j - band.low[i]
            for shape in range(len(SHAPES)):
                posterior = -1.0
                if odds[cell, shape] > -np.inf:
                    origin, posterior = _origin(band, i, j, shape), 0.0
                    onward = odds[cell, shape] + future[cell, min(shape, STATES - 1)]
                    for last in range(STATES):
                        step = priors[last, shape] + onward
                        future[origin, last] = _add_logs(future[origin, last], step)
                        if mass[origin, last] + step - total > -_NEGLIGIBLE:
                            posterior += np.exp(mass[origin, last] + step - total)
                odds[cell, shape] = posterior


@kernel
def best_path(band: Band, posteriors: Floats) -> Records:
    """BEAD rows in order."""
    gain, shapes = np.full(len(posteriors), -np.inf), np.zeros(len(posteriors), np.int8)
    gain[0] = 0
    for i in range(len(band.low)):
        for j in range(band.low[i], band.high[i]):
            cell = band.offsets[i] + j - band.low[i]
            for shape in range(len(SHAPES)):
                if posteriors[cell, shape] >= 0:
                    size = SHAPES[shape, 0] + SHAPES[shape, 1]
                    total = gain[_origin(band, i, j, shape)] + size * posteriors[cell, shape]
                    if total > gain[cell]:
                        gain[cell], shapes[cell] = total, shape
    i, j = len(band.low) - 1, band.high[-1] - 1
    beads, used = np.empty(i + j, BEAD), i + j
    while i or j:
        cell, used = band.offsets[i] + j - band.low[i], used - 1
        bead, shape = beads[used], shapes[cell]
        bead["source"], bead["target"], bead["shape"] = i, j, shape
        bead["score"] = min(posteriors[cell, shape], 1.0)
        i, j = i - SHAPES[shape, 0], j - SHAPES[shape, 1]
    return beads[used:]
