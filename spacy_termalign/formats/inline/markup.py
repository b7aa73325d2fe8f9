"""A segment's tags as a tree over its plain text."""

import html
import re
from bisect import bisect_right
from dataclasses import dataclass, field
from enum import Enum, auto

from ...aligners.projection.nesting import Node
from ..limits import DEEPEST_NESTING
from . import icu
from .placeholders import PLACEHOLDER
from .tags import PHRASE_NAME

_NAME = r"[^\W_][\w:.-]*+"
_ATTRIBUTES = r"""(?:\s++[\w:.@-]++(?:\s*+=\s*+(?:"[^"]*+"|'[^']*+'|[^\s"'<>]+?(?=\s|/?>)))?+)*+"""
_TAG = rf"<(?P<closes>/)?(?P<name>{_NAME}){_ATTRIBUTES}\s*+(?P<is_empty>/)?>"
_COMMENT = r"<!--(?:(?!<!--|-->).)*+-->|<\?[^<>]*+>"
_CDATA = r"<!\[CDATA\[(?P<cdata>(?:(?!\]\]>).)*+)\]\]>"
# An entity may have been escaped again, as in "&amp;nbsp;".
_ENTITY = r"&(?:amp;)*(?:(?:[^\W\d]|:)[\w.:\xb7-]*+|#[0-9]{1,16}|#[xX][0-9a-fA-F]{1,16});"
_TOKEN = rf"(?P<character>{_ENTITY}|<(?:[\w.-]+:)?cp\s[^<>]*(?:/|></[^<>]+)>)|{_TAG}|{_COMMENT}"
_XML_TOKEN = rf"{_CDATA}|<\?.*?\?>|{_TOKEN}"
_PHRASE_TOKEN = (
    rf"\{{(?P<opening>{PHRASE_NAME})(?:>|&gt;)|&lt;(?P<closing>{PHRASE_NAME})\}}"
    r"|\{(?P<alone>\d{1,4})\}"
)
# By Trados and memoQ.
_TRACKED = re.compile(r"""\smtype\s*=\s*["']x-(?:sdl-(?:added|deleted)|mq-tc)["']""")
_DELETED = re.compile(r"""["']x-sdl-deleted["']|[\s:]tctype\s*=\s*["']del["']""")
_ICU_CASE = re.compile(rf"(?:{icu.OPENING.pattern}|\}}){icu.SELECTOR.pattern}")
_CODE_ID = r"""\s(?:{})\s*=\s*["']([^"']*)"""

# HTML's elements that have no closing tag.
_VOID = {"area", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "wbr"}
# In XLIFF and TMX, these hold the original document's code and no text.
_NATIVE = {"bpt", "ept", "it", "ut", "ph"}
_NOT_SHOWN = {"script", "style"}
# Codes that stand alone, but open or close a stretch of text.
_OPENING, _CLOSING = {"bx", "bpt", "sc", "sm"}, {"ex", "ept", "ec", "em"}
_ANNOTATIONS = {"mrk", "sm", "em", ""}  # the last is a comment or a processing instruction
_LINKS = {"a", "xref", "link", "ulink", "cite"}


class Syntax(Enum):
    """How a segment spells its tags. XLIFF and PHRASE are the content of an XML element."""

    HTML = auto()
    XLIFF = auto()
    PHRASE = auto()


_TOKENS = {
    Syntax.HTML: re.compile(_TOKEN, re.DOTALL),
    Syntax.XLIFF: re.compile(_XML_TOKEN, re.DOTALL),
    Syntax.PHRASE: re.compile(f"{_PHRASE_TOKEN}|{_XML_TOKEN}", re.DOTALL),
}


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


@dataclass
class Annotation:
    """Markup in XLIFF that is no code, such as a comment's mark, and is never copied or moved.

    raw: Its place in the raw text. That of a tracked deletion includes the deleted text.
    offset: Its place in the plain text.
    end: For an opening tag, the offset of its closing one.
    """

    raw: slice
    offset: int
    end: int | None = None
    closes: bool = False
    is_tracked: bool = False


@dataclass(kw_only=True)
class Element(Node):
    """A pair of tags round some text, or a tag that stands alone and has no `closing`.

    must_nest: False for a pair of empty elements, such as <bx/> and <ex/>.
    """

    opening: str = ""
    closing: str = ""
    must_nest: bool = False


