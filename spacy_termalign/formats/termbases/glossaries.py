"""Reading any termbase as the entries of a glossary."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

from ...glossary.records import Entry
from ...glossary.termbase import UNNAMED, ListedConcept, ListedTerm, ListedTermbase
from ...lang.genders import Gender
from ...terms.acronyms import is_acronym
from ..files import fault
from ..text.decoding import TextFile
from ..text.jsonl import SURROGATE, parse_line
from .fields import heading_meaning
from .reading import read_termbases

_FIGURES = {"score": 1.0, "count": 0, "pair_count": 0, "termhood": 1.0}  # where a file has none
_EMPTY: dict[str, Any] = {"rivals": [], "examples": []}


def _values(concept: ListedConcept, *terms: ListedTerm) -> dict[str, str]:
    """The first of each field, by its heading and by what that means."""
    listed = [*concept.fields, *(field for term in terms for field in term.fields)][::-1]
    return {heading_meaning(name) or name: value for name, value in listed} | dict(listed)


def _gender(term: ListedTerm, side: str) -> str:
    values = _values(ListedConcept(()), term)
    gender = values.get(f"{side}_gender") or values.get("gender", "")
    return gender if gender in get_args(Gender) else ""


def _acronym_and_long_form(terms: list[ListedTerm]) -> dict[str, str]:
    """Those fields of an entry, if TBX's types of term name both."""
    by_type = {dict(term.fields).get("termType"): term.text for term in terms}
    names = {"acronym": by_type.get("acronym", ""), "long_form": by_type.get("fullForm", "")}
    return names if all(names.values()) else {}


def _entries(termbase: ListedTermbase, concept: ListedConcept) -> Iterator[Entry]:
    """One for each allowed source term, with the preferred translation."""
    sources, targets = termbase.terms_of(concept)
    translations = [term for term in targets if term.status != "forbidden"] or [ListedTerm("", "")]
    names = _acronym_and_long_form(sources) or _acronym_and_long_form(targets)
    for source in (term for term in sources if term.status != "forbidden"):
        allowed = translations
        if names:  # an acronym is translated by an acronym, and a long form by a long form
            allowed = sorted(allowed, key=lambda x: is_acronym(x.text) != is_acronym(source.text))
        values, record = _values(concept, source, allowed[0]), dict[str, Any](_FIGURES)
        for name, default in _FIGURES.items():
            with suppress(KeyError, ValueError):  # a client's column of that name may hold anything
                record[name] = type(default)(values[name])
        for side, term in zip(UNNAMED, (source, allowed[0]), strict=True):
            forms = values.get(f"{side}_forms", "").split(";")
            record[f"{side}_forms"] = tuple(filter(None, map(str.strip, forms)))
            record[f"{side}_gender"] = _gender(term, side)
        record |= {
            x: values.get(x, "").strip() for x in ("acronym", "long_form", "definition", "note")
        } | names
        yield Entry(
            source.text,
            allowed[0].text,
            synonyms=tuple(term.text for term in allowed[1:]),
            forbidden=tuple(term.text for term in targets if term.status == "forbidden"),
            pos=source.pos or allowed[0].pos or "NOUN",
            **record,
        )


def _with_bans_joined(entries: list[Entry]) -> list[Entry]:
    """A table may have a row of its own for a forbidden translation."""
    bans: defaultdict[str, tuple[str, ...]] = defaultdict(tuple)
    translated = {entry.source for entry in entries if entry.target}
    for entry in (x for x in entries if not x.target and x.source in translated):
        bans[entry.source] += entry.forbidden
    return [
        replace(entry, forbidden=entry.forbidden + bans[entry.source])
        for entry in entries
        if entry.target or entry.source not in translated
    ]


def _is_of_type(value: Any, kind: Any) -> bool:
    """Check a value of an entry against its field's annotation."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Literal:
        return value in arguments
    if origin in (Union, UnionType):
        return any(_is_of_type(value, option) for option in arguments)
    if origin is tuple:
        return isinstance(value, tuple) and all(_is_of_type(x, arguments[0]) for x in value)
    if is_dataclass(kind):
        return all(_is_of_type(getattr(value, x.name), x.type) for x in fields(kind))
    if kind is str:
        return isinstance(value, str) and not SURROGATE.search(value)
    return isinstance(value, int | float if kind is float else kind)


def _own_records(file: TextFile) -> list[Entry] | None:
    """Read a JSONL file that `extract` wrote, with all fields. Return None for any other."""
    try:
        lines = ((n, parse_line(line)) for n, line in enumerate(file.lines(), 1) if line.strip())
        entries = {
            n: Entry.from_record(_EMPTY | {k: x for k, x in record.items() if x is not None})
            for n, record in lines
        }
    except (ValueError, TypeError, KeyError, AttributeError):
        return None
    for line, entry in entries.items():
        for field in fields(entry):
            if not _is_of_type(value := getattr(entry, field.name), field.type):
                raise fault(file.path, line, f'"{field.name}" can\'t be {ascii(value)[:60]}.')
    return list(entries.values())


def read_glossary(
    path: Path, languages: tuple[str, str], encoding: str | None
) -> tuple[tuple[str, str], list[Entry]]:
    """Read any termbase as glossary entries, and return its languages and those entries.

    The languages are the ones that the file states, or else those given.
    """
    file = TextFile(path, encoding, languages, is_termbase=True)
    if file.suffix == ".html":
        raise fault(path, None, "a review page is no termbase. Download its CSV or TBX.")
    if file.suffix == ".jsonl" and (entries := _own_records(file)) is not None:
        return languages, entries
    termbases = list(read_termbases(path, languages, encoding))
    stated = [[tag for x in termbases for tag in x.sides[k] if tag not in UNNAMED] for k in (0, 1)]
    source, target = (next(iter(tags), lang) for tags, lang in zip(stated, languages, strict=True))
    entries = [entry for x in termbases for own in x.concepts for entry in _entries(x, own)]
    return (source, target), _with_bans_joined(entries)
