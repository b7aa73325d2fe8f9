"""Glossaries and term lists as CSV that a spreadsheet opens as it is."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from .text import TextFile, clean, fault, format_suffix

if TYPE_CHECKING:
    from ..glossary.glossary import Glossary
    from ..glossary.terms import Term

_GLOSSARY_HEADER = (
    *("source", "target", "score", "count", "pair_count", "termhood"),
    *("other_translations", "source_example", "target_example"),
)


def _as_text(cell: object) -> object:
    """An apostrophe keeps a spreadsheet from running a cell as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell


def _table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    buffer = io.StringIO()
    csv.writer(buffer).writerows([header, *(map(_as_text, row) for row in rows)])
    yield "\ufeff"  # without it, Excel garbles accents
    yield buffer.getvalue()


def glossary_as_csv(glossary: "Glossary") -> Iterator[str]:
    rows = (
        (
            *(e.source, e.target, e.score, e.count, e.pair_count, e.termhood),
            "; ".join(map(str, e.rivals)),
            *((e.example.source, e.example.target) if e.example else ("", "")),
        )
        for e in glossary
    )
    return _table(_GLOSSARY_HEADER, rows)


def terms_as_csv(terms: "list[Term]") -> Iterator[str]:
    rows = ((term.text, term.termhood, term.count) for term in terms)
    return _table(("term", "termhood", "count"), rows)


def read_glossary_rows(path: Path) -> list[list[str]]:
    """Each term with its translations: from a CSV that `extract` wrote, or between tabs."""
    lines = TextFile(path).lines()
    if format_suffix(path) == ".csv":
        header, *table = [*csv.reader(f"{line}\n" for line in lines)] or [[]]
        if [cell.strip().lower() for cell in header[:2]] != ["source", "target"]:
            raise fault(path, 1, "a glossary's header starts with source,target.")
        table = [[re.sub("^'(?=[-=+@])", "", cell) for cell in row[:2]] for row in table]
    else:
        table = [line.split("\t") for line in lines]
    rows = [list(map(clean, row)) for row in table if "".join(row).strip()]
    if short := next((row for row in rows if len(row) < 2), None):
        raise fault(path, None, f"{short[0][:40]!r} has no column for its translation.")
    return rows
