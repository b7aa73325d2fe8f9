"""The running text of each page, in the order of reading: without heads, tables and notes."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby

from ..paragraphs import LOWERED, RAISED
from .lines import Line

Page = list[Line]

_EDGE_ROWS = 2  # at the top and at the bottom, that may be running heads
_SAME_HEIGHT = 2  # points
_PAGE_NUMBER = re.compile(
    r"[\W_]*(\d{1,4}|[ivxlc]{1,7}|(\w+ )?\d{1,4}( \w+ | ?/ ?)\d{1,4})[\W_]*", re.IGNORECASE
)
_NOTE_START = re.compile(
    rf"\d?{RAISED}[^{LOWERED}]{{1,4}}{LOWERED}\d?|(\d{{1,3}}|[*†‡])[.)]?(\s|$|(?=[^\W\d]))"
)
_TABLE_ROWS = 3  # the fewest rows that make a table
_TABLE_LINES = 200  # how many of a table's last lines are searched for its left edge
_ROW_GAP, _CELL_INDENT = 2, 3  # times the size
_NARROW = 0.25  # of the page's text
_SMALL = 0.95  # of the usual size, from which down a line may be a note
# A column needs at least this many lines that each fill this share of its width.
_COLUMN_LINES, _FULL = 3, 0.75


def usual_size(pages: Sequence[Page]) -> float:
    sizes = Counter[float]()
    for line in (line for page in pages for line in page):
        sizes[line.font.size] += len(line.text)
    return sizes.most_common(1)[0][0]


def _level(line: Line) -> int:
    return round(line.y / _SAME_HEIGHT)


def _rows(page: Page) -> list[list[Line]]:
    """The lines at each height, from the top."""
    return [list(row) for _, row in groupby(sorted(page, key=_level), _level)]


def _signs(row: Sequence[Line]) -> set[object]:
    """What another page's head would share with it: its words, or the offset of its page number."""
    ends = (word for line in row for word in (line.text.split()[0], line.text.split()[-1]))
    offsets = {int(word) - row[0].page for word in ends if word.isdecimal() and len(word) < 5}
    return {*(re.sub(r"\d+", "0", line.text) for line in row), *offsets}


def without_running_heads(pages: Sequence[Page]) -> list[Page]:
    """Return the pages without their headers, footers and page numbers.

    Those stand at one height on many pages, and mostly repeat there or count the pages.
    """
    by_level: defaultdict[int, list[list[Line]]] = defaultdict(list)
    for page in pages:
        rows = _rows(page)
        for row in rows[:_EDGE_ROWS] + rows[_EDGE_ROWS:][-_EDGE_ROWS:]:
            by_level[_level(row[0])].append(row)
    unwanted = set[Line]()
    for rows in by_level.values():
        signs = list(map(_signs, rows))
        counts = Counter(sign for own in signs for sign in own)
        if 2 * sum(any(counts[sign] > 1 for sign in own) for own in signs) > len(rows):
            unwanted.update(line for row in rows for line in row)
        unwanted.update(
            row[0] for row in rows if len(row) == 1 and _PAGE_NUMBER.fullmatch(row[0].text)
        )
    return [[line for line in page if line not in unwanted] for page in pages]


def _is_column(lines: Sequence[Line], width: float) -> bool:
    n_full = sum(line.right - line.left > _FULL * width for line in lines)
    return n_full >= max(_COLUMN_LINES, len(lines) / 2)


def _in_columns(page: Page) -> Page | None:
    """Return the lines of a page of two columns in reading order, or None for another page.

    Some programs draw the columns row by row. A line across both ends them.
    """
    if not page:
        return None
    left, right = min(line.left for line in page), max(line.right for line in page)
    middle, ordered = (left + right) / 2, list[Line]()
    has_columns = False
    for is_across, band in groupby(sorted(page, key=_level), lambda x: x.left < middle < x.right):
        lines = list(band)
        columns = [[line for line in lines if (line.left >= middle) == k] for k in (False, True)]
        if not is_across and all(_is_column(column, middle - left) for column in columns):
            lines, has_columns = columns[0] + columns[1], True
        ordered += lines
    return ordered if has_columns else None


def _extends_table(table: Page, row: Page, width: float) -> bool:
    """A line by itself may be the rest of a cell, but not one of the running text."""
    first, size = row[0], row[0].font.size
    is_cell = (
        len(row) > 1
        or first.left > min(line.left for line in table[-_TABLE_LINES:]) + _CELL_INDENT * size
        or first.right - first.left < _NARROW * width
    )
    return is_cell and first.y - table[-1].y < _ROW_GAP * size


def _split_off_tables(page: Page) -> tuple[Page, Page]:
    """The text, and the cells of tables, which have several rows of lines side by side."""
    width = max((x.right for x in page), default=0) - min((x.left for x in page), default=0)
    tables: list[Page] = [[]]
    for row in _rows(page):
        if tables[-1] and _extends_table(tables[-1], row, width):
            tables[-1] += row
        else:
            tables.append(row if len(row) > 1 else [])
    cells = {
        line
        for table in tables
        if sum(n > 1 for n in Counter(map(_level, table)).values()) >= _TABLE_ROWS
        for line in table
    }
    return [x for x in page if x not in cells], [x for x in page if x in cells]


def _split_off_notes(page: Page, size: float) -> tuple[Page, Page]:
    """The text and the footnotes, which are smaller, start with a mark, and have no text below."""
    lowest = max((line.y for line in page if line.font.size >= _SMALL * size), default=None)
    if lowest is None:
        return page, []
    below = [line for line in page if line.y > lowest + size]
    first = next((n for n, line in enumerate(below) if _NOTE_START.match(line.text)), len(below))
    notes = set(below[first:])
    return [line for line in page if line not in notes], below[first:]


def parts_of(page: Page, size: float) -> tuple[Page, Page, Page]:
    """Split a page into its running text, its tables and its footnotes.

    size: The document's usual font size.
    """
    columns = _in_columns(page)
    text, notes = _split_off_notes(columns or page, size)
    text, cells = (text, []) if columns else _split_off_tables(text)
    return text, cells, notes


def without_note_mark(line: Line) -> tuple[Line, bool]:
    """Return the line without a footnote's mark at its start, and whether it had one."""
    mark = _NOTE_START.match(line.text)
    return (line._replace(text=line.text[mark.end() :].strip()), True) if mark else (line, False)
