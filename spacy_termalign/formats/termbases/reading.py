"""Termbases and lists of terms, in any format that holds pairs, or with one term a line."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from ...glossary.termbase import UNNAMED, ListedConcept, ListedTerm, ListedTermbase
from ...lang.casing import normal_form
from ...reporting import TermalignError, listing, logger
from ..archives import is_container
from ..base import Input
from ..files import fault, shown
from ..inputs import inputs_of
from ..pairs import FORBIDDEN, LOCKED, Languages, NoTranslationError, Segment
from ..registry import format_of
from ..tables.delimited import Delimited, delimited_rows
from ..tables.xlsx import Workbook, of_each_sheet
from ..text.decoding import TextFile, clean
from ..xml.concepts import XmlTermbase
from .fields import Field, concept_with, heading_meaning, terms_with
from .tables import COMMENTED_SUFFIXES, sheet_termbase, table_termbase, termbase_sheets


def _fields(segment: Segment) -> list[Field]:
    """Those of a JSON record, and what the file's own marks amount to."""
    fields = [
        Field(
            name,
            "\n".join(map(str, value)) if isinstance(value, list) else str(value),
            heading_meaning(name) or "other",  # a term's own forms may be any word
        )
        for name, value in (segment.fields or {}).items()
        if name not in UNNAMED and value is not None
    ]
    marks = {FORBIDDEN: "forbidden", LOCKED: "untranslatable"}
    return fields + [Field.of(mark, "yes") for skip, mark in marks.items() if skip == segment.skip]


def _concept(segment: Segment) -> ListedConcept:
    """Unlike in a memory, a term may be its own translation, lack one, or hold any mark."""
    fields = _fields(segment)
    texts = segment.source, segment.target * (segment.skip in (None, FORBIDDEN))
    # In a glossary that `extract` wrote, the side on which a term was found has no variants.
    translated = UNNAMED[(segment.fields or {}).get("side") != "target"]
    of_both = [field for field in fields if field.meaning in ("pos", "case_sensitive")]
    terms = (
        term
        for text, side in zip(texts, UNNAMED, strict=True)
        for term in terms_with(text, side, shared=fields if side == translated else of_both)
    )
    return concept_with(terms, fields, (), segment.id)


def _termbases(given: Input, wanted: Languages) -> list[ListedTermbase]:
    file = given.file
    if isinstance(given, XmlTermbase):
        return [given.termbase(wanted)]
    if isinstance(given, Delimited):
        return [table_termbase(file, delimited_rows(file), wanted)]
    if isinstance(given, Workbook):
        sheets = termbase_sheets(file, wanted)
        return of_each_sheet(
            sheets, lambda title: sheet_termbase(file, wanted, title, sheets[title]())
        )
    try:
        segments = given.segments(given.choose(wanted))
    except NoTranslationError as error:
        segments = error.segments
    has_comments = file.suffix in COMMENTED_SUFFIXES
    kept = (x for x in segments if not (has_comments and x.source.startswith("# ")))
    return [ListedTermbase(given.name, list(map(_concept, kept)))]


def _warn_of_unknown_statuses(termbase: ListedTermbase) -> None:
    terms = (term for x in termbase.concepts for side in termbase.terms_of(x) for term in side)
    if unknown := sorted({f'"{term.unknown_status}"' for term in terms if term.unknown_status}):
        logger.warning(
            f"{termbase.name}: terms with the unknown status {listing(unknown)} are taken as "
            'allowed. To rule them out, change it to "forbidden".'
        )


def read_termbases(
    path: Path,
    languages: tuple[str, str],
    encoding: str | None = None,
    columns: Sequence[str] = (),
) -> Iterator[ListedTermbase]:
    """Yield a termbase for each file that the path holds, and for each sheet of a workbook.

    Plain text is read as one source term a line.

    columns: A table's source and target columns, by heading or number.
    """
    file = TextFile(path, encoding, languages, columns, is_termbase=True)
    if not is_container(file) and format_of(file) is None:
        terms = (ListedTerm(text, UNNAMED[0]) for text in map(clean, file.lines()) if text)
        yield ListedTermbase(shown(path), [ListedConcept((term,)) for term in terms])
        return
    for given in inputs_of([file], Languages(*languages)):
        for termbase in _termbases(given, Languages(*languages)):
            _warn_of_unknown_statuses(termbase)
            yield termbase


def read_pairs(
    path: Path, languages: tuple[str, str], encoding: str | None = None
) -> list[tuple[str, str]]:
    """Read each source term with each allowed translation, or with "" if it has none."""
    return [pair for x in read_termbases(path, languages, encoding) for pair in x.pairs()]


class NoTermPairsError(TermalignError):
    """A termbase is sound, but has no translation into the language that was asked for."""

    def __init__(self, path: Path) -> None:
        super().__init__(f"{shown(path)}: there are no terms with translations in it.")


def read_termbase(
    paths: Iterable[Path], languages: tuple[str, str], encoding: str | None = None
) -> list[tuple[str, str]]:
    """Read the distinct allowed (term, translation) pairs of all files, in lower case.

    Raises `NoTermPairsError` if a file has none.
    """
    found: dict[tuple[str, str], None] = {}
    for path in paths:
        if not (pairs := [pair for pair in read_pairs(path, languages, encoding) if pair[1]]):
            raise NoTermPairsError(path)
        found |= dict.fromkeys(
            (normal_form(source, languages[0]), normal_form(target, languages[1]))
            for source, target in pairs
        )
    return list(found)


def read_terms(path: Path, languages: tuple[str, str], encoding: str | None) -> list[str]:
    """Read the distinct source terms of a list or a termbase, each in its first spelling."""
    terms: dict[str, str] = {}
    for source, _ in read_pairs(path, languages, encoding):
        terms.setdefault(normal_form(source, languages[0]), source)
    if not terms:
        raise fault(path, None, "there are no terms in it. List one a line.")
    return list(terms.values())
