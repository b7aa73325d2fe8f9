"""The parts of a workbook's archive, and the names of its cells (ECMA-376, parts 1 and 2)."""

import posixpath
import re
from dataclasses import dataclass, replace
from typing import ClassVar
from urllib.parse import unquote

from lxml import etree

from ..files import ZIP_FAULTS, damaged, fault
from ..text.decoding import TextFile
from ..xml.elements import Element

_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]+\d+:[A-Z]+\d+)""")


def unescaped(text: str) -> str:
    """Excel writes a control character as _x000D_, and guards text that looks like one."""
    return re.sub("_x(00[01][0-9A-F]|005F)_", lambda match: chr(int(match[1], 16)), text)


def column_index(name: str) -> int:
    """Return the column of a cell such as "C7", counted from 0."""
    from openpyxl.utils import column_index_from_string

    return int(column_index_from_string(name.rstrip("0123456789"))) - 1


def cell_name(line: int, column: int) -> str:
    from openpyxl.utils import get_column_letter

    return f"{get_column_letter(column + 1)}{line}"


@dataclass(frozen=True)
class CellRange:
    """A rectangle of cells such as "A2:C9", with both ends included."""

    PATTERN: ClassVar = re.compile(r"([A-Z]+)(\d+)(?::([A-Z]+)(\d+))?")
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, name: str) -> "CellRange":
        left, top, right, bottom = cls.PATTERN.findall(name)[0]
        return cls(int(top), column_index(left), int(bottom or top), column_index(right or left))

    def __str__(self) -> str:
        return f"{cell_name(self.top, self.left)}:{cell_name(self.bottom, self.right)}"

    def down_to(self, line: int) -> "CellRange":
        """Return the range extended to a line, if it ends above that."""
        return replace(self, bottom=max(line, self.bottom))

    def has(self, line: int, column: int) -> bool:
        return self.top <= line <= self.bottom and self.left <= column <= self.right

    def overlaps(self, other: "CellRange") -> bool:
        corner = max(self.top, other.top), max(self.left, other.left)
        return self.has(*corner) and other.has(*corner)


class Package:
    """An open workbook.

    data: The bytes of its archive.
    workbook: The name of its main part.
    sheets: The name of each sheet's part, by title.
    """

    def __init__(self, file: TextFile) -> None:
        self._file, (self.archive, self.data) = file, file.open_zip("XLSX")
        self.workbook = next(iter(self.related("", "officeDocument").values()), "")
        parts = self.related(self.workbook, "worksheet")
        self.sheets = {
            sheet.get("name"): parts[value]
            for sheet in self.parse(self.workbook).iterfind("{*}sheets/{*}sheet")
            for name, value in sheet.items()
            if name.endswith("}id") and value in parts
        }

    def _read(self, part: str) -> bytes:
        try:
            return self.archive.read(part)
        except (*ZIP_FAULTS, KeyError, OSError):
            raise fault(self._file.path, None, damaged("XLSX")) from None

    def parse(self, part: str) -> Element:
        try:
            return etree.fromstring(self._read(part), etree.XMLParser(resolve_entities=False))
        except etree.XMLSyntaxError:
            raise fault(self._file.path, None, damaged("XLSX")) from None

    def related(self, part: str, kind: str) -> dict[str, str]:
        """Return the parts of one kind, such as "table", to which a part refers, by their ids."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        links = self.parse(listing) if listing in self.archive.namelist() else ()
        return {
            x.get("Id"): posixpath.normpath(
                posixpath.join("/", folder, unquote(x.get("Target", "")))
            ).lstrip("/")
            for x in links
            if x.get("Type", "").endswith(f"/{kind}")
        }

    def merged_ranges(self, title: str) -> list[CellRange]:
        """Return a sheet's merged cells. Searching is far faster than parsing all of its rows."""
        return [
            CellRange.parse(x.decode()) for x in _MERGED.findall(self._read(self.sheets[title]))
        ]
