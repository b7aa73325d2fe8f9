"""CommonMark with tables, read as the HTML that it stands for."""

import re
from collections.abc import Iterator
from textwrap import dedent

from ..text.decoding import TextFile
from .html import paragraphs_of
from .paragraphs import Paragraph

_FRONT_MATTER = re.compile(r"\A---\n[\w-]+:.*?\n(---|\.\.\.)\n", re.DOTALL)
# MkDocs indents the body of a box, which CommonMark would take for a listing.
_ADMONITION = re.compile(
    r'^[!?]{3}\+? [\w ]+(?:"(.*)")? *\n((?:(?: {4}.*|\t.*| *)\n)*)', re.MULTILINE
)
_CALLOUT = re.compile(r"^(> *)\[![A-Za-z]+\]|^:::+\w*", re.MULTILINE)


def read_markdown(file: TextFile) -> Iterator[Paragraph]:
    from markdown_it import MarkdownIt

    text = _FRONT_MATTER.sub("", "\n".join(file.lines()) + "\n")
    text = _CALLOUT.sub(r"\1", _ADMONITION.sub(lambda m: f"\n{m[1] or ''}\n\n{dedent(m[2])}", text))
    return paragraphs_of(MarkdownIt().enable(["table", "strikethrough"]).render(text))
