"""Joining the lines of a PDF into paragraphs, also across columns and pages."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from itertools import groupby, pairwise

import regex

from ....reporting import counted, logger
from ...base import DocumentFormat, Sign
from ...files import fault, shown
from ...text.decoding import TextFile
from ..line_ends import FINISHED, UNSPACED, LineEnds
from ..paragraphs import RAISED, Paragraph, n_letters, running_text
from .lines import Line, Printed, read_lines
from .links import bare_address
from .pages import parts_of, usual_size, without_note_mark, without_running_heads

_BULLET = re.compile(r"[•◦▪▫■□●○‣⁃∙·\uf000-\uf0ff]\s*|[-–—*]\s+")
_ITEM = re.compile(r"(\d{1,3}|[a-z]|[ivx]{1,4})[.)]\s+")
# The dots that lead to a page's number in a table of contents.
_LEADER = re.compile(
    r"(?<![.·…\s])(?:\s?[.·…_]){4,}+\s*+(?:\d{1,4}|[ivxlc]{1,7})?$|^(?:[.·…]\s?){4,}+\d*$"
)
_UNREADABLE = regex.compile(r"[\p{Cc}\p{Co}\ufffd]")
_SAME_SIZE = 0.12  # code within a line may be that much smaller
_HEADING = 1.1  # times the usual size
_PARAGRAPH_GAP = 1.25  # times the usual distance between lines
_MOST_INDENT = 3  # times the size
_LONGEST_HEADING, _SHORTEST_COLUMN = 150, 20  # in characters
_ENDING = 9  # characters that show whether a sentence is finished
_ADDRESS = re.compile(r" ?\(((?:https?|ftp|mailto):[^()]{1,500})\)(?: (?=[.,;:)]))?")


def _leading(lines: Sequence[Line]) -> float:
    """The usual distance between the lines of a paragraph, in times their size."""
    steps = (
        round((b.y - a.y) / a.font.size, 1)
        for a, b in pairwise(lines)
        if not FINISHED.search(a.text[-_ENDING:])
    )
    return next(iter(Counter(step for step in steps if 0.8 < step < 3).most_common(1)), (1.2,))[0]


def _blocks(lines: Sequence[Line], leading: float) -> Iterator[list[Line]]:
    """Lines that stand close below each other."""
    block: list[Line] = []
    for line in lines:
        if block:
            last = block[-1]
            step, is_under = (
                (line.y - last.y) / last.font.size,
                line.left < last.right and last.left < line.right,
            )
            if not (line.page == last.page and is_under and 0 < step < _PARAGRAPH_GAP * leading):
                yield block
                block = []
        block.append(line)
    yield from [block] * bool(block)


def _is_full(line: Line, following: Line, margin: float) -> bool:
    """Whether the next line's first word would not have fitted."""
    word = following.text[0] if UNSPACED.match(following.text) else following.text.split()[0]
    width = (following.right - following.left) * (len(word) + 1) / len(following.text)
    return line.right + width + line.font.size > margin


def _continues(line: Line, following: Line, margin: float, *, is_below: bool) -> bool:
    """Return whether the following line continues the same paragraph.

    margin: The right margin of the first line's block.
    is_below: Whether the following line is in that block too.
    """
    is_open, is_full = not FINISHED.search(line.text[-_ENDING:]), _is_full(line, following, margin)
    runs_on = is_open and (following.text[0].islower() or line.text.endswith("-"))
    is_alike = abs(following.font.size / line.font.size - 1) < _SAME_SIZE
    if (
        not is_alike
        or _LEADER.search(line.text)
        or (
            _BULLET.match(following.text)
            and not (following.text[0] in "–—" and is_open and is_full)
        )
    ):
        return False
    if _ITEM.match(following.text) or line.font.is_bold != following.font.is_bold:
        return is_open and is_full and is_below and (runs_on or not line.font.is_bold)
    if not is_below:
        # Only a new column or page goes on, and the cells of a table are no columns.
        is_wide = len(line.text) > _SHORTEST_COLUMN and (
            following.page > line.page or following.y < line.y - 3 * line.font.size
        )
        is_broken = line.text.endswith("-") and following.text[0].islower()
        return is_broken or (
            is_wide and (runs_on or (is_open and is_full and following.font == line.font))
        )
    is_indented = following.left - line.left > line.font.size / 2
    return runs_on or (is_full and (is_open or not is_indented))


