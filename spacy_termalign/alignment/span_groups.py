"""Span groups that stay valid when a Doc is retokenized.

spaCy keeps a group's token indices as they were, so its spans shift or raise E035. Their character
offsets are still right, and the indices are computed again from those.
"""

import struct
from collections.abc import Iterable, Iterator
from typing import Any

import srsly
from spacy.tokens import Doc, Span, SpanGroup

from .offsets import touched_tokens

# A span in `SpanGroup.to_bytes`: id, KB id and label, then start and end in tokens and characters.
_SPAN = struct.Struct(">QQQllll")
_DISJOINT_LAYERS = "sentences", "clauses", "keywords"


def _is_stale(group: SpanGroup) -> bool:
    doc = group.doc
    for n in range(len(group)):
        try:
            span = SpanGroup.__getitem__(group, n)
        except IndexError:
            return True
        fresh = Span(doc, span.start, span.end)
        if (fresh.start_char, fresh.end_char) != (span.start_char, span.end_char):
            return True
    return False


def _reindex(group: SpanGroup) -> None:
    """Move each span to the tokens that it touches. Only serialization exposes a stale span."""
    doc, data = group.doc, srsly.msgpack_loads(SpanGroup.to_bytes(group))
    is_disjoint, last_end, spans = group.name in _DISJOINT_LAYERS, 0, []
    for *ids, _, _, start_char, end_char in map(_SPAN.unpack, data["spans"]):
        start, end = touched_tokens(doc, start_char, end_char)
        if is_disjoint and start < last_end:  # a token across a boundary joins the earlier unit
            if end <= last_end:
                continue
            start = last_end
        span, last_end = Span(doc, start, end), end
        spans.append(_SPAN.pack(*ids, start, end, span.start_char, span.end_char))
    data["spans"] = list(dict.fromkeys(spans)) if isinstance(group, FoundSpans) else spans
    group.from_bytes(srsly.msgpack_dumps(data))


class FollowingSpans(SpanGroup):
    """A group that corrects itself when the number of the Doc's tokens has changed."""

    def __init__(self, doc: Doc, name: str, spans: Iterable[Span]) -> None:
        super().__init__(doc, name=name, spans=list(spans))
        self._n_tokens = len(doc)

    def _refresh(self) -> None:
        try:
            n_tokens = len(self.doc)
        except RuntimeError:  # the Doc was garbage collected, and the group still has a length
            return
        if self._n_tokens != n_tokens:
            self._n_tokens = n_tokens
            _reindex(self)

    def __len__(self) -> int:
        self._refresh()
        return super().__len__()

    def __getitem__(self, i: int) -> Span:
        self._refresh()
        return super().__getitem__(i)

    def __iter__(self) -> Iterator[Span]:
        return map(super().__getitem__, range(len(self)))

    def copy(self, doc: Doc | None = None) -> SpanGroup:
        self._refresh()
        plain = SpanGroup.copy(self, doc)
        copied = type(self)(plain.doc, self.name, plain)
        copied.attrs = plain.attrs
        return copied

    def to_bytes(self) -> Any:
        self._refresh()
        return super().to_bytes()


class FoundSpans(FollowingSpans):
    """The spans that a component found. Those that come to coincide are kept once."""


def current_spans(doc: Doc, key: str) -> SpanGroup:
    """Return `doc.spans[key]`, corrected in place if the Doc's tokens have changed."""
    group: SpanGroup = doc.spans[key]
    if _is_stale(group):
        _reindex(group)
    return group
