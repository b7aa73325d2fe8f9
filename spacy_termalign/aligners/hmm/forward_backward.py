"""Link posteriors in one direction: IBM Model 1, and the HMM of Vogel, Ney and Tillmann (1996).

I words of one side emit the J words of the other. A null word leaves the HMM in its place. Far
jumps share one weight in each direction, so a pair costs O(I J WINDOW), not O(I^2 J).
"""

from typing import NamedTuple

import numpy as np

from ...numeric.arrays import COUNT_UNITS, Floats, Ints, Longs
from ...numeric.kernel import kernel
from ...numeric.simd import WIDTH, add_scaled, dot
from ..words.emissions import NULL_RATIO

# Slot k of a row of jump weights is a jump of k - STAY words. The first and last slots stand for
# all jumps that are at least that far.
WINDOW = WIDTH
STAY = 7
_PAD = WINDOW - 1 - STAY
# How fast IBM 1's preference for the diagonal falls off.
_DIAGONAL_TENSION = 4.0


class Transitions(NamedTuple):
    """Probabilities of the moves from place a (0 is the start, i + 1 is word i) to word b.

    Word I stands for the end of the segment.
    """

    outgoing: Floats  # (I + 1, WINDOW) near jumps, to b = a - 1 + k - STAY
    incoming: Floats  # (I + 1, WINDOW) the same by destination, from a = b + 1 + k - _PAD
    far_back: Floats  # (I + 1,) to each b <= a - 1 - STAY
    far_ahead: Floats  # (I + 1,) to each b >= a - 1 + _PAD


@kernel
def make_transitions(jumps: Floats, classes: Ints) -> Transitions:
    """jumps (classes, WINDOW) holds weights, and classes (I + 1,) the row for each place."""
    size = len(classes)
    outgoing = np.zeros((size, WINDOW), np.float32)
    incoming = np.zeros((size, WINDOW), np.float32)
    far_back, far_ahead = np.zeros(size, np.float32), np.zeros(size, np.float32)
    for a in range(size):
        row = classes[a]
        n_back, n_ahead = a - STAY, size - (a - 1 + _PAD)
        first, last = max(1, STAY + 1 - a), min(WINDOW - 1, size + STAY + 1 - a)
        total = jumps[row, 0] * (n_back > 0) + jumps[row, WINDOW - 1] * (n_ahead > 0)
        for k in range(first, last):
            total += jumps[row, k]
        for k in range(first, last):
            outgoing[a, k] = jumps[row, k] / total
            incoming[a - 1 + k - STAY, WINDOW - 1 - k] = outgoing[a, k]
        if n_back > 0:
            far_back[a] = jumps[row, 0] / total / n_back
        if n_ahead > 0:
            far_ahead[a] = jumps[row, WINDOW - 1] / total / n_ahead
    return Transitions(outgoing, incoming, far_back, far_ahead)


@kernel
def _forward(emission: Floats, moves: Transitions) -> tuple[Floats, Floats, Floats]:
    """Return the scaled mass in each place before each word (J + 1, I + 1, padded by _PAD), the
    part of it that a real word emitted (J, I), and the scale of each step (J,).
    """
    n_words, n_states = emission.shape
    _, incoming, far_back, far_ahead = moves
    mass = np.zeros((n_words + 1, n_states + 1 + WINDOW), np.float32)
    emitted = np.zeros((n_words, n_states), np.float32)
    scales = np.empty(n_words, np.float32)
    mass[0, _PAD] = 1
    for j in range(n_words):
        behind, beyond = np.float32(0), np.float32(0)
        for step in range(n_states + 1 - STAY - 1):
            a = n_states - step
            beyond += mass[j, np.uint64(a + _PAD)] * far_back[np.uint64(a)]
            emitted[j, np.uint64(a - 1 - STAY)] += beyond
            behind += mass[j, step + _PAD] * far_ahead[step]
            emitted[j, step + _PAD - 1] += behind
        total = NULL_RATIO
        for b in range(n_states):
            arriving = emitted[j, b] + dot(mass, j * mass.shape[1] + b + 1, incoming, b * WINDOW)
            emitted[j, b] = arriving * emission[j, b]
            total += emitted[j, b]
        scales[j] = scale = np.float32(1) / total
        mass[j + 1, _PAD] = mass[j, _PAD] * NULL_RATIO * scale
        for b in range(n_states):
            emitted[j, b] *= scale
            place = np.uint64(b + 1 + _PAD)
            mass[j + 1, place] = mass[j, place] * NULL_RATIO * scale + emitted[j, b]
    return mass, emitted, scales


