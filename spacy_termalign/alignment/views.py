"""The Spans that `Doc._.alignment` builds from stored offsets."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from spacy.tokens import Doc, Span, Token

from ..numeric.arrays import Floats
from ..reporting import TermalignError
from .offsets import best_of_each, distinct_terms
from .projecting import project, side_of
from .storage import MISSING, STORED_MEMBER, get_target, stored, stored_links

_LAYERS = "words", "clauses", "sentences", "keywords"


@dataclass(frozen=True)
class Link:
    """A stretch of a Doc and its translation in `Doc._.target`.

    source: A Span of the Doc.
    target: A Span of the translation, or None for a term that was not translated.
    score: Confidence, from 0 to 1.
    exact: False where the search for a term's span stopped at its bound on constraints. True
        means that it ended: the path was the best one among the links that were kept, and the
        span's edges may have been moved afterwards. In a reference, False for a possible link.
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
    def score(self) -> float | None:
        """The probability that the pair is a translation, or None if no word aligner has said."""
        score: float | None = stored(self._doc).get("score")
        return score

    @property
    def words(self) -> list[Link]:
        """The links between single tokens. A token may have several, or none."""
        return _distinct(self._links("words"))

    @property
    def terms(self) -> list[Link]:
        """The links from terms to their translations, whichever side they were found on."""
        links = self._terms("source") + self._terms("target")
        return sorted(links, key=lambda link: link.source.start)

    @property
    def clauses(self) -> list[Bead]:
        """The groups of clauses that translate each other."""
        return self._beads("clauses")

    @property
    def sentences(self) -> list[Bead]:
        """The groups of sentences that translate each other."""
        return self._beads("sentences")

    @property
    def keywords(self) -> list[Link]:
        """The links between the items of two keyword lists."""
        return _distinct(self._links("keywords"))

    def project(self, spans: Iterable[Span]) -> list[Span | None]:
        """For each Span of the Doc, the contiguous Span of the translation, with the same label.

        Spans of the translation are projected back onto the Doc. None is for a span that was not
        translated. An empty Span gives an empty one at the corresponding place. The spans may
        overlap, and no model is needed.
        """
        return [found.span for found in project(self._doc, spans)]

    def project_links(self, spans: Iterable[Span]) -> list[Link]:
        """As `project`, with scores and exact characters: a `Link` from each Span to its result."""
        spans = list(spans)
        return [
            Link(own, span, score, True, (own.start_char, own.end_char), characters)
            for own, (span, score, characters) in zip(spans, project(self._doc, spans), strict=True)
        ]

    def linked(self, token: Token) -> list[Token]:
        """Return the tokens of the other side that are linked to a token of either side."""
        if not isinstance(token, Token):
            raise TermalignError(
                f"Give a Token, such as doc[0], not {token!r}. For Spans, use project."
            )
        if side_of(token.doc, self._doc):
            return [self._doc[int(i)] for i in np.flatnonzero(self.matrix()[:, token.i])]
        return [self._target[int(j)] for j in np.flatnonzero(self.matrix()[token.i])]

    def matrix(self) -> Floats:
        """The scores of the word links: a row for each token of the Doc, and 0 for no link."""
        scores = np.zeros((len(self._doc), len(self._target)), np.float32)
        for link in self.words:
            assert link.target is not None
            cells = scores[link.source.start : link.source.end, link.target.start : link.target.end]
            np.maximum(cells, link.score, out=cells)
        return scores

    def to_json(self) -> dict[str, Any]:
        """The record that `termalign align` writes for the pair, as plain lists and numbers."""
        texts = self._doc, self._target
        tokens = [[token for token in text if not token.is_space] for text in texts]
        numbers = [{token.i: n for n, token in enumerate(side)} for side in tokens]
        record: dict[str, Any] = {"source": self._doc.text, "target": self._target.text}
        if self.score is not None:
            record["score"] = round(self.score, 4)
        for name, side in zip(("source_tokens", "target_tokens"), tokens, strict=True):
            record[name] = [[token.idx, token.idx + len(token)] for token in side]
        record["words"] = [
            [numbers[0][link.source.start], numbers[1][link.target.start], round(link.score, 3)]
            for link in self.words
            if link.target is not None
        ]
        record["terms"] = list(map(_link_record, self.terms))
        others = {
            "keywords": list(map(_link_record, self.keywords)),
            "clauses": list(map(_bead_record, self.clauses)),
            "sentences": list(map(_bead_record, self.sentences)),
        }
        return record | {name: x for name, x in others.items() if name in stored(self._doc)}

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

    def _terms(self, side: str) -> list[Link]:
        links = self._links(f"{side}_terms")
        tokens = [_tokens(getattr(link, side)) for link in links]
        characters = np.array([getattr(link, f"{side}_chars") for link in links])
        return [links[n] for n in distinct_terms(tokens, characters)]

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


def _tokens(span: Span | None) -> tuple[int, int] | None:
    return None if span is None else (span.start, span.end)


def _distinct(links: list[Link]) -> list[Link]:
    """Of the links that coincide after tokens were merged, keep the one with the highest score."""
    keys = [(_tokens(link.source), _tokens(link.target)) for link in links]
    return [links[n] for n in best_of_each(keys, [link.score for link in links])]


def _link_record(link: Link) -> dict[str, Any]:
    source, target = (chars and list(chars) for chars in (link.source_chars, link.target_chars))
    return {"source": source, "target": target, "score": round(link.score, 3), "exact": link.exact}


def _bead_record(bead: Bead) -> dict[str, Any]:
    source, target = (
        [[x.start_char, x.end_char] for x in side] for side in (bead.source, bead.target)
    )
    return {"source": source, "target": target, "score": round(bead.score, 3)}


def _span(doc: Doc, start: int, end: int) -> Span:
    span = doc.char_span(start, end, alignment_mode="expand")
    if span is None:
        raise TermalignError("The Doc's text has changed since it was aligned. Align it again.")
    return span


def get_alignment(doc: Doc) -> Alignment | None:
    """Return the value of `Doc._.alignment`, which is None if no aligner has seen the Doc."""
    target = get_target(doc)
    is_aligned = not stored(doc).keys().isdisjoint(_LAYERS)
    return Alignment(doc, target) if target is not None and is_aligned else None
