"""Reading Excel workbooks: every visible sheet."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import Any, TypeVar

from ...execution.spool import SpooledList
from ...reporting import TermalignError, logger
from ..base import PairFormat, Sign
from ..file_languages import OPEN, Sides, Stated, choose_sides
from ..files import ZIP_MARK, damaged, fault, shown
from ..pairs import Languages, OtherLanguageError, Segment
from ..text.decoding import TextFile
from .headers import is_header
from .reading import Row, Table
from .xlsx_package import CellRange, Package, unescaped

Result = TypeVar("Result")
_DAMAGED = damaged("XLSX")
_BATCH_ROWS = 200


def _cell_rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    """Yield openpyxl's rows, without its warnings about what it could not save."""
    rows = sheet.iter_rows()
    while True:
        with warnings.catch_warnings(action="ignore"):
            batch = list(islice(rows, _BATCH_ROWS))
        if not batch:
            return
        yield from batch


def _filled_rows(file: TextFile, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut rows off
    try:
        for number, row in enumerate(_cell_rows(sheet), 1):
            # A formula that failed, as with #N/A, gives no text.
            values = [None if cell.data_type == "e" else cell.value for cell in row]
            if any(cells := ["" if x is None else unescaped(str(x)) for x in values]):
                yield Row(number, cells)
    except Exception:  # openpyxl lets through whatever its parts raise
        raise fault(file.path, None, _DAMAGED) from None


def _rows(file: TextFile, sheet: Any, merged: Sequence[CellRange]) -> Iterator[Row]:
    """Yield the rows up to the last with a value. A merged cell's value holds for all its rows."""
    starting = defaultdict[int, list[CellRange]](list)
    for area in merged:
        starting[area.top].append(area)
    spanning: dict[int, tuple[int, str]] = {}  # by column, the last line and the value
    previous = 0
    for line, cells in _filled_rows(file, sheet):
        yield from (Row(empty, ["", ""]) for empty in range(previous + 1, line))
        previous = line
        spanning = {column: x for column, x in spanning.items() if x[0] >= line}
        for area in starting.get(line, ()):
            spanning[area.left] = area.bottom, "".join(cells[area.left : area.left + 1])
        cells += [""] * (max([1, *spanning]) + 1 - len(cells))
        for column, (_, value) in spanning.items():
            cells[column] = value
        yield Row(line, cells)


Sheets = dict[str, Callable[[], Iterator[Row]]]  # by title


def sheets_of(
    file: TextFile,
    is_header: Callable[[Sequence[str]], bool],
    is_telling: Callable[[str], object] = lambda title: False,
) -> Sheets:
    """Return the visible sheets that have any text; or only those with a header, if any has one.

    is_telling: Whether a sheet's title says what it holds, so that it needs no header.
    """
    import openpyxl

    package = Package(file)
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(package.data, read_only=True, data_only=True)
        sheets: Sheets = {
            sheet.title: partial(_rows, file, sheet, package.merged_ranges(sheet.title))
            for sheet in book.worksheets
            if sheet.sheet_state == "visible"
        }
    except Exception:
        raise fault(file.path, None, _DAMAGED) from None
    tops = {
        title: [x.cells for x in islice(rows(), 50) if any(x.cells)]
        for title, rows in sheets.items()
    }
    filled = [title for title, top in tops.items() if top]
    headed = [title for title in filled if any(map(is_header, tops[title]))]
    kept = [title for title in filled if title in headed or is_telling(title) or not headed]
    for title in (title for title in filled if title not in kept):
        logger.warning(f"{shown(file.path)}: left out the sheet {title!r}, which has no header.")
    return {title: sheets[title] for title in kept}


def of_each_sheet(titles: Collection[str], read: Callable[[str], Result]) -> list[Result]:
    """Call `read` for each sheet, leaving out those in other languages. Errors name the sheet."""
    results, others = list[Result](), list[TermalignError]()
    for title in titles:
        try:
            results.append(read(title))
        except TermalignError as error:
            error.args = (f"{error} (Sheet {title!r}.)",) if len(titles) > 1 else error.args
            if not isinstance(error, OtherLanguageError):
                raise
            others.append(error)
    if others and not results:
        raise others[0]
    for reason in others:
        logger.warning(f"Left out {reason}")
    return results


class Workbook(PairFormat):
    suffixes, sign, has_columns = (".xlsx", ".xlsm"), Sign.FIRST_BYTES, True
    _tables: dict[str, Table] | None = None

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return file.head.startswith(ZIP_MARK)

    def languages(self, wanted: Languages) -> Stated:
        """Those of all sheets together."""
        if self._tables is None:
            sheets = sheets_of(self.file, partial(is_header, wanted=wanted))
            self._tables = {title: Table(self.file, rows, title) for title, rows in sheets.items()}
        each = [table.languages(wanted) for table in self._tables.values()]
        named = [x for x in each if not set(x.tags) <= set(OPEN)] or [Stated(OPEN)]
        return Stated(list(dict.fromkeys(tag for x in named for tag in x.tags)), named[0].source)

    def segments(self, sides: Sides) -> Iterator[Segment]:
        tables, is_named = self._tables or {}, {*sides.sources, *sides.targets} != set(OPEN)

        def read(title: str) -> SpooledList[Segment]:
            stated = tables[title].languages(sides.languages)
            own = choose_sides(self.name, stated, sides.languages) if is_named else sides
            return SpooledList(tables[title].segments(own))

        return chain(*of_each_sheet(tables, read))
