"""Reading Excel workbooks: every visible sheet."""

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, TypeVar

from ...lang.codes import UNKNOWN
from ...reporting import TermalignError, logger
from ..files import damaged, fault, shown
from ..pairs import Contents, Languages, OtherLanguageError
from ..text.decoding import TextFile
from .headers import is_header
from .reading import Row, read_table

Result = TypeVar("Result")
_DAMAGED = damaged("XLSX")


def _unescaped(text: str) -> str:
    """Excel writes a control character as _x000D_, and guards text that looks like one."""
    return re.sub("_x(00[01][0-9A-F]|005F)_", lambda match: chr(int(match[1], 16)), text)


def _rows(file: TextFile, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut rows off
    try:
        for number, row in enumerate(sheet.iter_rows(), 1):
            # A formula that failed, as with #N/A, gives no text.
            values = (None if cell.data_type == "e" else cell.value for cell in row)
            cells = ["" if value is None else _unescaped(str(value)) for value in values]
            yield Row(number, cells + [""] * (2 - len(cells)))
    except Exception:  # openpyxl lets through whatever its parts raise
        raise fault(file.path, None, _DAMAGED) from None


def read_sheets(
    file: TextFile,
    wanted: Languages,
    read: Callable[[str, Iterator[Row]], Result],
    is_header: Callable[[Sequence[str], Languages], bool],
) -> list[Result]:
    """What `read` makes of each sheet's title and rows. Those in other languages are left out."""
    import openpyxl

    _, data = file.open_zip("XLSX")
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(data, read_only=True, data_only=True)
    except Exception:
        raise fault(file.path, None, _DAMAGED) from None
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    tops = [[row.cells for row in islice(_rows(file, s), 50) if any(row.cells)] for s in sheets]
    headed = [any(is_header(row, wanted) for row in top) for top in tops]
    parts: list[Result] = []
    others: list[TermalignError] = []
    for sheet, top, has_header in zip(sheets, tops, headed, strict=True):
        if top and any(headed) and not has_header:
            logger.warning(
                f"{shown(file.path)}: left out the sheet {sheet.title!r}, which has no header."
            )
        elif top:
            try:
                parts.append(read(sheet.title, _rows(file, sheet)))
            except TermalignError as error:
                error.args = (
                    (f"{error} (Sheet {sheet.title!r}.)",) if len(sheets) > 1 else error.args
                )
                if not isinstance(error, OtherLanguageError) or wanted.target == UNKNOWN:
                    raise
                others.append(error)
    if others and not parts:
        raise others[0]
    for reason in others:
        logger.warning(f"Left out {reason}")
    return parts


def read_xlsx(file: TextFile, wanted: Languages) -> Contents:
    languages = None  # those of the first sheet that names any

    def read(title: str, rows: Iterator[Row]) -> Contents:
        nonlocal languages
        contents = read_table(file, rows, languages or wanted, f"sheet {title}")
        languages = languages or contents.languages
        return contents

    sheets = read_sheets(file, wanted, read, is_header)
    return Contents(chain(*(sheet.segments for sheet in sheets)), languages)
