"""Editing a CSV or TSV file in its own dialect and encoding, so that all else stays as it is."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from itertools import accumulate
from statistics import mode
from typing import Any

from ...reporting import logger
from ..files import shown
from ..text.decoding import TextFile
from .delimited import Dialect, cell_pattern, delimited_rows
from .reading import SNIFFED_ROWS, cell_text
from .writing import FORMULA

_LINE_END = re.compile(r"\r*\n|\r")
_TRAILER = "\r\n\x1a"  # DOS ends a file with Ctrl-Z


class DelimitedCopy:
    """A copy of a CSV or TSV file, with edits. Lines count from 1, and columns from 0."""

    def __init__(self, file: TextFile) -> None:
        self._file, self._dialect, self._text = file, Dialect.of(file), file.text
        self._quote = (self._dialect.rare or {}).get("quotechar", '"')
        self._cells = dict(delimited_rows(file))
        lines = self._text.split(file.line_end)
        starts = [0, *accumulate(len(line) + 1 for line in lines)]
        bounds = [*(starts[line - 1] for line in self._cells), len(self._text)]
        self._spans = dict(zip(self._cells, map(slice, bounds, bounds[1:]), strict=False))
        self._edited: dict[int, list[str] | None] = {}  # raw cells, or None if the row is removed
        self._appended: list[str] = []

    def _raw_cells(self, line: int) -> list[str]:
        """Return a row's cells as the file spells them, with any quotes."""
        row, separator = self._text[self._spans[line]].rstrip(_TRAILER), self._dialect.separator
        if len(plain := row.split(separator)) == len(self._cells[line]):
            return plain
        pattern, quote = cell_pattern(separator), self._quote
        if rare := self._dialect.rare:
            escaped = r"\\.|" if "escapechar" in rare else ""
            inner = f"{escaped}[^{quote}]|{quote}{quote}"
            cell = f"(?:{quote}(?:{inner})*+{quote})?(?:{escaped}[^{separator}])*+"
            pattern = re.compile(f"{cell}[{separator}]", re.DOTALL)
        return [match[0][:-1] for match in pattern.finditer(row + separator) if match[0]]

    def _is_quoted(self, raw: str) -> bool:
        is_enclosed = len(raw := raw.strip()) > 1 and raw[0] == raw[-1] == self._quote
        return is_enclosed and self._dialect.unquotes

    def _spelt(self, text: str, *, quoted: bool) -> str:
        """Return a text as a raw cell, in quotes if it needs them or `quoted` asks for them."""
        if not self._dialect.unquotes:
            return re.sub(r"[\t\r\n]", " ", text)
        options: dict[str, Any] = self._dialect.rare or {"delimiter": self._dialect.separator}
        options = options | {"quoting": csv.QUOTE_ALL if quoted else csv.QUOTE_MINIMAL}
        csv.writer(buffer := io.StringIO(), **options).writerow([text])
        return buffer.getvalue().removesuffix("\r\n") if text or quoted else ""

    def _guarded(self, text: str) -> str:
        return f"'{text}" if self._file.suffix == ".csv" and FORMULA.match(text) else text

    def obstacle(self, line: int, column: int, text: str) -> str | None:
        """Return why a cell can't take a text without loss, or None if it can."""
        try:
            self._file.encoded(text)
        except UnicodeEncodeError as error:
            return f"the character {text[error.start]}, which {self._file.codec} lacks"
        return None

    def set(self, line: int, column: int, text: str) -> None:
        """Put a text in a cell that has no `obstacle`. It keeps its quotes and padding."""
        raw = self._edited.get(line) or self._raw_cells(line)
        raw += [""] * (column + 1 - len(raw))
        old = "".join(self._cells[line][column : column + 1])
        if cell_text(self._file, old) != old or not FORMULA.match(old):
            text = self._guarded(text)
        if "\r\n" in raw[column]:
            text = _LINE_END.sub("\r\n", text)
        has_quotes = self._is_quoted(raw[column]) and raw[column] != old
        cell = self._spelt(text, quoted=has_quotes)
        raw[column] = raw[column].replace(raw[column].strip(), cell) if has_quotes else cell
        self._edited[line] = raw

    def remove(self, line: int, column: int | None = None) -> None:
        """Empty a cell, or remove a whole row."""
        if column is None:
            self._edited[line] = None
        else:
            self.set(line, column, "")

    def append(self, rows: list[Mapping[int, str]], entries: range) -> None:
        """Add rows at the end, as wide as the list's and quoted like them.

        entries: The lines of the list that these rows continue, without its header.
        """
        lines = [n for n in self._cells if n in entries and any(self._cells[n])][:SNIFFED_ROWS]
        header = [entries.start - 1] if entries.start - 1 in self._cells else []
        samples = [raw for line in lines or header for raw in self._raw_cells(line)]
        texts = [raw for raw in samples if any(map(str.isalpha, raw))]
        quotes_text = bool(texts) and all(map(self._is_quoted, texts))
        quotes_empty = quotes_text and all(samples)
        width = max(*(len(self._cells[n]) for n in header or lines), *(max(x) + 1 for x in rows), 0)
        for cells in rows:
            row = (self._guarded(cells.get(column, "")) for column in range(width))
            spelt = (self._spelt(x, quoted=quotes_text if x else quotes_empty) for x in row)
            self._appended.append(self._dialect.separator.join(spelt))

    def to_bytes(self) -> Iterator[bytes]:
        pieces, position = list[str](), 0
        for line, raw in sorted(self._edited.items()):
            span = self._spans[line]
            pieces.append(self._text[position : span.start])
            position = span.stop
            if raw is not None:
                pieces.append(self._dialect.separator.join(raw))
                position = span.start + len(self._text[span].rstrip(_TRAILER))
        text = "".join([*pieces, self._text[position:]])
        if self._appended:
            row_ends = (_LINE_END.findall(self._text[span])[-1:] for span in self._spans.values())
            end = mode([end for found in row_ends for end in found] or ["\n"])
            text = text.removesuffix("\x1a")
            text += "" if text.endswith(("\r", "\n")) or not text else end
            text += "".join(row + end for row in self._appended)
        if self._text.isascii() and not (text.isascii() or self._file.encoded("")):
            logger.warning(
                f"{shown(self._file.path)} is plain ASCII, and its copy needs UTF-8. In Excel, "
                "open that with Data > From Text/CSV."
            )
        yield self._file.encoded(text)
