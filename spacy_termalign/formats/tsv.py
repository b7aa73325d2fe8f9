"""Tab-separated pairs, with or without a header."""

import re
from collections.abc import Iterator

from ..languages import recognise
from .pairs import Contents, Languages, Pairs, Segment
from .sides import choose_sides
from .text import TextFile, fault

_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_SOURCE_NAMES = {"source", "src", "source text", "original"}
_TARGET_NAMES = {"target", "tgt", "trg", "target text", "translation"}
# A title and a blank line or two may stand above the header.
_HEADER_LINES = 5


def _rows(file: TextFile) -> list[list[str]]:
    """Most files take quotes as text. Some programs quote every cell, or those with quotes."""
    rows = [line.split("\t") for line in file.lines()]
    with_quotes = [cell for row in rows for cell in row if '"' in cell]
    if with_quotes and all(map(_QUOTED.fullmatch, with_quotes)):
        n_filled = sum(bool(cell) for row in rows for cell in row)
        if len(with_quotes) == n_filled or any('""' in cell[1:-1] for cell in with_quotes):
            return [[c[1:-1].replace('""', '"') if '"' in c else c for c in row] for row in rows]
    return rows


def _read_header(
    file: TextFile, row: list[str], wanted: Languages
) -> tuple[int, int, Languages | None] | None:
    """The source's column, the target's and their languages, if the row is a header."""
    names = [cell.strip().lower() for cell in row]
    roles = [
        [n for n, x in enumerate(names) if x in kind] for kind in (_SOURCE_NAMES, _TARGET_NAMES)
    ]
    if all(roles):
        return roles[0][0], roles[1][0], None
    tags = {tag: n for n, cell in reversed(list(enumerate(row))) if (tag := recognise(cell))}
    # "ID" and "No" head a column of numbers more often than Indonesian or Norwegian.
    if len(tags) > 2:
        tags = {t: n for t, n in tags.items() if names[n] not in ("id", "no") or t in wanted}
    if len(tags) < 2:
        return None
    found = sorted(tags, key=tags.__getitem__)
    sources, targets = choose_sides(file.path, found, wanted, found[0])
    return tags[sources[0]], tags[targets[0]], Languages(sources[0], targets[0])


def read_tsv(file: TextFile, wanted: Languages) -> Contents:
    rows = _rows(file)
    first, source, target, languages, width = 0, 0, 1, None, 2
    for number, row in enumerate(rows[:_HEADER_LINES]):
        if sum(bool(cell.strip()) for cell in row) > 1:
            if header := _read_header(file, row, wanted):
                first, (source, target, languages), width = number + 1, header, len(row)
            break

    def segments() -> Iterator[Segment]:
        for line, row in enumerate(rows[first:], first + 1):
            if len(row) == 1 and row[0].strip():
                raise fault(file.path, line, "there is no tab between source and target.")
            if len(row) > width and "".join(row[width:]).strip():
                advice = "Remove the stray tab"
                if not first:
                    advice += ', or add a header that names the columns "source" and "target"'
                raise fault(file.path, line, f"{len(row)} columns, not {width}. {advice}.")
            row += [""] * (width - len(row))
            yield Segment(line, row[source], row[target])

    return Contents(segments(), languages)


def pairs_as_tsv(pairs: Pairs) -> Iterator[str]:
    for pair in pairs:
        yield "\t".join(re.sub(r"[\t\r\n]", " ", text) for text in pair) + "\n"
