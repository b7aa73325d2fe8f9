"""The decoders against a search of every path."""

from itertools import groupby, permutations, product

import numpy as np
import pytest

from spacy_termalign.aligners.hmm.contiguity import (
    NULL,
    Trellis,
    decode_fully,
    decode_lazily,
    subset_automaton,
    viterbi,
)
from spacy_termalign.aligners.hmm.forward_backward import STAY
from spacy_termalign.aligners.hmm.jumps import fit_gaussians, gaussian_mixture
from spacy_termalign.aligners.hmm.reordering import Reordering, decode_locally
from spacy_termalign.aligners.hmm.symmetric import match_terms, shares
from spacy_termalign.aligners.words.soft_links import SOFT_LINK
from spacy_termalign.numeric.arrays import SPAN, Ragged


def random_trellis(seed, n_words, n_states):
    rng = np.random.default_rng(seed)
    emission = rng.normal(0, 3, (n_words, n_states))
    emission[rng.random(emission.shape) < 0.15] = -np.inf
    transition = rng.normal(0, 1, (n_states + 1, n_states))
    return Trellis(emission, rng.normal(-2, 2, n_words), transition, rng.random(n_states) < 0.8)


def path_score(trellis, path):
    total, place = 0.0, len(trellis.is_term)
    for j, state in enumerate(path):
        if state == NULL:
            total += trellis.null[j]
        else:
            total += trellis.transition[place, state] + trellis.emission[j, state]
            place = state
    return total


def is_contiguous(trellis, path):
    runs = [state for state, _ in groupby(path) if state != NULL and trellis.is_term[state]]
    return len(runs) == len(set(runs))


def best_score(trellis):
    n_words, n_states = trellis.emission.shape
    paths = product([NULL, *range(n_states)], repeat=n_words)
    return max(path_score(trellis, path) for path in paths if is_contiguous(trellis, path))


