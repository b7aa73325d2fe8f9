"""What an encoder says of a bead: the cosine between the sums of its sentences' vectors.

A sum stands in for encoding each run of sentences, so that every sentence is encoded once.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...numeric.arrays import Doubles, Floats, Longs
from ...numeric.kernel import kernel
from ..encoder.similarity import unit_length
from .band import Band
from .scoring import SHAPES
from .words import LONGEST_RUN

# The cosine that speaks neither for nor against a bead, and the step from it that is worth as
# much as the best evidence for a word.
_NEUTRAL, _STEP = 0.4, 0.5
# The mean of fewer sentences than about this is their own meaning, and not that of the text.
_MEAN_SMOOTHING = 20

Norms = tuple[Floats, Floats]


def weighted(vectors: Floats, lengths: Doubles) -> Floats:
    """By length, and without what all sentences have: their language and their subject."""
    mean = vectors.sum(axis=0) / (len(vectors) + _MEAN_SMOOTHING)
    return (unit_length(vectors - mean) * lengths[:, None]).astype(np.float32)


def _run_norms(vectors: Floats) -> Floats:
    """(sentences, LONGEST_RUN) the norms of the runs that end with each sentence."""
    runs, norms = vectors.copy(), []
    for size in range(1, LONGEST_RUN + 1):
        norms.append(np.linalg.norm(runs, axis=1).clip(min=1e-6))
        runs[size:] += vectors[:-size]
    return np.stack(norms, axis=1)


@kernel
def _add_cosines(
    band: Band, products: Floats, starts: Longs, norms: Norms, weight: float, odds: Floats
) -> None:
    """products[starts[i] + j] is the dot product of source sentence i and target sentence j."""
    for i in range(len(band.low)):
        for j in range(band.low[i], band.high[i]):
            cell = band.offsets[i] + j - band.low[i]
            for shape in range(len(SHAPES)):
                a, b = SHAPES[shape, 0], SHAPES[shape, 1]
                if a and b and odds[cell, shape] > -np.inf:
                    total = 0.0
                    for here in range(i - a, i):
                        for there in range(j - b, j):
                            total += products[starts[here] + there]
                    cosine = total / norms[0][i - 1, a - 1] / norms[1][j - 1, b - 1]
                    odds[cell, shape] += weight * (cosine - _NEUTRAL) / _STEP


class Meaning(NamedTuple):
    encode: Callable[[Sequence[str]], Floats]  # gives a unit vector for each text
    weight: float

    def add_odds(self, band: Band, source: Floats, target: Floats, odds: Floats) -> None:
        """Add to odds (cells, shapes), from the `weighted` vectors of a section's sentences."""
        # A bead with sentence i starts and ends in the band, within LONGEST_RUN rows of it.
        rows = np.arange(len(source))
        low = band.low[(rows + 1 - LONGEST_RUN).clip(min=0)]
        high = band.high[(rows + LONGEST_RUN).clip(max=len(source))] - 1
        products = [target[a:b] @ vector for vector, a, b in zip(source, low, high, strict=True)]
        flat = np.concatenate([np.empty(0, np.float32), *products])
        norms = _run_norms(source), _run_norms(target)
        _add_cosines(band, flat, np.cumsum(high - low) - high, norms, float(self.weight), odds)
