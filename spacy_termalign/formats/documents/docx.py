"""Word documents: the body with its tables and text boxes, and then the notes.

Tracked changes count as accepted. Hidden text, headers, footers and comments are left out.
"""

import re
import zipfile
import zlib
from collections.abc import Iterator

from lxml import etree

from ..files import fault, office_file
from ..text.decoding import TextFile
from .paragraphs import LOWERED, RAISED, Paragraph, running_text

_PARTS = "word/document.xml", "word/footnotes.xml", "word/endnotes.xml"
_CHARACTERS = {"tab": " ", "ptab": " ", "br": " ", "cr": " ", "noBreakHyphen": "-"}
_HEADING_STYLE = re.compile(r"heading \d|title", re.IGNORECASE)


def _value(element: etree._Element | None) -> str:
    values = element.attrib.items() if element is not None else ()
    return next((str(value) for key, value in values if str(key).endswith("}val")), "")


def _has_outline_level(element: etree._Element) -> bool:
    return _value(element.find("{*}pPr/{*}outlineLvl")) not in ("", "9")  # 9 is body text


def _is_hidden(run: etree._Element) -> bool:
    mark = run.find("{*}rPr/{*}vanish")
    return mark is not None and _value(mark) not in ("0", "false")


def _parse(archive: zipfile.ZipFile, name: str) -> etree._Element:
    if name not in archive.namelist():
        return etree.Element("missing")
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    root = etree.fromstring(archive.read(name), parser)
    # A fallback repeats what stands beside it, and a ruby text is a reading aid.
    etree.strip_elements(root, "{*}Fallback", "{*}del", "{*}moveFrom", "{*}rt")
    return root


def _text(element: etree._Element) -> Iterator[str]:
    for child in element.iterchildren("{*}*"):
        name = etree.QName(child).localname
        if name == "t":
            yield child.text or ""
        elif _value(child.find("{*}rPr/{*}vertAlign")) == "superscript" and name == "r":
            yield from (RAISED, *_text(child), LOWERED)
        elif name not in ("p", "pPr") and not _is_hidden(child):  # a text box comes on its own
            yield _CHARACTERS.get(name, "")
            yield from _text(child)


def read_docx(file: TextFile) -> Iterator[Paragraph]:
    try:
        with zipfile.ZipFile(office_file(file.path, "DOCX")) as archive:
            archive.getinfo(_PARTS[0])
            styles, *parts = (_parse(archive, name) for name in ("word/styles.xml", *_PARTS))
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, etree.XMLSyntaxError):
        raise fault(
            file.path, None, "this is no DOCX file, or it is damaged or encrypted."
        ) from None
    # A style's id is in the author's language, and its name is not.
    headings = {
        value
        for style in styles.iter("{*}style")
        if _HEADING_STYLE.fullmatch(_value(style.find("{*}name"))) or _has_outline_level(style)
        for key, value in style.attrib.items()
        if str(key).endswith("}styleId")
    }
    for paragraph in (p for part in parts for p in part.iter("{*}p")):
        if text := running_text(list(_text(paragraph))):
            style = _value(paragraph.find("{*}pPr/{*}pStyle"))
            yield Paragraph(text, style in headings or _has_outline_level(paragraph))
