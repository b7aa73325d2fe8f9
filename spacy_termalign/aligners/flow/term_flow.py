"""The translations of terms: building each pair's fertility graphs, and reading their solutions.

Function words stay out of the graph, and are restored where they stand inside a unit. Associations
that the outer loop has accepted are fixed before the flow is found.
"""

from typing import NamedTuple

import numpy as np

from ...numeric.arrays import TRANSLATION, Bools, Ints, Longs, Ragged, Records
from ...numeric.kernel import kernel
from ..term_layers import assign_layers, number_states
from .fertility import NO_UNIT, Graph, solve

# What each occurrence of a term gave. `rank` is that of its association if it is accepted.
OUTCOME = np.dtype([("key", "<i8"), ("rank", "<i4"), ("layer", "<i4")])
NOT_ACCEPTED = np.iinfo(np.int32).max
# Stop lists hold nouns too, so a long stop word counts as content if it has this link to a term.
_CONTENT_LINK = 0.5
# An accepted association is passed over where the unit has less than this of the term's links.
_LEAST_SUPPORT = 0.4
# Saved models hold these hashes, so a change to them needs a new format version.
_MIX = -7046029254386353131


class ContentWords(NamedTuple):
    """One side of a corpus, with an entry for each distinct word."""

    tokens: Ragged
    ids: Ints  # in the model
    is_content: Bools
    is_long: Bools  # too long for a particle or a mark


class Accepted(NamedTuple):
    keys: Longs  # hashes of a term's words and then its unit's, in order
    ranks: Longs


class _Pair(NamedTuple):
    soft: Records  # SOFT_LINK
    source_ids: Ints  # (I,)
    is_content: Bools  # (I,)
    target_ids: Ints  # (J,)
    places: Ints  # (W,) the target's content words


@kernel
def _key(pair: _Pair, term: Records, start: int, end: int) -> int:
    key = np.int64(term["end"] - term["start"])
    for i in range(term["start"], term["end"]):
        key = (key + pair.source_ids[i] + 2) * _MIX
        key ^= key >> 29
    for j in range(pair.places[start], pair.places[end - 1] + 1):
        key = (key + pair.target_ids[j] + 2) * _MIX
        key ^= key >> 29
    return int(key)


@kernel
def _rank(accepted: Accepted, key: int) -> int:
    low, high = 0, len(accepted.keys)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if accepted.keys[middle] < key else (low, middle)
    is_there = low < len(accepted.keys) and accepted.keys[low] == key
    return accepted.ranks[low] if is_there else NOT_ACCEPTED


@kernel
def _build_graph(pair: _Pair, vertices: Ints, slack: int) -> Graph:
    """vertices (I,) maps each source word to its vertex."""
    word_at = np.full(len(pair.target_ids), -1, np.int32)
    for word, j in enumerate(pair.places):
        word_at[j] = word
    sizes = np.zeros(vertices[-1] + 1, np.int32)
    for i, vertex in enumerate(vertices):
        sizes[vertex] += pair.is_content[i]
    association = np.zeros((len(sizes), len(pair.places)))
    for link in pair.soft:
        if pair.is_content[link["source"]] and word_at[link["target"]] >= 0:
            strength = max(link["forward"], link["backward"])
            association[vertices[link["source"]], word_at[link["target"]]] += strength
    return Graph(association, sizes, slack)


@kernel
def _fix_accepted(
    pair: _Pair, graph: Graph, term: Records, vertex: int, accepted: Accepted, units: Ints
) -> None:
    """Give a term the earliest accepted of the units that the pair supports and that are free."""
    association, n_words = graph.association[vertex], len(pair.places)
    is_free = np.ones(n_words, np.bool_)
    for other in range(len(units)):
        for word in range(units[other, 0], units[other, 1]):
            is_free[word] = False
    best, best_support, least = NOT_ACCEPTED, 0.0, _LEAST_SUPPORT * association.sum()
    for start in range(n_words):
        support = 0.0
        for end in range(start + 1, min(n_words, start + graph.sizes[vertex] + graph.slack) + 1):
            if not is_free[end - 1]:
                break
            support += association[end - 1]
            if support > least:
                rank = _rank(accepted, _key(pair, term, start, end))
                if rank < best or (rank == best != NOT_ACCEPTED and support > best_support):
                    best, best_support = rank, support
                    units[vertex, 0], units[vertex, 1] = start, end


