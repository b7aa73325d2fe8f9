"""A segment's tags as a tree over its plain text, and putting such tags into another segment."""

import html
import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ...aligners.projection.nesting import Node
from ..limits import DEEPEST_NESTING
from . import icu
from .placeholders import PLACEHOLDER

_NAME = r"[^\W_][\w:.-]*+"
_ATTRIBUTES = r"""(?:\s++[\w:.@-]++(?:\s*+=\s*+(?:"[^"]*+"|'[^']*+'|[^\s"'<>]+?(?=\s|/?>)))?+)*+"""
_TAG = rf"<(?P<closes>/)?(?P<name>{_NAME}){_ATTRIBUTES}\s*+(?P<is_empty>/)?>"
_COMMENT = r"<!--(?:(?!<!--|-->).)*+-->|<\?[^<>]*+>"
_CDATA = r"<!\[CDATA\[(?P<cdata>(?:(?!\]\]>).)*+)\]\]>"
_CHARACTER = r"&(?:[A-Za-z]\w{1,30}|#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6});|<cp\s[^<>]*/>"
_TOKEN = re.compile(rf"(?P<character>{_CHARACTER})|{_TAG}|{_COMMENT}", re.DOTALL)
_XML_TOKEN = re.compile(rf"{_CDATA}|{_TOKEN.pattern}", re.DOTALL)
_ICU_CASE = re.compile(rf"(?:{icu.OPENING.pattern}|\}}){icu.SELECTOR.pattern}")
_CODE_ID = r"""\s(?:{})\s*=\s*["']([^"']*)"""

# HTML's elements that have no closing tag.
_VOID = {"area", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "wbr"}
# In XLIFF and TMX, these hold the original document's code and no text.
_NATIVE = {"bpt", "ept", "it", "ut", "ph"}
_NOT_SHOWN = {"script", "style"}
# Codes that stand alone, but open or close a stretch of text.
_OPENING, _CLOSING = {"bx", "bpt", "sc", "sm"}, {"ex", "ept", "ec", "em"}
_LINKS = {"a", "xref", "link", "ulink", "cite"}


class UnbalancedError(ValueError):
    """A segment's tags don't nest. The message is the tag that lacks a partner."""


@dataclass
class Tag:
    """text: As the segment spells it. offset: Its place in the plain text."""

    text: str
    name: str
    offset: int
    opens: bool = False
    closes: bool = False

    @property
    def code_id(self) -> str | None:
        """What an opening code has in common with the one that closes it."""
        keys = "startRef", "rid", "i", "id"
        found = (re.search(_CODE_ID.format(key), self.text.partition(">")[0]) for key in keys)
        return next((match[1] for match in found if match), None)


@dataclass(kw_only=True)
class Element(Node):
    """A pair of tags round some text, or a tag that stands alone and has no `closing`."""

    opening: str = ""
    closing: str = ""


@dataclass
class Markup:
    """A segment, taken apart into its tags and the text that an aligner should see.

    is_xliff: Whether `raw` is the content of an element of XLIFF, and not text from a table.
    """

    raw: str
    is_xliff: bool = False
    plain: str = field(init=False, default="")
    tags: list[Tag] = field(init=False, default_factory=list)

    def __post_init__(self) -> None:
        # Stretches of the plain text: where each starts there and in `raw`, and whether it has
        # the same characters in both. If not, as for "&amp;", no tag can go inside it.
        self._stretches: list[tuple[int, int, bool]] = []
        self._cdata: list[range] = []
        self._is_message = bool(icu.OPENING.search(self.raw))
        self._pieces, self._length, place = list[str](), 0, 0
        while token := (_XML_TOKEN if self.is_xliff else _TOKEN).search(self.raw, place):
            self._add_text(place, token.start())
            place = self._add_token(token)
        self._add_text(place, len(self.raw))
        self.plain = "".join(self._pieces)

    def _add(self, text: str, raw_start: int, *, is_literal: bool) -> None:
        if text:
            self._stretches.append((self._length, raw_start, is_literal))
            self._pieces.append(text)
            self._length += len(text)

    def _add_text(self, start: int, end: int) -> None:
        """A placeholder such as "%1$s" becomes one word, which is the same on both sides."""
        for match in PLACEHOLDER.finditer(self.raw, start, end):
            self._add_words(start, match.start())
            self._add(re.sub(r"[\W\d_]", "X", match[0]), match.start(), is_literal=False)
            start = match.end()
        self._add_words(start, end)

    def _add_words(self, start: int, end: int) -> None:
        """What leads up to a case of an ICU message becomes one mark, so no tag gets into it."""
        for match in _ICU_CASE.finditer(self.raw, start, end) if self._is_message else ():
            self._add(self.raw[start : match.start()], start, is_literal=True)
            self._add("{", match.start(), is_literal=False)
            start = match.end()
        self._add(self.raw[start:end], start, is_literal=True)

    def _add_token(self, token: re.Match[str]) -> int:
        """Returns where the text goes on."""
        if token.lastgroup == "cdata":
            self._cdata.append(range(token.start() + 1, token.end()))
            self._add_text(*token.span("cdata"))
            return token.end()
        if token["character"]:
            character = html.unescape(token[0])
            self._add(character if len(character) == 1 else "…", token.start(), is_literal=False)
            return token.end()
        name, end = (token["name"] or "").lower(), token.end()
        is_open = bool(name) and not (token["closes"] or token["is_empty"])
        if is_open and (code_end := self._end_of_code(token)):
            is_open, end = False, code_end
        text, local_name = self.raw[token.start() : end], name.rpartition(":")[2]
        self.tags.append(Tag(text, local_name, self._length, is_open, bool(token["closes"])))
        return end

    def _end_of_code(self, token: re.Match[str]) -> int | None:
        """Where the element ends, if it is empty or holds a code and no text."""
        name = token["name"].rpartition(":")[2]
        closing = re.compile(rf"</{re.escape(token['name'])}\s*>")
        # DITA has a <ph> too, which holds words.
        is_phrase = name == "ph" and not self.is_xliff and not _holds_code(token)
        is_code = (name in _NATIVE and not is_phrase) or name.lower() in _NOT_SHOWN
        find = closing.search if is_code else closing.match
        found = find(self.raw, token.end())
        return found and found.end()

    def _raw_offset(self, offset: int) -> int:
        if not 0 < offset < len(self.plain):
            return len(self.raw) if offset else 0
        stretch = bisect_right(self._stretches, offset, key=lambda x: x[0]) - 1
        plain_start, raw_start, is_literal = self._stretches[stretch]
        return raw_start + (offset - plain_start) * is_literal

    def with_tags(self, tags: Iterable[tuple[int, str]]) -> str:
        """Return the raw text with tags inserted, given in order as (plain offset, tag)."""
        pieces, place = list[str](), 0
        for offset, tag in tags:
            cut = self._raw_offset(offset)
            is_in_cdata = any(cut in section for section in self._cdata)
            pieces += self.raw[place:cut], f"]]>{tag}<![CDATA[" if is_in_cdata else tag
            place = cut
        return "".join([*pieces, self.raw[place:]])


