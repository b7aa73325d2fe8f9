"""The rows of CSV and TSV.

A file that is quoted throughout as RFC 4180 has it is read so. In any other, the `csv` module would
let a lone quote swallow the lines after it, so there a quote opens a cell only if it is also closed
in a way that leaves whole rows.
"""

import csv
import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property, partial
from itertools import islice
from typing import Any, NamedTuple

from ..base import PairFormat, Sign
from ..file_languages import Sides, Stated
from ..files import fault
from ..limits import LONGEST_SEGMENT
from ..pairs import Languages, Segment
from ..text.decoding import TextFile
from .headers import is_header
from .reading import HEADER_ROWS, Row, Table

_SEPARATORS = "\t", ";", ",", "|"
_SNIFFED_LINES, _MOST_CELL_LINES = 200, 200
_LONGEST_ROW = 100 * LONGEST_SEGMENT
_REGULAR = 0.6
_QUOTED = re.compile(r'"(?:[^"]++|"")*+"')
_TAB_CELL = re.compile(rf"{_QUOTED.pattern}(?=\t|\Z)|[^\t]+")


@cache
def cell_pattern(separator: str) -> re.Pattern[str]:
    end = re.escape(separator)
    return re.compile(rf' *"((?:[^"]++|"")*+)" *(?:{end}|\Z)|([^{end}]*)(?:{end}|\Z)')


def _split(text: str, separator: str) -> tuple[list[str], bool]:
    """The cells, and whether one starts with a quote that does not close it."""
    if '"' not in text:
        return text.split(separator), False
    cells, is_open = [], False
    for match in cell_pattern(separator).finditer(text + separator):
        cells.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        is_open |= match[1] is None and match[2].startswith('"') and match[2].count('"') % 2 == 1
    return cells[:-1], is_open


def _is_whole_row(line: str, separator: str, width: int) -> bool:
    """A comma that belongs to the text has a space or a line end after it."""
    cells = line.split(separator)
    return len(cells) == width and (separator != "," or all(cell[:1].strip() for cell in cells))


def _records(lines: Iterable[str], separator: str) -> Iterator[tuple[int, str | None]]:
    """Each row's first line and its text, or None where it breaks RFC 4180."""
    cell = rf'(?:"(?:[^"]++|"")*+"|[^"{re.escape(separator)}]*+)'
    well_formed = re.compile(rf"{cell}(?:{re.escape(separator)}{cell})*+")
    held: list[str] = []
    number, n_quotes, size = 0, 0, 0
    for number, line in enumerate(lines, 1):
        held.append(line)
        n_quotes, size = n_quotes + line.count('"'), size + len(line) + 1
        if n_quotes % 2 == 0 or size > _LONGEST_ROW:
            text = "\n".join(held)
            is_sound = not n_quotes or well_formed.fullmatch(text)
            yield number + 1 - len(held), text if is_sound else None
            held, n_quotes, size = [], 0, 0
    if held:
        yield number + 1 - len(held), None


def _is_well_quoted(file: TextFile, separator: str, width: int) -> bool:
    """A tab inside a cell is far rarer than a quotation that runs over several rows."""
    for _, text in _records(file.lines(), separator):
        if text is None:
            return False
        if "\n" in text:
            are_rows = all(_is_whole_row(line, "\t", width) for line in text.split("\n") if line)
            if are_rows or len(_split(text, separator)[0]) != width:
                return False
    return True


def _rows(lines: Iterable[str], separator: str, width: int, *, unquote: bool) -> Iterator[Row]:
    numbered, ahead = enumerate(lines, 1), deque[tuple[int, str]]()
    while item := ahead.popleft() if ahead else next(numbered, None):
        number, line = item
        cells, is_open = _split(line, separator)
        if not unquote:
            cells = line.split(separator)
        if is_open:
            ahead.extend(islice(numbered, _MOST_CELL_LINES - len(ahead)))
            held = [line]
            for _, following in ahead:
                held.append(following)
                # A line by itself shows whether a cell stays open, so all are split only once.
                if '"' in following and not _split(f'"{following}', separator)[1]:
                    joined, is_open = _split("\n".join(held), separator)
                    are_rows = all(_is_whole_row(x, separator, width) for x in held if x)
                    if len(joined) == width and not (is_open or are_rows):
                        cells = joined
                        for _ in held[1:]:
                            ahead.popleft()
                    break
        yield Row(number, cells)


class _Fit(NamedTuple):
    """How well a separator fits. The fields are compared in order."""

    has_header: bool
    is_regular: bool  # most lines have the same number of cells
    explains_quotes: bool
    is_tight: bool  # one that belongs to the text has a space after it
    regularity: float
    preference: int
    width: int


