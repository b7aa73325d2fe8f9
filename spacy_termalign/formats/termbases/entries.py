"""Entries as the concepts of a termbase, with fields under the names that TBX has for them.

The review page has a twin of this in `downloads.js`.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from ...glossary.concepts import BaseTermbase, Concept
from ...glossary.glossary import BaseGlossary
from ...glossary.records import Entry, SideName, word_class
from ...glossary.termbase import Fields, ListedConcept, ListedTerm
from ...lang.codes import current_tag
from .notes import concept_note, note

Record = TypeVar("Record", Entry, Concept)


def _digest(entry: Entry) -> str:
    """An id depends on the term alone, so that importing a later run updates the same entries.

    This is FNV-1a, since the review page needs the same, and a browser may have no SHA.
    """
    value, pos = 0xCBF29CE484222325, word_class(entry.pos)
    for byte in (entry.source if pos == "NOUN" else f"{entry.source}\t{pos}").encode():
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return f"{value:016x}"


def _is_acronym_of(entry: Entry, other: Entry) -> bool:
    """An edit may have changed either of the two terms."""
    is_linked = entry.acronym == other.acronym or entry.long_form == other.long_form
    are_unlike = (entry.term == entry.acronym) != (other.term == other.acronym)
    return all((entry.acronym, other.acronym, is_linked, are_unlike, entry.side == other.side))


def _by_concept(
    records: Iterable[Record], entry_of: Callable[[Record], Entry]
) -> list[list[Record]]:
    """An acronym follows its long form, and joins it. Every other record stands alone."""
    concepts: list[list[Record]] = []
    for record in records:
        if concepts and _is_acronym_of(entry_of(record), entry_of(concepts[-1][0])):
            concepts[-1].append(record)
        else:
            concepts.append([record])
    return concepts


def _fields(**values: Iterable[str]) -> Fields:
    return tuple((name, x) for name, own in values.items() for x in dict.fromkeys(own) if x)


def _terms_of(entry: Entry, side: SideName, lang: str, *, is_alone: bool) -> Iterator[ListedTerm]:
    """A part of speech is stated on the side that was analysed. Variants stand on the other."""
    text, is_short = getattr(entry, side), entry.term == entry.acronym
    types = ["fullForm", "acronym"] if entry.acronym and side == entry.side else ["", ""]
    fields = _fields(
        grammaticalGender=[entry.gender(side)],
        termType=[types[is_short]],
        context=(getattr(example, side) for example in entry.examples),
    )
    if side != entry.side:
        has_variants = entry.synonyms or entry.forbidden
        yield ListedTerm(text, lang, "preferred" if has_variants else "admitted", fields=fields)
        yield from (ListedTerm(synonym, lang) for synonym in entry.synonyms)
        yield from (ListedTerm(other, lang, "forbidden") for other in entry.forbidden)
        return
    yield ListedTerm(text, lang, pos=entry.pos, fields=fields)
    if entry.acronym and is_alone:
        other = entry.long_form if is_short else entry.acronym
        yield ListedTerm(other, lang, pos=entry.pos, fields=_fields(termType=[types[not is_short]]))


def _terms(entries: Sequence[Entry], side: SideName, lang: str) -> list[ListedTerm]:
    distinct: dict[str, ListedTerm] = {}
    for entry in entries:
        for term in _terms_of(entry, side, current_tag(lang), is_alone=len(entries) == 1):
            distinct.setdefault(term.text, term._replace(is_reviewed=entry.status == "accepted"))
    return [term for term in distinct.values() if term.text]


def _concept(terms: list[ListedTerm], entries: Sequence[Entry], figures: str) -> ListedConcept:
    fields = _fields(
        definition=(entry.definition for entry in entries),
        note=(*(entry.note for entry in entries), figures),
    )
    return ListedConcept(tuple(terms), f"t{_digest(entries[0])}", fields=fields)


def with_distinct_ids(
    concepts: Iterable[ListedConcept], taken: Iterable[str] = ()
) -> Iterator[ListedConcept]:
    used = Counter(taken)
    for concept in concepts:
        key = concept.id or "c"
        used[key] += 1
        yield concept._replace(id=f"{key}-{used[key]}" if used[key] > 1 else key)


def concepts_of(result: BaseGlossary | BaseTermbase) -> Iterator[ListedConcept]:
    """Yield the concepts of a glossary or a termbase. An acronym shares its long form's."""
    if isinstance(result, BaseGlossary):
        for entries in _by_concept(result, lambda entry: entry):
            terms = _terms(entries, "source", result.source_lang)
            terms += _terms(entries, "target", result.target_lang)
            yield _concept(terms, entries, note(entries[0]))
        return
    for rows in _by_concept(result, lambda row: row.first):
        terms = _terms(firsts := [row.first for row in rows], "source", result.source_lang)
        for lang in result.target_langs:
            terms += _terms([x.entries[lang] for x in rows if lang in x.entries], "target", lang)
        others = [entry for row in rows for entry in row.entries.values()]
        yield _concept(terms, firsts + others, concept_note(rows[0]))
