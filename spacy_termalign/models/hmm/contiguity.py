"""The best path through an HMM on which no term is left and entered again.

This is the lazy algorithm of Barbaiani et al., "Asymmetric Term Alignment with Selective
Contiguity Constraints by Multi-Tape Automata", section 3.1: decode freely, constrain only the
terms that came out in pieces, and repeat. With U states, J words and k constrained terms, a
pass costs O(2^k U^2 J) at most; states that cannot emit a word cost nothing.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Doubles, Ints
from ..kernel import kernel

NULL = -1
# Bounds the memory of a pass (8 bytes a node), which matters only in very long segments.
MAX_NODES = 1 << 23


class Trellis(NamedTuple):
    """Log scores of one sentence pair with U states and J target words."""

    emission: Doubles  # (J, U); -inf where the state cannot emit the word
    null: Doubles  # (J,) the word has no source, and the path keeps its place
    transition: Doubles  # (U + 1, U); the last row leads from the start
    is_term: Bools  # (U,)


@kernel
def viterbi(trellis: Trellis, bits: Ints) -> Ints:
    """Return the state of each word, or NULL, on the best path.

    bits (U,) gives each constrained term a power of two, and other states 0. A node is the set
    of constrained terms seen so far, a place (the last state, or U at the start) and whether
    the path is still inside that state or has gone on to null words.
    """
    emission, null, transition, _ = trellis
    n_words, n_states = emission.shape
    n_sets, n_places = bits.sum() + 1, n_states + 1
    score = np.full((n_sets, n_places, 2), -np.inf)
    score[0, n_states, 0] = 0.0
    following = np.empty_like(score)
    back = np.empty((n_words, n_sets, n_places, 2), np.int32)
    able = np.empty(n_states, np.int64)  # the states that can emit a word
    for j in range(n_words):
        following.fill(-np.inf)
        n_able = 0
        for state in range(n_states):
            able[n_able] = state
            n_able += emission[j, state] > -np.inf
        for seen in range(n_sets):
            for place in range(n_places):
                inside = 1 if score[seen, place, 1] >= score[seen, place, 0] else 0
                best = score[seen, place, inside]
                if best == -np.inf:
                    continue
                node = (seen * n_places + place) * 2
                following[seen, place, 0] = best + null[j]
                back[j, seen, place, 0] = node + inside
                for k in range(n_able):
                    state = able[k]
                    origin = inside
                    if seen & bits[state]:
                        if state != place:
                            continue
                        origin = 1
                    total = score[seen, place, origin] + transition[place, state]
                    total += emission[j, state]
                    if total > following[seen | bits[state], state, 1]:
                        following[seen | bits[state], state, 1] = total
                        back[j, seen | bits[state], state, 1] = node + origin
        score, following = following, score
    path = np.empty(n_words, np.int32)
    node = int(score.argmax())
    for j in range(n_words - 1, -1, -1):
        seen, place, inside = node // 2 // n_places, node // 2 % n_places, node % 2
        path[j] = place if inside else NULL
        node = back[j, seen, place, inside]
    return path


@kernel
def _broken_terms(path: Ints, is_term: Bools) -> Ints:
    entries = np.zeros(len(is_term), np.int32)
    for j in range(len(path)):
        if path[j] != NULL and is_term[path[j]] and (j == 0 or path[j - 1] != path[j]):
            entries[path[j]] += 1
    return np.flatnonzero(entries > 1).astype(np.int32)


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
        path = viterbi(trellis, bits)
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
