"""The best path through an HMM on which no term is left and entered again.

This is section 3 of Barbaiani et al., "Asymmetric Term Alignment with Selective Contiguity
Constraints by Multi-Tape Automata", as a search of the product of the HMM and an automaton. The
full automaton constrains every term. The lazy algorithm decodes freely, constrains only the terms
that came out in pieces, and repeats. With U states, J words and k constrained terms, a pass costs
O(2^k U^2 J) at most; states that cannot emit a word cost nothing.
"""

from typing import NamedTuple

import numpy as np

from ...numeric.arrays import Bools, Doubles, Ints
from ...numeric.kernel import kernel

NULL = FORBIDDEN = -1
# Bounds the memory of a pass (8 bytes a node), which matters only in very long segments.
MAX_NODES = 1 << 23


class Trellis(NamedTuple):
    """Log scores of one sentence pair with U states and J target words."""

    emission: Doubles  # (J, U); -inf where the state cannot emit the word
    null: Doubles  # (J,) the word has no source, and the path keeps its place
    transition: Doubles  # (U + 1, U); the last row leads from the start
    is_term: Bools  # (U,)


class Automaton(NamedTuple):
    """Says in which order the HMM's U states may be entered. It has Q stages, and starts in 0."""

    moves: Ints  # (Q, U) the stage after entering a state, or FORBIDDEN
    skips: Ints  # (E, 2) moves that take no word, in order of their first stage
    is_final: Bools  # (Q,)


@kernel
def subset_automaton(bits: Ints) -> Automaton:
    """A stage is the set of terms seen. bits (U,) is a power of two for those to constrain."""
    n_sets = 1
    for bit in bits:
        n_sets += bit
    moves, is_final = np.empty((n_sets, len(bits)), np.int32), np.empty(n_sets, np.bool_)
    for seen in range(n_sets):
        is_final[seen] = True
        for state in range(len(bits)):
            moves[seen, state] = FORBIDDEN if seen & bits[state] else seen | bits[state]
    return Automaton(moves, np.empty((0, 2), np.int32), is_final)


@kernel
def _skip(skips: Ints, score: Doubles, back: Ints) -> None:
    """Carry the nodes' scores and origins (Q, U + 1, 2) along the moves that take no word."""
    for k in range(len(skips)):
        stage, later = skips[k, 0], skips[k, 1]
        for place in range(score.shape[1]):
            for inside in range(2):
                if score[stage, place, inside] > score[later, place, inside]:
                    score[later, place, inside] = score[stage, place, inside]
                    back[later, place, inside] = back[stage, place, inside]


@kernel
def _spread(transition: Doubles) -> float:
    """More than the difference between any two jumps."""
    lowest, highest = 0, 0  # whole numbers, so that the loop vectorises
    for place in range(len(transition)):
        for state in range(transition.shape[1]):
            score = int(max(transition[place, state], -1e9))
            lowest, highest = min(lowest, score), max(highest, score)
    return highest - lowest + 2.0


@kernel
def viterbi(trellis: Trellis, automaton: Automaton) -> Ints:
    """Return the state of each word, or NULL, on the best path; no words if there is no path.

    A node is a stage, a place (the last state, or U at the start) and whether the path is still
    inside that state or has gone on to null words. Staying inside a state is always allowed.
    """
    emission, null, transition, _ = trellis
    moves, skips, is_final = automaton
    n_words, n_states = emission.shape
    n_stages, n_places = len(moves), n_states + 1
    score, following = np.empty((n_stages, n_places, 2)), np.empty((n_stages, n_places, 2))
    score.fill(-np.inf)
    score[0, n_states, 0] = 0.0
    back = np.empty((n_words + 1, n_stages, n_places, 2), np.int32)
    able = np.empty(n_states, np.int32)  # the states that can emit a word
    spread, highest = _spread(transition), np.empty((2, n_stages))
    _skip(skips, score, back[0])
    for j in range(n_words):
        following.fill(-np.inf)
        for stage in range(n_stages):  # the best score of each stage, now and after this word
            highest[0, stage], highest[1, stage] = highest[1, stage] if j else -np.inf, -np.inf
        n_able = 0
        for state in range(n_states):
            able[n_able] = state
            n_able += emission[j, state] > -np.inf
        for stage in range(n_stages):
            # From further behind than any jump can make up, a null word's node can never win.
            least = highest[0, stage] - spread
            for place in range(n_places):
                if score[stage, place, 0] <= least and score[stage, place, 1] == -np.inf:
                    continue
                inside = 1 if score[stage, place, 1] >= score[stage, place, 0] else 0
                best = score[stage, place, inside]
                node = (stage * n_places + place) * 2
                following[stage, place, 0] = best + null[j]
                back[j + 1, stage, place, 0] = node + inside
                highest[1, stage] = max(highest[1, stage], best + null[j])
                for k in range(n_able):
                    state = able[k]
                    origin, later = inside, moves[stage, state]
                    if later == FORBIDDEN:
                        if state != place:
                            continue
                        origin, later = 1, stage
                    total = score[stage, place, origin] + transition[place, state]
                    total += emission[j, state]
                    if total > following[later, state, 1]:
                        following[later, state, 1] = total
                        back[j + 1, later, state, 1] = node + origin
                        highest[1, later] = max(highest[1, later], total)
        score, following = following, score
        if len(skips):
            _skip(skips, score, back[j + 1])
    return _trace(score, back, is_final)


