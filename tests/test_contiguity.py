"""The lazy decoder against a search of every path."""

from itertools import groupby, product

import numpy as np
import pytest

from spacy_termalign.models.hmm.contiguity import NULL, Trellis, decode_lazily, viterbi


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


def test_the_lazy_path_is_the_best_contiguous_one():
    n_constrained = 0
    for seed in range(150):
        trellis = random_trellis(seed, n_words=1 + seed % 6, n_states=1 + seed // 6 % 4)
        path, exact = decode_lazily(trellis, 8)
        assert exact and is_contiguous(trellis, path)
        assert path_score(trellis, path) == pytest.approx(best_score(trellis))
        free = viterbi(trellis, np.zeros(len(trellis.is_term), np.int32))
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


def test_a_term_may_have_no_translation():
    emission = np.array([[0.0, -9.0], [0.0, -9.0]])
    trellis = Trellis(emission, np.full(2, -3.0), np.zeros((3, 2)), np.ones(2, bool))
    assert decode_lazily(trellis, 8)[0].tolist() == [0, 0]
