"""HTML: each block is a paragraph. Scripts, styles and code listings are no running text."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser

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
    r"(?<=[\u3000-\u9fff\uff00-\uffef])\s*\n\s*(?=[\u3000-\u9fff\uff00-\uffef])"
)


class _Parser(HTMLParser):
    def __init__(self, marks_lines: bool) -> None:
        super().__init__()
        self._marks_lines, self._marked_line = marks_lines, 1
        self._line: int | None = None  # where the paragraph's text starts
        self.paragraphs: list[Paragraph] = []
        self._pieces: list[str] = []
        self._skipped: list[str] = []
        self._in_heading = False
        self._just_closed = ""

    def end_paragraph(self) -> None:
        if text := running_text([_UNSPACED_BREAK.sub("", "".join(self._pieces))]):
            self.paragraphs.append(Paragraph(text, self._in_heading, self._line))
        self._pieces, self._line = [], None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _BLOCKS and not self._skipped:
            self.end_paragraph()
            self._in_heading = tag in _HEADINGS
        if self._marks_lines and (line := dict(attrs).get(LINE_ATTRIBUTE) or "").isdecimal():
            self._marked_line = int(line)
        if tag in _SKIPPED:
            self._skipped.append(tag)
        elif tag in ("br", "img") or tag == self._just_closed == "a":
            self._pieces.append(" ")
        elif tag == "sup":
            self._pieces.append(RAISED)

    def handle_endtag(self, tag: str) -> None:
        self._just_closed = tag
        self._pieces.append(LOWERED * (tag == "sup"))
        # The end tags of ruby annotations may be left out.
        if tag in self._skipped or tag == "ruby":
            self._skipped = [x for x in self._skipped if x not in (tag, "rt", "rp")]
        elif tag in _BLOCKS and not self._skipped:
            self.end_paragraph()
            self._in_heading = False

    def handle_data(self, data: str) -> None:
        self._just_closed = ""
        if not self._skipped:
            self._pieces.append(data)
            if self._line is None and (text := data.lstrip()):
                own = self.getpos()[0] + data.count("\n", 0, len(data) - len(text))
                self._line = self._marked_line if self._marks_lines else own


def paragraphs_of(html: str, *, marks_lines: bool = False) -> Iterator[Paragraph]:
    """marks_lines: Whether it was made of another file, whose lines its blocks name."""
    parser = _Parser(marks_lines)
    parser.feed(html)
    parser.close()
    parser.end_paragraph()
    return iter(parser.paragraphs)


def read_html(file: TextFile) -> Iterator[Paragraph]:
    return paragraphs_of(file.text)
