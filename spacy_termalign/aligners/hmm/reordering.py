"""The best contiguous path on which terms are only locally reordered (Barbaiani et al., 3.2).

No term may be more than `jump_length` places from its own, and the order falls into blocks of at
most `window` terms. A stage of the automaton is where the open block starts and which of its terms
were seen, so T terms cost O(T 2^window U^2 J). A term that need not be aligned may take its
place in the order without a word.
"""

from typing import NamedTuple

import numpy as np

from ...numeric.arrays import Bools, Ints
from ...numeric.kernel import kernel
from .contiguity import FORBIDDEN, MAX_NODES, Automaton, Trellis, viterbi


class Reordering(NamedTuple):
    jump_length: int
    window: int
    every_term: bool


@kernel
def _after(stage: int, term: int, limits: Reordering) -> int:
    block, seen = stage >> limits.window, stage & ((1 << limits.window) - 1)
    n_seen = 0
    for k in range(limits.window):
        n_seen += seen >> k & 1
    k = term - block
    if not 0 <= k < limits.window or seen >> k & 1 or abs(k - n_seen) > limits.jump_length:
        return FORBIDDEN
    if seen | 1 << k == (2 << n_seen) - 1:  # no gap is left, so the next block starts
        return (block + n_seen + 1) << limits.window
    return stage | 1 << k


@kernel
def reordering_automaton(is_term: Bools, limits: Reordering) -> Automaton:
    n_stages = (is_term.sum() << limits.window) + 1
    moves = np.empty((n_stages, len(is_term)), np.int32)
    skips, n_skips = np.empty((n_stages * limits.window, 2), np.int32), 0
    for stage in range(n_stages):
        term = 0
        for state in range(len(is_term)):
            moves[stage, state] = later = _after(stage, term, limits) if is_term[state] else stage
            if later > stage and not limits.every_term:
                skips[n_skips, 0], skips[n_skips, 1] = stage, later
                n_skips += 1
            term += is_term[state]
    is_final = np.zeros(n_stages, np.bool_)
    is_final[-1] = True
    return Automaton(moves, skips[:n_skips], is_final)


@kernel
def decode_locally(trellis: Trellis, limits: Reordering) -> Ints:
    """The best path (J,); no words if there is none, or if the search would be too large."""
    if (trellis.is_term.sum() << limits.window) * trellis.emission.size > MAX_NODES:
        return np.empty(0, np.int32)
    return viterbi(trellis, reordering_automaton(trellis.is_term, limits))
