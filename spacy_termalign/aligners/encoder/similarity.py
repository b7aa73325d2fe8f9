"""How alike the words of a pair are to an encoder, each in its context.

A cosine counts by how near it comes to the best of its row and of its column, since some words
are close to everything and others to nothing. In lists, where a keyword may well have no partner,
each is encoded alone and the cosine counts as it is.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...corpus.corpus import Corpus
from ...corpus.side import Side
from ...numeric.arrays import LINK, Floats, Longs, Records, offsets_from

# A cosine that is this far under the best ones is no evidence, and most cells are.
_MARGIN = 0.3
_LEAST_IN_LISTS = 0.3


class Passage(NamedTuple):
    """A text that is encoded as a whole, and where in it each token starts and ends."""

    text: str
    first: int  # the number of its first token in the segment
    starts: Longs
    ends: Longs

    @classmethod
    def of(cls, side: Side, pair: int, start: int, end: int) -> "Passage":
        first, last = side.tokens.offsets[pair] + np.array([start, end])
        widths = side.widths[side.tokens.rows[first:last]]
        starts = offsets_from(widths + side.spaces[first:last])[:-1]
        return cls(side.text(first, last), start, starts, starts + widths)


class PairText(NamedTuple):
    """The texts to encode for a pair: one for each side or, in lists, one for each keyword."""

    source: list[Passage]
    target: list[Passage]
    is_list: bool

    @classmethod
    def of(cls, corpus: Corpus, n: int) -> "PairText":
        """Gather the passages of pair n."""
        is_list = all(
            "keywords" in s.units and len(s.units["keywords"].of(n)) for s in corpus.sides
        )

        def passages(side: Side) -> list[Passage]:
            whole = [(0, len(side.tokens.of(n)))]
            spans = side.units["keywords"].of(n).tolist() if is_list else whole
            return [Passage.of(side, n, start, end) for start, end in spans]

        return cls(passages(corpus.source), passages(corpus.target), is_list)

    @property
    def texts(self) -> list[str]:
        """The strings to encode, those of the source first."""
        return [passage.text for passage in (*self.source, *self.target)]


def unit_length(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(min=1e-9))


def token_vectors(passage: Passage, subwords: Records) -> Floats:
    """Pool the subword vectors of each token. Without spaces, tokens may share a subword."""
    vectors = subwords["vector"]
    totals = np.concatenate([np.zeros((1, vectors.shape[1])), vectors.cumsum(axis=0, dtype=float)])
    first = np.maximum.accumulate(subwords["end"]).searchsorted(passage.starts, "right")
    last = np.maximum.accumulate(subwords["start"]).searchsorted(passage.ends)
    return unit_length((totals[np.maximum(first, last)] - totals[first]).astype(np.float32))


def text_vector(subwords: Records) -> Floats:
    """Pool a text's subword vectors into one of unit length."""
    return unit_length(subwords["vector"].sum(axis=0))


def _side_vectors(passages: list[Passage], subwords: Iterator[Records]) -> tuple[Longs, Floats]:
    tokens = [passage.first + np.arange(len(passage.starts)) for passage in passages]
    vectors = [token_vectors(passage, next(subwords)) for passage in passages]
    return np.concatenate(tokens), np.concatenate(vectors)


def similar_cells(pair: PairText, subwords: Iterator[Records]) -> Records:
    """Return LINK rows for the token pairs that the encoder finds alike, with scores up to 1.

    subwords: The encoder's output. One item is consumed for each of `pair.texts`.
    """
    (rows, source), (columns, target) = (_side_vectors(side, subwords) for side in pair[:2])
    cosines = source @ target.T
    if pair.is_list:
        scores = (cosines - _LEAST_IN_LISTS) / (1 - _LEAST_IN_LISTS)
    else:
        scores = 1 + (cosines - (cosines.max(axis=1)[:, None] + cosines.max(axis=0)) / 2) / _MARGIN
    # A token that the encoder's tokenizer drops has no vector, and so cosines of 0.
    i, j = np.nonzero((scores > 0) & (cosines > 0))
    cells = np.empty(len(i), LINK)
    cells["source"], cells["target"], cells["score"] = rows[i], columns[j], scores[i, j]
    return cells
