"""The E step: both directions' posteriors for a batch of pairs, kept where they are not tiny."""

import numpy as np

from ...numeric.arrays import Floats, Ints, Longs, Ragged
from ...numeric.kernel import kernel
from ..words.emissions import Batch, SideModel, View, pair_ratios
from ..words.soft_links import SOFT_LINK, append_cells
from .forward_backward import hmm_posteriors, ibm1_posteriors
from .jumps import OWN_CLASSES


@kernel
def _jump_classes(side: SideModel, pair: int) -> Ints:
    """(I + 1,) the row of jump weights for leaving the start, and then each word."""
    words = side.tokens.rows[side.tokens.offsets[pair] : side.tokens.offsets[pair + 1]]
    classes = np.empty(len(words) + 1, np.int32)
    classes[0] = OWN_CLASSES + 1
    for i in range(len(words)):
        rank = side.stems[words[i], -1]
        classes[i + 1] = rank if 0 <= rank < OWN_CLASSES else OWN_CLASSES
    return classes


@kernel
def soft_links(view: View, batch: Batch, jumps: Floats, use_jumps: bool, counts: Longs) -> Ragged:
    """Return SOFT_LINK rows in order, by the HMM or else by IBM 1.

    jumps (JUMP_SHAPE) holds weights, and the expected jumps are added to counts (JUMP_SHAPE).
    """
    offsets = np.zeros(len(batch.chosen) + 1, np.int64)
    rows, used = np.empty(0, SOFT_LINK), offsets[0]
    for n in range(len(batch.chosen)):
        if batch.chosen[n]:
            ratios = pair_ratios(view, batch, n)
            ahead, back = ratios
            if use_jumps:
                classes = _jump_classes(view.source, n)
                forward = hmm_posteriors(ahead, jumps[0], classes, counts[0])
                classes = _jump_classes(view.target, n)
                backward = hmm_posteriors(back, jumps[1], classes, counts[1])
            else:
                forward = ibm1_posteriors(ahead)
                backward = ibm1_posteriors(back)
            rows, used = append_cells(rows, used, forward, backward, ratios)
        offsets[n + 1] = used
    return Ragged(offsets, rows[:used])
