"""CommonMark with tables, read as the HTML that it stands for."""

import re
from collections.abc import Iterator
from textwrap import dedent

from ..base import DocumentFormat
from ..text.decoding import TextFile
from .html import LINE_ATTRIBUTE, paragraphs_of
from .paragraphs import Paragraph

_FRONT_MATTER = re.compile(r"\A---\n[\w-]+:.*?\n(---|\.\.\.)\n", re.DOTALL)
# MkDocs indents the body of a box, which CommonMark would take for a listing.
_ADMONITION = re.compile(
    r'^[!?]{3}\+? [\w ]+(?:"(.*)")? *\n((?:(?: {4}.*|\t.*| *)\n)*)', re.MULTILINE
)
_CALLOUT = re.compile(r"^(> *)\[![A-Za-z]+\]|^:::+\w*", re.MULTILINE)


def _unboxed(box: re.Match[str]) -> str:
    """Its title becomes a heading, and every line stays where it is."""
    return f"###### {box[1] or ''}\n{dedent(box[2])}"


class Markdown(DocumentFormat):
    suffixes = ".md", ".markdown"

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return False  # any text would pass

    def paragraphs(self) -> Iterator[Paragraph]:
        from markdown_it import MarkdownIt

        text = _FRONT_MATTER.sub(
            lambda m: "\n" * m[0].count("\n"), "\n".join(self.file.lines()) + "\n"
        )
        text = _CALLOUT.sub(r"\1", _ADMONITION.sub(_unboxed, text))
        parser = MarkdownIt().enable(["table", "strikethrough"])
        tokens = parser.parse(text)
        for token in tokens:
            if token.map and token.nesting == 1:
                token.attrSet(LINE_ATTRIBUTE, token.map[0] + 1)
        return paragraphs_of(
            self.file.path, parser.renderer.render(tokens, parser.options, {}), marks_lines=True
        )
