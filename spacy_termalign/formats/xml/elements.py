"""Reading and writing XML safely."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any

from lxml import etree

from ..files import fault
from ..inline.rtf import rtf_character
from ..inline.tags import separates, without_entities
from ..limits import DEEPEST_NESTING, NestingError
from ..text.decoding import TextFile

Element = Any
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"

_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
# Translation tools write these although XML forbids them, raw or as references.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_FORBIDDEN_REFERENCE = re.compile(
    r"&#(?:x0*(?:[0-8bcef]|1[0-9a-f]|fff[ef])|0*(?:[0-8]|1[124-9]|2[0-9]|3[01]));", re.IGNORECASE
)
_ROOT = re.compile(
    r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+<(?:[\w-]+:)?([\w-]+)",
    re.DOTALL,
)
_LONGEST_REFERENCE = 16
# These hold the original document's formatting, not text.
_CODES = {"bpt", "ept", "it", "ph", "ut", "x", "bx", "ex", "sc", "ec", "cp", "byte"}
_BREAKING = re.compile(
    r"</?(br|p|div|li|t[dhr]|h\d)\b|\\(par|line|tab)\b|^(xlf:)?(lb|pb)$", re.IGNORECASE
)
_SPACES = "9", "A", "B", "C", "D"  # in hexadecimal
_BREAK = "\ufffe"  # no XML text has it


def xml_safe(text: str) -> str:
    return _FORBIDDEN.sub(lambda match: " " if match[0].isspace() else "", text)


def local_name(element: Element) -> str:
    """The tag without its namespace; empty for a comment or an entity."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def root_name(file: TextFile) -> str | None:
    """That of its first element, without the prefix. None if it is no XML."""
    match = _ROOT.match(file.glimpse)
    return match[1] if match else None


def _tidied(file: TextFile) -> Iterator[str]:
    """Without the declaration, whose encoding no longer holds, and what XML forbids."""
    held = ""
    for number, chunk in enumerate(file.chunks()):
        if number == 0 and (declaration := _DECLARATION.match(chunk)):
            chunk = "\n" * declaration[0].count("\n") + chunk[declaration.end() :]
        text = held + chunk
        cut = text.rfind("&", max(len(text) - _LONGEST_REFERENCE, 0))
        text, held = (text[:cut], text[cut:]) if cut >= 0 else (text, "")
        yield xml_safe(_FORBIDDEN_REFERENCE.sub(_referenced, text))
    yield held


def _referenced(match: re.Match[str]) -> str:
    return chr(int(match[0][3:-1], 16) if match[0][2] in "xX" else int(match[0][2:-1]))


def _safe_options(file: TextFile) -> dict[str, Any]:
    # Trados embeds whole documents, which need libxml2's limits raised. They stay as they are
    # wherever entities could be declared, and external ones are never loaded.
    prolog = re.split(
        r"<[^?!]", re.sub(r"<!--.*?(-->|\Z)", "", file.start, flags=re.DOTALL), maxsplit=1
    )
    is_plain = len(prolog) == 2 and "[" not in prolog[0]
    return {"resolve_entities": "internal", "no_network": True, "huge_tree": is_plain}


@contextmanager
def _naming_faults(file: TextFile) -> Iterator[None]:
    try:
        yield
    except etree.XMLSyntaxError as error:
        reason = re.sub(
            r",? (line \d+, column|see xml|use XML_).*", "", error.msg, flags=re.DOTALL
        ).strip()
        raise fault(file.path, error.lineno, f"the XML is broken or cut off ({reason}).") from None


def whole_tree(file: TextFile) -> Any:
    """Parse the whole file, with its comments and its document type, for writing it again."""
    parser: Any = etree.XMLParser(strip_cdata=False, **_safe_options(file))
    with _naming_faults(file):
        for text in _tidied(file):
            parser.feed(text)
        return parser.close().getroottree()


def elements(file: TextFile, *names: str) -> Iterator[Element]:
    """Yield each named element once it is complete, and then free it."""
    tags = [f"{{*}}{name}" for name in names]
    parser: Any = etree.XMLPullParser(["end"], tag=tags, **_safe_options(file))
    with _naming_faults(file):
        for text in chain(_tidied(file), [None]):
            if text is None:
                parser.close()
            else:
                parser.feed(text)
            for _, element in parser.read_events():
                yield element
                element.clear()
                while element.getprevious() is not None and element.getparent() is not None:
                    del element.getparent()[0]


def _code_as_text(element: Element) -> str:
    """Mostly nothing, but a code may stand for a character, or keep two words apart."""
    keys = "equiv-text", "equiv", "disp", "subType", "ctype", "type"
    code = element.text or next(filter(None, map(element.get, keys)), "")
    character = rtf_character(code) if "\\" in code else None
    if character is None and re.fullmatch(r"&(?!amp;)#?\w{2,10};", code):
        character = without_entities(code)
    if character is not None:
        return character if character.strip() or not character else _BREAK
    # A code that stands alone takes a word's place. One of two mostly marks up a word.
    is_between = (
        separates(code) if local_name(element) in ("ph", "x", "byte") else _BREAKING.search(code)
    )
    return _BREAK if is_between or element.get("hex", "").lstrip("0").upper() in _SPACES else ""


def _is_deleted(element: Element) -> bool:
    """By a tracked change in Trados or memoQ."""
    kind = element.get("mtype")
    change = element.get("{MQXliff}tctype") or element.get("tctype")
    return bool(kind == "x-sdl-deleted" or (kind == "x-mq-tc" and change == "del"))


def _pieces(file: TextFile, element: Element, depth: int) -> Iterator[str]:
    if depth > DEEPEST_NESTING:
        raise fault(file.path, element.sourceline, str(NestingError("inline codes")))
    yield element.text or ""
    for child in element:
        name = local_name(child)
        if name in _CODES:
            yield _code_as_text(child)
        elif name and not _is_deleted(child):
            yield from _pieces(file, child, depth + 1)
        yield child.tail or ""


def text_of(file: TextFile, element: Element | None) -> str:
    """Return the text of a segment's element without its inline codes, or "" for None."""
    if element is None or len(element) == 0:
        return "" if element is None else element.text or ""
    text = "".join(_pieces(file, element, 0))
    return re.sub(rf"(?<=[^\s(\[\"'“„«{_BREAK}]){_BREAK}++(?=\w)", " ", text).replace(_BREAK, "")


def add(parent: Element, tag: str, text: str | None = None, **attributes: str) -> Element:
    """Append an element. The attribute `lang` becomes `xml:lang`."""
    named = {XML_LANG if key == "lang" else key: value for key, value in attributes.items()}
    element = etree.SubElement(parent, tag, named)
    element.text = text and xml_safe(text)
    return element


def serialise(root: Element) -> str:
    body = etree.tostring(root, encoding="unicode", pretty_print=True)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}'
