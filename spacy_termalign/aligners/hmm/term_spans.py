"""The translation of each term, as one contiguous span (Barbaiani et al., sections 2 and 3).

A term is one state of the HMM, and emits with the mean of its words' emissions. Terms that overlap
are decoded in separate layers. The edges of the best path's span are then settled with what that
one direction cannot see: both directions' posteriors, stop words, and length.
"""

from typing import NamedTuple

import numpy as np

from ...numeric.arrays import TRANSLATION, Bools, Doubles, Floats, Ints, Ragged, Records
from ...numeric.kernel import kernel
from ..term_layers import assign_layers, number_states
from ..words.emissions import NULL_RATIO
from .contiguity import NULL, Trellis, decode_fully, decode_lazily
from .forward_backward import STAY, WINDOW
from .reordering import Reordering, decode_locally

# A term's state stays with this probability, and can emit the words that nothing translates
# ("de" in "cáncer de mama") as readily as this, if they are near one of its own.
_STAY_IN_TERM = 0.2
_FILLER_IN_TERM, _WORD_IN_TERM = 0.7, 0.3
# How many words an edge may move outwards from the best path's, and how near "near" is.
_SLACK = 2
# The share of an unlinked content word, and of a filler linked elsewhere, that a span may claim.
_CLAIM = 0.4
_FILLER_AT_EDGE = -3.0  # log odds
_LENGTH_WEIGHT = 2.0  # for the squared log of a span's length over the expected one
_FORCED_RATIO = 0.001  # of any word, for a term that must have a translation
_TINY = 1e-300  # both branches of a choice may be computed, and the logarithm of 0 is slow
_DOUBT = 0.02  # no posterior is trusted beyond this, and a span that is less sure is none


class TokenFeatures(NamedTuple):
    """One side of a corpus, with an entry for each distinct word."""

    tokens: Ragged
    widths: Ints  # in characters
    is_filler: Bools


class Decoding(NamedTuple):
    jumps: Floats  # (WINDOW,)
    length_ratio: float  # target characters for each source character
    max_constraints: int
    every_term: bool  # each term must have a translation
    moves_edges: bool
    full: bool | None  # True for the whole automaton
    local: Reordering | None


class _Pair(NamedTuple):
    soft: Records  # SOFT_LINK
    source_widths: Ints  # (I,)
    widths: Ints  # (J,)
    is_filler: Bools  # (J,)
    linked: Doubles  # (J,) the mean of both posteriors, summed over the source


@kernel
def _build_trellis(pair: _Pair, states: Ints, is_term: Bools, decoding: Decoding) -> Trellis:
    """states (I,) maps each source word to its state."""
    n_words, n_states = len(pair.widths), len(is_term)
    sizes = np.zeros(n_states, np.int32)
    for state in states:
        sizes[state] += 1
    emission = np.zeros((n_words, n_states))
    near = np.zeros((n_words, n_states), np.bool_)
    for link in pair.soft:
        state, j = states[link["source"]], link["target"]
        emission[j, state] += link["forward_ratio"] / sizes[state]
        if is_term[state]:
            for k in range(max(0, j - _SLACK), min(j + _SLACK + 1, n_words)):
                near[k, state] = True
    null = np.empty(n_words)
    for j in range(n_words):
        null[j] = np.log(NULL_RATIO)
        in_term = _FILLER_IN_TERM if pair.is_filler[j] else _WORD_IN_TERM
        inside = NULL_RATIO * in_term / _STAY_IN_TERM
        for state in range(n_states):
            total = emission[j, state] + inside * near[j, state]
            if decoding.every_term and is_term[state]:
                total = max(total, _FORCED_RATIO)
            emission[j, state] = np.log(total + _TINY) if total > 0 else -np.inf
    jumps = np.empty(WINDOW)
    for k in range(WINDOW):
        is_far = k == 0 or k == WINDOW - 1
        jumps[k] = np.log(decoding.jumps[k] / (max(1, n_states - STAY) if is_far else 1))
    transition = np.empty((n_states + 1, n_states))
    for state in range(n_states):
        for place in range(n_states + 1):
            jump = state - (place if place < n_states else -1)
            transition[place, state] = jumps[min(max(jump + STAY, 0), WINDOW - 1)]
        if is_term[state]:
            transition[state, state] = np.log(_STAY_IN_TERM)
    return Trellis(emission, null, transition, is_term)


@kernel
def _settle_edges(
    pair: _Pair, term: Records, run: tuple[int, int], room: tuple[int, int], decoding: Decoding
) -> tuple[int, int]:
    """Return the best span within `room` that overlaps `run`, the words that the term emitted."""
    low, high = room
    own = np.zeros(high - low)
    for link in pair.soft:
        if term["start"] <= link["source"] < term["end"] and low <= link["target"] < high:
            own[link["target"] - low] += (link["forward"] + link["backward"]) / 2
    gain, edge = np.empty(high - low), np.zeros(high - low)
    for k in range(high - low):
        others, loose = pair.linked[low + k] - own[k], max(0.0, 1 - pair.linked[low + k])
        benefit = loose * _CLAIM
        if pair.is_filler[low + k]:
            benefit = loose + others * _CLAIM
            edge[k] = _FILLER_AT_EDGE
        gain[k] = np.log((own[k] + benefit + _DOUBT) / (max(0.0, others) + loose + _DOUBT))
    expected = 1.0
    for i in range(term["start"], term["end"]):
        expected += pair.source_widths[i] * decoding.length_ratio
    best, best_span = -np.inf, run
    for start in range(low, run[1]):
        total, width = edge[start - low], 1
        for last in range(start, high):
            total += gain[last - low]
            width += pair.widths[last]
            score = total + edge[last - low] - _LENGTH_WEIGHT * np.log(width / expected) ** 2
            if last >= run[0] and score > best:
                best, best_span = score, (start, last + 1)
    return best_span


