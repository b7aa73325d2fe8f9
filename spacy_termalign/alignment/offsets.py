"""Between the characters of a Doc and the tokens of a `Corpus`, which has none for whitespace."""

from collections.abc import Hashable, Sequence

import numpy as np
from spacy.attrs import IDX, IS_SPACE, LENGTH
from spacy.tokens import Doc, Span

from ..numeric.arrays import SPAN, Longs, Records
from .storage import MISSING


def token_bounds(doc: Doc) -> tuple[Longs, Longs]:
    """Where each token that is not whitespace starts and ends, in characters."""
    array = doc.to_array([IDX, LENGTH, IS_SPACE]).astype(np.int64).reshape(-1, 3)
    starts, lengths, _ = array[array[:, 2] == 0].T
    return starts, starts + lengths


def to_tokens(doc: Doc, characters: Records) -> Records:
    """SPAN rows of the tokens that (n, 2) character offsets touch."""
    starts, ends = token_bounds(doc)
    spans = np.zeros(len(characters), SPAN)
    spans["start"] = np.searchsorted(ends, characters[:, 0], side="right")
    spans["end"] = np.searchsorted(starts, characters[:, 1], side="left")
    return spans


def touched_tokens(doc: Doc, start: int, end: int) -> tuple[int, int]:
    """Return the [start, end) of the Doc's tokens that overlap a range of characters.

    These are indices of the Doc, so whitespace tokens count. If none overlaps, the range is empty
    and stands at the next token.
    """
    starts, lengths = doc.to_array([IDX, LENGTH]).astype(np.int64).reshape(-1, 2).T
    first = int((starts + lengths).searchsorted(start, "right"))
    return first, max(first, int(starts.searchsorted(end))) if start < end else first


def to_characters(bounds: tuple[Longs, Longs], starts: Records, ends: Records) -> Longs:
    """Convert token ranges to (n, 2) character offsets, which are MISSING for an empty range."""
    characters = np.full((len(starts), 2), MISSING)
    found = starts < ends
    characters[found, 0], characters[found, 1] = (
        bounds[0][starts[found]],
        bounds[1][ends[found] - 1],
    )
    return characters


def best_of_each(keys: Sequence[Hashable], merits: Sequence[float]) -> list[int]:
    """Return, in order, the index of the item with the highest merit for each key."""
    best: dict[Hashable, int] = {}
    for n, key in enumerate(keys):
        if merits[n] > merits[best.setdefault(key, n)]:
            best[key] = n
    return sorted(best.values())


def distinct_terms(tokens: Sequence[Hashable], characters: Records) -> list[int]:
    """Return the indices of the terms to keep: of those that now share their tokens, the widest.

    A term that is listed twice at the same characters is kept twice.
    """
    if len(set(tokens)) == len(tokens):
        return list(range(len(tokens)))
    offsets = list(map(tuple, characters.tolist()))
    widest = {offsets[n] for n in best_of_each(tokens, [end - start for start, end in offsets])}
    return [n for n, own in enumerate(offsets) if own in widest]


def token_spans(doc: Doc, spans: Records, label: str) -> list[Span]:
    """Convert SPAN rows, which don't count whitespace tokens, to labelled Spans of the Doc."""
    places = np.flatnonzero(doc.to_array([IS_SPACE]) == 0).tolist()
    return [Span(doc, places[start], places[end - 1] + 1, label) for start, end in spans.tolist()]
