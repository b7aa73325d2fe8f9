"""What is made of an encoder's vectors. None of this needs the [neural] extra."""

import pickle

import numpy as np
import pytest
from conftest import SAMPLE, corpus_of

import spacy_termalign as termalign
from spacy_termalign.aligners.encoder.similarity import PairText, similar_cells, unit_length
from spacy_termalign.aligners.encoder.windows import by_length, cover
from spacy_termalign.aligners.sentences.band import make_band
from spacy_termalign.aligners.sentences.meaning import Meaning
from spacy_termalign.aligners.sentences.scoring import SHAPES
from spacy_termalign.aligners.words.attachment import Letters, attached_links
from spacy_termalign.aligners.words.soft_links import SOFT_LINK
from spacy_termalign.components.encoder import loading
from spacy_termalign.components.encoder.cache import ArrayCache
from spacy_termalign.numeric.arrays import LINK, SPAN, Ragged


@pytest.mark.parametrize("size", [1, 2, 7, 16])
def test_windows_overlap_and_keep_each_subword_once(size):
    for length in range(70):
        windows = cover(0, length, size)
        assert [n for w in windows for n in range(w.first, w.last)] == list(range(length))
        assert all(w.start <= w.first <= w.last <= w.end <= w.start + size for w in windows)
        if size == 16:
            assert all(w.first - w.start >= 2 for w in windows[1:])


def test_batches_hold_windows_of_like_length_within_their_bound():
    windows = [w for n, length in enumerate([3, 40, 4, 9, 3, 10]) for w in cover(n, length, 50)]
    assert [[w.text for w in batch] for batch in by_length(windows, 20)] == [[1], [5, 3], [2, 0, 4]]


def subwords(*rows):
    return np.array(list(rows), [("start", "i4"), ("end", "i4"), ("vector", "f4", 3)])


def test_a_token_takes_the_subwords_that_it_overlaps():
    pair = PairText.of(corpus_of([("ab c d", "x y")]), 0)
    source = subwords((0, 1, (1, 0, 0)), (1, 2, (0, 1, 0)), (2, 4, (0, 0, 1)))  # "d" has none
    target = subwords((0, 1, (0, 0, 2)), (2, 3, (1, 1, 0)))
    cells = similar_cells(pair, iter([source, target]))
    assert cells[["source", "target"]].tolist() == [(0, 1), (1, 0)]
    assert cells["score"] == pytest.approx(1, abs=1e-5)


def test_keywords_are_compared_alone_and_need_not_have_a_partner():
    corpus = corpus_of([("a ; b", "x")])
    for side, spans in zip(corpus.sides, ([(0, 1), (2, 3)], [(0, 1)]), strict=True):
        side.units["keywords"] = Ragged.from_arrays([np.array(spans, SPAN)], SPAN)
    pair = PairText.of(corpus, 0)
    assert pair.texts == ["a", "b", "x"]
    near, far, target = (subwords((0, 1, v)) for v in ((2, 1, 0), (1, 9, 0), (1, 0, 0)))
    assert similar_cells(pair, iter([far, near, target]))["source"].tolist() == [2]
    assert len(similar_cells(pair, iter([far, far, target]))) == 0


@pytest.mark.parametrize(
    ("source", "close", "attached"),
    [
        ("the house", True, True),
        ("the house", False, False),
        (", house", True, False),
        ("the , house", True, False),
    ],
)
def test_a_loose_word_joins_the_next_word_where_the_encoder_agrees(source, close, attached):
    corpus, last = corpus_of([(source, "дом")]), len(source.split()) - 1
    soft = Ragged.from_arrays([np.array([(last, 0, 1, 1, 9, 9)], SOFT_LINK)], SOFT_LINK)
    evidence = Ragged.from_arrays([np.array([(0, 0, 6.0 * close)], LINK)], LINK)
    links = attached_links(soft, evidence, tuple(map(Letters.of, corpus.sides)), 0.5)
    assert links.rows["source"].tolist() == [0] * attached + [last]


def test_a_beads_odds_are_those_of_its_summed_vectors():
    random = np.random.default_rng(0)
    source, target = (random.normal(size=(n, 5)).astype(np.float32) for n in (40, 55))
    band = make_band(np.ones(40), np.full(55, 40 / 55), np.array([(10, 12), (25, 37)]), 1)
    odds, wanted = np.full((2, band.offsets[-1], len(SHAPES)), -np.inf, np.float32)
    cells = [(i, j) for i in range(41) for j in range(band.low[i], band.high[i])]
    for cell, (i, j) in enumerate(cells):
        for shape, (a, b) in enumerate(SHAPES):
            if a and b and a <= i and band.low[i - a] <= j - b < band.high[i - a]:
                sums = source[i - a : i].sum(axis=0), target[j - b : j].sum(axis=0)
                cosine = unit_length(sums[0]) @ unit_length(sums[1])
                odds[cell, shape], wanted[cell, shape] = 0, (cosine - 0.4) * 2
    Meaning(None, 1.0).add_odds(band, source, target, odds)
    assert np.isfinite(wanted).any() and odds == pytest.approx(wanted, abs=1e-4)


def test_memory_forgets_what_was_used_longest_ago_and_is_not_copied():
    memory, array = ArrayCache(25_000), np.zeros(10_000, np.uint8)
    memory.add("a", array)
    memory.add("b", array)
    memory.get("a")
    memory.add("c", array)
    assert [memory.get(key) is array for key in "abc"] == [True, False, True]
    assert pickle.loads(pickle.dumps(memory)).get("a") is None


@pytest.mark.parametrize("command", ["extract", "align", "keywords"])
def test_without_the_extra_the_option_says_what_to_install(cli, monkeypatch, command):
    monkeypatch.setattr(loading, "find_spec", lambda name: None)
    [line] = cli(command, SAMPLE, "--encoder", "any", status=1).err.splitlines()
    assert 'pip install ".[neural]"' in line
    with pytest.raises(termalign.TermalignError, match="neural"):
        termalign.blank("en", "de", encoder="any")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--set", "encoder.layer=3"], "Name the encoder"),
        (["--encoder", "a", "--set", "encoder.name=b"], "not both"),
    ],
)
def test_settings_without_one_encoder_are_refused(cli, options, message):
    assert message in cli("extract", SAMPLE, *options, status=1).err
