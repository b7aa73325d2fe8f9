"""The constrained HMM of Cahyadi, Cromieres and Kurohashi, section 3.3, in one direction.

The words of an emitted keyword all come from one keyword of the other list, or from its null word,
and the keyword's end is emitted by that one's end. So the HMM falls into two levels: a small one
over the words of each two keywords, and one over keywords whose emissions are the small ones'
totals. Beyond the paper, a whole keyword may have no source. A pair of lists costs O(I J w) with
w words to a keyword.
"""

from typing import NamedTuple

import numpy as np

from ...numeric.arrays import Doubles, Floats, Ints, Records
from ...numeric.kernel import kernel

_REACH = 4
SLOTS = 2 * _REACH + 1
# Rows of the table of weights: jumps between words, to a keyword's end, and between keywords.
WORD, END, KEYWORD = range(3)
NULL = -1
_NULL_WORD, _NULL_KEYWORD = 0.15, 0.05


class Chain(NamedTuple):
    """A first-order HMM with S states, in which a null step keeps its place."""

    moves: Doubles  # (S + 1, S) from the start, which is place 0, and from each state
    ends: Doubles  # (S + 1,)
    emission: Doubles  # (steps, S)
    null: Doubles  # (steps,)


@kernel
def _slot(jump: int) -> int:
    return min(max(jump, -_REACH), _REACH) + _REACH


@kernel
def _moves(weights: Doubles, size: int, real: float) -> Doubles:
    moves = np.empty((size + 1, size))
    for place in range(size + 1):
        total = 0.0
        for state in range(size):
            total += weights[_slot(state + 1 - place)]
        for state in range(size):
            moves[place, state] = real * weights[_slot(state + 1 - place)] / total
    return moves


@kernel
def forward_backward(chain: Chain, posterior: Doubles, jumps: Doubles, ends: Doubles) -> float:
    """Return the log total, fill posterior (steps, S), and add the expected jumps and ends."""
    n_steps, size = chain.emission.shape
    mass, scales = np.zeros((n_steps + 1, size + 1)), np.zeros(n_steps + 1)
    mass[0, 0] = 1
    for t in range(n_steps):
        for place in range(size + 1):
            mass[t + 1, place] += mass[t, place] * chain.null[t]
            for state in range(size):
                mass[t + 1, state + 1] += (
                    mass[t, place] * chain.moves[place, state] * chain.emission[t, state]
                )
        for place in range(size + 1):
            scales[t] += mass[t + 1, place]
        for place in range(size + 1):
            mass[t + 1, place] /= scales[t]
    future, earlier = np.empty(size + 1), np.empty(size + 1)
    for place in range(size + 1):
        scales[n_steps] += mass[n_steps, place] * chain.ends[place]
    for place in range(size + 1):
        future[place] = chain.ends[place] / scales[n_steps]
        ends[_slot(size + 1 - place)] += mass[n_steps, place] * future[place]
    total = np.log(scales[n_steps])
    for t in range(n_steps - 1, -1, -1):
        for state in range(size):
            posterior[t, state] = 0
        for place in range(size + 1):
            earlier[place] = future[place] * chain.null[t] / scales[t]
            for state in range(size):
                onward = (
                    chain.moves[place, state]
                    * chain.emission[t, state]
                    * future[state + 1]
                    / scales[t]
                )
                earlier[place] += onward
                posterior[t, state] += mass[t, place] * onward
                jumps[_slot(state + 1 - place)] += mass[t, place] * onward
        future, earlier, total = earlier, future, total + np.log(scales[t])
    return float(total)


@kernel
def viterbi(chain: Chain) -> Ints:
    """The state of each step on the best path, or NULL."""
    n_steps, size = chain.emission.shape
    score = np.full((n_steps + 1, size + 1), -np.inf)
    origins = np.full((n_steps, size + 1), NULL)
    score[0, 0] = 0
    for t in range(n_steps):
        for place in range(size + 1):
            score[t + 1, place] = score[t, place] + np.log(chain.null[t])
        for place in range(size + 1):
            for state in range(size):
                total = score[t, place] + np.log(
                    chain.moves[place, state] * chain.emission[t, state]
                )
                if total > score[t + 1, state + 1]:
                    score[t + 1, state + 1], origins[t, state + 1] = total, place
    path, place = np.empty(n_steps, np.int32), 0
    for last in range(size + 1):
        if score[-1, last] + np.log(chain.ends[last]) > score[-1, place] + np.log(
            chain.ends[place]
        ):
            place = last
    for t in range(n_steps - 1, -1, -1):
        path[t] = NULL if origins[t, place] == NULL else place - 1
        place = place if origins[t, place] == NULL else origins[t, place]
    return path


@kernel
def word_chain(ratios: Floats, emitter: Records, emitted: Records, weights: Doubles) -> Chain:
    """ratios (J, I) are those of all words, and the keywords are SPAN rows."""
    size, n_steps = emitter["end"] - emitter["start"], emitted["end"] - emitted["start"]
    emission, ends, total = np.empty((n_steps, size)), np.empty(size + 1), 0.0
    for t in range(n_steps):
        for state in range(size):
            emission[t, state] = ratios[emitted["start"] + t, emitter["start"] + state]
    for place in range(size + 1):
        total += weights[END, _slot(size + 1 - place)] / (size + 1)
    for place in range(size + 1):
        ends[place] = weights[END, _slot(size + 1 - place)] / total
    return Chain(
        _moves(weights[WORD], size, 1 - _NULL_WORD), ends, emission, np.full(n_steps, _NULL_WORD)
    )


class DirectionPosteriors(NamedTuple):
    """The result of forward-backward, where K keywords of I words emit L keywords of J words."""

    odds: Doubles  # (L, K) the log of how much likelier a keyword is from that one than by chance
    chain: Chain  # over keywords
    keywords: Doubles  # (L, K) posteriors
    words: Doubles  # (J, I) posteriors, given that the two keywords are linked
    counts: Doubles  # (3, SLOTS) expected jumps


@kernel
def run_direction(
    ratios: Floats, emitters: Records, emitted: Records, weights: Doubles
) -> DirectionPosteriors:
    """Run forward-backward at both levels. ratios is (J, I), and keywords are SPAN rows."""
    shape = len(emitted), len(emitters)
    odds, words = np.empty(shape), np.zeros(ratios.shape)
    inner, counts = np.zeros((*shape, 2, SLOTS)), np.zeros((3, SLOTS))
    emission, null = np.empty(shape), np.empty(shape[0])
    for t, theirs in enumerate(emitted):
        most = 0.0
        for k, ours in enumerate(emitters):
            cells = words[theirs["start"] : theirs["end"], ours["start"] : ours["end"]]
            chain = word_chain(ratios, ours, theirs, weights)
            odds[t, k] = forward_backward(chain, cells, inner[t, k, WORD], inner[t, k, END])
            most = max(most, odds[t, k])
        null[t] = _NULL_KEYWORD * np.exp(-min(most, 500))
        for k in range(shape[1]):
            emission[t, k] = np.exp(odds[t, k] - most)
    moves = _moves(weights[KEYWORD], shape[1], 1 - _NULL_KEYWORD)
    chain, keywords = Chain(moves, np.ones(shape[1] + 1), emission, null), np.empty(shape)
    forward_backward(chain, keywords[:, :], counts[KEYWORD], np.zeros(SLOTS))
    for t, k, row, slot in np.ndindex(inner.shape):
        counts[row, slot] += keywords[t, k] * inner[t, k, row, slot]
    return DirectionPosteriors(odds, chain, keywords, words, counts)
