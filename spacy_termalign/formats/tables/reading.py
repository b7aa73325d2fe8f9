"""From the rows of any table to pairs: the title, the header, and which two columns to read."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from statistics import multimode
from typing import NamedTuple

from ...lang.codes import recognise
from ..file_languages import OPEN, Sides, Stated
from ..files import fault, shown
from ..pairs import FUZZY, Languages, Segment
from ..text.decoding import TextFile, clean
from .headers import (
    NamedColumns,
    could_be_words,
    is_header,
    repeats_languages,
    warn_of_repeated_languages,
)
from .writing import FORMULA

# A title and some notes may stand above the header.
HEADER_ROWS, SNIFFED_ROWS = 10, 200
_LONGEST_KEY = 200
# Numbers, dates and keys such as "msg_12" or "app.title".
_IDENTIFIER = re.compile(r"[\W\d_]+|[\dT:Z+. -]+|[!-~]*(\d|\w[._]\w)[!-~]*")
# What Excel, in any language, and LibreOffice export for a formula that failed.
_ERROR_VALUE = re.compile(r"#[¡¿]?[A-ZÀ-ÞА-Я][A-ZÀ-ÞА-Я/0]{2,15}[!?]|#N/?[ADV]|#Н/Д|Err:5\d\d")


class Row(NamedTuple):
    line: int
    cells: list[str]


def chosen_columns(file: TextFile, rows: list[Row]) -> tuple[list[int], int]:
    """Return the indices that --columns picks, and the line of the header that names them or 0."""
    assert file.columns
    if all(name.isdecimal() for name in file.columns):
        columns = [int(name) - 1 for name in file.columns]
        if min(columns) >= 0 and max(columns) < max((len(row.cells) for row in rows), default=0):
            return columns, 0
    for line, cells in rows[:HEADER_ROWS]:
        names = [clean(cell).lower() for cell in cells]
        if all(name.lower() in names for name in file.columns):
            return [names.index(name.lower()) for name in file.columns], line
    raise fault(file.path, None, f"it has no columns {' and '.join(file.columns)}.")


def text_columns(rows: list[Row], width: int) -> list[int]:
    """Return the columns that hold text: not empty, numbers, keys or always the same."""
    columns = []
    for n in range(width):
        cells = [text for row in rows if n < len(row.cells) and (text := row.cells[n].strip())]
        n_codes = sum(
            bool(_IDENTIFIER.fullmatch(cell[:_LONGEST_KEY]) or recognise(cell)) for cell in cells
        )
        if cells and 2 * n_codes <= len(cells) and (len(set(cells)) > 1 or len(cells) < 3):
            columns.append(n)
    return columns


def _two_text_columns(file: TextFile, rows: list[Row], width: int) -> list[int]:
    if len(columns := text_columns(rows, width) if width > 2 else [0, 1]) == 2:
        return columns
    advice = "Name the source's and the target's, as in --columns 2,3, or add a header of languages"
    raise fault(
        file.path, None, f"it has {width} columns, and no header that says which to read. {advice}."
    )


def cell_text(file: TextFile, cell: str) -> str:
    if file.suffix == ".csv" and _ERROR_VALUE.fullmatch(cell):
        return ""
    is_guarded = cell.startswith("'") and file.suffix == ".csv" and FORMULA.match(cell)
    return cell[1:] if is_guarded else cell


class _Layout(NamedTuple):
    columns: list[int]  # of source and target; -1 for none
    start: int  # the line of the header or title, or 0
    width: int  # a row may have no text beyond this many cells; 0 for any number


def row_size(row: Row) -> int:
    """Count a row's cells up to the last one with text."""
    return max(n + 1 for n, cell in enumerate(row.cells) if cell.strip())


