"""Reading and writing XML safely."""

import re
from collections.abc import Iterator
from typing import Any

from lxml import etree

from .text import TextFile, fault

Element = Any
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"

_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
# Translation tools write these although XML forbids them, raw or as references.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_FORBIDDEN_REFERENCE = re.compile(
    r"&#(?:x0*(?:[0-8bcef]|1[0-9a-f]|fff[ef])|0*(?:[0-8]|1[124-9]|2[0-9]|3[01]));", re.IGNORECASE
)
_CHUNK = 1 << 20


def xml_safe(text: str) -> str:
    return _FORBIDDEN.sub(lambda match: " " if match[0].isspace() else "", text)


def local_name(element: Element) -> str:
    """The tag without its namespace; empty for a comment or an entity."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def elements(file: TextFile, *names: str) -> Iterator[Element]:
    """Yield each named element once it is complete, and then free it."""
    text = file.text
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    text = _FORBIDDEN_REFERENCE.sub("", xml_safe(text))
    tags = [f"{{*}}{name}" for name in names]
    safety: dict[str, Any] = {"resolve_entities": "internal", "no_network": True}
    parser: Any = etree.XMLPullParser(["end"], tag=tags, **safety)
    try:
        for start in range(0, len(text) + _CHUNK, _CHUNK):
            if start < len(text):
                parser.feed(text[start : start + _CHUNK])
            else:
                parser.close()
            for _, element in parser.read_events():
                yield element
                element.clear()
                while element.getprevious() is not None and element.getparent() is not None:
                    del element.getparent()[0]
    except etree.XMLSyntaxError as error:
        reason = re.sub(r",? line \d+, column \d+.*", "", error.msg, flags=re.DOTALL).strip()
        raise fault(file.path, error.lineno, f"the XML is broken or cut off ({reason}).") from None


def add(parent: Element, tag: str, text: str | None = None, **attributes: str) -> Element:
    """Append an element. The attribute `lang` becomes `xml:lang`."""
    named = {XML_LANG if key == "lang" else key: value for key, value in attributes.items()}
    element = etree.SubElement(parent, tag, named)
    element.text = text and xml_safe(text)
    return element


def serialise(root: Element, doctype: Any = None) -> str:
    body: Any = etree.tostring(root, encoding="unicode", pretty_print=True, doctype=doctype)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}'
