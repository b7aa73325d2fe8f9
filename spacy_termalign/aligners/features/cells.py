"""Evidence that depends only on the two words of a cell."""

from collections.abc import Callable, Sequence

import numpy as np

from ...corpus.corpus import Corpus
from ...corpus.vocabulary import numbered
from ...numeric.arrays import (
    LINK,
    Bools,
    Doubles,
    Ints,
    Ragged,
    batches,
    make_links,
    offsets_from,
    ranges,
)

Score = Callable[[Ints, Ints], Doubles]


def score_cells(corpus: Corpus, wanted: Sequence[Bools], score: Score) -> Ragged:
    """LINK rows for the cells of wanted words. `score` takes their numbers in `Side.words`."""
    parts = []
    for pairs in batches(len(corpus)):
        texts = [side.tokens.part(pairs) for side in corpus.sides]
        source, target = (
            Ragged(text.offsets, np.arange(len(text.rows))).where(keep[text.rows])
            for text, keep in zip(texts, wanted, strict=True)
        )
        partners = source.spread(target.lengths)
        left = np.repeat(source.rows, partners)
        right = target.rows[ranges(source.spread(target.offsets[:-1]), partners)]
        sizes = source.lengths * target.lengths
        i, j = (
            at - np.repeat(t.offsets[:-1], sizes)
            for at, t in zip((left, right), texts, strict=True)
        )
        cells = make_links(
            offsets_from(sizes), i, j, score(texts[0].rows[left], texts[1].rows[right])
        )
        parts.append(cells.where(cells.rows["score"] != 0))
    return Ragged.concatenate(parts, LINK)


def agreement(corpus: Corpus, labels: Sequence[list[str]]) -> Ragged:
    """Return LINK rows that score 1 where two words have the same label, and -1 where not.

    labels: For each side, one for each distinct word. A word with an empty label gets no rows.
    """
    source, target = np.split(numbered([*labels[0], *labels[1]]), [len(labels[0])])
    wanted = [np.array(list(map(bool, side)), bool) for side in labels]
    return score_cells(corpus, wanted, lambda e, f: np.where(source[e] == target[f], 1.0, -1.0))


def overlap(corpus: Corpus, sets: Sequence[list[int]], penalty: float) -> Ragged:
    """Return LINK rows that score 1 where two words' sets intersect, and -penalty where not.

    sets: For each side, a bit set for each distinct word. A word with an empty one gets no rows.
    """
    size = max((bits.bit_length() for side in sets for bits in side), default=0) // 64 + 1
    source, target = (
        np.frombuffer(b"".join(bits.to_bytes(8 * size) for bits in side), np.uint64).reshape(
            -1, size
        )
        for side in sets
    )
    wanted = [np.array(list(map(bool, side)), bool) for side in sets]
    return score_cells(
        corpus, wanted, lambda e, f: np.where((source[e] & target[f]).any(axis=1), 1.0, -penalty)
    )
