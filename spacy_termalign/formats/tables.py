"""From the rows of any table to pairs: the title, the header, and which two columns to read."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from statistics import multimode
from typing import NamedTuple

from ..languages import recognise
from .csv import FORMULA
from .files import fault
from .pairs import Contents, Languages, Segment
from .sides import choose_sides
from .text import TextFile, clean

_ROLES = {"source", "src", "original"}, {"target", "tgt", "trg", "translation"}
_NOUNS = {"text", "term", "terms", "segment", "sentence", "string", "keywords", "language"}
# A title and some notes may stand above the header.
HEADER_ROWS, _SNIFFED_ROWS = 10, 200
# Numbers, dates and keys such as "msg_12" or "app.title".
_IDENTIFIER = re.compile(r"[\W\d_]+|[\dT:Z+. -]+|[!-~]*(\d|\w[._]\w)[!-~]*")


class Row(NamedTuple):
    line: int
    cells: list[str]


def _words(cell: str) -> list[str]:
    return [word for word in re.split(r"[\s():\[\]]+|_(?![a-z]{2}$)", clean(cell).lower()) if word]


def _language(cell: str) -> str | None:
    """Of a heading such as "de-DE", "German (Austria)" or "Target text (de)"."""
    rest = [word for word in _words(cell) if word not in {*_NOUNS, *_ROLES[0], *_ROLES[1]}]
    return recognise(clean(cell)) or (recognise(rest[0]) if len(rest) == 1 else None)


def _roles(cells: Sequence[str]) -> list[int]:
    """The source's column and the target's, as far as they are named."""
    names = [
        {word for word in _words(cell) if word == "language" or word not in _NOUNS}
        for cell in cells
    ]
    found = [
        next((n for n, name in enumerate(names) if len(name) == 1 and name <= role), -1)
        for role in _ROLES
    ]
    if found[0] < 0:
        found[0] = next(
            (n for n, cell in enumerate(cells) if _words(cell) in (["term"], ["terms"])), -1
        )
    return found


def _languages(cells: Sequence[str], wanted: Sequence[str] = ()) -> dict[str, int]:
    tags: dict[str, int] = {}
    for n, cell in enumerate(cells):
        if tag := _language(cell):
            tags.setdefault(tag, n)
    # "ID" and "No" head a column of numbers more often than Indonesian or Norwegian.
    real = {
        t: n for t, n in tags.items() if _words(cells[n]) not in (["id"], ["no"]) or t in wanted
    }
    return real if len(real) > 1 or len(cells) > 2 else tags


def is_header(cells: Sequence[str]) -> bool:
    return len(_languages(cells)) > 1 or min(_roles(cells)) >= 0


def _named_columns(
    file: TextFile, cells: list[str], wanted: Languages
) -> tuple[list[int], Languages | None]:
    if len(tags := _languages(cells, wanted)) < 2:
        return _roles(cells), None
    marked = [tag for tag, n in tags.items() if _ROLES[0].intersection(_words(cells[n]))]
    sources, targets = choose_sides(file.path, list(tags), wanted, next(iter(marked or tags)))
    for found, asked in zip((sources, targets), wanted, strict=True):
        if len(found) > 1 and asked not in found:
            raise fault(file.path, None, f"it has {' and '.join(found)}. Choose one with -s or -t.")
    source, target = (
        asked if asked in found else found[0]
        for found, asked in zip((sources, targets), wanted, strict=True)
    )
    return [tags[source], tags[target]], Languages(source, target)


def _chosen_columns(file: TextFile, rows: list[Row]) -> tuple[list[int], int]:
    """Those of --columns, and the line of the header that names them, or 0."""
    assert file.columns
    if all(name.isdecimal() for name in file.columns):
        columns = [int(name) - 1 for name in file.columns]
        if min(columns) >= 0 and max(columns) < max((len(row.cells) for row in rows), default=0):
            return columns, 0
    for line, cells in rows[:HEADER_ROWS]:
        names = [clean(cell).lower() for cell in cells]
        if all(name.lower() in names for name in file.columns):
            return [names.index(name.lower()) for name in file.columns], line
    raise fault(file.path, None, f"it has no columns {' and '.join(file.columns)}.")


def _text_columns(file: TextFile, rows: list[Row], width: int) -> list[int]:
    """Without a header: the two columns that are not empty, numbers, keys or always the same."""
    if width <= 2:
        return [0, 1]
    columns = []
    for n in range(width):
        cells = [text for row in rows if n < len(row.cells) and (text := row.cells[n].strip())]
        n_codes = sum(bool(_IDENTIFIER.fullmatch(cell)) or bool(recognise(cell)) for cell in cells)
        if cells and 2 * n_codes <= len(cells) and (len(set(cells)) > 1 or len(cells) < 3):
            columns.append(n)
    if len(columns) == 2 or (file.is_termbase and columns):  # comments follow a termbase's terms
        return [*columns, -1][:2]
    advice = "Name the source's and the target's, as in --columns 2,3, or add a header of languages"
    raise fault(
        file.path, None, f"it has {width} columns, and no header that says which to read. {advice}."
    )


def _unguarded(file: TextFile, cell: str) -> str:
    is_guarded = cell.startswith("'") and file.suffix == ".csv" and FORMULA.match(cell)
    return cell[1:] if is_guarded else cell


class _Layout(NamedTuple):
    columns: list[int]  # of source and target; -1 for none
    start: int  # the line of the header or title, or 0
    width: int  # a row may have no text beyond this many cells; 0 for any number
    languages: Languages | None = None


def _find_header(file: TextFile, rows: list[Row]) -> Row | None:
    if rows and file.is_termbase and _roles(rows[0].cells)[0] >= 0:
        return rows[0]  # a list of terms needs no target
    return next((row for row in rows[:HEADER_ROWS] if is_header(row.cells)), None)


def _without_header(file: TextFile, rows: list[Row]) -> _Layout:
    sizes = [max(n + 1 for n, cell in enumerate(row.cells) if cell.strip()) for row in rows]
    if file.is_termbase:
        return _Layout(_text_columns(file, rows, max(sizes, default=0)), 0, 0)
    width, start = max([*multimode(sizes), 2]), 0
    for row, size in zip(rows[: min(HEADER_ROWS, len(rows) - 1)], sizes, strict=False):
        # With two columns, a row that has its separator is a pair without a translation.
        if size > 1 or (len(row.cells) > 1 and width == 2) or max(sizes) == 1:
            break
        start = row.line
    return _Layout(
        _text_columns(file, [row for row in rows if row.line > start], width), start, width
    )


def read_table(file: TextFile, rows: Iterable[Row], wanted: Languages) -> Contents:
    rows = iter(rows)
    first = list(islice(rows, _SNIFFED_ROWS))
    filled = [row for row in first if "".join(row.cells).strip()]
    header = _find_header(file, filled)
    if file.columns:
        columns, line = _chosen_columns(file, filled)
        layout = _Layout(columns, line or (header.line if header else 0), 0)
    elif header:
        columns, languages = _named_columns(file, header.cells, wanted)
        layout = _Layout(columns, header.line, len(header.cells), languages)
    else:
        layout = _without_header(file, filled)
    has_header = bool(header or file.columns)

    def segments() -> Iterator[Segment]:
        for line, cells in chain(first, rows):
            if (has_header and line == layout.start) or (header and cells == header.cells):
                continue
            if line <= layout.start:
                if "".join(cells).strip():
                    yield Segment(line, "", "", skip="a title or note above the table")
                continue
            if len(cells) == 1 and cells[0].strip() and not file.is_termbase:
                raise fault(file.path, line, "there is no tab or separator between two columns.")
            if layout.width and "".join(cells[layout.width :]).strip():
                advice = "Remove the stray separator, or choose two columns, as in --columns 1,2"
                raise fault(file.path, line, f"{len(cells)} columns, not {layout.width}. {advice}.")
            texts = [cells[n] if 0 <= n < len(cells) else "" for n in layout.columns]
            yield Segment(line, _unguarded(file, texts[0]), _unguarded(file, texts[1]))

    return Contents(segments(), layout.languages)
