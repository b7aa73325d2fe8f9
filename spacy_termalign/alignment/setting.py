"""Docs with given links: a reference to score against, or another aligner's result."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np
from spacy.tokens import Doc, Span

from ..reporting import TermalignError
from ..settings import check_range
from .sides import TERMS_KEY
from .storage import MISSING, STORED_LINK, get_target, required_target, set_target, store, stored
from .views import get_alignment


def _parts(link: Any, kinds: tuple[Any, Any], wanted: str) -> tuple[Any, Any, float]:
    """Its two ends and its score."""
    match link:
        case [one, other, *rest] if len(rest) < 2 and all(map(isinstance, (one, other), kinds)):
            score = rest[0] if rest else 1.0
            check_range("A link's score", score, 0, 1)
            return one, other, score
    raise TermalignError(f"A link must be {wanted} and perhaps a score, not {link!r}.")


def _word_links(links: Iterable[Any], *, exact: bool) -> dict[tuple[int, int], tuple[float, bool]]:
    rows = (link.tolist() if isinstance(link, np.ndarray) else link for link in links)
    parts = (_parts(link, (Integral, Integral), "two token indices") for link in rows)
    return {(int(i), int(j)): (score, exact) for i, j, score in parts}


def set_alignment(
    doc: Doc,
    *,
    words: Iterable[tuple[int, int] | tuple[int, int, float]] = (),
    possible: Iterable[tuple[int, int]] = (),
    terms: Iterable[tuple[Span, Span | None] | tuple[Span, Span | None, float]] = (),
    score: float | None = None,
) -> None:
    """Replace the word and term links of a Doc that has a Doc in `doc._.target`.

    A link may end with its score, from 0 to 1. Otherwise that is 1.

    words: Indices of a token of the Doc and a token of its translation. Whitespace is no word,
        so a link to it is left out, and as a term's translation it counts as None.
    possible: Further word links that are neither wrong nor required. They have `exact=False`.
    terms: Spans of the Doc, each with a Span of the translation or None.
    score: The probability that the pair is a translation, if that is known.
    """
    target = required_target(doc)
    if score is not None:
        check_range("score", score, 0, 1)

    def offsets(span: Span | None, text: Doc) -> tuple[int, int]:
        if span is None:
            return MISSING, MISSING
        if span.doc.text != text.text or not span.text.strip():
            raise TermalignError(f"{span.text!r} is no word or term of {text.text!r}.")
        return span.start_char, span.end_char

    cells = _word_links(possible, exact=False) | _word_links(words, exact=True)
    links = []
    for (i, j), details in sorted(cells.items()):
        if not (0 <= i < len(doc) and 0 <= j < len(target)):
            raise TermalignError(
                f"The link {i}-{j} lies outside a pair of {len(doc)} and {len(target)} tokens."
            )
        if not (doc[i].is_space or target[j].is_space):
            ends = offsets(doc[i : i + 1], doc), offsets(target[j : j + 1], target)
            links.append((*ends, *details))
    parts = (_parts(link, (Span, Span | None), "a Span, a Span or None,") for link in terms)
    spans = [
        (offsets(a, doc), offsets(None if b and b.text.isspace() else b, target), own, True)
        for a, b, own in parts
    ]
    store(
        doc,
        words=np.array(links, STORED_LINK).tobytes(),
        source_terms=np.array(spans, STORED_LINK).tobytes(),
        target_terms=b"",
        posteriors=None,
        score=None if score is None else float(score),
    )


def _tokens_of(doc: Doc) -> Doc:
    return Doc(doc.vocab, [token.text for token in doc], [bool(t.whitespace_) for t in doc])


def unannotated(reference: Doc) -> Doc:
    """Return the Doc to predict on for a reference Doc: the same tokens, without the links.

    The reference's source terms are marked on it, since only those are scored.
    """
    doc, target, links = _tokens_of(reference), get_target(reference), get_alignment(reference)
    set_target(doc, stored(reference)["target_text"] if target is None else _tokens_of(target))
    if links and (terms := dict.fromkeys((x.source.start, x.source.end) for x in links.terms)):
        doc.spans[TERMS_KEY] = [doc[start:end] for start, end in terms]
    return doc
