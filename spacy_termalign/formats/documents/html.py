"""HTML: each block is a paragraph. Scripts, styles and code listings are no running text."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lxml import etree

from ..base import DocumentFormat
from ..files import fault
from ..text.decoding import TextFile
from .paragraphs import LOWERED, RAISED, Paragraph, running_text

LINE_ATTRIBUTE = "data-line"
_HEADINGS = {"title", "h1", "h2", "h3", "h4", "h5", "h6"}
_BLOCKS = _HEADINGS | {
    *("address", "article", "aside", "blockquote", "body", "button", "caption", "dd", "details"),
    *("div", "dl", "dt", "fieldset", "figcaption", "figure", "footer", "form", "header", "hr"),
    *("legend", "li", "main", "nav", "ol", "option", "p", "pre", "section", "summary", "table"),
    *("td", "th", "tr", "ul"),
}
_SKIPPED = {"script", "style", "template", "noscript", "pre", "svg", "math", "rt", "rp"}
# Between two such characters a line break is no space.
_UNSPACED_BREAK = re.compile(
    r"(?<=[\u3000-\u9fff\uff00-\uffef])[^\S\n]*+\n\s*+(?=[\u3000-\u9fff\uff00-\uffef])"
)


def _parse(path: Path, html: str) -> Any:
    """None if it has no element."""
    parser: Any = etree.HTMLParser(
        encoding="utf-8", huge_tree=True, remove_comments=True, remove_pis=True
    )
    # The parser would stop at the first end of a page, though some files go on.
    html = re.sub(r"</(html|body)\s*>", "<p>", html, flags=re.IGNORECASE)
    root = etree.fromstring(html.encode(errors="replace") or b" ", parser)
    if root is not None and (fatal := parser.error_log.filter_from_fatals()):
        raise fault(path, fatal[0].line, "its elements are nested too deeply to be read.")
    return root


class _Paragraphs:
    """Collects the paragraphs of a parsed page.

    marks_lines: Whether it was converted from another file, whose lines are in `LINE_ATTRIBUTE`.
    """

    def __init__(self, marks_lines: bool) -> None:
        self._marks_lines, self._line = marks_lines, 1
        self._pieces: list[str] = []
        self._first_line: int | None = None  # where the paragraph's text starts
        self._in_heading = False

    def _add(self, text: str | None) -> None:
        if text and self._first_line is None and text.strip():
            n_blank = text.count("\n", 0, len(text) - len(text.lstrip()))
            self._first_line = self._line + n_blank * (not self._marks_lines)
        self._pieces.append(text or "")
        self._line += (text or "").count("\n") * (not self._marks_lines)

    def _ended(self) -> Iterator[Paragraph]:
        if text := running_text([_UNSPACED_BREAK.sub("", "".join(self._pieces))]):
            yield Paragraph(text, self._in_heading, self._first_line)
        self._pieces, self._first_line = [], None

    def _open(self, element: Any) -> None:
        marked = element.get(LINE_ATTRIBUTE, "") if self._marks_lines else str(element.sourceline)
        self._line = max(self._line, int(marked) if marked.isdecimal() else 0)
        before = element.getprevious()
        is_in_menu = (
            element.tag == "a" and before is not None and before.tag == "a" and not before.tail
        )
        self._pieces.append(
            " " * (element.tag in ("br", "img") or is_in_menu) + RAISED * (element.tag == "sup")
        )

    def of(self, root: Any) -> Iterator[Paragraph]:
        walk: Any = etree.iterwalk(root, ("start", "end"))
        for event, element in walk:
            if element.tag in _BLOCKS:
                yield from self._ended()
                self._in_heading = event == "start" and element.tag in _HEADINGS
            if event == "end":
                self._pieces.append(LOWERED * (element.tag == "sup"))
                self._add(element.tail)
            elif element.tag in _SKIPPED:
                walk.skip_subtree()
            else:
                self._open(element)
                self._add(element.text)
        yield from self._ended()


def paragraphs_of(path: Path, html: str, *, marks_lines: bool = False) -> Iterator[Paragraph]:
    root = _parse(path, html)
    return iter(()) if root is None else _Paragraphs(marks_lines).of(root)


class Html(DocumentFormat):
    suffixes = ".html", ".htm", ".xhtml"

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return bool(re.match(r"\s*<(!doctype html|html)\b", file.start, re.IGNORECASE))

    def paragraphs(self) -> Iterator[Paragraph]:
        return paragraphs_of(self.file.path, self.file.text)
