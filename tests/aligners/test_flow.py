"""The flow aligner's solvers, against scipy and on the paper's examples."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment, linprog

from spacy_termalign.aligners.flow.fertility import NO_UNIT, Graph, edge_cost, solve
from spacy_termalign.aligners.flow.word_flow import cheapest_flow
from spacy_termalign.numeric.matching import UNMATCHED, best_matching


def test_the_matching_gains_as_much_as_scipys():
    for seed in range(400):
        rng = np.random.default_rng(seed)
        gain = rng.normal(seed % 3 - 1, 1, rng.integers(0, 12, 2)).round(seed % 2 * 3)
        columns = best_matching(gain)
        rows = np.flatnonzero(columns != UNMATCHED)
        assert len(set(columns[rows])) == len(rows)
        wanted = gain.clip(0)[linear_sum_assignment(gain.clip(0), maximize=True)].sum()
        assert gain[rows, columns[rows]].sum() == pytest.approx(wanted)


@pytest.mark.parametrize("seed", range(10))
def test_word_links_are_the_cheapest_flow_in_the_network_with_empty_words(seed):
    rng = np.random.default_rng(seed)
    n_source, n_target = rng.integers(1, 7, 2)
    cost = rng.random((n_source + 1, n_target + 1)) * 4  # the last row and column are empty words
    cost[-1, -1] = 0
    edges = np.eye(cost.size).reshape(*cost.shape, -1)
    one_unit_each = np.concatenate([edges[:-1].sum(axis=1), edges[:, :-1].sum(axis=0)])
    best = linprog(
        cost.ravel(), A_eq=one_unit_each, b_eq=np.ones(len(one_unit_each)), bounds=(0, 1)
    )
    links = cheapest_flow(np.exp(cost[:-1, -1:] + cost[-1:, :-1] - cost[:-1, :-1]))
    unreached = np.setdiff1d(range(n_target), links)
    assert cost[range(n_source), links].sum() + cost[-1, unreached].sum() == pytest.approx(best.fun)


def solved(association, sizes, slack=2, fixed=None):
    units = np.full((len(sizes), 2), NO_UNIT, np.int32)
    for vertex, unit in (fixed or {}).items():
        units[vertex] = unit
    solve(Graph(np.array(association, float), np.array(sizes, np.int32), slack), units)
    return list(map(tuple, units.tolist()))


def test_an_edge_costs_the_log_of_its_mean_association():
    # multiple access, and accès multiple
    pairs = np.array([[0.1, 0.8], [0.7, 0.2]])
    graph = Graph(pairs.sum(axis=0, keepdims=True), np.array([2], np.int32), 2)
    assert edge_cost(graph, 0, 0, 2) == pytest.approx(-np.log(pairs.sum() / 4))


def test_edges_to_neighbouring_words_are_reduced_to_one_unit():
    # bandwidth, used; largeur, bande, utilisée
    assert solved([[0.9, 0.6, 0], [0, 0, 0.9]], [1, 1]) == [(0, 2), (2, 3)]


def test_of_edges_in_conflict_the_cheapest_stays_and_the_rest_is_solved_again():
    # bandwidth, used, telecommunications; largeur, bande, utilisée, télécommunications
    association = [[0.9, 0.8, 0, 0.6], [0, 0, 0.9, 0], [0, 0, 0, 0.5]]
    assert solved(association, [1, 1, 1]) == [(0, 2), (2, 3), (3, 4)]


@pytest.mark.parametrize(("size", "slack", "length"), [(1, 2, 3), (2, 2, 4), (2, 0, 2), (1, 9, 6)])
def test_a_unit_has_at_most_slack_words_more_than_its_term(size, slack, length):
    [(start, end)] = solved([[0.9] * 6], [size], slack)
    assert end - start == length


def test_a_unit_has_at_most_slack_words_fewer():
    assert solved([[0, 3, 0]], [3]) == [(1, 2)] and solved([[0, 3, 0]], [4]) == [(0, 0)]


def test_a_fixed_association_takes_its_words_out_of_the_search():
    association = [[0.9, 0.9, 0], [0, 0.4, 0.8]]
    assert solved(association, [1, 1]) == [(0, 2), (2, 3)]
    assert solved(association, [1, 1], fixed={1: (1, 3)}) == [(0, 1), (1, 3)]


def test_any_graph_is_solved_into_separate_units_of_allowed_sizes():
    for seed in range(300):
        rng = np.random.default_rng(seed)
        sizes = rng.integers(1, 6, rng.integers(1, 6))
        units = solved(rng.random((len(sizes), rng.integers(0, 12))) ** 2, sizes)
        words = [word for unit in units for word in range(*unit)]
        assert len(words) == len(set(words))
        assert all(a == b or abs(b - a - n) <= 2 for (a, b), n in zip(units, sizes, strict=True))
