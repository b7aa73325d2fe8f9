"""The Spans that `Doc._.alignment` builds from stored offsets."""

from dataclasses import dataclass

from spacy.tokens import Doc, Span

from ..reporting import TermalignError
from .storage import MISSING, get_target, stored, stored_links


@dataclass(frozen=True)
class Link:
    """A stretch of a Doc and its translation in `Doc._.target`.

    source: A Span of the Doc.
    target: A Span of the translation, or None for a term that was not translated.
    score: Confidence, from 0 to 1.
    exact: False where the search for a term's span reached its bound. The span is contiguous
        all the same, but may not be the best one. In a reference, False for a possible link.
    """

    source: Span
    target: Span | None
    score: float
    exact: bool = True


class Alignment:
    """The links between a Doc and its translation, in the order of the Doc."""

    def __init__(self, doc: Doc, target: Doc) -> None:
        self._doc, self._target = doc, target

    @property
    def words(self) -> list[Link]:
        return self._links("words")

    @property
    def terms(self) -> list[Link]:
        links = self._links("source_terms") + self._links("target_terms")
        return sorted(links, key=lambda link: link.source.start)

    def _links(self, layer: str) -> list[Link]:
        rows = stored_links(self._doc, layer)
        columns = (rows[name].tolist() for name in ("source", "target", "score", "exact"))
        return [
            Link(
                _span(self._doc, *source),
                None if target[0] == MISSING else _span(self._target, *target),
                score,
                exact,
            )
            for source, target, score, exact in zip(*columns, strict=True)
            if source[0] != MISSING
        ]

    def __repr__(self) -> str:
        return f"<Alignment: {len(self.words)} words, {len(self.terms)} terms>"


def _span(doc: Doc, start: int, end: int) -> Span:
    span = doc.char_span(start, end, alignment_mode="expand")
    if span is None:
        raise TermalignError("The Doc's text has changed since it was aligned. Align it again.")
    return span


def get_alignment(doc: Doc) -> Alignment | None:
    """The links, or None if no aligner has seen the Doc."""
    target = get_target(doc)
    return Alignment(doc, target) if target is not None and "words" in stored(doc) else None
