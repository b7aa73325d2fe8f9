"""Inserting a tree of tags into a segment, among the annotations that it has."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ...aligners.projection.nesting import Node
from .markup import Annotation, Element, Markup

_FIXED = re.compile(r"""[^>]*\scanReorder\s*=\s*["'](no|firstNo)["']""")


class _NewTag(NamedTuple):
    """offset, end, closes: As in `Annotation`. A tag that need not nest has neither of the last."""

    text: str
    offset: int
    end: int | None = None
    closes: bool = False


def _new_tags(parent: Node, plain: str) -> Iterator[_NewTag]:
    """Yield the tags inside an element in document order. CRLF counts as one character."""
    for child in parent.children:
        assert isinstance(child, Element)
        start, end = (
            x + 1 if plain[x - 1 : x + 1] == "\r\n" else x for x in (child.start, child.end)
        )
        yield _NewTag(child.opening, start, end if child.must_nest else None)
        yield from _new_tags(child, plain)
        if child.closing:
            yield _NewTag(child.closing, end, closes=child.must_nest)


def breaks_fixed_order(source: Markup, root: Node) -> bool:
    """Whether the tree has split or reordered a sequence of XLIFF 2's non-reorderable codes."""
    old = [tag.text for tag in source.tags if not tag.text.startswith("</")]
    new = [tag.text for tag in _new_tags(root, "") if not tag.text.startswith("</")]
    # A sequence may go on in the previous or the next segment, for which "" stands.
    fixed = {
        (one, other)
        for one, other in pairwise(["", *old, ""])
        if (match := _FIXED.match(other or one)) and (match[1] == "no" or not other)
    }
    return not fixed <= set(pairwise(["", *new, ""]))


def _comes_first(tag: _NewTag, annotation: Annotation, *, is_inside_tag: bool) -> bool:
    """is_inside_tag: Whether the innermost open element is a new one."""
    if tag.offset != annotation.offset:
        return tag.offset < annotation.offset
    if tag.closes or annotation.closes:
        return is_inside_tag
    if annotation.end is None or annotation.end == annotation.offset:
        return False
    # Of two that open here, the longer is the outer one.
    return tag.end is None or tag.end == tag.offset or tag.end >= annotation.end


def with_tags(target: Markup, root: Node) -> str | None:
    """Return the raw text with the tags of a tree whose offsets are in the plain text.

    Returns None if a tag would overlap an annotation, or stand inside a tracked change.
    """
    tags, annotations = deque(_new_tags(root, target.plain)), deque(target.annotations)
    pieces, copied, earliest, still_open = list[str](), 0, 0, list[_NewTag | Annotation]()
    while tags or annotations:
        is_inside_tag = bool(still_open) and isinstance(still_open[-1], _NewTag)
        item: _NewTag | Annotation
        if not annotations or (
            tags and _comes_first(tags[0], annotations[0], is_inside_tag=is_inside_tag)
        ):
            item = tags.popleft()
            if any(isinstance(x, Annotation) and x.is_tracked for x in still_open):
                return None
            cut = max(earliest, target.raw_offset(item.offset))
            cut = min(cut, annotations[0].raw.start) if annotations else cut
            text = f"]]>{item.text}<![CDATA[" if target.is_in_cdata(cut) else item.text
            pieces += target.raw[copied:cut], text
            copied = cut
        else:
            item = annotations.popleft()
            earliest = item.raw.stop
        if item.closes and type(still_open.pop()) is not type(item):
            return None
        if item.end is not None:
            still_open.append(item)
    return "".join([*pieces, target.raw[copied:]])
