"""The solved alignment of a fertility graph (Gaussier, section 3.1).

V source vertices, each a term or another content word, face W content words of the target. An edge
joins a vertex of n words to a unit of consecutive words, and costs minus the log of the mean
association of their words. Flow reaches each word through the cheapest edge above it, so the
cheapest flow is a matching of the words with the n + slack units of flow that each vertex has.
"""

from typing import NamedTuple

import numpy as np

from ...numeric.arrays import Doubles, Ints
from ...numeric.kernel import kernel
from ...numeric.matching import UNMATCHED, best_matching

# A unit's first and last words need this much association with the vertex as a whole. Otherwise
# a strong word would carry its neighbours, since the mean over both still beats the empty word.
LEAST_AT_EDGE = 0.3
# The mean association at which a word would rather go to the empty word.
_EMPTY = 0.01
NO_UNIT = -1


class Graph(NamedTuple):
    association: Doubles  # (V, W) summed over the vertex's words
    sizes: Ints  # (V,) content words
    slack: int


@kernel
def edge_cost(graph: Graph, vertex: int, start: int, end: int) -> float:
    """Infinite where there is no edge to the unit [start, end)."""
    association, size = graph.association, graph.sizes[vertex]
    at_edge = min(association[vertex, start], association[vertex, end - 1])
    if abs(end - start - size) > graph.slack or at_edge < LEAST_AT_EDGE:
        return np.inf
    total = 0.0
    for word in range(start, end):
        total += association[vertex, word]
    return float(-np.log(total / (size * (end - start))))


@kernel
def _cheapest_edges(graph: Graph, units: Ints, holders: Ints) -> tuple[Doubles, Ints]:
    """For each free vertex and word, the cost (V, W) and unit (V, W, 2) of the best edge above."""
    n_vertices, n_words = graph.association.shape
    costs = np.full((n_vertices, n_words), np.inf)
    through = np.empty((n_vertices, n_words, 2), np.int32)
    for vertex in range(n_vertices):
        for start in range(n_words if units[vertex, 0] == NO_UNIT else 0):
            if graph.association[vertex, start] < LEAST_AT_EDGE:
                continue
            for end in range(
                start + 1, min(n_words, start + graph.sizes[vertex] + graph.slack) + 1
            ):
                if holders[end - 1] != UNMATCHED:
                    break
                cost = edge_cost(graph, vertex, start, end)
                for word in range(start, end):
                    if cost < costs[vertex, word]:
                        costs[vertex, word] = cost
                        through[vertex, word, 0], through[vertex, word, 1] = start, end
    return costs, through


@kernel
def cheapest_flow(graph: Graph, costs: Doubles) -> Ints:
    """The vertex that each word gets its flow from, or UNMATCHED for the empty word."""
    n_vertices, n_words = costs.shape
    vertex_of, n_outlets = np.empty(n_vertices * n_words, np.int32), 0
    for vertex in range(n_vertices):
        capacity = graph.sizes[vertex] + graph.slack
        for word in range(n_words):
            if costs[vertex, word] < np.inf and capacity > 0:
                vertex_of[n_outlets] = vertex
                n_outlets, capacity = n_outlets + 1, capacity - 1
    saving = np.empty((n_words, n_outlets))
    for word in range(n_words):
        for outlet in range(n_outlets):
            saving[word, outlet] = max(-np.log(_EMPTY) - costs[vertex_of[outlet], word], -1.0)
    served = best_matching(saving)
    for word in range(n_words):
        if served[word] != UNMATCHED:
            served[word] = vertex_of[served[word]]
    return served


@kernel
def _reduce(graph: Graph, served: Ints, vertex: int) -> tuple[int, int, bool]:
    """The one unit that stands for all of a vertex's edges, and whether there is such an edge."""
    start, end, count = 0, 0, 0
    for word in range(len(served)):
        if served[word] == vertex:
            start, end, count = start if count else word, word + 1, count + 1
    is_whole = count == end - start and (not count or edge_cost(graph, vertex, start, end) < np.inf)
    return start, end, is_whole


@kernel
def _cheapest_run(graph: Graph, served: Ints, vertex: int) -> tuple[float, int, int]:
    """Of the runs of words that a vertex serves, each reduced to one edge, the cheapest."""
    best, start = (np.inf, 0, 0), 0
    for word in range(len(served)):
        if served[word] != vertex:
            start = word + 1
        elif word + 1 == len(served) or served[word + 1] != vertex:
            cost = edge_cost(graph, vertex, start, word + 1)
            best = (cost, start, word + 1) if cost < best[0] else best
    return best


@kernel
def solve(graph: Graph, units: Ints) -> None:
    """Give each vertex its unit [start, end), or (0, 0) for none.

    units (V, 2) holds NO_UNIT for the vertices that are not fixed yet. While a vertex's edges are
    in conflict, the cheapest conflicting edge is fixed and the flow is found again.
    """
    n_vertices, n_words = graph.association.shape
    while True:
        holders = np.full(n_words, UNMATCHED, np.int32)
        for vertex in range(n_vertices):
            for word in range(units[vertex, 0], units[vertex, 1]):
                holders[word] = vertex
        costs, through = _cheapest_edges(graph, units, holders)
        served = cheapest_flow(graph, costs)
        cheapest, chosen, chosen_start, chosen_end = np.inf, UNMATCHED, 0, 0
        for vertex in range(n_vertices):
            if _reduce(graph, served, vertex)[2]:
                continue
            cost, start, end = _cheapest_run(graph, served, vertex)
            for word in range(n_words if cost == np.inf else 0):  # only parts of units are served
                if served[word] == vertex and costs[vertex, word] < cost:
                    cost = costs[vertex, word]
                    start, end = through[vertex, word, 0], through[vertex, word, 1]
            if cost < cheapest:
                cheapest, chosen, chosen_start, chosen_end = cost, vertex, start, end
        if chosen == UNMATCHED:
            break
        units[chosen, 0], units[chosen, 1] = chosen_start, chosen_end
    for vertex in range(n_vertices):
        if units[vertex, 0] == NO_UNIT:
            units[vertex, 0], units[vertex, 1], _ = _reduce(graph, served, vertex)