@dataclass
class Markup:
    """A segment, taken apart into its tags and the text that an aligner should see.

    has_deleted_tags: Whether a tracked deletion holds a tag, which is not among `tags`.
    """

    raw: str
    syntax: Syntax = Syntax.HTML
    plain: str = field(init=False, default="")
    tags: list[Tag] = field(init=False, default_factory=list)
    annotations: list[Annotation] = field(init=False, default_factory=list)
    has_deleted_tags: bool = field(init=False, default=False)

    def __post_init__(self) -> None:
        # Stretches of the plain text: where each starts there and in `raw`, and whether it has
        # the same characters in both. If not, as for "&amp;", no tag can go inside it.
        self._stretches: list[tuple[int, int, bool]] = []
        self._cdata: list[range] = []
        self._open_annotations: list[Annotation] = []
        self._is_message = bool(icu.OPENING.search(self.raw))
        self._pieces, self._length, place = list[str](), 0, 0
        while token := _TOKENS[self.syntax].search(self.raw, place):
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

    def _add_character(self, match: re.Match[str]) -> None:
        character = html.unescape(re.sub("^&(?:amp;)+(?=.)", "&", match[0]))
        self._add(character if len(character) == 1 else "…", match.start(), is_literal=False)

    def _add_cdata(self, token: re.Match[str]) -> None:
        self._cdata.append(range(token.start() + 1, token.end()))
        start, end = token.span("cdata")
        for entity in re.compile(_ENTITY).finditer(self.raw, start, end):
            self._add_text(start, entity.start())
            self._add_character(entity)
            start = entity.end()
        self._add_text(start, end)

    def _add_token(self, token: re.Match[str]) -> int:
        """Returns where the text goes on."""
        kind, name, end = token.lastgroup, _local_name(token), token.end()
        is_open = bool(name) and not (token["closes"] or token["is_empty"])
        if kind == "cdata":
            self._add_cdata(token)
        elif kind == "character":
            self._add_character(token)
        elif kind in ("opening", "closing", "alone"):
            roles = kind == "opening", kind == "closing"
            self.tags.append(Tag(token[0], token[kind], self._length, *roles))
        elif name in _ANNOTATIONS and self.syntax is not Syntax.HTML:
            end = self._add_annotation(token, is_open=is_open)
        else:
            if is_open and (code_end := self._end_of_code(token)):
                is_open, end = False, code_end
            text = self.raw[token.start() : end]
            self.tags.append(Tag(text, name, self._length, is_open, bool(token["closes"])))
        return end

    def _add_annotation(self, token: re.Match[str], *, is_open: bool) -> int:
        """Returns where the text goes on."""
        new = Annotation(slice(*token.span()), self._length, closes=bool(token["closes"]))
        new.is_tracked = bool(token["name"] and _TRACKED.search(token[0]))
        if new.closes:
            opening = self._open_annotations.pop()
            opening.end, new.is_tracked = new.offset, opening.is_tracked
        elif is_open and new.is_tracked and _DELETED.search(token[0]):
            new.raw, is_open = slice(token.start(), self._end_of_xml_element(token)), False
            inner = _TOKENS[self.syntax].finditer(self.raw, token.end(), new.raw.stop)
            self.has_deleted_tags |= any(_local_name(x) not in _ANNOTATIONS for x in inner)
        elif is_open:
            self._open_annotations.append(new)
        # No tag goes between a deletion and the insertion that replaces it.
        last = self.annotations[-1] if self.annotations else None
        if last and last.is_tracked and new.is_tracked and last.raw.stop == new.raw.start:
            both = slice(last.raw.start, new.raw.stop)
            if last.closes and not (is_open or new.closes):
                last.raw = both
                return int(both.stop)
            if is_open and not last.closes and last not in self._open_annotations:
                new.raw = both
                self.annotations.pop()
        self.annotations.append(new)
        return int(new.raw.stop)

    def _end_of_xml_element(self, opening: re.Match[str]) -> int:
        depth = 0
        for token in _TOKENS[self.syntax].finditer(self.raw, opening.start()):
            if token["name"] == opening["name"] and not token["is_empty"]:
                depth += -1 if token["closes"] else 1
                if not depth:
                    return token.end()
        return len(self.raw)

    def _end_of_code(self, token: re.Match[str]) -> int | None:
        """Where the element ends, if it is empty or holds a code and no text."""
        name = token["name"].rpartition(":")[2]
        closing = re.compile(rf"</{re.escape(token['name'])}\s*>")
        # DITA has a <ph> too, which holds words.
        is_phrase = name == "ph" and self.syntax is Syntax.HTML and not _holds_code(token)
        is_code = (name in _NATIVE and not is_phrase) or name.lower() in _NOT_SHOWN
        if is_code and self.syntax is not Syntax.HTML:  # codes nest, through <sub>
            return self._end_of_xml_element(token)
        find = closing.search if is_code else closing.match
        found = find(self.raw, token.end())
        return found and found.end()

    def raw_offset(self, offset: int) -> int:
        """Where a tag for this place in the plain text can stand in `raw`."""
        if not 0 < offset < len(self.plain):
            return len(self.raw) if offset else 0
        stretch = bisect_right(self._stretches, offset, key=lambda x: x[0]) - 1
        plain_start, raw_start, is_literal = self._stretches[stretch]
        return raw_start + offset - plain_start if is_literal else raw_start

    def is_in_cdata(self, raw_offset: int) -> bool:
        return any(raw_offset in section for section in self._cdata)


def _local_name(token: re.Match[str]) -> str:
    return (token["name"] or "").lower().rpartition(":")[2]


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
        element.must_nest = tag.opens and n in partners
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
