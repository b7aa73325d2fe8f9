"""A second look at the likely beads: a word's translation tends to stand at its own place in one.

This is IBM Model 2 with the diagonal of Dyer, Chahuneau and Smith (2013). It tells a sentence that
belongs at a bead's edge from one that merely shares words with it, but is too slow for every bead.
"""

from collections.abc import Sequence

import numpy as np

from ...numeric.arrays import Doubles, Floats, Longs, ranges
from ...numeric.kernel import kernel
from .band import Band
from .scoring import SHAPES, WORD_WEIGHT
from .words import EmissionTable

# A translation strays by about so many words, plus this share of its bead.
_STRAY_WORDS, _STRAY_SHARE = 2.0, 0.1
_ANYWHERE = 0.2  # the share of words that keep to no place
_LIKELY = 1e-5  # the probability from which a bead is looked at


@kernel
def _order_odds(way: EmissionTable, runs: Longs, other_runs: Longs) -> Doubles:
    """What order adds to `word_odds`. Each row of runs has a first sentence and the end."""
    odds, last_place = np.zeros(len(runs)), np.full(way.n_stems, -1)
    bounds, other_bounds = way.emitters.offsets, way.emitted.offsets
    for n in range(len(runs)):
        emitters = way.emitters.rows[bounds[runs[n, 0]] : bounds[runs[n, 1]]]
        emitted = way.emitted.rows[other_bounds[other_runs[n, 0]] : other_bounds[other_runs[n, 1]]]
        earlier = np.empty(len(emitted), np.int64)  # the place of the same stem before each
        for j in range(len(emitted)):
            earlier[j], last_place[emitted[j]] = last_place[emitted[j]], j
        anywhere, near, unknown = np.zeros(len(emitted)), np.zeros(len(emitted)), 0.0
        tension = len(emitted) / (_STRAY_WORDS + _STRAY_SHARE * len(emitted))
        for i in range(len(emitters)):
            unknown += way.unknown[emitters[i]]
            for k in range(way.starts[emitters[i]], way.starts[emitters[i] + 1]):
                j = last_place[way.partners[k]]
                while j >= 0:
                    distance = abs((i + 0.5) / len(emitters) - (j + 0.5) / len(emitted))
                    anywhere[j] += way.ratios[k]
                    near[j] += way.ratios[k] * np.exp(-tension * distance)
                    j = earlier[j]
        for j in range(len(emitted)):
            last_place[emitted[j]], place = -1, (j + 0.5) / len(emitted)
            mean = (2 - np.exp(-tension * place) - np.exp(-tension * (1 - place))) / tension
            placed = (1 - _ANYWHERE) * near[j] / mean + _ANYWHERE * anywhere[j]
            odds[n] += np.log((placed + unknown) / (anywhere[j] + unknown))
    return odds


def add_order_odds(
    band: Band, ways: Sequence[EmissionTable], start: Longs, posteriors: Floats, odds: Floats
) -> None:
    """Add to odds (cells, shapes). start: The first sentences of the band's section."""
    cells, shapes = np.nonzero((posteriors > _LIKELY) & SHAPES.all(axis=1))
    widths = band.high - band.low
    corners = np.repeat(np.arange(len(widths)), widths), ranges(band.low, widths)
    ends = [corners[k][cells] + start[k] for k in (0, 1)]
    runs = [np.stack([ends[k] - SHAPES[shapes, k], ends[k]], axis=1) for k in (0, 1)]
    for k, way in enumerate(ways):
        odds[cells, shapes] += WORD_WEIGHT * _order_odds(way, runs[k], runs[1 - k])
