"""Sums by key, and the word table that partitions share."""

from collections import Counter

import numpy as np
import pytest

from spacy_termalign.corpus.corpus import Corpus
from spacy_termalign.corpus.partitions import PartitionedCorpus
from spacy_termalign.corpus.side import Side
from spacy_termalign.corpus.vocabulary import per_word, string_ids
from spacy_termalign.execution.local import LocalExecutor
from spacy_termalign.extraction.termhood import count_nesting
from spacy_termalign.numeric.counts import Counts, as_labels
from spacy_termalign.terms.phrases import key_ids, run_ids


@pytest.mark.parametrize("n_parts", [1, 2, 7])
def test_columns_and_labels_add_up_as_a_counter_would(n_parts):
    rng = np.random.default_rng(n_parts)
    words, shares = rng.choice(list("abcdefgh"), 50), rng.integers(0, 8, 50) / 8

    def counted(rows):
        columns = {"count": np.ones(len(rows), bool), "share": shares[rows]}
        texts = words[rows].tolist()
        return Counts.of_columns(string_ids(texts), np.arange(len(rows)), columns, as_labels(texts))

    parts = np.array_split(np.arange(50), n_parts)
    total = Counts.add_up([counted(rows) for rows in (*parts, parts[0][:0])])
    expected = {x: (n, shares[words == x].sum()) for x, n in Counter(words.tolist()).items()}
    assert {label: sums for sums, label in total.items()} == expected
    assert total.get(string_ids(["z", str(words[0])])).tolist() == [(0, 0), expected[words[0]]]


def test_nesting_counts_each_proper_part_of_a_term_once():
    keys = [("a", "b", "a"), ("a",), ("b", "a")]
    terms, parts = count_nesting(keys, np.array([2, 9, 3]))
    assert terms.get(run_ids(*key_ids(keys))).tolist() == [2, 9, 3]
    expected = [("a", 2), ("b", 2), ("ab", 2), ("ba", 2), ("a", 3), ("b", 3)]
    ids = run_ids(*key_ids([tuple(part) for part, _ in expected])).tolist()
    assert sorted(parts.items()) == sorted(zip([n for _, n in expected], ids, strict=True))


def test_a_word_is_examined_once_for_all_partitions_and_passes():
    seen = []

    @per_word
    def widths(words):
        seen.extend(words.forms)
        return np.array(list(map(len, words.forms)))

    sides = [Side.from_words("en", [text.split()]) for text in ("a big cat", "a cat sleeps")]
    corpus = PartitionedCorpus.of(LocalExecutor(), (Corpus(side, side) for side in sides))
    for _ in range(2):
        found = corpus.add_up(lambda part: widths(part.source)[part.source.tokens.rows].tolist())
        assert found == [1, 3, 3, 1, 3, 6]
    assert sorted(seen) == ["a", "big", "cat", "sleeps"]
