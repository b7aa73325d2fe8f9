"""Page layout: finding reading order, headers, footers, tables and footnotes in a PDF's lines."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby

from ..paragraphs import LOWERED, RAISED
from .lines import Line

Page = list[Line]

_EDGE_ROWS = 2  # this many rows at the top and at the bottom may be headers or footers
_SAME_HEIGHT = 2  # heights are rounded to this many points, to group lines into rows
_PAGE_NUMBER = re.compile(
    r"[\W_]*(\d{1,4}|[ivxlc]{1,7}|(\w+ )?\d{1,4}( \w+ | ?/ ?)\d{1,4})[\W_]*", re.IGNORECASE
)
_NOTE_START = re.compile(
    rf"\d?{RAISED}[^{LOWERED}]{{1,4}}{LOWERED}\d?|(\d{{1,3}}|[*†‡])[.)]?(\s|$|(?=[^\W\d]))"
)
_TABLE_ROWS = 3  # the fewest rows that make a table
_TABLE_LINES = 200  # how many of a table's last lines are searched for its left edge
# In font sizes: a table's rows are closer than the first, and a line that is indented by more than
# the second is in a later column.
_ROW_GAP, _CELL_INDENT = 2, 3
_NARROW = 0.25  # a line under this share of the text's width may be a cell
_SMALL = 0.95  # a line under this share of the usual font size may be a footnote
# A column needs at least this many lines that each fill this share of its width.
_COLUMN_LINES, _FULL = 3, 0.75


def usual_size(pages: Sequence[Page]) -> float:
    """Return the font size that most characters have. The pages must have at least one line."""
    sizes = Counter[float]()
    for line in (line for page in pages for line in page):
        sizes[line.font.size] += len(line.text)
    return sizes.most_common(1)[0][0]


def _rounded_y(line: Line) -> int:
    return round(line.y / _SAME_HEIGHT)


def _rows(page: Page) -> list[list[Line]]:
    """The lines at each height, from the top."""
    return [list(row) for _, row in groupby(sorted(page, key=_rounded_y), _rounded_y)]


def _header_signs(row: Sequence[Line]) -> set[object]:
    """Return what would recur on other pages if this row were a header or footer.

    That is each line's text with its numbers masked, and the difference between the page's index
    and any number at either end of a line.
    """
    ends = (word for line in row for word in (line.text.split()[0], line.text.split()[-1]))
    offsets = {int(word) - row[0].page for word in ends if word.isdecimal() and len(word) < 5}
    return {*(re.sub(r"\d+", "0", line.text) for line in row), *offsets}


def without_running_heads(pages: Sequence[Page]) -> list[Page]:
    """Return the pages without their headers, footers and page numbers.

    The rows at one height near the top or bottom are dropped if most of them repeat another's text
    or count the pages. So is a page number that stands alone there.
    """
    by_level: defaultdict[int, list[list[Line]]] = defaultdict(list)
    for page in pages:
        rows = _rows(page)
        for row in rows[:_EDGE_ROWS] + rows[_EDGE_ROWS:][-_EDGE_ROWS:]:
            by_level[_rounded_y(row[0])].append(row)
    unwanted = set[Line]()
    for rows in by_level.values():
        signs = list(map(_header_signs, rows))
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

    Some programs draw the columns row by row, so the file's order is no guide. A line that crosses
    the middle of the page ends one stretch of columns.
    """
    if not page:
        return None
    left, right = min(line.left for line in page), max(line.right for line in page)
    middle, ordered = (left + right) / 2, list[Line]()
    has_columns = False
    for is_across, band in groupby(
        sorted(page, key=_rounded_y), lambda x: x.left < middle < x.right
    ):
        lines = list(band)
        columns = [[line for line in lines if (line.left >= middle) == k] for k in (False, True)]
        if not is_across and all(_is_column(column, middle - left) for column in columns):
            lines, has_columns = columns[0] + columns[1], True
        ordered += lines
    return ordered if has_columns else None


def _extends_table(table: Page, row: Page, width: float) -> bool:
    """Whether `row` continues the table above it. `width` is that of the page's text.

    A row of one line does so only if it is indented or narrow, like the rest of a wrapped cell.
    """
    first, size = row[0], row[0].font.size
    is_cell = (
        len(row) > 1
        or first.left > min(line.left for line in table[-_TABLE_LINES:]) + _CELL_INDENT * size
        or first.right - first.left < _NARROW * width
    )
    return is_cell and first.y - table[-1].y < _ROW_GAP * size


def _split_off_tables(page: Page) -> tuple[Page, Page]:
    """Return the running text and the table cells. A table has several rows of several lines."""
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
        if sum(n > 1 for n in Counter(map(_rounded_y, table)).values()) >= _TABLE_ROWS
        for line in table
    }
    return [x for x in page if x not in cells], [x for x in page if x in cells]


def _split_off_notes(page: Page, size: float) -> tuple[Page, Page]:
    """Return the running text and the footnotes.

    Footnotes stand below all text of the usual font `size`, and the first starts with a mark.
    """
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