@kernel
def hmm_posteriors(emission: Floats, jumps: Floats, classes: Ints, jump_counts: Longs) -> Floats:
    """Return P(word j is emitted by word i) as (J, I), and add the expected jumps to jump_counts.

    emission is (J, I). jumps and classes are those of `make_transitions`, and jump_counts has the
    shape of jumps.
    """
    n_words, n_states = emission.shape
    moves = make_transitions(jumps, classes)
    outgoing, _, far_back, far_ahead = moves
    mass, posterior, scales = _forward(emission, moves)
    size = n_states + 1
    future = np.zeros(size, np.float32)  # the rest of the segment, from each place
    entering = np.zeros(size + WINDOW + 1, np.float32)  # the same on entering b, padded by _PAD
    up_to, onward = np.zeros_like(entering), np.zeros_like(entering)  # its running sums
    near, far = np.zeros((size, WINDOW), np.float32), np.zeros((size, 2), np.float32)
    entering[n_states + _PAD] = 1
    stay = np.float32(0)
    for j in range(n_words, -1, -1):
        behind, beyond = np.float32(0), np.float32(0)
        for b in range(size):
            behind += entering[b + _PAD]
            up_to[b + _PAD] = behind
            beyond += entering[np.uint64(n_states - b + _PAD)]
            onward[np.uint64(n_states - b + _PAD)] = beyond
        for a in range(size):
            back, ahead = far_back[a] * up_to[a], far_ahead[a] * onward[np.uint64(a + WINDOW - 1)]
            future[a] = future[a] * stay + back + ahead + dot(outgoing, a * WINDOW, entering, a)
            here = mass[j, np.uint64(a + _PAD)]
            far[a, 0] += here * back
            far[a, 1] += here * ahead
            add_scaled(near, a * WINDOW, here, entering, a)
        if j == n_words:
            _end_with_certainty(mass[j, _PAD:], future, near, far)
            entering[n_states + _PAD] = 0
        if j > 0:
            stay = NULL_RATIO * scales[j - 1]
            for b in range(n_states):
                posterior[j - 1, b] *= future[b + 1]
                entering[b + _PAD] = emission[j - 1, b] * future[b + 1] * scales[j - 1]
    for a in range(size):
        for k in range(1, WINDOW - 1):
            jump_counts[classes[a], k] += int(near[a, k] * outgoing[a, k] * COUNT_UNITS + 0.5)
        jump_counts[classes[a], 0] += int(far[a, 0] * COUNT_UNITS + 0.5)
        jump_counts[classes[a], WINDOW - 1] += int(far[a, 1] * COUNT_UNITS + 0.5)
    return posterior


@kernel
def _end_with_certainty(mass: Floats, future: Floats, near: Floats, far: Floats) -> None:
    """Rescale the jump to the end, as `_forward` does every other step."""
    total = np.float32(0)
    for a in range(len(future)):
        total += mass[a] * future[a]
    for a in range(len(future)):
        future[a] /= total
        far[a, 1] /= total
        for k in range(WINDOW):
            near[a, k] /= total


@kernel
def ibm1_posteriors(emission: Floats) -> Floats:
    """As `hmm_posteriors`, with a fixed preference for the diagonal in place of jumps."""
    n_words, n_states = emission.shape
    posterior = np.empty_like(emission)
    for j in range(n_words):
        prior_total, total = 0.0, 0.0
        for i in range(n_states):
            prior = np.exp(-_DIAGONAL_TENSION * abs((i + 0.5) / n_states - (j + 0.5) / n_words))
            posterior[j, i] = prior * emission[j, i]
            prior_total += prior
            total += posterior[j, i]
        for i in range(n_states):
            posterior[j, i] /= total + NULL_RATIO * prior_total
    return posterior
