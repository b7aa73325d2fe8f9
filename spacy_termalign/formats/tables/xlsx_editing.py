"""Editing the cells of a workbook in its XML, so that every other part is copied byte for byte."""

import io
import re
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from copy import copy, deepcopy
from functools import cached_property
from typing import Any

from lxml import etree

from ..files import ZIP_FAULTS, damaged, fault
from ..text.decoding import TextFile
from ..xml.elements import Element, local_name
from .xlsx_package import CellRange, Package, cell_name, column_index, unescaped
from .xlsx_writing import LONGEST_CELL, MOST_ROWS, escaped_for_xlsx, fits_cell

_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
# The ranges that follow a list as it grows. Extensions have theirs as the text of <sqref>.
_RANGE_ATTRIBUTES = {
    "dataValidation": "sqref",
    "conditionalFormatting": "sqref",
    "autoFilter": "ref",
    "dimension": "ref",
}


def _sibling(element: Element, name: str, **attributes: str) -> Element:
    """Make an element in the namespace of another."""
    return element.makeelement(etree.QName(etree.QName(element).namespace, name), attributes)


def _insert(parent: Element, children: dict[int, Element], number: int, child: Element) -> None:
    """Add a row or a cell in its place, since Excel requires them in order."""
    previous = next((children[n] for n in range(number - 1, -1, -1) if n in children), None)
    if previous is None:
        parent.insert(0, child)
    else:
        previous.addnext(child)
    children[number] = child


def _cells(row: Element) -> dict[int, Element]:
    """Return a row's cells by column. One without a name follows the one before it."""
    cells, column = {}, -1
    for cell in row.iterchildren("{*}c"):
        column = column_index(cell.get("r")) if cell.get("r") else column + 1
        cells[column] = cell
    return cells


def _has_content(cell: Element) -> bool:
    return cell.find("{*}f") is not None or any(cell.itertext())


def _run_texts(old: list[str], new: str) -> list[str]:
    """Divide a text among the runs of formatting that it had before tags were inserted."""
    ends, position = [0], 0
    for text in old[:-1]:
        for character in text:
            position = max(position, new.find(character, position) + 1)
        ends.append(position)
    return [new[start:end] for start, end in zip(ends, [*ends[1:], None], strict=True)]


