"""Cells with the posteriors of both directions: what an aligner knows before it decides."""

import numpy as np

from ...numeric.arrays import COUNT_UNITS, Floats, Ragged, Records, make_links
from ...numeric.kernel import kernel, with_room
from .emissions import Ratios

# `forward` has the source emit the target and `backward` the reverse.
SOFT_LINK = np.dtype(
    [
        *[(name, "<i4") for name in ("source", "target")],
        *[(name, "<f4") for name in ("forward", "backward", "forward_ratio", "backward_ratio")],
    ]
)
_REVERSED = ["target", "source", "backward", "forward", "backward_ratio", "forward_ratio"]
_LEAST_POSTERIOR = 0.01
# Smaller counts change nothing, and would fill the tables.
_LEAST_COUNT = 0.01


@kernel
def append_cells(
    rows: Records, used: int, forward: Floats, backward: Floats, ratios: Ratios
) -> tuple[Records, int]:
    """Add the cells that matter to rows[:used]. forward is (J, I) and backward (I, J)."""
    n_source, n_target = backward.shape
    # Posteriors sum to 1 at most for each word, which bounds how many can be kept.
    rows = with_room(rows, used, int((n_source + n_target) / _LEAST_POSTERIOR))
    ahead, back = ratios.forward, ratios.backward
    for i in range(n_source):
        for j in range(n_target):
            if forward[j, i] + backward[i, j] > np.float32(2 * _LEAST_POSTERIOR):
                row = rows[used]
                row["source"], row["target"] = i, j
                row["forward"], row["backward"] = forward[j, i], backward[i, j]
                row["forward_ratio"], row["backward_ratio"] = ahead[j, i], back[i, j]
                used += 1
    return rows, used


def seen_from(side: int, soft: Ragged) -> Ragged:
    """The cells with the given side as their source."""
    return Ragged(soft.offsets, soft.rows[_REVERSED].astype(SOFT_LINK)) if side else soft


def choose_links(soft: Ragged, threshold: float) -> Ragged:
    """Keep the cells whose two posteriors average more than the threshold."""
    score = ((soft.rows["forward"] + soft.rows["backward"]) / 2).clip(max=1)
    links = make_links(soft.offsets, soft.rows["source"], soft.rows["target"], score)
    return links.where(score > threshold)


def as_counts(soft: Ragged, shares: Floats) -> Ragged:
    """LINK rows for what each cell adds to the counts, in whole units."""
    rounded = np.round(shares * COUNT_UNITS) / COUNT_UNITS
    links = make_links(soft.offsets, soft.rows["source"], soft.rows["target"], rounded)
    return links.where(rounded > _LEAST_COUNT)
