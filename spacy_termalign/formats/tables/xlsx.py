"""Excel workbooks: every visible sheet is read, and one is written."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import chain, islice
from typing import Any

from ...lang.codes import UNKNOWN
from ...reporting import TermalignError, logger
from ..files import fault, office_file, shown
from ..pairs import Contents, Languages, OtherLanguageError, Segment
from ..text.decoding import TextFile
from ..xml.elements import xml_safe
from .headers import is_header
from .reading import Row, read_table

_WIDTHS = 9, 60  # of a column, in characters
_MOST_ROWS = 1_048_575
# The same glossary gives the same bytes.
_EPOCH = datetime(1980, 1, 1)
_DAMAGED = "this is no XLSX file, or it is damaged or encrypted."


def _unescaped(text: str) -> str:
    """Excel writes a control character as _x000D_, and guards text that looks like one."""
    return re.sub("_x(00[01][0-9A-F]|005F)_", lambda match: chr(int(match[1], 16)), text)


def _escaped(text: str) -> str:
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", xml_safe(text))


def _rows(file: TextFile, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut rows off
    try:
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells = ["" if value is None else _unescaped(str(value)) for value in values]
            yield Row(number, cells + [""] * (2 - len(cells)))
    except Exception:  # openpyxl lets through whatever its parts raise
        raise fault(file.path, None, _DAMAGED) from None


def read_xlsx(file: TextFile, wanted: Languages) -> Contents:
    import openpyxl

    data = office_file(file.path, "XLSX")
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(data, read_only=True, data_only=True)
    except Exception:
        raise fault(file.path, None, _DAMAGED) from None
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    tops = [[row.cells for row in islice(_rows(file, s), 50) if any(row.cells)] for s in sheets]
    headed = [any(map(is_header, top)) for top in tops]
    parts: list[Iterable[Segment]] = []
    languages = None
    others: list[TermalignError] = []
    for sheet, top, has_header in zip(sheets, tops, headed, strict=True):
        if top and any(headed) and not has_header:
            logger.warning(
                f"{shown(file.path)}: left out the sheet {sheet.title!r}, which has no header."
            )
        elif top:
            try:
                segments, named = read_table(file, _rows(file, sheet), languages or wanted)
            except TermalignError as error:
                error.args = (
                    (f"{error} (Sheet {sheet.title!r}.)",) if len(sheets) > 1 else error.args
                )
                if not isinstance(error, OtherLanguageError) or wanted.target == UNKNOWN:
                    raise
                others.append(error)
                continue
            languages = languages or named
            parts.append(segments)
    if others and not parts:
        raise others[0]
    for reason in others:
        logger.warning(f"Left out {reason}")
    return Contents(chain(*parts), languages)


def as_xlsx(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter
    from openpyxl.writer.excel import ExcelWriter
    from rich.cells import cell_len

    table, book = list(rows), Workbook(write_only=True)
    if len(table) > _MOST_ROWS:
        raise TermalignError(f"A sheet holds {_MOST_ROWS:,} rows at most. Write a .csv file.")
    sheet, wrapped = book.create_sheet("termalign"), Alignment(vertical="top", wrap_text=True)
    for n, name in enumerate(header):
        widths = sorted(cell_len(str(row[n])) for row in table[:1000]) or [0]
        width = max(widths[len(widths) * 19 // 20] + 2, len(name) + 4, _WIDTHS[0])
        sheet.column_dimensions[get_column_letter(n + 1)].width = min(width, _WIDTHS[1])
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(header))}{len(table) + 1}"

    def cell(value: object, is_heading: bool) -> Any:
        made = WriteOnlyCell(sheet, _escaped(value) if isinstance(value, str) else value)
        made.alignment = wrapped
        if isinstance(value, str):
            made.data_type = "s"  # or "=1+1" would be a formula, now or once it is edited
            made.quotePrefix = value.startswith(("=", "+", "-", "@"))
        if is_heading:
            made.font, made.fill = Font(bold=True), PatternFill("solid", fgColor="DDE6F0")
        return made

    for row in (header, *table):
        sheet.append([cell(value, row is header) for value in row])
    book.properties.creator, book.properties.created = "spacy-termalign", _EPOCH
    book.properties.modified = _EPOCH
    dated, undated = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(dated, "w")).save()
    with zipfile.ZipFile(dated) as parts, zipfile.ZipFile(undated, "w") as archive:
        for name in parts.namelist():
            archive.writestr(zipfile.ZipInfo(name), parts.read(name), zipfile.ZIP_DEFLATED)
    yield undated.getvalue()
