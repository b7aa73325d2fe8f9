"""What every reader of documents gives."""

import re
from typing import NamedTuple

from ..text.decoding import clean

# Readers put these around raised text. They are no characters, so no document has them.
RAISED, LOWERED = "\ufdd0", "\ufdd1"
# A raised number after a word or a mark points to a note. After a unit, as in m2, it is a power.
# One that starts a paragraph numbers the note, and one in brackets or after a space is no power.
_NOTE_MARK = re.compile(
    rf"(?:^|(?<=[^\W\d]{{3}})|(?<=[.,;:!?)»«”\"]))\s*+{RAISED}[\d\s,*†\[\]]*+{LOWERED}"
    rf"|{RAISED}(?:\[\d+\]\s*| \d{{1,3}}(?={LOWERED}(?!\w))){LOWERED}"
)


class Paragraph(NamedTuple):
    """A paragraph or a heading of a document, as plain text.

    line: Where it starts in its file, from 1, if that format has lines.
    pages: If the format has pages, an (offset, page number) for each page that it stands on. The
        offset is the `n_letters` of the paragraph's text before that page.
    """

    text: str
    is_heading: bool = False
    line: int | None = None
    pages: tuple[tuple[int, int], ...] = ()


def n_letters(text: str) -> int:
    """Count letters and digits, which splitting a text and joining it again does not change."""
    return sum(map(str.isalnum, text))


def running_text(pieces: list[str]) -> str:
    """Join the pieces of a paragraph into clean text, without the marks of footnotes."""
    return clean(re.sub(f"[{RAISED}{LOWERED}]", "", _NOTE_MARK.sub("", "".join(pieces))))
