"""The hybrid aligner's statistics, and texts that were never aligned."""

import numpy as np
import pytest
from conftest import align, corpus_of
from nltk.metrics import BigramAssocMeasures as Nltk

import spacy_termalign as termalign
from spacy_termalign.aligners.hybrid.ibm2 import ibm2_posteriors
from spacy_termalign.aligners.sentences.splitting import sentence_starts
from spacy_termalign.aligners.words import association
from spacy_termalign.aligners.words.distortion import SLOTS
from spacy_termalign.aligners.words.emissions import NULL_RATIO
from spacy_termalign.corpus.pieces import unit_cuts
from spacy_termalign.execution.local import LocalExecutor
from spacy_termalign.numeric.arrays import COUNT_UNITS, Ragged

ORACLES = {
    "pmi": Nltk.pmi,
    "t-score": Nltk.student_t,
    "log-likelihood": Nltk.likelihood_ratio,
    "dice": Nltk.dice,
}


def text(pieces):
    return Ragged.from_arrays([np.array(piece, np.int32) for piece in pieces], np.dtype(np.int32))


@pytest.mark.parametrize("frequencies", [False, True])
@pytest.mark.parametrize("measure", ORACLES)
def test_measures_equal_nltks_on_tables_counted_slowly(measure, frequencies, monkeypatch):
    monkeypatch.setattr(association, "_BLOCK_CELLS", 20)
    rng = np.random.default_rng(0)
    sides = [[rng.integers(0, 9, rng.integers(0, 7)) for _ in range(30)] for _ in range(2)]
    vectors = [np.array([np.bincount(piece, minlength=9) for piece in side]).T for side in sides]
    source, target = vectors if frequencies else (v.clip(max=1) for v in vectors)
    found = {}
    texts = LocalExecutor().partition(
        [text(side[n : n + 10]) for side in sides] for n in (0, 10, 20)
    )
    for e, f, table in association.contingencies(texts, (9, 9), frequencies=frequencies):
        found |= dict(
            zip(zip(e, f, strict=True), association.MEASURES[measure](table), strict=True)
        )
    assert set(found) == set(zip(*(source @ target.T).nonzero(), strict=True))
    for (e, f), score in found.items():
        both, trials = np.minimum(source[e], target[f]), np.maximum(source[e], target[f]).clip(1)
        wanted = ORACLES[measure](both.sum(), (source[e].sum(), target[f].sum()), trials.sum())
        assert score == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize("measure", ORACLES)
def test_the_papers_vectors_pair_este_with_this(measure):
    places = {"this": [1, 3, 6], "is": [0, 3, 5, 6, 8], "my": [6, 7], "car": [1, 3, 6, 7, 9]}
    english = text([[k for k, at in enumerate(places.values()) if n in at] for n in range(10)])
    spanish = text([[0] * (n in (1, 3, 6)) for n in range(10)])
    texts = LocalExecutor().partition([[spanish, english]])
    found = association.find_partners(texts, (1, 4), measure, frequencies=False)
    assert found.target[np.argsort(-found.for_source)][:2].tolist() == [0, 3]


def test_model_2_weighs_each_emission_by_its_position():
    rng = np.random.default_rng(0)
    emission, weights = rng.random((4, 7), np.float32), rng.random(SLOTS)
    offsets = ((np.arange(4)[:, None] + 0.5) / 4 - (np.arange(7) + 0.5) / 7) * 5.5
    slots, counts = np.floor(offsets + 0.5).astype(int) + SLOTS // 2, np.zeros((2, SLOTS), np.int64)
    joint = emission * weights[slots] / weights[slots].sum(axis=1, keepdims=True)
    wanted = joint / (joint.sum(axis=1) + NULL_RATIO)[:, None]
    np.testing.assert_allclose(ibm2_posteriors(emission, weights, counts), wanted, rtol=1e-5)
    expected = np.bincount(slots.ravel(), wanted.ravel(), SLOTS)
    np.testing.assert_allclose(counts[0] / COUNT_UNITS, expected, atol=1e-3)


def test_sentences_are_paired_by_their_place_where_their_numbers_differ():
    corpus = corpus_of([("Aaa aaa . Bb . Cccc cc .", "Aaa . Aaa . Bb . Cccc cc ."), ("a", "")])
    n_pieces, cuts = unit_cuts(corpus, list(map(sentence_starts, corpus.sides)))
    assert n_pieces.tolist() == [3, 1]
    assert [side.tolist() for side in cuts] == [[0, 3, 5, 8], [0, 4, 6, 9]]


@pytest.mark.parametrize("pieces", ["paragraph", "sentence", "window"])
def test_two_texts_that_were_never_aligned_give_a_dictionary_links_and_terms(pieces, pairs):
    source, target = ("\n\n".join(side) for side in zip(*pairs, strict=True))
    nlp = termalign.blank("en", "de", aligner="hybrid", settings={"hybrid.pieces": pieces})
    termalign.train(nlp, [(source, target)])
    dictionary = nlp.get_pipe("termalign_hybrid").dictionary
    assert dictionary["battery"][0] == "akku" and dictionary["lawn"][0] == "rasen"
    doc = align(nlp, source, target)
    linked = [link.target.text for link in doc._.alignment.words if link.source.text == "battery"]
    assert linked.count("Akku") > 5
    assert {e.source: e.target for e in termalign.Glossary.from_docs([doc])}["battery"] == "Akku"


def test_a_text_too_long_to_align_whole_keeps_its_evidence():
    source, target = (" ".join(f"{word}{n} ." for n in range(2500)) for word in ("Motor", "MOTOR"))
    settings = {"hybrid.pieces": "sentence", "cognates.threshold": 0.99}
    settings |= {"hybrid.start": "evidence", "hybrid.iterations": 0}
    nlp = termalign.blank("xx", "de", aligner="hybrid", settings=settings, terms=["motor7"])
    termalign.train(nlp, [(source, target)])
    words = align(nlp, source, target)._.alignment.words
    assert len(words) > 4900 and all(
        link.source.text.lower() == link.target.text.lower() for link in words
    )


def test_the_evidence_alone_links_what_it_knows_and_yields_it_as_a_dictionary(write):
    settings = {"hybrid.start": "evidence", "hybrid.iterations": 0, "cognates": None}
    pair = "the dog sleeps", "schläft der Hund"
    nlp = termalign.blank("en", "de", aligner="hybrid", settings=settings)
    with pytest.raises(termalign.TermalignError, match="needs a feature"):
        termalign.train(nlp, [pair])
    settings["dictionary.path"] = write("words.tsv", "dog\tHund\nsleep\tschläft\nthe\tder\n")
    nlp = termalign.blank("en", "de", aligner="hybrid", settings=settings)
    termalign.train(nlp, [pair])
    assert [link.target.text for link in align(nlp, *pair)._.alignment.words] == [
        "der",
        "Hund",
        "schläft",
    ]
    assert nlp.get_pipe("termalign_hybrid").dictionary["dog"][0] == "hund"


def test_pieces_that_cut_nothing_are_refused(pairs):
    nlp = termalign.blank("en", "de", aligner="hybrid", settings={"hybrid.pieces": "paragraph"})
    with pytest.raises(termalign.TermalignError, match="has no effect"):
        termalign.train(nlp, pairs[:20])
