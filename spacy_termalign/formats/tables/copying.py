"""Copies of a table of pairs with new targets, or without some pairs. All else stays as it is."""

from collections.abc import Iterable, Iterator

from ..pairs import Segment
from ..text.decoding import TextFile
from .delimited_editing import DelimitedCopy
from .xlsx_editing import SheetCopy, WorkbookCopy


class TableCopy:
    """A copy of a CSV, TSV or XLSX file, edited by the segments that were read from it."""

    def __init__(self, file: TextFile, *, is_workbook: bool) -> None:
        self._copy = WorkbookCopy(file) if is_workbook else DelimitedCopy(file)

    def _cell(self, segment: Segment) -> tuple[SheetCopy | DelimitedCopy, int, int]:
        assert segment.column is not None
        if isinstance(self._copy, DelimitedCopy):
            return self._copy, segment.line, segment.column
        title = (segment.locator or "").removeprefix("sheet ")
        return self._copy.sheet(title), segment.line, segment.column

    def obstacle(self, segment: Segment) -> str | None:
        """Return why the segment's target can't be written to its cell, or None if it can."""
        sheet, line, column = self._cell(segment)
        return sheet.obstacle(line, column, segment.target)

    def with_targets(self, changed: Iterable[Segment]) -> Iterator[bytes]:
        """Yield the copy with these segments' targets, except those that have an `obstacle`."""
        for segment in changed:
            if not self.obstacle(segment):
                sheet, line, column = self._cell(segment)
                sheet.set(line, column, segment.target)
        yield from self._copy.to_bytes()

    def without(self, removed: Iterable[Segment], *, keeps_rows: bool) -> Iterator[bytes]:
        """Yield the copy without these segments' rows or, with `keeps_rows`, their targets."""
        for sheet, line, column in map(self._cell, removed):
            sheet.remove(line, column if keeps_rows else None)
        yield from self._copy.to_bytes()