@kernel
def _confidence(pair: _Pair, term: Records, start: int, end: int) -> float:
    """How much of the term the span translates, times how much of the span is the term's own."""
    covered, own = np.zeros(term["end"] - term["start"]), np.zeros(end - start)
    for link in pair.soft:
        if term["start"] <= link["source"] < term["end"] and start <= link["target"] < end:
            covered[link["source"] - term["start"]] += max(link["forward"], link["backward"])
            own[link["target"] - start] += (link["forward"] + link["backward"]) / 2
    # Longer words weigh more, which keeps "of" and "de" from deciding.
    coverage, source_width, purity, width = 0.0, 0, 0.0, 0
    for i in range(term["start"], term["end"]):
        coverage += min(1.0, covered[i - term["start"]]) * pair.source_widths[i] ** 2
        source_width += pair.source_widths[i] ** 2
    for j in range(start, end):
        loose = max(0.0, 1 - pair.linked[j]) / 2
        purity += own[j - start] / (pair.linked[j] + loose) * pair.widths[j] ** 2
        width += pair.widths[j] ** 2
    return coverage / source_width * min(1.0, purity / width)


@kernel
def _decode_layer(
    pair: _Pair,
    terms: Records,
    in_layer: Ints,
    decoding: Decoding,
    found: Records,
    full: bool | None,
    local: Reordering | None,
) -> None:
    """Fill `found` (TRANSLATION) for the terms whose numbers are in `in_layer`.

    full, local: Those of `decoding`. numba never compiles the branch for an argument that is None.
    """
    states = number_states(terms, in_layer, len(pair.source_widths))
    is_term = np.zeros(states[-1] + 1, np.bool_)
    for k in in_layer:
        is_term[states[terms[k]["start"]]] = True
    trellis = _build_trellis(pair, states, is_term, decoding)
    path, exact = states[:0], True
    if local is not None:
        path = decode_locally(trellis, local)
    if full is not None:
        path = decode_fully(trellis)
    if len(path) == 0:
        path, exact = decode_lazily(trellis, decoding.max_constraints)
        exact &= local is None
    for k in in_layer:
        state, start = states[terms[k]["start"]], 0
        found[k]["exact"] = exact
        while start < len(path) and path[start] != state:
            start += 1
        end = start
        while end < len(path) and path[end] == state:
            end += 1
        if start == end:
            continue
        low, high = start, end
        for _ in range(_SLACK):
            low -= low > 0 and (path[low - 1] == NULL or not is_term[path[low - 1]])
            high += high < len(path) and (path[high] == NULL or not is_term[path[high]])
        if decoding.moves_edges:
            start, end = _settle_edges(pair, terms[k], (start, end), (low, high), decoding)
        for j in range(low, high):  # so that no neighbour grows into the same words
            path[j] = state if start <= j < end else NULL
        score = _confidence(pair, terms[k], start, end)
        if score > _DOUBT or decoding.every_term:
            found[k]["start"], found[k]["end"], found[k]["score"] = start, end, score


@kernel
def _gather(soft: Records, source: TokenFeatures, target: TokenFeatures, number: int) -> _Pair:
    left = source.tokens.rows[source.tokens.offsets[number] : source.tokens.offsets[number + 1]]
    right = target.tokens.rows[target.tokens.offsets[number] : target.tokens.offsets[number + 1]]
    source_widths, widths = np.empty(len(left), np.int32), np.empty(len(right), np.int32)
    is_filler = np.empty(len(right), np.bool_)
    for i, word in enumerate(left):
        source_widths[i] = source.widths[word]
    for j, word in enumerate(right):
        widths[j], is_filler[j] = target.widths[word], target.is_filler[word]
    linked = np.zeros(len(right))
    for link in soft:
        linked[link["target"]] += (link["forward"] + link["backward"]) / 2
    return _Pair(soft, source_widths, widths, is_filler, linked)


@kernel
def translate_terms(
    soft: Ragged, terms: Ragged, texts: tuple[TokenFeatures, TokenFeatures], decoding: Decoding
) -> Records:
    """Return a TRANSLATION for each SPAN of `terms`."""
    found = np.zeros(len(terms.rows), TRANSLATION)
    for k in range(len(found)):
        found[k]["exact"] = True
    for n in range(len(terms.offsets) - 1):
        links = soft.rows[soft.offsets[n] : soft.offsets[n + 1]]
        low, high = terms.offsets[n], terms.offsets[n + 1]
        if low == high or len(links) == 0:
            continue
        pair = _gather(links, texts[0], texts[1], n)
        layers = assign_layers(terms.rows[low:high], len(pair.source_widths))
        in_layer = np.empty(high - low, np.int32)
        for layer in range(high - low):
            size = 0
            for k in range(high - low):
                in_layer[size] = k
                size += layers[k] == layer
            if size:
                own, rows = terms.rows[low:high], found[low:high]
                _decode_layer(
                    pair, own, in_layer[:size], decoding, rows, decoding.full, decoding.local
                )
    return found
