"""Link posteriors under IBM Model 2 (Brown et al., 1993), in O(I J) for a pair.

Its table of positions depends only on the distance from the diagonal, as in Vogel, Ney and Tillmann
(1996), so that pairs of all lengths share it.
"""

import numpy as np

from ...numeric.arrays import COUNT_UNITS, Doubles, Floats, Longs, Ragged
from ...numeric.kernel import kernel
from ..words.distortion import SLOTS, diagonal_slot
from ..words.emissions import NULL_RATIO, Batch, View, pair_ratios
from ..words.soft_links import SOFT_LINK, append_cells

POSITION_SHAPE = (2, 2, SLOTS)  # for each direction, links made and links due by chance


@kernel
def ibm2_posteriors(emission: Floats, weights: Doubles, counts: Longs) -> Floats:
    """Return P(word j is emitted by word i) as (J, I), and add to counts (2, SLOTS)."""
    n_words, n_states = emission.shape
    posterior, slots = np.empty_like(emission), np.empty(n_states, np.int64)
    tally = np.zeros((2, SLOTS))
    for j in range(n_words):
        prior_total, real = 0.0, 0.0
        for i in range(n_states):
            slots[i] = diagonal_slot(i, j, n_states, n_words)
            prior_total += weights[slots[i]]
            real += weights[slots[i]] * emission[j, i]
        total = real + NULL_RATIO * prior_total
        for i in range(n_states):
            posterior[j, i] = weights[slots[i]] * emission[j, i] / total
            tally[0, slots[i]] += posterior[j, i]
            # The model's prior, less this slot's own weight.
            tally[1, slots[i]] += real / total / prior_total
    for kind in range(2):
        for slot in range(SLOTS):
            counts[kind, slot] += int(tally[kind, slot] * COUNT_UNITS + 0.5)
    return posterior


@kernel
def soft_links(view: View, batch: Batch, weights: Doubles, counts: Longs) -> Ragged:
    """Return SOFT_LINK rows in order. weights is (2, SLOTS), and counts POSITION_SHAPE."""
    offsets = np.zeros(len(batch.chosen) + 1, np.int64)
    rows, used = np.empty(0, SOFT_LINK), offsets[0]
    for n in range(len(batch.chosen)):
        if batch.chosen[n]:
            ratios = pair_ratios(view, batch, n)
            forward = ibm2_posteriors(ratios.forward, weights[0], counts[0])
            backward = ibm2_posteriors(ratios.backward, weights[1], counts[1])
            rows, used = append_cells(rows, used, forward, backward, ratios)
        offsets[n + 1] = used
    return Ragged(offsets, rows[:used])
