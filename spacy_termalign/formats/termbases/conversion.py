"""Preparing the concepts of a table or another termbase for TBX, so that they mean the same there.

What the terms' own attributes say is written once, by those. Every other field is kept.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

from ...glossary.termbase import UNNAMED, Fields, ListedConcept, ListedTerm
from ...lang.codes import same_language
from ...reporting import listing, logger
from ..archives import is_container
from ..files import shown
from ..pairs import Languages
from ..registry import format_of
from ..tables.delimited import Delimited, delimited_rows
from ..tables.reading import HEADER_ROWS, Row
from ..tables.xlsx import Sheets, Workbook
from ..tables.xlsx_package import Package
from ..text.decoding import TextFile, clean
from .columns import is_termbase_header, parse_heading
from .fields import WILDCARDS, Field, answer, exact_status, part_of_speech, terms_with
from .reading import read_termbases
from .tables import sheet_termbase, termbase_sheets

_EMPTY_MARKS = " \t\n-–—"
_YES_OR_NO = (
    *("preferred", "admitted", "forbidden"),
    *("translatable", "untranslatable", "case_sensitive"),
)


def _is_implied(field: Field, terms: Sequence[ListedTerm]) -> bool:
    """Whether a field says no more than the attributes of its concept's terms do."""
    if field.meaning in _YES_OR_NO and answer(field.value) is not None:
        return True
    if field.meaning in ("admitted", "forbidden"):
        listed = (x.text for x in terms_with("", "", [field]))
        return {term.text for term in terms}.issuperset(listed)
    if field.meaning == "status":
        return any(clean(field.value) in term.stated_statuses for term in terms)
    if field.meaning == "pos":
        return any(term.pos and term.pos == part_of_speech(field.value) for term in terms)
    return field.meaning == "language" or not field.value.strip(_EMPTY_MARKS)


def _remaining(fields: Fields, terms: Sequence[ListedTerm]) -> Iterator[tuple[str, str]]:
    for heading, value in fields:
        field = Field(heading, value, parse_heading(heading, Languages()).meaning)
        # A ban among a row's remarks would be read as one on all terms of the concept.
        if field.meaning != "status" and "forbidden" in map(exact_status, field.flags):
            items = (x for x in re.split("([;,])", value) if exact_status(x) != "forbidden")
            field = field._replace(value="".join(items).strip(";, "))
        if not _is_implied(field, terms):
            yield heading, field.value


def _converted(term: ListedTerm, concept: ListedConcept) -> ListedTerm:
    fields = list(_remaining(term.fields, concept.terms))
    fields += (("status", x) for x in term.stated_statuses if x.lower() != term.status)
    fields += [("case sensitive", "yes")] if term.is_case_sensitive else []
    # "Schraub*" is no word without its star, but "Schraub|e" is one without its bar.
    pattern = dict(term.fields).get(WILDCARDS, "")
    text = pattern.replace("|", "") if "*" in pattern else term.text
    return term._replace(text=text, fields=tuple(fields))


def _own_languages(rows: Iterable[Row], wanted: Languages) -> Languages:
    """Return the source with the target, or with another language if a table lacks that one."""
    header = next(
        (x for x in islice(rows, HEADER_ROWS) if is_termbase_header(x.cells, wanted)), None
    )
    headings = (parse_heading(cell, wanted) for cell in (header.cells if header else ()))
    named = [x.about for x in headings if x.may_head_terms and x.about and x.about not in UNNAMED]
    others = [lang for lang in named if not same_language(lang, wanted.source)]
    has_target = not others or any(same_language(lang, wanted.target) for lang in others)
    return wanted if has_target else Languages(wanted.source, others[0])


def all_concepts(file: TextFile) -> list[ListedConcept]:
    """Read a termbase's concepts in all of its languages, whether or not it has the target."""
    wanted, kind = Languages(*file.languages), None if is_container(file) else format_of(file)
    if not isinstance(kind, Delimited | Workbook):
        termbases = read_termbases(file.path, wanted, file.encoding)
        return [concept for termbase in termbases for concept in termbase.concepts_in(wanted)]
    sheets: Sheets = {"": partial(delimited_rows, file)}
    if isinstance(kind, Workbook):
        sheets = termbase_sheets(file, wanted)
        if others := [title for title in Package(file).sheets if title not in sheets]:
            logger.warning(f"{shown(file.path)}: the TBX file lacks the sheets {listing(others)}.")
    concepts = []
    for title, rows in sheets.items():
        own = _own_languages(rows(), wanted)
        concepts += sheet_termbase(file, own, title, rows()).concepts_in(own)
    return concepts


def for_tbx(concept: ListedConcept) -> ListedConcept:
    """Return a concept with each term once, and without the fields that its terms imply."""
    terms: dict[tuple[str, str, bool], ListedTerm] = {}
    for term in (_converted(x, concept) for x in concept.terms):
        earlier = terms.setdefault(key := (term.lang, term.text, term.status == "forbidden"), term)
        terms[key] = earlier._replace(fields=tuple(dict.fromkeys(earlier.fields + term.fields)))
    fields = tuple(_remaining(concept.fields, concept.terms))
    return concept._replace(terms=tuple(terms.values()), fields=fields)
