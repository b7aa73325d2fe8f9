"""The rows of CSV and TSV.

The `csv` module lets a lone quote swallow the lines after it. Here a quote opens a cell only if it
is also closed in a way that leaves whole rows.
"""

import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from ..pairs import Contents, Languages
from ..text.decoding import TextFile
from .headers import is_header
from .reading import HEADER_ROWS, Row, read_table

_SEPARATORS = "\t", ";", ",", "|"
_SNIFFED_LINES, _MOST_CELL_LINES = 200, 200
_REGULAR = 0.6
_QUOTED = re.compile(r'"(?:[^"]|"")*"')


@cache
def _cell(separator: str) -> re.Pattern[str]:
    end = re.escape(separator)
    return re.compile(rf' *"((?:[^"]++|"")*+)" *(?:{end}|\Z)|([^{end}]*)(?:{end}|\Z)')


def _split(text: str, separator: str) -> tuple[list[str], bool]:
    """The cells, and whether one starts with a quote that does not close it."""
    if '"' not in text:
        return text.split(separator), False
    cells, is_open = [], False
    for match in _cell(separator).finditer(text + separator):
        cells.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        is_open |= match[1] is None and match[2].startswith('"') and match[2].count('"') % 2 == 1
    return cells[:-1], is_open


def _is_whole_row(line: str, separator: str, width: int) -> bool:
    """A comma that belongs to the text has a space or a line end after it."""
    cells = line.split(separator)
    return len(cells) == width and (separator != "," or all(cell[:1].strip() for cell in cells))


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
                if following.count('"') and not (joined := _split("\n".join(held), separator))[1]:
                    are_rows = all(_is_whole_row(x, separator, width) for x in held if x)
                    if len(joined[0]) == width and not are_rows:
                        cells = joined[0]
                        for _ in held[1:]:
                            ahead.popleft()
                    break
        yield Row(number, cells)


class _Fit(NamedTuple):
    """How well a separator fits. The fields are compared in order."""

    has_header: bool
    is_regular: bool  # most lines have the same number of cells
    is_tight: bool  # one that belongs to the text has a space after it
    regularity: float
    preference: int
    width: int


def _fit(lines: list[str], separator: str) -> _Fit:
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
        is_tight,
        round(regularity, 1),
        -_SEPARATORS.index(separator),
        max(map(len, headers), default=width),
    )


def _is_quoted(lines: list[str]) -> bool:
    """Most TSV files take quotes as text. Some programs quote every cell, or those with quotes."""
    cells = [cell for line in lines for cell in line.split("\t") if cell]
    quoted = [cell for cell in cells if _QUOTED.fullmatch(cell)]
    return 2 * len(quoted) > len(cells) or any('""' in cell[1:-1] for cell in quoted)


def delimited_rows(file: TextFile) -> Iterator[Row]:
    lines = file.start.splitlines()
    fits = {separator: _fit(lines[:_SNIFFED_LINES], separator) for separator in _SEPARATORS}
    is_tsv = file.suffix == ".tsv" and "\t" in file.start
    separator = "\t" if is_tsv else max(fits, key=fits.__getitem__)
    unquote = separator != "\t" or file.suffix == ".csv" or _is_quoted(lines)
    return _rows(file.lines(), separator, fits[separator].width, unquote=unquote)


def read_delimited(file: TextFile, wanted: Languages) -> Contents:
    return read_table(file, delimited_rows(file), wanted)
