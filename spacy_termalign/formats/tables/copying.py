"""A copy of a table with new targets in some rows, of which all else stays as it is."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

from ..files import damaged, fault
from ..pairs import Segment
from ..text.decoding import TextFile
from .delimited import Dialect, cell_pattern, delimited_rows
from .reading import cell_text
from .xlsx_writing import escaped_for_xlsx


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _with_cell(row: str, cells: list[str], column: int, text: str, dialect: Dialect) -> str:
    """Return a row with one cell replaced, quoted as the file would have it.

    row: As the file has it, without its line end.
    cells: What that was read as.
    """
    separator = dialect.separator
    if not dialect.rare and row.split(separator) == cells:  # no cell is quoted
        needs_quotes = re.search(rf"[{separator}\r\n]", text) or (dialect.unquotes and '"' in text)
        new = _quoted(text) if needs_quotes else text
        return separator.join([*cells[:column], new, *cells[column + 1 :]])
    if dialect.rare:
        writer = csv.writer(buffer := io.StringIO(), **dialect.rare)
        writer.writerow([*cells[:column], text, *cells[column + 1 :]])
        return buffer.getvalue().removesuffix("\r\n")
    cell = list(cell_pattern(separator).finditer(row))[column]
    if cell[1] is not None:
        if "\r\n" in cell[1]:
            text = re.sub(r"\r?\n", "\r\n", text)
        return row[: cell.start(1) - 1] + _quoted(text) + row[cell.end(1) + 1 :]
    new = _quoted(text) if re.search(rf'[{separator}"\r\n]', text) else text
    return row[: cell.start(2)] + new + row[cell.end(2) :]


def delimited_copy(file: TextFile, changed: Iterable[Segment]) -> Iterator[bytes]:
    """Yield the bytes of a CSV or TSV file, with the new targets of the changed segments."""
    dialect, by_line = Dialect.of(file), {segment.line: segment for segment in changed}
    lines, rows = file.text.split(file.line_end), list(delimited_rows(file))
    ends = [*(row.line - 1 for row in rows), len(lines)][1:]  # each ends where the next starts
    for (line, cells), end in reversed(list(zip(rows, ends, strict=True))):
        if segment := by_line.get(line):
            assert segment.column is not None
            whole, old = file.line_end.join(lines[line - 1 : end]), cells[segment.column]
            row = whole.rstrip("\r\n\x1a")
            guard = "'" * (cell_text(file, old) != old)  # against formulas
            new = _with_cell(row, cells, segment.column, guard + segment.target, dialect)
            lines[line - 1 : end] = [new + whole[len(row) :]]
    yield file.encoded(file.line_end.join(lines))


def workbook_copy(file: TextFile, changed: Iterable[Segment]) -> Iterator[bytes]:
    """Yield the bytes of an XLSX file, with the new targets of the changed segments."""
    import openpyxl

    try:
        book = openpyxl.load_workbook(file.open_zip("XLSX")[1], rich_text=True)
    except Exception:  # openpyxl lets through whatever its parts raise
        raise fault(file.path, None, damaged("XLSX")) from None
    for segment in changed:
        assert segment.locator is not None and segment.column is not None
        cell = book[segment.locator.removeprefix("sheet ")].cell(segment.line, segment.column + 1)
        cell.value = escaped_for_xlsx(segment.target)
        cell.data_type = "s"  # or "=1+1" would be a formula
    book.save(buffer := io.BytesIO())
    yield buffer.getvalue()
