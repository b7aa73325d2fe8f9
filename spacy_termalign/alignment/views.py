"""The Spans that `Doc._.alignment` builds from stored offsets."""

from dataclasses import dataclass, field

import numpy as np
from spacy.tokens import Doc, Span

from ..reporting import TermalignError
from .storage import MISSING, STORED_MEMBER, get_target, stored, stored_links

_LAYERS = "words", "clauses", "sentences", "keywords"


@dataclass(frozen=True)
class Link:
    """A stretch of a Doc and its translation in `Doc._.target`.

    source: A Span of the Doc.
    target: A Span of the translation, or None for a term that was not translated.
    score: Confidence, from 0 to 1.
    exact: False where the search for a term's span reached its bound. The span is contiguous
        all the same, but may not be the best one. In a reference, False for a possible link.
    source_chars, target_chars: The exact [start, end) in the text of each side. A Span holds whole
        tokens, but a term's translation may be part of a compound: "Benzinmotor" in
        "Benzinmotoröle". `target_chars` is None where `target` is.
    """

    source: Span
    target: Span | None
    score: float
    exact: bool = True
    source_chars: tuple[int, int] | None = field(default=None, compare=False)
    target_chars: tuple[int, int] | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Bead:
    """Sentences or clauses that translate each other. One side is empty for those that don't.

    source: Spans of the Doc, in order.
    target: Spans of `Doc._.target`, in order.
    score: Confidence, from 0 to 1.
    """

    source: list[Span]
    target: list[Span]
    score: float


class Alignment:
    """The links between a Doc and its translation, in the order of the Doc.

    A layer is empty unless its aligner has run.
    """

    def __init__(self, doc: Doc, target: Doc) -> None:
        self._doc, self._target = doc, target

    @property
    def words(self) -> list[Link]:
        return self._links("words")

    @property
    def terms(self) -> list[Link]:
        links = self._links("source_terms") + self._links("target_terms")
        return sorted(links, key=lambda link: link.source.start)

    @property
    def clauses(self) -> list[Bead]:
        return self._beads("clauses")

    @property
    def sentences(self) -> list[Bead]:
        return self._beads("sentences")

    @property
    def keywords(self) -> list[Link]:
        return self._links("keywords")

    def _beads(self, layer: str) -> list[Bead]:
        rows = np.frombuffer(stored(self._doc).get(layer, b""), STORED_MEMBER)
        beads: dict[int, Bead] = {}
        for number, side, span, score in zip(
            *(rows[name].tolist() for name in rows.dtype.names or ()), strict=True
        ):
            bead = beads.setdefault(number, Bead([], [], score))
            (bead.target if side else bead.source).append(
                _span(self._target if side else self._doc, *span)
            )
        return [beads[number] for number in sorted(beads)]

    def _links(self, layer: str) -> list[Link]:
        rows = stored_links(self._doc, layer)
        columns = (rows[name].tolist() for name in ("source", "target", "score", "exact"))
        return [
            Link(
                _span(self._doc, *source),
                None if target[0] == MISSING else _span(self._target, *target),
                score,
                exact,
                (source[0], source[1]),
                None if target[0] == MISSING else (target[0], target[1]),
            )
            for source, target, score, exact in zip(*columns, strict=True)
            if source[0] != MISSING
        ]

    def __repr__(self) -> str:
        sizes = ((len(getattr(self, layer)), layer) for layer in ("words", "terms", *_LAYERS[1:]))
        return f"<Alignment: {', '.join(f'{n} {layer}' for n, layer in sizes if n) or 'no links'}>"


def _span(doc: Doc, start: int, end: int) -> Span:
    span = doc.char_span(start, end, alignment_mode="expand")
    if span is None:
        raise TermalignError("The Doc's text has changed since it was aligned. Align it again.")
    return span


def get_alignment(doc: Doc) -> Alignment | None:
    """The links, or None if no aligner has seen the Doc."""
    target = get_target(doc)
    is_aligned = not stored(doc).keys().isdisjoint(_LAYERS)
    return Alignment(doc, target) if target is not None and is_aligned else None