class SheetCopy:
    """A worksheet with edits. Lines count from 1, and columns from 0."""

    def __init__(self, book: "WorkbookCopy", title: str) -> None:
        self._book, self._title, self._part = book, title, book.package.sheets[title]
        self._root = book.package.parse(self._part)
        self._data = self._root.find("{*}sheetData")
        self._merged = book.package.merged_ranges(title)
        self._rows, line = dict[int, Element](), 0
        for row in self._data.iterchildren("{*}row"):
            self._rows[line := int(row.get("r", line + 1))] = row

    def _cell(self, line: int, column: int) -> Element | None:
        return _cells(self._rows[line]).get(column) if line in self._rows else None

    def obstacle(self, line: int, column: int, text: str) -> str | None:
        """Return why a cell can't take a text without loss, or None if it can."""
        cell = self._cell(line, column)
        if cell is not None and cell.find("{*}f") is not None:
            return "a formula"
        if any(x.has(line, column) and (line, column) != (x.top, x.left) for x in self._merged):
            return "a merged cell"
        return None if fits_cell(text) else f"over {LONGEST_CELL:,} characters"

    def _text(self, cell: Element | None) -> str:
        if cell is not None and cell.get("t") == "s" and (index := cell.findtext("{*}v")):
            cell = self._book.shared_strings[int(index)]
        return "" if cell is None else "".join(cell.itertext("{*}t", "{*}v", with_tail=False))

    def choices(self, line: int, column: int) -> list[str]:
        """Return the values of a cell's drop-down list, if that spells them out or is a range."""
        for rule in self._root.iterfind(".//{*}dataValidation[@type='list']"):
            areas = CellRange.PATTERN.finditer(rule.get("sqref") or rule.findtext("{*}sqref", ""))
            if any(CellRange.parse(area[0]).has(line, column) for area in areas):
                formula = "".join(x for own in rule.iter("{*}formula1") for x in own.itertext())
                title, _, cells = formula.replace("$", "").rpartition("!")
                title = title.strip("'") or self._title
                if not CellRange.PATTERN.fullmatch(cells) or title not in self._book.package.sheets:
                    return formula.strip('"').split(",") if formula.startswith('"') else []
                sheet, area = self._book.sheet(title), CellRange.parse(cells)
                lines = (n for n in sheet._rows if area.has(n, area.left))
                return [sheet._text(sheet._cell(n, area.left)) for n in lines]
        return []

    def _made_cell(self, line: int, column: int) -> Element:
        if line not in self._rows:
            _insert(self._data, self._rows, line, _sibling(self._data, "row", r=str(line)))
        row = self._rows[line]
        if column not in (cells := _cells(row)):
            row.attrib.pop("spans", None)  # an optional hint at the columns in use
            _insert(row, cells, column, _sibling(row, "c", r=cell_name(line, column)))
        return cells[column]

    def _runs(self, cell: Element) -> list[Element]:
        """Return copies of the cell's runs of formatted text, if it has any."""
        is_shared = cell.get("t") == "s" and (index := cell.findtext("{*}v"))
        string = self._book.shared_strings[int(index)] if is_shared else cell.find("{*}is")
        return [] if string is None else list(map(deepcopy, string.iterchildren("{*}r")))

    def set(self, line: int, column: int, text: str) -> None:
        """Put a text in a cell that has no `obstacle`. It keeps its style."""
        cell = self._made_cell(line, column)
        string, runs = _sibling(cell, "is"), self._runs(cell)
        string.extend(runs or [_sibling(cell, "t")])
        holders = list(string.iter("{*}t"))
        parts = _run_texts([unescaped(holder.text or "") for holder in holders], text)
        for holder, part in zip(holders, parts, strict=True):
            holder.text = escaped_for_xlsx(part)
            holder.set(_SPACE, "preserve")
        cell[:] = [string]
        cell.set("t", "inlineStr")
        cell.attrib.pop("vm", None)  # the metadata of the old value
        self._book.edited[self._part] = self._root

    def remove(self, line: int, column: int | None = None) -> None:
        """Empty a cell, or a whole row. Rows stay in place, since formulas may refer to them."""
        for n, cell in _cells(self._rows[line]).items():
            if column in (None, n) and not self.obstacle(line, n, ""):
                cell[:] = []
                cell.attrib.pop("t", None)
                self._book.edited[self._part] = self._root

    def append(self, rows: list[Mapping[int, str]], entries: range) -> None:
        """Add rows below the last one with a value or a formula, styled like most entries.

        entries: The lines of the list that these rows continue, without its header.
        """
        filled = (n for n, row in self._rows.items() if any(map(_has_content, row)))
        start = 1 + max([*filled, *(area.bottom for area in self._merged)])
        if (end := start + len(rows) - 1) > MOST_ROWS + 1:
            problem = f"the sheet {self._title!r} has no room for {len(rows):,} more rows"
            raise fault(self._book.file.path, None, f"{problem}. Write a .tbx file.")
        styles = self._usual_styles(entries)
        for line, cells in enumerate(rows, start):
            for column, style in styles.items():
                if "s" not in (cell := self._made_cell(line, column)).attrib:
                    cell.set("s", style)
            for column, text in cells.items():
                self.set(line, column, text)
        self._extend_ranges(entries.stop - 1, end)
        self._extend_table(entries.stop - 1, min(rows[0]), end)

    def _usual_styles(self, lines: range) -> dict[int, str]:
        counts = defaultdict[int, Counter[str]](Counter)
        for line in self._rows.keys() & lines:
            for column, cell in _cells(self._rows[line]).items():
                counts[column][cell.get("s", "0")] += 1
        usual = {column: max(sorted(own), key=own.__getitem__) for column, own in counts.items()}
        return {column: style for column, style in usual.items() if style != "0"}

    def _extend_ranges(self, last: int, end: int) -> None:
        """Extend the validations, conditional formats and filter of line `last` to line `end`."""

        def extended(match: re.Match[str]) -> str:
            area = CellRange.parse(match[0])
            return str(area.down_to(end)) if area.top <= last <= area.bottom else match[0]

        for element in self._root.iter(*(f"{{*}}{name}" for name in (*_RANGE_ATTRIBUTES, "sqref"))):
            if (name := _RANGE_ATTRIBUTES.get(local_name(element))) is None:
                element.text = CellRange.PATTERN.sub(extended, element.text or "")
            elif name in element.attrib:
                element.set(name, CellRange.PATTERN.sub(extended, element.get(name)))

    def _extend_table(self, last: int, column: int, end: int) -> None:
        """Extend the Excel table that has the list's last entry, unless something is in its way."""
        package = self._book.package
        tables = {
            part: package.parse(part) for part in package.related(self._part, "table").values()
        }
        areas = {part: CellRange.parse(table.get("ref")) for part, table in tables.items()}
        for part, area in areas.items():
            if not area.has(last, column):
                continue
            if tables[part].get("totalsRowCount", "0") != "0":
                problem = f"new rows would come below the total row of the sheet {self._title!r}"
                advice = "Turn that row off, or write a .tbx file"
                raise fault(self._book.file.path, None, f"{problem}. {advice}.")
            grown = area.down_to(end)
            if not any(x != area and x.overlaps(grown) for x in (*areas.values(), *self._merged)):
                for element in (tables[part], *tables[part].iterchildren("{*}autoFilter")):
                    element.set("ref", str(grown))
                self._book.edited[part] = tables[part]


class WorkbookCopy:
    """A copy of an XLSX or XLSM file, with edits.

    edited: The root element of each part that has changed.
    """

    def __init__(self, file: TextFile) -> None:
        self.file, self.package, self.edited = file, Package(file), dict[str, Any]()
        self._sheets: dict[str, SheetCopy] = {}

    def sheet(self, title: str) -> SheetCopy:
        if title not in self._sheets:
            self._sheets[title] = SheetCopy(self, title)
        return self._sheets[title]

    @cached_property
    def shared_strings(self) -> list[Element]:
        [part] = self.package.related(self.package.workbook, "sharedStrings").values()
        return list(self.package.parse(part).iterchildren("{*}si"))

    def to_bytes(self) -> Iterator[bytes]:
        original, buffer = self.package.archive, io.BytesIO()
        try:
            with zipfile.ZipFile(buffer, "w") as archive:
                for member in original.infolist():
                    if (root := self.edited.get(member.filename)) is None:
                        data = original.read(member)
                    else:
                        data = etree.tostring(root.getroottree(), encoding="UTF-8", standalone=True)
                    archive.writestr(copy(member), data)
        except ZIP_FAULTS:
            raise fault(self.file.path, None, damaged("XLSX")) from None
        yield buffer.getvalue()