def _holds_code(token: re.Match[str]) -> bool:
    return "=" in token[0] and token.string.startswith(("&lt;", "{", "%", "\\"), token.end())


def _closing_tags(tags: list[Tag]) -> dict[int, int]:
    """The number of each opening tag, with that of its closing one."""
    closed = {tag.name for tag in tags if tag.closes}
    partners, still_open = {}, list[int]()
    for n, tag in enumerate(tags):
        if tag.opens and (tag.name in closed or tag.name not in _VOID):
            still_open.append(n)
        elif tag.closes and still_open and tags[still_open[-1]].name == tag.name:
            partners[still_open.pop()] = n
        elif tag.closes:
            is_open = any(tags[k].name == tag.name for k in still_open)
            raise UnbalancedError(tags[still_open[-1]].text if is_open else tag.text)
        if len(still_open) > DEEPEST_NESTING:
            raise UnbalancedError(tag.text)
    if still_open:
        raise UnbalancedError(tags[still_open[-1]].text)
    return partners


def _paired_codes(tags: list[Tag]) -> dict[int, int]:
    """Map the index of each code such as <bx/> to that of its <ex/>, if that is there too."""
    partners, still_open = {}, dict[str | None, int]()
    for n, tag in enumerate(tags):
        if not (tag.opens or tag.closes):
            if tag.name in _OPENING:
                still_open[tag.code_id] = n
            elif tag.name in _CLOSING and tag.code_id in still_open:
                partners[still_open.pop(tag.code_id)] = n
    return partners


def _are_nested(partners: dict[int, int]) -> bool:
    ends: list[int] = []
    for start, end in sorted(partners.items()):
        while ends and ends[-1] < start:
            ends.pop()
        if (ends and ends[-1] < end) or len(ends) > DEEPEST_NESTING:
            return False
        ends.append(end)
    return True


def _is_inside_word(text: str, offset: int) -> bool:
    """As in "<u>S</u>ave", and unlike "<b>Save</b>Cancel" or "m<sup>2</sup>"."""
    return offset > 0 and text[offset - 1].isalpha() and text[offset : offset + 1].islower()


def parse_tree(markup: Markup) -> tuple[str, Element]:
    """Return a segment's plain text, and the root of the tree of its elements.

    The text gets a space wherever a tag separates two words.

    Raises `UnbalancedError`. Codes that overlap, which XLIFF allows, stand alone and keep their
    order.
    """
    tags, plain = markup.tags, markup.plain
    partners, codes = _closing_tags(tags), _paired_codes(tags)
    are_nested = _are_nested(partners | codes)
    partners |= codes if are_nested else {}
    closing = set(partners.values())
    is_paired = {tag.offset for n, tag in enumerate(tags) if n in partners or n in closing}
    cuts = sorted(
        offset
        for offset in {tag.offset for tag in tags}
        if len(plain[offset - 1 : offset + 1].strip()) == 2
        and not (offset in is_paired and _is_inside_word(plain, offset))
    )
    text = " ".join(plain[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True))
    path = [Element(start=0, end=len(text))]
    for n, tag in enumerate(tags):
        offset = tag.offset + bisect_right(cuts, tag.offset - 1)
        if n in closing:
            element = path.pop()
            element.end, element.closing = offset, tag.text
            continue
        element = Element(start=offset, end=offset, opening=tag.text, is_link=tag.name in _LINKS)
        element.follows_space = plain[tag.offset - 1 : tag.offset].isspace()
        element.precedes_space = plain[tag.offset : tag.offset + 1].isspace()
        path[-1].children.append(element)
        # A code whose partner is elsewhere marks all that lies on one side of it.
        path[-1].keeps_order |= not are_nested or (
            n not in partners and tag.name in _OPENING | _CLOSING
        )
        if n in partners:
            path.append(element)
    return text, path[0]


def tags_in_order(element: Node) -> Iterator[tuple[int, str]]:
    """Yield the offset and the text of each tag inside an element, in document order."""
    for child in element.children:
        assert isinstance(child, Element)
        yield child.start, child.opening
        yield from tags_in_order(child)
        if child.closing:
            yield child.end, child.closing
