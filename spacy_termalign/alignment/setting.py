"""Putting links on a Doc by hand: a reference to score against, or another aligner's result."""

from collections.abc import Iterable

import numpy as np
from spacy.tokens import Doc, Span

from ..reporting import TermalignError
from .storage import MISSING, STORED_LINK, required_target, store


def set_alignment(
    doc: Doc,
    *,
    words: Iterable[tuple[int, int]] = (),
    possible: Iterable[tuple[int, int]] = (),
    terms: Iterable[tuple[Span, Span | None]] = (),
) -> None:
    """Replace the word and term links of a Doc that has a Doc in `doc._.target`. Each scores 1.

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

    links = []
    for (i, j), is_sure in sorted(
        (dict.fromkeys(possible, False) | dict.fromkeys(words, True)).items()
    ):
        if not (0 <= i < len(doc) and 0 <= j < len(target)):
            raise TermalignError(
                f"The link {i}-{j} lies outside a pair of {len(doc)} and {len(target)} tokens."
            )
        links.append((offsets(doc[i : i + 1], doc), offsets(target[j : j + 1], target), 1, is_sure))
    spans = [(offsets(term, doc), offsets(other, target), 1, True) for term, other in terms]
    store(
        doc,
        words=np.array(links, STORED_LINK).tobytes(),
        source_terms=np.array(spans, STORED_LINK).tobytes(),
        target_terms=b"",
    )
