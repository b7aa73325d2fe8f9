"""A termbase that translations are held to, and what a check finds."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..lang.casing import normal_form
from .records import Entry

Kind = Literal["forbidden", "different", "missing", "inconsistent"]


class TermPair(NamedTuple):
    source: str
    target: str
    is_forbidden: bool = False


class ListedTerm(NamedTuple):
    """A source term with its translations, of which the first allowed one is preferred."""

    text: str
    allowed: tuple[str, ...]
    forbidden: tuple[str, ...] = ()


def pairs_of(entry: Entry) -> Iterator[TermPair]:
    """With what a review has allowed or forbidden beside it."""
    yield TermPair(entry.source, entry.target)
    if entry.side == "target":  # however the source words it, the translation is the same
        yield from (TermPair(text, entry.target) for text in (*entry.synonyms, *entry.forbidden))
    else:
        yield from (TermPair(entry.source, text) for text in entry.synonyms)
        yield from (TermPair(entry.source, text, is_forbidden=True) for text in entry.forbidden)


def listed_terms(pairs: Iterable[TermPair], lang: str) -> list[ListedTerm]:
    """A term that is listed several times, or with "a; b", may have any of those translations.

    What one entry forbids, another may allow for another sense. It then stays allowed.
    """
    terms: dict[str, tuple[str, dict[str, None], dict[str, None]]] = {}
    for source, target, is_forbidden in pairs:
        if source and target:
            key = source if source.isupper() else normal_form(source, lang)  # "IT" is not "it"
            _, allowed, forbidden = terms.setdefault(key, (source, {}, {}))
            translations = filter(None, map(str.strip, re.split("[;|]", target)))
            (forbidden if is_forbidden else allowed).update(dict.fromkeys(translations))
    return [
        ListedTerm(text, tuple(allowed), tuple(x for x in forbidden if x not in allowed))
        for text, allowed, forbidden in terms.values()
    ]


class Origin(NamedTuple):
    """Where a pair stands, and its text as it is there."""

    file: str | None
    line: int | None
    id: str | None
    source: str
    target: str


@dataclass(frozen=True)
class Finding:
    """One use of a term whose translation is not the expected one.

    term: As the glossary lists it.
    kind: "forbidden" or "different" for another translation, and "missing" where none was found.
        Without a glossary it is "inconsistent".
    expected: The allowed translations; without a glossary, the usual one.
    used: What stands there instead, or None.
    confidence: How sure it is that this is a departure, from 0 to 1.
    source, target: The pair as its file has it.
    source_span, target_span: The term and what was used, as [start, end) in characters.
    file, line, id: Where the pair stands, as far as that is known. Pairs that come from no file
        have their number, from 1, as their line.
    target_lang: The language of the translation.
    """

    term: str
    kind: Kind
    expected: tuple[str, ...]
    used: str | None
    confidence: float
    source: str
    target: str
    source_span: tuple[int, int]
    target_span: tuple[int, int] | None
    file: str | None = None
    line: int | None = None
    id: str | None = None
    target_lang: str = "und"

    @property
    def place(self) -> str:
        """As in "delivery.xliff:12 (unit7)"."""
        if self.file is None:
            return f"pair {self.line}"
        return self.file + f":{self.line}" * bool(self.line) + f" ({self.id})" * bool(self.id)
