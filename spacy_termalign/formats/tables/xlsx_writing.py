"""Writing a table as an Excel workbook of one sheet."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from lxml import etree

from ...reporting import TermalignError, counted, listing, logger
from ..xml.elements import xml_safe

_WIDTHS = 9, 60  # of a column, in characters
MOST_ROWS, LONGEST_CELL = 1_048_575, 32_767
# The same glossary gives the same bytes.
_EPOCH = datetime(1980, 1, 1)
_NO_ROOM = "Can't write the workbook's temporary file. Set TMPDIR to a folder with more room."


def escaped_for_xlsx(text: str) -> str:
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", xml_safe(text))


def fits_cell(text: str) -> bool:
    """Excel counts a cell's length in units of UTF-16."""
    return len(text.encode("utf-16-le")) <= 2 * LONGEST_CELL


def _fitted(text: str) -> str:
    if fits_cell(text):
        return text
    return text.encode("utf-16-le")[: 2 * LONGEST_CELL].decode("utf-16-le", "ignore")


def _fill(sheet: Any, header: Sequence[str], table: Sequence[Sequence[object]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter
    from rich.cells import cell_len

    for n, name in enumerate(header):
        widths = sorted(cell_len(str(row[n])) for row in table[:1000]) or [0]
        width = max(widths[len(widths) * 19 // 20] + 2, len(name) + 4, _WIDTHS[0])
        sheet.column_dimensions[get_column_letter(n + 1)].width = min(width, _WIDTHS[1])
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(header))}{len(table) + 1}"
    wrapped, cut_cells = Alignment(vertical="top", wrap_text=True), []

    def cell(value: object, row: int, column: int) -> Any:
        made = WriteOnlyCell(
            sheet, _fitted(escaped_for_xlsx(value)) if isinstance(value, str) else value
        )
        made.alignment = wrapped
        if isinstance(value, str):
            made.data_type = "s"  # or "=1+1" would be a formula, now or once it is edited
            made.quotePrefix = value.startswith(("=", "+", "-", "@"))
            if len(made.value) < len(escaped_for_xlsx(value)):
                cut_cells.append(f"{get_column_letter(column)}{row}")
        if row == 1:
            made.font, made.fill = Font(bold=True), PatternFill("solid", fgColor="DDE6F0")
        return made

    for row, values in enumerate((header, *table), 1):
        sheet.append([cell(value, row, column) for column, value in enumerate(values, 1)])
    if cut_cells:
        logger.warning(
            f"Cut {counted(len(cut_cells), 'cell')} to Excel's {LONGEST_CELL:,} characters: "
            f"{listing(cut_cells)}. A .csv file keeps all of the text."
        )


def as_xlsx(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    """Yield the bytes of a workbook with one sheet. The same table always gives the same bytes."""
    from openpyxl import Workbook
    from openpyxl.writer.excel import ExcelWriter

    table, book = list(rows), Workbook(write_only=True)
    if len(table) > MOST_ROWS:
        raise TermalignError(f"A sheet holds {MOST_ROWS:,} rows at most. Write a .csv file.")
    book.properties.creator = "spacy-termalign"
    book.properties.created = book.properties.modified = _EPOCH
    sheet, dated, undated = book.create_sheet("termalign"), io.BytesIO(), io.BytesIO()
    try:
        _fill(sheet, header, table)
        with zipfile.ZipFile(dated, "w") as parts:
            ExcelWriter(book, parts).save()
    except (OSError, etree.SerialisationError):
        # Left open, openpyxl's streams would fail once more, with a traceback, when collected.
        for stream in (sheet._rows, sheet._writer):
            with suppress(Exception):
                stream.close()
        raise TermalignError(_NO_ROOM) from None
    with zipfile.ZipFile(dated) as parts, zipfile.ZipFile(undated, "w") as archive:
        # lxml does not report a failure of its last write.
        if not parts.read(sheet.path[1:]).endswith(b"</worksheet>"):
            raise TermalignError(_NO_ROOM)
        for name in parts.namelist():
            archive.writestr(zipfile.ZipInfo(name), parts.read(name), zipfile.ZIP_DEFLATED)
    yield undated.getvalue()