def _margins(blocks: Sequence[list[Line]]) -> Iterator[float]:
    """Yield each block's right margin. A single line takes that of a block above it."""
    widest, above = max((x.right for block in blocks for x in block), default=0), list[Line]()
    for block in blocks:
        above, first = block if len(block) > 1 else above, block[0]
        is_under = above and abs(above[-1].left - first.left) < _MOST_INDENT * first.font.size
        yield max(line.right for line in above) if is_under or above is block else widest


def _paragraphs(lines: Sequence[Line], leading: float) -> Iterator[list[Line]]:
    held, held_margin, blocks = list[Line](), 0.0, list(_blocks(lines, leading))
    for block, margin in zip(blocks, _margins(blocks), strict=True):
        for n, line in enumerate(block):
            if held and not _continues(held[-1], line, held_margin, is_below=n > 0):
                yield held
                held = []
            held.append(line)
            held_margin = margin
    yield from [held] * bool(held)


def _notes(lines: Sequence[Line]) -> Iterator[list[Line]]:
    held: list[Line] = []
    for line in lines:
        bare, has_mark = without_note_mark(line)
        # Any line may start with a number, but a note's own is raised, or follows a finished one.
        is_raised = RAISED in line.text[:2]
        if has_mark and (is_raised or not held or FINISHED.search(held[-1].text[-_ENDING:])):
            yield from [held] * bool(held)
            held, line = [], bare
        held += [line] * bool(line.text)
    yield from [held] * bool(held)


def _paragraph(lines: Sequence[Line], ends: LineEnds, size: float, linked: Set[str]) -> Paragraph:
    texts = [_LEADER.sub("", line.text) for line in lines]
    if marker := _BULLET.match(texts[0]) or _ITEM.match(texts[0]):
        texts[0] = texts[0][marker.end() :]
    text = ends.join([text for text in texts if text.strip()])
    # For print, a link's address is put in brackets after its words. It is no part of the sentence.
    text = running_text([_ADDRESS.sub(lambda x: x[0] * (bare_address(x[1]) not in linked), text)])
    font, pages, n_before = lines[0].font, [], 0
    for page, own in groupby(zip(lines, texts, strict=True), lambda x: x[0].page):
        pages.append((n_before, page))
        n_before += sum(n_letters(text) for _, text in own)
    stands_out = font.size > _HEADING * size or all(line.font.is_bold for line in lines)
    is_heading = stands_out and len(text) < _LONGEST_HEADING and not text.endswith((".", "。"))
    return Paragraph(text, is_heading, pages=tuple(pages))


def _page_ranges(numbers: Sequence[int]) -> str:
    """Format ascending numbers as in "2, 5-7"."""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda x: x[1] - x[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


class Pdf(DocumentFormat):
    """Tables and footnotes come after the text, since a translation's pages break elsewhere."""

    suffixes, sign = (".pdf",), Sign.FIRST_BYTES

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return file.head.startswith(b"%PDF-")

    def _readable(self) -> Printed:
        printed, path = read_lines(self.file), self.file.path
        pages = printed.pages
        text = "".join(line.text for page in pages for line in page)
        advice = "Give it a text layer by OCR first."
        if not any(map(str.isalpha, text)):
            raise fault(path, None, f"this PDF has no text, so it is probably a scan. {advice}")
        if 2 * len(_UNREADABLE.findall(text)) > len(text):
            raise fault(path, None, f"this PDF's fonts don't say which letters they show. {advice}")
        return printed

    def paragraphs(self) -> Iterator[Paragraph]:
        pages, linked = self._readable()
        size = usual_size(pages)
        pages = without_running_heads(pages)  # a scan may be stamped with a page number
        if blank := [number for number, page in enumerate(pages, 1) if not page]:
            logger.warning(
                f"{shown(self.file.path)}: skipped {counted(len(blank), 'page')} without text: "
                f"{_page_ranges(blank)}. A scanned page needs OCR first."
            )
        parts = [parts_of(page, size) for page in pages]
        body, cells, notes = ([line for part in parts for line in part[k]] for k in (0, 1, 2))
        ends = LineEnds([line.text for line in body + cells + notes], self.file.languages[0])
        # Code listings are no running text, unless all of it is set so.
        has_listings = 2 * sum(line.font.is_monospaced for line in body + cells) < len(body + cells)
        leading = _leading(body or cells)
        for lines in (*_paragraphs(body, leading), *_paragraphs(cells, leading), *_notes(notes)):
            is_listing = has_listings and all(line.font.is_monospaced for line in lines)
            if not is_listing and (paragraph := _paragraph(lines, ends, size, linked)).text:
                yield paragraph
