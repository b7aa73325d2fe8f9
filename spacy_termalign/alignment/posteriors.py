"""Keeping an aligner's posteriors on a Doc, so that spans can be projected without its model."""

import zlib
from typing import Any

import numpy as np
from spacy.tokens import Doc

from ..corpus.corpus import Corpus, Posteriors
from ..numeric.arrays import Longs, Ragged, pack
from .offsets import token_bounds
from .storage import required_target, stored

_TOKENS, _NUMBERS = ("source", "target"), ("forward", "backward", "forward_ratio", "backward_ratio")
_CELL = np.dtype([*[(name, "<u2") for name in _TOKENS], *[(name, "<f2") for name in _NUMBERS]])
_MOST_TOKENS, _MOST_RATIO = 2**16, 60_000  # what those types can hold


def _fingerprint(bounds: tuple[tuple[Longs, Longs], ...]) -> int:
    """Return a checksum of the tokenization. Cells index tokens, so are void if it changes."""
    return zlib.crc32(b"".join(pack(starts) for starts, _ in bounds))


def as_stored(
    corpus: Corpus, n: int, bounds: tuple[tuple[Longs, Longs], ...]
) -> dict[str, Any] | None:
    """Return pair n's posteriors as plain data for a Doc, or None if none can be stored.

    bounds: The `token_bounds` of its two Docs.
    """
    found = corpus.posteriors
    if found is None or any(len(starts) >= _MOST_TOKENS for starts, _ in bounds):
        return None
    rows = found.cells.of(n)
    cells = np.empty(len(rows), _CELL)
    for name in (*_TOKENS, *_NUMBERS):
        cells[name] = rows[name].clip(max=_MOST_RATIO)
    fillers = (
        Ragged(side.tokens.offsets, marks).of(n).tobytes()
        for side, marks in zip(corpus.sides, found.is_filler, strict=True)
    )
    return {
        "tokens": _fingerprint(bounds),
        "cells": cells.tobytes(),
        "fillers": list(fillers),
        "trust": found.trust,
    }


def read_posteriors(doc: Doc) -> Posteriors | None:
    """Return a Doc's stored posteriors, or None if it has none or was retokenized since."""
    data = stored(doc).get("posteriors")
    if not data or data["tokens"] != _fingerprint(
        tuple(map(token_bounds, (doc, required_target(doc))))
    ):
        return None
    cells = np.frombuffer(data["cells"], _CELL)
    return Posteriors(
        Ragged.from_arrays([cells], _CELL),
        [np.frombuffer(marks, bool).copy() for marks in data["fillers"]],
        data["trust"],
    )