def find_header(rows: list[Row], is_header: Callable[[list[str]], bool]) -> Row | None:
    """Return the header among a table's first rows, or None.

    Of several, it is the first that is as wide as the data. The others are notes about the file.
    """
    found = []
    for n, row in enumerate(rows[:HEADER_ROWS]):
        follows_data = (
            n > 0 and row_size(rows[n - 1]) >= row_size(row) and rows[n - 1].line + 1 == row.line
        )
        is_data = (follows_data and could_be_words(row.cells)) or any(
            repeats_languages(row.cells, other.cells) for other in rows[max(n - 1, 0) : n + 2]
        )
        if is_header(row.cells) and not is_data:
            found.append(row)
    width = max(multimode(map(row_size, rows)), default=0)
    return next((row for row in found if row_size(row) >= width), found[-1] if found else None)


def _without_header(file: TextFile, rows: list[Row]) -> _Layout:
    sizes = list(map(row_size, rows))
    width, start = max([*multimode(sizes), 2]), 0
    for row, size in zip(rows[: min(HEADER_ROWS, len(rows) - 1)], sizes, strict=False):
        # With two columns, a row that has its separator is a pair without a translation.
        if size > 1 or (len(row.cells) > 1 and width == 2) or max(sizes) == 1:
            break
        start = row.line
    return _Layout(
        _two_text_columns(file, [row for row in rows if row.line > start], width), start, width
    )


class Table:
    """The pairs of a CSV file or of one sheet.

    rows: Gives the rows anew at each call.
    sheet: In a workbook, its title.
    """

    def __init__(
        self, file: TextFile, rows: Callable[[], Iterable[Row]], sheet: str | None = None
    ) -> None:
        self.file, self._rows, self.sheet = file, rows, sheet
        self._first = [row for row in islice(rows(), SNIFFED_ROWS) if "".join(row.cells).strip()]
        self._header: Row | None = None
        self._named: NamedColumns | None = None

    def languages(self, wanted: Languages) -> Stated:
        """This finds the header, so it comes before `segments`."""
        self._header = find_header(self._first, lambda cells: is_header(cells, wanted))
        header = None if self.file.columns else self._header
        self._named = NamedColumns.of(header.cells, wanted) if header else None
        return self._named.stated if self._named else Stated(OPEN)

    def _layout(self, sides: Sides) -> _Layout:
        file, header = self.file, self._header
        if header and self._named:
            warn_of_repeated_languages(shown(file.path), header.cells, sides.stated)
            # A workbook has no separators that could stray.
            return _Layout(
                self._named.chosen(sides), header.line, 0 if self.sheet else len(header.cells)
            )
        if file.columns:
            columns, line = chosen_columns(file, self._first)
            layout = _Layout(columns, line or (header.line if header else 0), 0)
        else:
            layout = _without_header(file, self._first)
        return layout._replace(columns=layout.columns[::-1]) if sides.is_turned else layout

    def segments(self, sides: Sides) -> Iterator[Segment]:
        file, header, layout = self.file, self._header, self._layout(sides)
        names = [clean(cell).lower() for cell in header.cells] if header else []
        for line, cells in self._rows():
            if ((header or file.columns) and line == layout.start) or (
                header and cells == header.cells
            ):
                continue
            if line <= layout.start:
                if "".join(cells).strip():
                    yield Segment(line, "", "", skip="a title or note above the table")
                continue
            if len(cells) == 1 and cells[0].strip():
                raise fault(file.path, line, "there is no tab or separator between two columns.")
            if layout.width and "".join(cells[layout.width :]).strip():
                advice = "Remove the stray separator, or choose two columns, as in --columns 1,2"
                raise fault(file.path, line, f"{len(cells)} columns, not {layout.width}. {advice}.")
            source, target = (
                cell_text(file, cells[n]) if 0 <= n < len(cells) else "" for n in layout.columns
            )
            others = {
                name: cells[n]
                for n, name in enumerate(names[: len(cells)])
                if n not in layout.columns
            }
            yield Segment(
                line,
                source,
                target,
                skip=FUZZY if others.get("fuzzy", "").lower() in ("true", "1") else None,
                id=others.get("id") or others.get("key") or None,
                locator=self.sheet and f"sheet {self.sheet}",
                column=layout.columns[1],
            )