@kernel
def _confidence(pair: _Pair, term: Records, start: int, end: int) -> float:
    """How much of the term the unit translates, times how much of the unit is the term's own."""
    covered, own = np.zeros(len(pair.source_ids)), np.zeros(len(pair.target_ids))
    low, high = pair.places[start], pair.places[end - 1]
    for link in pair.soft:
        if term["start"] <= link["source"] < term["end"] and low <= link["target"] <= high:
            covered[link["source"]] += max(link["forward"], link["backward"])
            own[link["target"]] += (link["forward"] + link["backward"]) / 2
    coverage, size, purity = 0.0, 0, 0.0
    for i in range(term["start"], term["end"]):
        coverage += min(covered[i], 1.0) * pair.is_content[i]
        size += pair.is_content[i]
    for word in range(start, end):
        purity += min(own[pair.places[word]], 1.0)
    return float(coverage / max(size, 1) * np.sqrt(purity / (end - start)))


@kernel
def _gather(
    soft: Records, terms: Records, source: ContentWords, target: ContentWords, number: int
) -> _Pair:
    left = source.tokens.rows[source.tokens.offsets[number] : source.tokens.offsets[number + 1]]
    right = target.tokens.rows[target.tokens.offsets[number] : target.tokens.offsets[number + 1]]
    source_ids, is_content = np.empty(len(left), np.int32), np.empty(len(left), np.bool_)
    for i, word in enumerate(left):
        source_ids[i], is_content[i] = source.ids[word], source.is_content[word]
    claimed, in_term = np.zeros(len(right)), np.zeros(len(left), np.bool_)
    for term in terms:
        is_content[term["end"] - 1] = True  # whatever the tagger took it for
        for i in range(term["start"], term["end"]):
            in_term[i] = is_content[i]
    for link in soft:
        agreement = min(link["forward"], link["backward"])
        claimed[link["target"]] += in_term[link["source"]] * agreement
    target_ids, places, n_places = np.empty(len(right), np.int32), np.empty(len(right), np.int32), 0
    for j, word in enumerate(right):
        target_ids[j], places[n_places] = target.ids[word], j
        n_places += target.is_content[word] or claimed[j] * target.is_long[word] > _CONTENT_LINK
    return _Pair(soft, source_ids, is_content, target_ids, places[:n_places])


@kernel
def translate_terms(
    soft: Ragged,
    terms: Ragged,
    texts: tuple[ContentWords, ContentWords],
    slack: int,
    known: Accepted,
) -> tuple[Records, Records]:
    """Return a TRANSLATION and an OUTCOME for each SPAN of `terms`."""
    found, outcomes = np.zeros(len(terms.rows), TRANSLATION), np.zeros(len(terms.rows), OUTCOME)
    for term in range(len(found)):
        found[term]["exact"], outcomes[term]["rank"] = True, NOT_ACCEPTED
    for n in range(len(terms.offsets) - 1):
        links, low = soft.rows[soft.offsets[n] : soft.offsets[n + 1]], terms.offsets[n]
        spans = terms.rows[low : terms.offsets[n + 1]]
        if len(spans) == 0 or len(links) == 0:
            continue
        pair = _gather(links, spans, texts[0], texts[1], n)
        layers = assign_layers(spans, len(pair.source_ids))
        for layer in range(layers.max() + 1):
            members = np.flatnonzero(layers == layer)
            vertices = number_states(spans, members, len(pair.source_ids))
            graph = _build_graph(pair, vertices, slack)
            units = np.full((len(graph.sizes), 2), NO_UNIT, np.int32)
            for k in members[: len(members) if len(known.keys) else 0]:
                _fix_accepted(pair, graph, spans[k], vertices[spans[k]["start"]], known, units)
            solve(graph, units)
            for k in members:
                start, end = units[vertices[spans[k]["start"]]]
                if start < end:
                    row, outcome = found[low + k], outcomes[low + k]
                    row["start"], row["end"] = pair.places[start], pair.places[end - 1] + 1
                    row["score"] = _confidence(pair, spans[k], start, end)
                    outcome["key"], outcome["layer"] = _key(pair, spans[k], start, end), layer
                    outcome["rank"] = _rank(known, outcome["key"])
    return found, outcomes
