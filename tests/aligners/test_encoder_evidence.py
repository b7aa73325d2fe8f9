"""What is made of an encoder's vectors. None of this needs the [neural] extra."""

import pickle

import numpy as np
import pytest
from conftest import SAMPLE, corpus_of

import spacy_termalign as termalign
from spacy_termalign.aligners.encoder.similarity import PairText, similar_cells
from spacy_termalign.aligners.encoder.windows import by_length, cover
from spacy_termalign.aligners.sentences.meaning import nearest_words
from spacy_termalign.aligners.words.attachment import Letters, attached_links
from spacy_termalign.aligners.words.soft_links import SOFT_LINK
from spacy_termalign.alignment.sides import side_from_docs
from spacy_termalign.components.encoder import loading
from spacy_termalign.components.encoder.cache import ArrayCache
from spacy_termalign.corpus.corpus import Corpus
from spacy_termalign.lang.tokenizers import blank_language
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


def test_each_word_is_lent_its_nearest_if_that_is_near_enough():
    axes = {"cat": 0, "katze": 0, "kater": 0, "dog": 1, "hund": 1, "salt": 2, "nacht": 3}
    docs = [blank_language("xx", "")(x) for x in ("cat dog salt 1", "katze kater hund nacht 1")]
    corpus = Corpus(*(side_from_docs([doc], "xx") for doc in docs))
    found = nearest_words(corpus, lambda words: np.eye(4)[[axes[word] for word in words]])
    assert {x[:2] for x in found} == {("cat", "katze"), ("cat", "kater"), ("dog", "hund")}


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
