"""Telling a table's header from its data, and which columns it names."""

import re
from collections.abc import Sequence

from ...lang.codes import UNKNOWN, recognise
from ..file_languages import choose_sides, is_reversed
from ..files import fault
from ..multilingual import fill_unknown
from ..pairs import Languages
from ..text.decoding import TextFile, clean

_ROLES = (
    {"source", "src", "original", "ausgangstext", "quelltext", "origen"},
    {"target", "tgt", "trg", "translation", "zieltext", "übersetzung", "cible", "traduction"}
    | {"destino", "traducción"},
)
_NOUNS = {"text", "term", "terms", "segment", "sentence", "string", "keywords", "language"}
_MOST_WORDS = 3


def _words(cell: str) -> list[str]:
    parts = re.findall(r"[^\s():\[\]]+", clean(cell))
    return [word for part in parts for word in ([part] if recognise(part) else part.split("_"))]


def language_of(cell: str) -> str | None:
    """Of a heading such as "de-DE", "German (Austria)", "text_de" or "Benennung DE"."""
    words = _words(cell)
    rest = [word for word in words if word.lower() not in {*_NOUNS, *_ROLES[0], *_ROLES[1]}]
    if len(rest) > 1 and len(words) <= _MOST_WORDS and not cell.isupper():
        rest = [
            word for word in rest if re.fullmatch("[A-Z]{2}(-[A-Z]{2})?", word) and word != "ID"
        ]
    return recognise(clean(cell)) or (recognise(rest[0]) if len(rest) == 1 else None)


def role_columns(cells: Sequence[str]) -> list[int]:
    """The source's column and the target's, or -1 for one that is not named."""
    words = [[word.lower() for word in _words(cell)] for cell in cells]
    names = [
        {w for w in own if w == "language" or not (w in _NOUNS or recognise(w))} for own in words
    ]
    source, target = (
        next((n for n, name in enumerate(names) if len(name) == 1 and name <= role), -1)
        for role in _ROLES
    )
    if source < 0:
        source = next((n for n, own in enumerate(words) if own in (["term"], ["terms"])), -1)
    return [source, target]


def _language_columns(cells: Sequence[str], wanted: Sequence[str] = ()) -> dict[str, int]:
    tags: dict[str, int] = {}
    for n, cell in enumerate(cells):
        if tag := language_of(cell):
            tags.setdefault(tag, n)
    # "ID" and "No" head a column of numbers more often than Indonesian or Norwegian.
    real = {
        t: n for t, n in tags.items() if clean(cells[n]).lower() not in ("id", "no") or t in wanted
    }
    return real if len(real) > 1 or len(cells) > 2 else tags


def _by_role(cells: Sequence[str], wanted: Sequence[str] = ()) -> list[int]:
    """As `role_columns`, where one language may stand for the role that is missing."""
    columns = role_columns(cells)
    spare = [n for n in _language_columns(cells, wanted).values() if n not in columns]
    return [spare[0] if n < 0 and max(columns) >= 0 and spare else n for n in columns]


def is_header(cells: Sequence[str]) -> bool:
    return len(_language_columns(cells)) > 1 or min(_by_role(cells)) >= 0


def could_be_words(cells: Sequence[str]) -> bool:
    """Such as "it" and "lo", which are codes of languages too."""
    return all(len(text) <= 3 for text in map(clean, cells))


def repeats_languages(cells: Sequence[str], below: Sequence[str]) -> bool:
    """As where each row of DeepL's CSV ends in its two languages."""
    columns = _language_columns(cells).values()
    return (
        bool(columns)
        and cells != below
        and all(n < len(below) and cells[n] == below[n] for n in columns)
    )


def named_columns(
    file: TextFile, cells: list[str], wanted: Languages
) -> tuple[list[int], Languages | None]:
    """The source's column and the target's, and their languages if the header names any."""
    tags = _language_columns(cells, wanted)
    if len(tags) < 2:
        columns = _by_role(cells, wanted)
        by_column = {n: tag for tag, n in tags.items() if n in columns}
        if not by_column:
            return columns, None
        declared = fill_unknown(Languages(*(by_column.get(n, UNKNOWN) for n in columns)), wanted)
        if UNKNOWN in declared:
            step = -1 if is_reversed(declared, wanted) else 1
            return columns[::step], Languages(*declared[::step])
        tags = dict(zip(declared, columns, strict=True))
    marked = [tag for tag, n in tags.items() if n == role_columns(cells)[0]]
    chosen = []
    sides = choose_sides(file.path, list(tags), wanted, next(iter(marked or tags)))
    for found, asked in zip(sides, wanted, strict=True):
        if len(found) > 1 and asked not in found:
            raise fault(file.path, None, f"it has {' and '.join(found)}. Choose one with -s or -t.")
        chosen.append(asked if asked in found else found[0])
    return [tags[tag] for tag in chosen], Languages(*chosen)