def _fit(lines: list[str], separator: str) -> _Fit:
    records = [text for _, text in islice(_records(lines, separator), _SNIFFED_LINES)]
    # The last one may be cut off.
    is_sound = None not in (records[:-1] or records)
    lines = list(filter(None, records)) if is_sound else lines[:_SNIFFED_LINES]
    rows = [_split(line, separator)[0] for line in lines if line.strip()]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width, count = (widths.most_common(1) or [(2, 0)])[0]
    headers = [row for row in rows[:HEADER_ROWS] if is_header(row)]
    regularity = count / max(len(rows), 1)
    is_tight = any(re.search(rf"{re.escape(separator)}\S", line) for line in lines)
    if separator == "\t" and count:  # text has no tabs, so these are never chance
        regularity, is_tight = min(2 * regularity, 1), True
    return _Fit(
        bool(headers),
        regularity > _REGULAR,
        is_sound and count > 0 and any('"' in line for line in lines),
        is_tight,
        round(regularity, 1),
        -_SEPARATORS.index(separator),
        max(map(len, headers), default=width),
    )


def _is_quoted(lines: list[str]) -> bool:
    """Most TSV files take quotes as text. Some programs quote every cell, or where they must."""
    records = [text for _, text in _records(lines, "\t")]
    rows = lines if None in (records[:-1] or records) else filter(None, records)
    cells = [cell for row in rows for cell in _TAB_CELL.findall(row)]
    quoted = [cell for cell in cells if _QUOTED.fullmatch(cell)]
    return 2 * len(quoted) > len(cells) or any(re.search('["\t\n]', x[1:-1]) for x in quoted)


def _in_rare_dialect(lines: list[str], separator: str) -> dict[str, Any] | None:
    """The options of the `csv` module for backslash escapes or single quotes, if it has those."""
    text, edge = "\n".join(lines), re.escape(separator)
    dialects: list[dict[str, Any]] = []
    if all(re.fullmatch(rf"'.*'{edge}'.*'", line[:1000]) for line in lines[:2]):
        dialects.append({"quotechar": "'"})
    if separator != "\t" and re.search(rf'\\["{edge}]', text):
        dialects += [{}, {"escapechar": "\\", "doublequote": False}]
    for options in dialects:
        rows = csv.reader((f"{x}\n" for x in lines), delimiter=separator, strict=True, **options)
        try:
            widths = {len(row) for row in islice(rows, _SNIFFED_LINES) if row}
        except csv.Error:
            continue
        is_usual = options or None not in [x for _, x in _records(lines, separator)][:-1]
        if len(widths) == 1 and min(widths) > 1 and is_usual:
            return {"delimiter": separator, **options} if options else None
    return None


def _dialect_rows(file: TextFile, dialect: dict[str, Any]) -> Iterator[Row]:
    reader = csv.reader((f"{line}\n" for line in file.lines()), strict=True, **dialect)
    try:
        line = 1
        for cells in reader:
            yield Row(line, cells or [""])
            line = reader.line_num + 1
    except csv.Error as error:
        raise fault(file.path, reader.line_num, f"this is not CSV ({error}).") from None


def _first_lines(file: TextFile) -> list[str]:
    return re.split(r"\r*\n|\r", file.start.rstrip("\r\n"))


def separator_of(file: TextFile) -> str:
    if file.suffix == ".tsv" and "\t" in file.start:
        return "\t"
    return max(_SEPARATORS, key=partial(_fit, _first_lines(file)))


class Dialect(NamedTuple):
    """How a CSV or TSV file separates and quotes its cells.

    unquotes: Whether quotes enclose cells, and are not text.
    rare: The `csv` module's options, for a file with backslash escapes or single quotes.
    """

    separator: str
    unquotes: bool
    rare: dict[str, Any] | None

    @classmethod
    def of(cls, file: TextFile) -> "Dialect":
        lines, separator = _first_lines(file), separator_of(file)
        unquotes = separator != "\t" or file.suffix == ".csv" or _is_quoted(lines)
        return cls(separator, unquotes, _in_rare_dialect(lines, separator))


def _row_reader(file: TextFile) -> Callable[[], Iterator[Row]]:
    """Finds the file's dialect once."""
    separator, unquote, rare = Dialect.of(file)
    if rare:
        return partial(_dialect_rows, file, rare)
    width = _fit(_first_lines(file), separator).width
    if unquote and _is_well_quoted(file, separator, width):
        return lambda: (
            Row(number, _split(text or "", separator)[0])
            for number, text in _records(file.lines(), separator)
        )
    return lambda: _rows(file.lines(), separator, width, unquote=unquote)


def delimited_rows(file: TextFile) -> Iterator[Row]:
    return _row_reader(file)()


class Delimited(PairFormat):
    suffixes, sign, has_columns = (".csv", ".tsv"), Sign.MOST_LINES, True

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        lines = list(filter(str.strip, file.start.splitlines()))[:3]
        headings = (re.split("[;,]", line.replace('"', "")) for line in lines if len(line) < 200)
        has_header = any(is_header(cells, file.languages) for cells in headings)
        return file.mostly_has("\t") or has_header or bool(file.columns)

    @cached_property
    def _table(self) -> Table:
        return Table(self.file, _row_reader(self.file))

    def languages(self, wanted: Languages) -> Stated:
        return self._table.languages(wanted)

    def segments(self, sides: Sides) -> Iterator[Segment]:
        return self._table.segments(sides)