def test_the_lazy_and_the_full_search_find_the_best_contiguous_path():
    n_constrained = 0
    for seed in range(150):
        trellis = random_trellis(seed, n_words=1 + seed % 6, n_states=1 + seed // 6 % 4)
        path, exact = decode_lazily(trellis, 8)
        assert exact and is_contiguous(trellis, path)
        assert path_score(trellis, path) == pytest.approx(best_score(trellis))
        assert decode_fully(trellis).tolist() == path.tolist()
        free = viterbi(trellis, subset_automaton(np.zeros(len(trellis.is_term), np.int32)))
        n_constrained += not is_contiguous(trellis, free)
    assert n_constrained > 30, "the cases must need the constraint"


@pytest.mark.parametrize("bound", [0, 1, 3])
def test_past_the_bound_the_path_is_flagged_and_still_contiguous(bound):
    for seed in range(20):
        trellis = random_trellis(seed, n_words=40, n_states=12)
        path, exact = decode_lazily(random_trellis(seed, n_words=40, n_states=12), bound)
        assert not exact
        assert is_contiguous(trellis, path) and np.isfinite(path_score(trellis, path))


@pytest.mark.parametrize(("wanted", "allowed"), [("1122143", True), ("12324", False)])
def test_the_papers_example_where_states_2_and_4_are_terms(wanted, allowed):
    states = [int(state) - 1 for state in wanted]
    emission = np.where(np.eye(4)[states], 0.0, -5.0)
    is_term = np.array([False, True, False, True])
    trellis = Trellis(emission, np.full(len(states), -9.0), np.zeros((5, 4)), is_term)
    assert (decode_lazily(trellis, 8)[0].tolist() == states) == allowed
    assert (decode_fully(trellis).tolist() == states) == allowed


def test_a_term_may_have_no_translation():
    emission = np.array([[0.0, -9.0], [0.0, -9.0]])
    trellis = Trellis(emission, np.full(2, -3.0), np.zeros((3, 2)), np.ones(2, bool))
    assert decode_lazily(trellis, 8)[0].tolist() == [0, 0]


def test_the_full_automaton_gives_up_where_it_would_not_fit_in_memory():
    assert len(decode_fully(random_trellis(0, n_words=60, n_states=40))) == 0


def is_local(order, jump_length, window):
    """The paper's definition: short jumps, in a block-diagonal matrix of small blocks."""
    ends = [k + 1 for k in range(len(order)) if max(order[: k + 1]) == k]
    return all(abs(term - k) <= jump_length for k, term in enumerate(order)) and all(
        np.diff([0, *ends]) <= window
    )


def allowed_orders(n_terms, limits):
    whole = [p for p in permutations(range(n_terms)) if is_local(p, *limits[:2])]
    masks = (
        [[True] * n_terms] if limits.every_term else list(product([False, True], repeat=n_terms))
    )
    return {tuple(term for term in order if kept[term]) for order in whole for kept in masks}


@pytest.mark.parametrize("every_term", [True, False])
@pytest.mark.parametrize(("jump_length", "window"), [(0, 1), (1, 2), (1, 4), (2, 3)])
def test_local_reordering_finds_the_best_allowed_path(jump_length, window, every_term):
    limits, n_limited = Reordering(jump_length, window, every_term), 0
    for seed in range(30):
        trellis = random_trellis(seed, n_words=3 + seed % 3, n_states=4)
        ranks, orders = trellis.is_term.cumsum() - 1, allowed_orders(trellis.is_term.sum(), limits)
        best = max(
            (
                path_score(trellis, path)
                for path in product([NULL, *range(4)], repeat=len(trellis.null))
                if tuple(ranks[s] for s, _ in groupby(path) if s != NULL and trellis.is_term[s])
                in orders
            ),
            default=-np.inf,
        )
        path = decode_locally(trellis, limits)
        assert (path_score(trellis, path) if len(path) else -np.inf) == pytest.approx(best)
        n_limited += best < path_score(trellis, decode_fully(trellis)) - 1e-9
    assert n_limited, "the cases must need the limits"


@pytest.mark.parametrize(("order", "allowed"), [([3, 2, 1, 4], True), ([3, 4, 1, 2], False)])
def test_the_papers_example_of_jumps_of_2_in_a_window_of_3(order, allowed):
    states = [term - 1 for term in order]
    emission = np.where(np.eye(4)[states], 0.0, -5.0)
    trellis = Trellis(emission, np.full(4, -9.0), np.zeros((5, 4)), np.ones(4, bool))
    assert (decode_locally(trellis, Reordering(2, 3, True)).tolist() == states) == allowed


def test_two_gaussians_are_recovered_from_their_own_jumps():
    true = gaussian_mixture(np.array([0.7, 1.2, -1.0, 0.6, 4.0]))
    assert true.sum() == pytest.approx(1) and true.argmax() == STAY + 1
    np.testing.assert_allclose(fit_gaussians(true), true, atol=1e-3)


def test_no_gaussians_on_a_grid_fit_better():
    seen = np.array([4, 1, 1, 1, 2, 3, 5, 9, 50, 10, 5, 3, 1, 1, 1, 3]) / 100
    grid = product([0.3, 0.5, 0.7], [0.8, 1, 1.2], [-1, 0, 1], [0.3, 0.5, 1], [3, 4, 5, 7])
    best = max(seen @ np.log(gaussian_mixture(np.array(settings))) for settings in grid)
    assert seen @ np.log(fit_gaussians(seen)) >= best


def test_the_symmetric_baseline_makes_the_best_one_to_one_choice():
    terms, offered = (
        np.array([(0, 2), (2, 3), (3, 5)], SPAN),
        np.array([(0, 1), (0, 3), (3, 5)], SPAN),
    )
    for seed in range(20):
        strengths = np.random.default_rng(seed).random((5, 5)) ** 6
        soft = np.array([(i, j, x, x, 0, 0) for (i, j), x in np.ndenumerate(strengths)], SOFT_LINK)
        worth = np.array(
            [
                [2 * strengths[a:b, c:d].sum() / (b - a + d - c) for c, d in offered]
                for a, b in terms
            ]
        )
        np.testing.assert_allclose(shares(soft, terms, offered), worth, atol=1e-6)
        best = max(permutations(range(3)), key=lambda p: (worth[range(3), p] - 0.1).clip(0).sum())
        found = match_terms(*(Ragged(np.array([0, len(x)]), x) for x in (soft, terms, offered)))
        wanted = [offered[c].tolist() if worth[t, c] > 0.1 else (0, 0) for t, c in enumerate(best)]
        assert found[["start", "end"]].tolist() == wanted
