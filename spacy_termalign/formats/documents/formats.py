"""Which reader a document needs."""

import re
from collections.abc import Callable, Iterator

from ..text.decoding import TextFile
from .docx import read_docx
from .html import read_html
from .markdown import read_markdown
from .paragraphs import Paragraph
from .plain import read_plain
from .subtitles import TIMING, read_subtitles

DocumentReader = Callable[[TextFile], Iterator[Paragraph]]

DOCUMENT_READERS: dict[str, DocumentReader] = {
    ".txt": read_plain,
    **dict.fromkeys((".md", ".markdown"), read_markdown),
    **dict.fromkeys((".html", ".htm", ".xhtml"), read_html),
    **dict.fromkeys((".srt", ".vtt"), read_subtitles),
    ".docx": read_docx,
}


def sniffed_reader(file: TextFile) -> DocumentReader | None:
    """For a file that would pass for plain text by its name."""
    start = file.start.lstrip()
    if re.match(r"<(!doctype html|html)\b", start, re.IGNORECASE):
        return read_html
    has_cue = any(map(TIMING.match, start.splitlines()[:2]))
    return read_subtitles if has_cue or start.startswith("WEBVTT") else None
