"""What a termbase's fields say about its terms. `data/termbase_words.toml` has the words."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import Any, Literal, NamedTuple

from ...glossary.termbase import Fields, ListedConcept, ListedTerm, Status, synonyms_in
from ...resources import DATA
from ..text.decoding import clean

# In memoQ, "Schraub|e" and "Schraub*" stand for every word that starts with "Schraub".
_WILDCARD = re.compile(r"([^\s|*]+)[|*]([^\s|*]*)")
_LONGEST_KEYWORD = 60

# What a text holds: one term, a list of synonyms, or such a list whose "|" and "*" are wildcards.
Notation = Literal["term", "list", "wildcards"]


@lru_cache(1 << 12)
def _key(text: str) -> str:
    return re.sub(r"[\W_]+", "", text[:_LONGEST_KEYWORD].casefold())


@cache
def _meanings(table: str) -> dict[str, Any]:
    lists = tomllib.loads((DATA / "termbase_words.toml").read_text("utf8"))[table]
    return {_key(word): meaning for meaning, words in lists.items() for word in words.split(",")}


def heading_meaning(heading: str) -> str | None:
    """One of the keys under [headings], or None."""
    return _meanings("headings").get(_key(heading))


def answer(value: str) -> bool | None:
    """Whether a value is a yes or a no; None if it is neither."""
    return {"yes": True, "no": False}.get(_meanings("answers").get(_key(value), ""))


def _status(value: str) -> Status | None:
    key, statuses = _key(value), _meanings("statuses")
    return next(filter(None, (statuses.get(key[:n]) for n in range(len(key), 0, -1))), None)


class Field(NamedTuple):
    """meaning: That of its heading, without any language that the heading names."""

    heading: str
    value: str
    meaning: str | None

    @classmethod
    def of(cls, heading: str, value: str) -> "Field":
        return cls(heading, value, heading_meaning(heading))

    @property
    def flags(self) -> list[str]:
        """The items of a field that may hold a status or another mark."""
        return re.split("[;,]", self.value) if self.meaning in ("status", "flags") else []


def _statuses(field: Field) -> Iterator[Status]:
    if field.meaning in ("preferred", "forbidden") and answer(field.value):
        yield "preferred" if field.meaning == "preferred" else "forbidden"
    for flag in field.flags:
        status = (
            _status(flag) if field.meaning == "status" else _meanings("statuses").get(_key(flag))
        )
        if status:
            yield status


def _has_flag(field: Field, meaning: str) -> bool:
    """As in a column "case" with TRUE, or with "CaseSensitive" among a term's flags."""
    is_set = field.meaning == meaning and answer(field.value) is True
    return is_set or meaning in map(heading_meaning, field.flags)


def is_untranslatable(fields: Iterable[Field]) -> bool:
    return any(
        _has_flag(field, "untranslatable")
        or (field.meaning == "translatable" and answer(field.value) is False)
        for field in fields
    )


def _as_written(fields: Iterable[Field]) -> Fields:
    return tuple((field.heading, field.value) for field in fields if field.value)


def _term(text: str, lang: str, own: list[Field], shared: list[Field]) -> ListedTerm:
    fields = own + shared
    statuses = {status for field in fields for status in _statuses(field)}
    ranked: tuple[Status, ...] = "forbidden", "preferred"
    unknown = (
        clean(x.value)
        for x in fields
        if x.meaning == "status" and not any(_statuses(x)) and not is_untranslatable([x])
    )
    # It may stand in the term's own cell, as in "order (verb)".
    names = [x.value for x in fields if x.meaning == "pos"] + re.findall(
        r"\s\(([^()]*)\)\s*$", text
    )
    classes = (_meanings("parts_of_speech").get(_key(name)) for name in names)
    return ListedTerm(
        clean(text),
        lang,
        next((status for status in ranked if status in statuses), "admitted"),
        next(filter(None, classes), None),
        any(_has_flag(field, "case_sensitive") for field in fields),
        _as_written(own),
        next(filter(_key, unknown), ""),
    )


def _synonyms(text: str) -> list[str]:
    return list(filter(clean, synonyms_in(text)))


def _field_of_synonym(field: Field, number: int, n_synonyms: int) -> Field:
    """Beside "Messer|Klinge", Trados's Glossary Converter writes "preferred|deprecated"."""
    values = field.value.split("|")
    return field._replace(value=values[number]) if len(values) == n_synonyms else field


def terms_with(
    text: str,
    lang: str,
    own: Iterable[Field] = (),
    shared: Iterable[Field] = (),
    *,
    notation: Notation = "term",
) -> list[ListedTerm]:
    """The terms in a cell or an element, and those that its fields list as synonyms or forbidden.

    own, shared: The fields of this term, and those of its concept that hold for it too.
    """
    own, shared, stems = list(own), list(shared), []
    if notation == "wildcards":
        stems = [(stem + ending, stem) for stem, ending in _WILDCARD.findall(text)]
        text = re.sub("[|*]", "", text)
    texts = [text] * bool(clean(text)) if notation == "term" else _synonyms(text)
    terms = [
        _term(part, lang, [_field_of_synonym(x, n, len(texts)) for x in own], shared)._replace(
            stems=tuple(stems)
        )
        for n, part in enumerate(texts)
    ]
    for field in own + shared:
        if field.meaning in ("admitted", "forbidden") and answer(field.value) is None:
            status: Status = "admitted" if field.meaning == "admitted" else "forbidden"
            listed = filter(_key, _synonyms(field.value))
            terms += (ListedTerm(clean(part), lang, status) for part in listed)
    return terms


def concept_with(
    terms: Iterable[ListedTerm], own: Iterable[Field], others: Iterable[Field], id: str | None
) -> ListedConcept:
    """own, others: Its fields, and those of its terms, since any may say not to translate it."""
    own = list(own)
    return ListedConcept(tuple(terms), id, is_untranslatable([*own, *others]), _as_written(own))
