"""How alike the words of a pair are to an encoder, each in its context.

A cosine counts by how near it comes to the best of its row and of its column, since some words
are close to everything and others to nothing.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import LINK, Floats, Longs, Records, offsets_from
from ..corpus import Side

# A cosine that is this far under the best ones is no evidence, and most cells are.
_MARGIN = 0.3


class Segment(NamedTuple):
    """A text, and where in it each token starts and ends."""

    text: str
    starts: Longs
    ends: Longs

    @classmethod
    def of(cls, side: Side, first: int, last: int) -> "Segment":
        """Tokens [first, last), counted from the start of the corpus."""
        widths = side.widths[side.tokens.rows[first:last]]
        starts = offsets_from(widths + side.spaces[first:last])[:-1]
        return cls(side.text(first, last), starts, starts + widths)


def unit_length(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(min=1e-9))


def token_vectors(segment: Segment, subwords: Records) -> Floats:
    """The direction of each token's subwords. In a script without spaces, tokens may share one."""
    vectors = subwords["vector"]
    totals = np.concatenate([np.zeros((1, vectors.shape[1])), vectors.cumsum(axis=0, dtype=float)])
    first = np.maximum.accumulate(subwords["end"]).searchsorted(segment.starts, "right")
    last = np.maximum.accumulate(subwords["start"]).searchsorted(segment.ends)
    return unit_length((totals[np.maximum(first, last)] - totals[first]).astype(np.float32))


def text_vector(subwords: Records) -> Floats:
    return unit_length(subwords["vector"].sum(axis=0))


def similar_cells(source: Floats, target: Floats) -> Records:
    """LINK rows with scores up to 1, from unit vectors. A token without subwords has none."""
    cosines = source @ target.T
    best = (cosines.max(axis=1, keepdims=True, initial=-1) + cosines.max(axis=0, initial=-1)) / 2
    scores = 1 + (cosines - best) / _MARGIN
    rows, columns = np.nonzero((scores > 0) & (cosines > 0))
    cells = np.empty(len(rows), LINK)
    cells["source"], cells["target"], cells["score"] = rows, columns, scores[rows, columns]
    return cells
