"""Plain text, with a paragraph on each line or hard-wrapped."""

import re
from collections.abc import Iterator
from itertools import pairwise

from rich.cells import cell_len

from ..base import DocumentFormat
from ..text.decoding import TextFile, clean
from .line_ends import FINISHED, UNSPACED, LineEnds
from .paragraphs import Paragraph

_ITEM = re.compile(r"[-*•‣◦]\s|\d{1,3}[.)]\s|\d+(\.\d+)+\.?\s|[a-z]\)\s")
_NUMBERED = re.compile(r"\d{1,2}(\.\d+)*\.?\s+\S")
_UNDERLINE = re.compile(r"([-=~*_])\1{2,}")
_NARROWEST, _WIDEST, _LONGEST_HEADING = 30, 160, 80
# A line is full if the next word would have taken it past this share of the width.
_FULL = 0.85


def _is_full(line: str, following: str, width: float) -> bool:
    word = following[0] if UNSPACED.match(following) else following.split()[0]
    return cell_len(f"{line} {word}") > _FULL * width


def _wrap_width(lines: list[str]) -> float:
    """The width at which the lines were wrapped, or infinity if they were not."""
    neighbours = [(a, b) for a, b in pairwise(lines) if a and b]
    width = sorted(map(cell_len, filter(None, lines)))[-1 - sum(map(bool, lines)) // 20]
    full = [a for a, b in neighbours if _is_full(a, b, width)]
    n_open = sum(not FINISHED.search(line) for line in full)
    is_wrapped = 2 * len(full) >= len(neighbours) and 2 * n_open >= len(full) > 0
    return width if is_wrapped and _NARROWEST <= width <= _WIDEST else float("inf")


def _continues(line: str, following: str, width: float) -> bool:
    if not line or not following or _UNDERLINE.fullmatch(line) or _UNDERLINE.fullmatch(following):
        return False
    is_open, is_full = not FINISHED.search(line), _is_full(line, following, width)
    if _ITEM.match(following):  # or a number that happens to start the line
        return is_open and is_full and following[0].isdigit() and not _ITEM.match(line)
    return is_full or (is_open and following[0].islower())


class PlainText(DocumentFormat):
    """The reader for a document that is in no other format."""

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return False

    def paragraphs(self) -> Iterator[Paragraph]:
        # A soft hyphen at the end of a line is a visible one.
        lines = [clean(re.sub("\xad\\s*$", "-", line)) for line in self.file.lines()]
        if not any(lines):
            return
        width, held = _wrap_width(lines), []
        ends = LineEnds(lines, self.file.languages[0])
        for number, (line, following) in enumerate(pairwise([*lines, ""]), 1):
            held.append(line)
            if not _continues(line, following, width):
                text, first, held = ends.join(held), number + 1 - len(held), []
                is_title = (
                    _NUMBERED.match(text)
                    and len(text) <= _LONGEST_HEADING
                    and not FINISHED.search(text)
                )
                if text and not _UNDERLINE.fullmatch(text):
                    yield Paragraph(text, bool(is_title or _UNDERLINE.fullmatch(following)), first)
