"""Putting links on a Doc by hand: a reference to score against, or another aligner's result."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc, Span

from ..reporting import TermalignError
from .storage import MISSING, STORED_LINK, required_target, store


def _score(rest: Sequence[Any]) -> float:
    if len(rest) > 1 or (rest and not 0 <= rest[0] <= 1):
        raise TermalignError(f"A link may end with one score from 0 to 1, not with {list(rest)}.")
    return float(rest[0]) if rest else 1.0


def set_alignment(
    doc: Doc,
    *,
    words: Iterable[tuple[int, int] | tuple[int, int, float]] = (),
    possible: Iterable[tuple[int, int]] = (),
    terms: Iterable[tuple[Span, Span | None] | tuple[Span, Span | None, float]] = (),
) -> None:
    """Replace the word and term links of a Doc that has a Doc in `doc._.target`.

    A link may end with its score, from 0 to 1. Otherwise that is 1.

    words: Indices of a token of the Doc and a token of its translation.
    possible: Further word links that are neither wrong nor required. They have `exact=False`.
    terms: Spans of the Doc, each with a Span of the translation or None.
    """
    target = required_target(doc)

    def offsets(span: Span | None, text: Doc) -> tuple[int, int]:
        if span is None:
            return MISSING, MISSING
        if span.doc.text != text.text or not span.text.strip():
            raise TermalignError(f"{span.text!r} is no word or term of {text.text!r}.")
        return span.start_char, span.end_char

    cells = dict.fromkeys(possible, (1.0, False))
    cells |= {(link[0], link[1]): (_score(link[2:]), True) for link in words}
    links = []
    for (i, j), details in sorted(cells.items()):
        if not (0 <= i < len(doc) and 0 <= j < len(target)):
            raise TermalignError(
                f"The link {i}-{j} lies outside a pair of {len(doc)} and {len(target)} tokens."
            )
        links.append((offsets(doc[i : i + 1], doc), offsets(target[j : j + 1], target), *details))
    spans = [(offsets(x[0], doc), offsets(x[1], target), _score(x[2:]), True) for x in terms]
    store(
        doc,
        words=np.array(links, STORED_LINK).tobytes(),
        source_terms=np.array(spans, STORED_LINK).tobytes(),
        target_terms=b"",
    )
