"""What a termbase's fields say about its terms. `data/termbase_words.toml` has the words."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import Any, Literal, NamedTuple, cast

from ...glossary.records import PartOfSpeech
from ...glossary.termbase import Fields, ListedConcept, ListedTerm, Status, synonyms_in
from ...resources import DATA
from ..text.decoding import clean

# In memoQ, "Schraub|e" and "Schraub*" stand for every word that starts with "Schraub".
_WILDCARD = re.compile(r"([^\s|*]+)[|*]([^\s|*]*)")
_LONGEST_KEYWORD = 60
_LEVEL = re.compile("^(concept|entry|term)|(?<=.{5})terms?$")
_REMARK = re.compile(r"\s[(\[]([^()\[\]]*)[)\]]\s*$")
WILDCARDS = "wildcards"  # the field that keeps such a term as it was written
_NO_TERM = "n/a", "-", "–", "—"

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
    """One of the keys under [headings], or None. "Concept definition" is a definition."""
    key, meanings = _key(heading), _meanings("headings")
    return meanings.get(key) or meanings.get(_LEVEL.sub("", key))


def answer(value: str) -> bool | None:
    """Whether a value is a yes or a no; None if it is neither."""
    return {"yes": True, "no": False}.get(_meanings("answers").get(_key(value), ""))


def part_of_speech(value: str) -> PartOfSpeech | None:
    return _meanings("parts_of_speech").get(_key(value))


def _as_status(kind: str | None) -> Status | None:
    return cast(Status | None, "admitted" if kind in ("approved", "unreviewed") else kind)


def exact_status(value: str) -> Status | None:
    """Return the status that a value names exactly, or None. This is safe for any field."""
    return _as_status(_meanings("statuses").get(_key(value)))


def status_kind(value: str) -> str | None:
    """Read a status field leniently, and return one of the keys under [statuses], or None.

    A ban holds whatever else it says: "New, but obsolete".
    """
    key, statuses = _key(value), _meanings("statuses")
    if any(status == "forbidden" and word in key for word, status in statuses.items()):
        return "forbidden"
    if answer(value):
        return "approved"
    return next(filter(None, (statuses.get(key[:n]) for n in range(len(key), 0, -1))), None)


def _status(value: str) -> Status | None:
    return _as_status(status_kind(value))


class Field(NamedTuple):
    """A named value that a termbase gives for a term or a concept.

    meaning: That of its heading, without any language that the heading names.
    """

    heading: str
    value: str
    meaning: str | None

    @classmethod
    def of(cls, heading: str, value: str) -> "Field":
        return cls(heading, value, heading_meaning(_REMARK.sub("", heading)))

    @property
    def flags(self) -> list[str]:
        """The items that may be a status or another mark. Users name their fields as they like."""
        if self.meaning in ("status", "flags", "note"):
            return re.split("[;,]", self.value)
        return [self.value] * (self.meaning is None)


def _statuses(field: Field) -> Iterator[Status]:
    if field.meaning in ("preferred", "forbidden") and answer(field.value):
        yield "preferred" if field.meaning == "preferred" else "forbidden"
    if field.meaning == "admitted" and answer(field.value) is False:
        yield "forbidden"
    yield from filter(
        None, map(_status if field.meaning == "status" else exact_status, field.flags)
    )


def forbids(fields: Iterable[Field]) -> bool:
    return any("forbidden" in _statuses(field) for field in fields)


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


def as_written(fields: Iterable[Field]) -> Fields:
    return tuple((field.heading, field.value) for field in fields if field.value)


def _term(text: str, lang: str, own: list[Field], shared: list[Field]) -> ListedTerm:
    # A status or a part of speech may stand in the term's own cell, as in "order (verb)".
    remarks = _REMARK.findall(text)
    fields = own + shared + [Field("", remark, "flags") for remark in remarks]
    statuses = {status for field in fields for status in _statuses(field)}
    ranked: tuple[Status, ...] = "forbidden", "preferred"
    stated = [x for x in fields if x.meaning == "status" and _key(x.value)]
    unknown = (clean(x.value) for x in stated if not (any(_statuses(x)) or is_untranslatable([x])))
    names = [x.value for x in fields if x.meaning == "pos"] + remarks
    return ListedTerm(
        clean(text),
        lang,
        next((status for status in ranked if status in statuses), "admitted"),
        next(filter(None, map(part_of_speech, names)), None),
        any(_has_flag(field, "case_sensitive") for field in fields),
        as_written(own),
        next(unknown, ""),
        tuple(clean(x.value) for x in stated),
    )


def _synonyms(text: str) -> list[str]:
    return [part for part in synonyms_in(text) if clean(part).lower() not in ("", *_NO_TERM)]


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
    """Return the terms in a cell or an element, and the synonyms and bans in its fields.

    own, shared: The fields of this term, and those of its concept that hold for it too.
    """
    own, shared, stems, patterns = list(own), list(shared), [], {}
    if notation == "wildcards":
        stems = [(stem + ending, stem) for stem, ending in _WILDCARD.findall(text)]
        patterns = {re.sub("[|*]", "", x): clean(x) for x in re.split("[;；\n]", text)}
        text = re.sub("[|*]", "", text)
    texts = [text] * bool(clean(text)) if notation == "term" else _synonyms(text)
    terms = []
    for n, part in enumerate(texts):
        fields = ([_field_of_synonym(x, n, len(texts)) for x in some] for some in (own, shared))
        term = _term(part, lang, *fields)._replace(stems=tuple(stems))
        if _WILDCARD.search(pattern := patterns.get(part, "")):
            term = term._replace(fields=(*term.fields, (WILDCARDS, pattern)))
        terms.append(term)
    for field in own + shared:
        if field.meaning in ("admitted", "forbidden") and answer(field.value) is None:
            status: Status = "admitted" if field.meaning == "admitted" else "forbidden"
            listed = filter(_key, _synonyms(field.value))
            terms += (ListedTerm(clean(part), lang, status) for part in listed)
    return terms


def concept_with(
    terms: Iterable[ListedTerm], own: Iterable[Field], others: Iterable[Field], id: str | None
) -> ListedConcept:
    """Build a concept from its terms.

    own, others: Its fields, and those of its terms, since any may say not to translate it.
    """
    own = list(own)
    return ListedConcept(tuple(terms), id, is_untranslatable([*own, *others]), as_written(own))
