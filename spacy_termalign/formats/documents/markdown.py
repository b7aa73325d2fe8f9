"""CommonMark with tables, read as the HTML that it stands for."""

import re
from collections.abc import Iterator

from ..text import TextFile
from .html import paragraphs_of
from .paragraphs import Paragraph

_FRONT_MATTER = re.compile(r"\A---\n[\w-]+:.*?\n(---|\.\.\.)\n", re.DOTALL)


def read_markdown(file: TextFile) -> Iterator[Paragraph]:
    from markdown_it import MarkdownIt

    text = _FRONT_MATTER.sub("", "\n".join(file.lines()) + "\n")
    return paragraphs_of(MarkdownIt().enable(["table", "strikethrough"]).render(text))
