"""The part of the table of sentences that is searched: a band around known points."""

from typing import NamedTuple

import numpy as np

from ...numeric.arrays import Doubles, Longs, offsets_from

# However unsure the guide is, a band has no more cells than this, plus so many for each sentence.
_FREE_CELLS, _CELLS_PER_SENTENCE = 1_000_000, 75


class Band(NamedTuple):
    """With i source sentences done, from low[i] to under high[i] target sentences may be."""

    low: Longs
    high: Longs
    offsets: Longs  # where each row starts among all cells


def make_band(source: Doubles, target: Doubles, points: Longs, width: int) -> Band:
    """Between the rising points (n, 2), follow the sentences' lengths.

    Where one side has more text between two points than the other, the surplus may be
    anywhere, so the band widens by that much.
    """
    rows, n_target = np.arange(len(source) + 1), len(target)
    here, there = np.append(0, source.cumsum()), np.append(0, target.cumsum())
    points = np.concatenate([[(0, 0)], points, [(len(source), n_target)]])
    guide = here[points[:, 0]], there[points[:, 1]]
    centre = there.searchsorted(np.interp(here, *guide))
    gaps = np.diff(points, axis=0)
    surplus = np.abs(np.diff(guide[0]) - np.diff(guide[1])) / max(there[-1] / max(n_target, 1), 1)
    gap = (points[:, 0].searchsorted(rows, "right") - 1).clip(max=len(gaps) - 1)
    extra = (surplus + 2 * np.sqrt(gaps.max(axis=1)))[gap]
    allowed = _FREE_CELLS + _CELLS_PER_SENTENCE * (len(source) + n_target)
    extra *= min(1, allowed / (2 * extra.sum() + 1))
    low = np.maximum(centre - extra, points[gap, 1]).astype(np.int64) - width
    high = np.minimum(centre + extra, points[gap + 1, 1]).astype(np.int64) + width + 1
    low[0], high[-1] = 0, n_target + 1
    low = np.minimum.accumulate(low[::-1])[::-1].clip(0, n_target)
    high[:-1] = np.maximum(high[:-1], low[1:] + 1)  # so that a path can always go on
    high = np.maximum.accumulate(high).clip(1, n_target + 1)
    return Band(low, high, offsets_from(high - low))
