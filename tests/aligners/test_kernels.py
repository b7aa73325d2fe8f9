"""Each fast kernel against a slow and obvious twin."""

from collections import Counter

import numpy as np
import pytest
from conftest import corpus_of, partitioned
from rapidfuzz.distance import Indel

from spacy_termalign.aligners.features.cognates import find_cognates, rough_spellings
from spacy_termalign.aligners.hmm.forward_backward import (
    STAY,
    WINDOW,
    hmm_posteriors,
    ibm1_posteriors,
)
from spacy_termalign.aligners.hmm.model import HmmModel
from spacy_termalign.aligners.hmm.training import plan, train
from spacy_termalign.aligners.settings import Search
from spacy_termalign.aligners.words.emissions import NULL_RATIO, pair_ratios
from spacy_termalign.aligners.words.model import BoundModel
from spacy_termalign.numeric.arrays import COUNT_UNITS


def slow_hmm(emission, jumps, classes):
    """Dense matrices over the places: the start, each word, and the end."""
    n_words, n_states = emission.shape
    size = n_states + 2
    slots = np.clip(np.arange(size) - np.arange(size)[:, None] + STAY, 0, WINDOW - 1)
    moves = np.zeros((size, size))
    for a in range(size - 1):
        sharing = Counter(slots[a, 1:])
        moves[a, 1:] = [jumps[classes[a], slot] / sharing[slot] for slot in slots[a, 1:]]
        moves[a] /= moves[a].sum()
    real = [moves * np.r_[0, row, 0] for row in emission] + [moves * np.eye(size)[-1]]
    steps = [step + NULL_RATIO * np.eye(size) for step in real[:-1]] + real[-1:]
    before, after = [np.eye(size)[0]], [np.ones(size)]
    for step, reverse in zip(steps, steps[::-1], strict=True):
        before.append(before[-1] @ step)
        after.insert(0, reverse @ after[0])
    used = [np.outer(before[j], after[j + 1]) * real[j] for j in range(n_words + 1)]
    used = np.array(used) / before[-1].sum()
    counts = np.zeros(jumps.shape)
    np.add.at(counts, (classes[:, None], slots[:-1]), used.sum(axis=0)[:-1])
    return used[:-1].sum(axis=1)[:, 1:-1], counts


@pytest.mark.parametrize("n_states", [1, 2, 7, 8, 9, 16, 40])
@pytest.mark.parametrize("n_words", [1, 5, 30])
def test_banded_forward_backward_equals_the_dense_one(n_states, n_words):
    rng = np.random.default_rng(n_states * n_words)
    emission = np.exp(rng.normal(0, 2, (n_words, n_states))).astype(np.float32)
    jumps = rng.random((3, WINDOW), np.float32) + np.float32(0.01)
    classes = rng.integers(0, 3, n_states + 1, np.int32)
    counts = np.zeros(jumps.shape, np.int64)
    posterior = hmm_posteriors(emission, jumps, classes, counts)
    wanted_posterior, wanted_counts = slow_hmm(emission, jumps, classes)
    np.testing.assert_allclose(posterior, wanted_posterior, atol=1e-4)
    np.testing.assert_allclose(counts / COUNT_UNITS, wanted_counts, atol=5e-3)


def test_ibm1_posteriors_follow_emissions_and_the_diagonal():
    emission = np.random.default_rng(0).random((4, 6), np.float32)
    prior = np.exp(-4 * np.abs((np.arange(6) + 0.5) / 6 - (np.arange(4)[:, None] + 0.5) / 4))
    joint = emission * prior / prior.sum(axis=1, keepdims=True)
    wanted = joint / (joint.sum(axis=1) + NULL_RATIO)[:, None]
    np.testing.assert_allclose(ibm1_posteriors(emission), wanted, rtol=1e-5)


def test_emissions_back_off_from_words_through_stems_to_chance(pairs):
    model, _ = train(partitioned(corpus_of(pairs, stems=(3, 5))), 2, gaussian=False)
    new = corpus_of([("the blades and a bladeguard", "die Messer und ein Messerschutz")])
    vocabularies, counts, bound = model.table.vocabularies, model.table, BoundModel(model, new)
    forward = pair_ratios(bound.view, bound.batch, 0).forward
    table = counts.links.toarray() / COUNT_UNITS
    assert forward.shape == (5, 5)
    for j, i in np.ndindex(forward.shape):
        words, ratio = (new.source.forms[i], new.target.forms[j]), 1.0
        for length in (3, 5, None):
            e, f = (
                np.array([form[:length] == word[:length] for form in vocabulary.forms])
                for vocabulary, word in zip(vocabularies, words, strict=True)
            )
            chance = max(counts.words[1][f].sum(), 1) / counts.words[1].sum()
            ratio = (table[e][:, f].sum() / chance + 6 * ratio) / (counts.words[0][e].sum() + 6)
        assert forward[j, i] == pytest.approx(ratio + 0.001, rel=1e-3)


def test_cognates_are_found_across_scripts_with_their_true_similarity():
    source, target = "the telephone system in Paris", "Париж телефон και σύστημα"
    corpus = corpus_of([(source, target)])
    found = {(i, j): score for i, j, score in find_cognates(corpus, 0.5).rows.tolist()}
    assert set(found) == {(1, 1), (2, 3), (4, 0)}
    left, right = rough_spellings(corpus.source.forms), rough_spellings(corpus.target.forms)
    for (i, j), score in found.items():
        assert score == pytest.approx(2 * Indel.normalized_similarity(left[i], right[j]) - 1)


def test_a_translation_of_several_words_is_linked_whole():
    nouns = {"footer": "pied de page", "cell": "cellule", "row": "ligne", "chart": "diagramme"}
    verbs = {"open": "ouvrir", "hide": "masquer", "edit": "modifier", "show": "afficher"}
    pairs = [(f"{v} {n}", f"{verbs[v]} {nouns[n]}") for v in verbs for n in nouns] * 2
    pairs += [("page", "page"), ("of", "de")] * 30
    corpus = corpus_of(pairs)
    HmmModel.train(partitioned(corpus), 4, gaussian=False).align(
        corpus, 0.5, Search(), [None, None]
    )
    assert [link[:2] for link in corpus.links.of(0).tolist()] == [(0, 0), (1, 1), (1, 2), (1, 3)]


@pytest.mark.parametrize("n_cells", [10, 10**7, 10**9])
def test_samples_grow_to_the_whole_corpus_at_a_linear_cost(n_cells):
    strides = [step.stride for step in plan(n_cells, 4)]
    assert strides == sorted(strides, reverse=True) and strides[-1] == 1
    assert sum(1 / stride for stride in strides) <= (6 if n_cells == 10 else 3)
    assert len(plan(n_cells, 8)) > len(strides)