@kernel
def _trace(score: Doubles, back: Ints, is_final: Bools) -> Ints:
    n_places, best, node = score.shape[1], -np.inf, -1
    for end in range(score.size):
        stage, place, inside = end // 2 // n_places, end // 2 % n_places, end % 2
        if is_final[stage] and score[stage, place, inside] > best:
            best, node = score[stage, place, inside], end
    path = np.empty(len(back) - 1 if node >= 0 else 0, np.int32)
    for j in range(len(path) - 1, -1, -1):
        stage, place, inside = node // 2 // n_places, node // 2 % n_places, node % 2
        path[j] = place if inside else NULL
        node = back[j + 1, stage, place, inside]
    return path


@kernel
def decode_fully(trellis: Trellis) -> Ints:
    """The best contiguous path (J,) by the whole automaton; no words if that is too large."""
    bits, n_sets = np.zeros(len(trellis.is_term), np.int32), 1
    for state in range(len(bits)):
        if trellis.is_term[state]:
            bits[state], n_sets = n_sets, 2 * n_sets
            if n_sets * trellis.emission.size > MAX_NODES:
                return bits[:0]
    return viterbi(trellis, subset_automaton(bits))


@kernel
def _broken_terms(path: Ints, is_term: Bools) -> Ints:
    entries = np.zeros(len(is_term), np.int32)
    for j in range(len(path)):
        if path[j] != NULL and is_term[path[j]] and (j == 0 or path[j - 1] != path[j]):
            entries[path[j]] += 1
    n_broken = 0
    for state in range(len(entries)):
        if entries[state] > 1:
            entries[n_broken], n_broken = state, n_broken + 1
    return entries[:n_broken]


@kernel
def _pin(trellis: Trellis, path: Ints, term: int) -> None:
    """Change the trellis so that a term emits its strongest run of words, and no others."""
    emission, null, _, _ = trellis
    best, best_start, best_end, start, strength = -1.0, 0, 0, 0, 0.0
    for j in range(len(path)):
        if path[j] != term:
            start, strength = j + 1, 0.0
            continue
        strength += np.exp(emission[j, term])
        if strength > best:
            best, best_start, best_end = strength, start, j + 1
    for j in range(len(path)):
        if best_start <= j < best_end:
            null[j] = -np.inf
            for state in range(emission.shape[1]):
                if state != term:
                    emission[j, state] = -np.inf
        else:
            emission[j, term] = -np.inf


@kernel
def decode_lazily(trellis: Trellis, max_constraints: int) -> tuple[Ints, bool]:
    """Return the best contiguous path (J,), and whether it is certain to be the best.

    Each constraint doubles the search. Once max_constraints or MAX_NODES is reached, further
    broken terms are pinned to their strongest run, in place: contiguous, but not proven best.
    """
    n_words, n_states = trellis.emission.shape
    bits = np.zeros(n_states, np.int32)
    n_constraints, exact = 0, True
    while True:
        path = viterbi(trellis, subset_automaton(bits))
        broken = _broken_terms(path, trellis.is_term)
        if len(broken) == 0:
            return path, exact
        for term in broken:
            fits = (n_words * n_states) << (n_constraints + 1) <= MAX_NODES
            if n_constraints < max_constraints and fits:
                bits[term] = 1 << n_constraints
                n_constraints += 1
            else:
                _pin(trellis, path, term)
                exact = False
