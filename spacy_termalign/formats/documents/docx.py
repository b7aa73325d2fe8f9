"""Word documents: the body with its tables and text boxes, and then the notes.

Tracked changes count as accepted. Hidden text, headers, footers and comments are left out.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator

from lxml import etree

from ..base import DocumentFormat, Sign
from ..files import ZIP_FAULTS, ZIP_MARK, damaged, fault
from ..text.decoding import TextFile
from ..xml.elements import Element
from .paragraphs import LOWERED, RAISED, Paragraph, running_text

_CHARACTERS = {"tab": " ", "ptab": " ", "br": " ", "cr": " ", "noBreakHyphen": "-"}
_HEADING_STYLE = re.compile(r"heading \d|title", re.IGNORECASE)
_LONGEST_INHERITANCE = 20  # of styles; and a circle must end


def _attribute(element: Element | None, name: str) -> str:
    values = element.attrib.items() if element is not None else ()
    return next((str(value) for key, value in values if str(key).endswith(f"}}{name}")), "")


def _value(element: Element, path: str) -> str:
    return _attribute(element.find(path), "val")


def _has_outline_level(element: Element) -> bool:
    return _value(element, "{*}pPr/{*}outlineLvl") not in ("", "9")  # 9 is body text


def _vanishes(element: Element) -> bool | None:
    """Return whether a run, a style or a paragraph's mark is hidden, or None if it doesn't say."""
    mark = element.find("{*}rPr/{*}vanish")
    return None if mark is None else _attribute(mark, "val") not in ("0", "false", "off")


class _Styles:
    def __init__(self, root: Element) -> None:
        self._by_id = {_attribute(style, "styleId"): style for style in root.iter("{*}style")}

    def _lineage(self, style_id: str) -> Iterator[Element]:
        for _ in range(_LONGEST_INHERITANCE):
            if not style_id or (style := self._by_id.get(style_id)) is None:
                return
            yield style
            style_id = _value(style, "{*}basedOn")

    def is_heading(self, style_id: str) -> bool:
        """A style's id is in the author's language, and its name is not."""
        style = next(self._lineage(style_id), None)
        return style is not None and (
            bool(_HEADING_STYLE.fullmatch(_value(style, "{*}name"))) or _has_outline_level(style)
        )

    def _hides(self, style_id: str) -> bool:
        return next((x for x in map(_vanishes, self._lineage(style_id)) if x is not None), False)

    def is_hidden(self, run: Element, paragraph_style: str) -> bool:
        """The run's own setting wins. Two styles that both hide it cancel out, as in Word."""
        if (own := _vanishes(run)) is not None:
            return own
        return self._hides(_value(run, "{*}rPr/{*}rStyle")) != self._hides(paragraph_style)


def _parse(archive: zipfile.ZipFile, name: str) -> Element:
    if name not in archive.namelist():
        return etree.Element("missing")
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    root = etree.fromstring(archive.read(name), parser)
    # A fallback repeats what stands beside it, and a ruby text is a reading aid.
    etree.strip_elements(root, "{*}Fallback", "{*}rt")
    return root


def _related(archive: zipfile.ZipFile, part: str, kind: str, usual_name: str) -> str:
    """The name of a part that another refers to. Word Online calls the main one "document2"."""
    folder, name = posixpath.split(part)
    for link in _parse(archive, posixpath.join(folder, "_rels", f"{name}.rels")):
        if link.get("Type", "").endswith(f"/{kind}"):
            return posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip(
                "/"
            )
    return posixpath.join(folder, usual_name)


def _text(element: Element, styles: _Styles, paragraph_style: str) -> Iterator[str]:
    for child in element.iterchildren("{*}*"):
        name = etree.QName(child).localname
        if name == "t":
            yield child.text or ""
        elif name in ("p", "pPr", "del", "moveFrom"):  # a text box comes on its own
            continue
        elif name != "r" or not styles.is_hidden(child, paragraph_style):
            is_raised = _value(child, "{*}rPr/{*}vertAlign") == "superscript"
            yield RAISED if is_raised else _CHARACTERS.get(name, "")
            yield from _text(child, styles, paragraph_style)
            yield LOWERED * is_raised


def _runs_on(paragraph: Element, styles: _Styles, style: str) -> bool:
    """Whether its mark is deleted or hidden, so that the next paragraph continues it."""
    mark, following = paragraph.find("{*}pPr"), next(paragraph.itersiblings("{*}p", "{*}tbl"), None)
    if mark is None or following is None or etree.QName(following).localname != "p":
        return False
    is_deleted = any(mark.find(f"{{*}}rPr/{{*}}{x}") is not None for x in ("del", "moveFrom"))
    return is_deleted or styles.is_hidden(mark, style)


def _paragraphs(part: Element, styles: _Styles) -> Iterator[Paragraph]:
    held: dict[Element, list[str]] = {}  # by parent, since a text box may come in between
    for paragraph in part.iter("{*}p"):
        if next(paragraph.iterancestors("{*}del", "{*}moveFrom"), None) is not None:
            continue
        style = _value(paragraph, "{*}pPr/{*}pStyle")
        held.setdefault(paragraph.getparent(), []).extend(_text(paragraph, styles, style))
        if not _runs_on(paragraph, styles, style) and (
            text := running_text(held.pop(paragraph.getparent()))
        ):
            yield Paragraph(text, styles.is_heading(style) or _has_outline_level(paragraph))


class Docx(DocumentFormat):
    suffixes, sign = (".docx",), Sign.FIRST_BYTES

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return (
            file.head.startswith(ZIP_MARK)
            and "word/document.xml" in file.open_zip("zip")[0].namelist()
        )

    def paragraphs(self) -> Iterator[Paragraph]:
        archive, _ = self.file.open_zip("DOCX")
        try:
            main = _related(archive, "", "officeDocument", "word/document.xml")
            archive.getinfo(main)
            names = [
                _related(archive, main, x, f"{x}.xml") for x in ("styles", "footnotes", "endnotes")
            ]
            styles, *notes, body = (_parse(archive, name) for name in (*names, main))
        except (*ZIP_FAULTS, OSError, KeyError, etree.XMLSyntaxError):
            raise fault(self.file.path, None, damaged("DOCX")) from None
        for part in (body, *notes):
            yield from _paragraphs(part, _Styles(styles))
