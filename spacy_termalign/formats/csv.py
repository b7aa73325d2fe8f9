"""Glossaries and term lists as CSV that a spreadsheet opens as it is."""

import csv
import io
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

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
