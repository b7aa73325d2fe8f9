"""Telling a table's header from its data, and which columns it names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...lang.codes import UNKNOWN, base_language, declared_tag, recognise, same_language
from ...reporting import logger
from ..file_languages import Sides, Stated
from ..pairs import Languages
from ..text.decoding import clean

_ROLES = (
    {"source", "src", "original", "ausgangstext", "quelltext", "origen"},
    {"target", "tgt", "trg", "translation", "zieltext", "übersetzung", "cible", "traduction"}
    | {"destino", "traducción"},
)
_NOUNS = {"text", "term", "terms", "segment", "sentence", "string", "keywords", "language"}
_LABELS = re.compile(
    rf"(?<![^\W_])({'|'.join(sorted(_NOUNS.union(*_ROLES)))})(?![^\W_])", re.IGNORECASE
)
_MOST_WORDS, _LONGEST_HEADING = 3, 100


def _words(cell: str) -> list[str]:
    parts = re.findall(r"[^\s():\[\]]+", clean(cell[:_LONGEST_HEADING]))
    return [word for part in parts for word in ([part] if recognise(part) else part.split("_"))]


def language_of(cell: str, wanted: Sequence[str] = ()) -> str | None:
    """Return the language that a heading names, or None.

    It reads "de-DE", "Target (German, Austria)", "text_de_AT" and "Benennung DE".

    A rare language's code or name could be any word, so it counts only if it is wanted.
    """
    if len(cell) > _LONGEST_HEADING:
        return None
    text = clean(cell)
    if tag := recognise(text) or recognise(text.replace("_", " ")):  # as memoQ has it
        return tag
    if (
        (tag := declared_tag(text))
        and tag != UNKNOWN
        and base_language(tag) in map(base_language, wanted)
    ):
        return tag
    if tag := recognise(
        re.sub(r"^\((.*)\)$|^\[(.*)\]$", r"\1\2", _LABELS.sub("", text).strip(" _:-"))
    ):
        return tag
    words = _words(cell)
    rest = [word for word in words if not _LABELS.fullmatch(word)]
    if len(rest) > 1 and len(words) <= _MOST_WORDS and not cell.isupper():
        rest = [
            word for word in rest if re.fullmatch("[A-Z]{2}(-[A-Z]{2})?", word) and word != "ID"
        ]
    return recognise(rest[0]) if len(rest) == 1 else None


def role_columns(cells: Sequence[str]) -> list[int]:
    """The source's column and the target's, or -1 for one that is not named."""
    words = [[word.lower() for word in _words(cell)] for cell in cells]
    names = [
        {w for w in own if w == "language" or _LABELS.fullmatch(w) or not language_of(cell)}
        - (_NOUNS - {"language"})
        for cell, own in zip(cells, words, strict=True)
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
        if tag := language_of(cell, wanted):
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


def is_header(cells: Sequence[str], wanted: Sequence[str] = ()) -> bool:
    return len(_language_columns(cells, wanted)) > 1 or min(_by_role(cells, wanted)) >= 0


def could_be_words(cells: Sequence[str]) -> bool:
    """Return whether all cells are as short as "it" and "lo": language codes, or just words."""
    return all(len(text) <= 3 for text in map(clean, cells))


def repeats_languages(cells: Sequence[str], below: Sequence[str]) -> bool:
    """Return whether another row has the same language codes, as each row of DeepL's CSV does."""
    columns = _language_columns(cells).values()
    return (
        bool(columns)
        and cells != below
        and all(n < len(below) and cells[n] == below[n] for n in columns)
    )


class NamedColumns(NamedTuple):
    """A header's languages, and the column of each."""

    stated: Stated
    columns: dict[str, int]

    @classmethod
    def of(cls, cells: Sequence[str], wanted: Languages) -> "NamedColumns":
        tags = _language_columns(cells, wanted)
        if len(tags) < 2:
            numbers, by_column = _by_role(cells, wanted), {n: tag for tag, n in tags.items()}
            stated = Stated.of_two(*(by_column.get(n, UNKNOWN) for n in numbers))
            return cls(stated, dict(zip(stated.tags, numbers, strict=True)))
        source_column = role_columns(cells)[0]
        # Beside two languages, "Source" may cite a reference, unless they lack the source's.
        is_lacking = wanted.source != UNKNOWN and not any(
            same_language(x, wanted.source) for x in tags
        )
        if is_lacking and source_column not in (-1, *tags.values()):
            tags = {wanted.source: source_column, **tags}
        marked = [tag for tag, n in tags.items() if n == source_column]
        return cls(Stated(list(tags), next(iter(marked or tags))), tags)

    def chosen(self, sides: Sides) -> list[int]:
        """The source's column and the target's. One that is missing is -1."""
        return [max(self.columns[sides.sources[0]], 0), self.columns[sides.targets[0]]]


def warn_of_repeated_languages(name: str, cells: Sequence[str], languages: Languages) -> None:
    for tag in languages:
        if len(same := [n + 1 for n, cell in enumerate(cells) if language_of(cell) == tag]) > 1:
            logger.warning(
                f"{name}: columns {' and '.join(map(str, same))} are {tag}, and only the first was "
                "read. Choose with --columns."
            )
