"""Termbases in tables: as Phrase, memoQ, Crowdin, Trados and DeepL write them, or a user does."""

from collections.abc import Callable, Iterable, Iterator, Set
from functools import partial
from itertools import chain, islice, starmap
from typing import Literal

from ...glossary.termbase import ListedConcept, ListedTerm, ListedTermbase
from ...lang.codes import same_language
from ..files import fault, shown
from ..multilingual import language_tag
from ..pairs import Languages
from ..tables.headers import language_of
from ..tables.reading import SNIFFED_ROWS, Row, cell_text, row_size
from ..tables.xlsx import Sheets, sheets_of
from ..text.decoding import TextFile, clean
from .columns import Layout, find_layout, is_termbase_header
from .fields import (
    Field,
    Notation,
    as_written,
    concept_with,
    exact_status,
    forbids,
    heading_meaning,
    terms_with,
)
from .languages import by_file_name, by_stated_languages

# In these, a line that starts with "# " is a comment.
COMMENTED_SUFFIXES = ".txt", ".tsv", ".tab", ".utf8"


def _fields(layout: Layout, cells: list[str], columns: Iterable[int]) -> list[Field]:
    return [Field(layout.headings[n].text, cells[n], layout.headings[n].meaning) for n in columns]


def _is_about_source(layout: Layout, cells: list[str], allowed: Set[tuple[int, str]]) -> bool:
    """A row's status is that of its translations, unless the table was made for the other way.

    allowed: The columns and terms of the rows that nothing forbids.
    """
    source, *targets = ((column.number, cells[column.number]) for column in layout.terms[:2])
    return any(x < source and x in allowed and source not in allowed for x in targets)


def _concept(
    layout: Layout, cells: list[str], notation: Notation, *, is_about_source: bool
) -> ListedConcept:
    fields = partial(_fields, layout, cells)
    shared, others = fields(layout.shared), list[Field]()
    of_all = [field for field in shared if field.meaning in ("pos", "case_sensitive")]
    terms: list[ListedTerm] = []
    placed = {*layout.shared, *(column.number for column in layout.terms)}
    for column in layout.terms:
        text, own, lang = cells[column.number], fields(column.fields), column.lang
        if column.language_column is not None and (code := clean(cells[column.language_column])):
            lang = language_tag(code)
        is_translation = column.lang != layout.terms[0].lang or len(layout.terms) == 1
        if is_translation and heading_meaning(text) == "untranslatable" and terms:
            text, own = "", [*own, Field(text, "yes", "untranslatable")]
        others += own
        inherited = shared if is_translation != is_about_source else of_all
        terms += (found := terms_with(text, lang, own, inherited, notation=notation))
        if any(term.fields for term in found):
            placed.update(column.fields)
    key = next((clean(field.value) for field in shared if field.meaning == "concept"), None)
    concept = concept_with(terms, shared, others, key or None)
    # The fields of a language in which the row has no term stay with the concept.
    rest = fields(n for n in range(len(layout.headings)) if n not in placed)
    return concept._replace(fields=concept.fields + as_written(rest))


def _joined(first: ListedConcept, second: ListedConcept) -> ListedConcept:
    is_untranslatable = first.is_untranslatable or second.is_untranslatable
    fields = tuple(dict.fromkeys(first.fields + second.fields))
    return ListedConcept(first.terms + second.terms, first.id, is_untranslatable, fields)


def _row_cells(file: TextFile, layout: Layout, rows: Iterable[Row]) -> Iterator[Row]:
    width, header = len(layout.headings), [heading.text for heading in layout.headings]
    for line, cells in rows:
        is_comment = file.suffix in COMMENTED_SUFFIXES and cells[0].startswith("# ")
        if line <= layout.start or is_comment or list(map(clean, cells)) == header:
            continue
        # A workbook has no separators that could stray.
        if (
            layout.start
            and file.suffix not in (".xlsx", ".xlsm")
            and "".join(cells[width:]).strip()
        ):
            problem = f"{len(cells)} columns, not {width}. Remove the stray separator."
            raise fault(file.path, line, problem)
        yield Row(line, [cell_text(file, cell) for cell in cells] + [""] * (width - len(cells)))


def notation_of(layout: Layout) -> Notation:
    """memoQ has wildcards, and what `extract` writes has its synonyms in columns of their own."""
    names = {heading.text.lower() for heading in layout.headings}
    return (
        "wildcards"
        if names & {"term_info", "entry_id"}
        else "term"
        if "termhood" in names
        else "list"
    )


def located_concepts(
    file: TextFile, layout: Layout, rows: Iterable[Row]
) -> list[tuple[int, ListedConcept]]:
    """Return a table's concepts, each after the number of its first line.

    Rows with one id are one concept. Without ids, a row without its first term adds synonyms.
    """
    notation = notation_of(layout)
    concepts: dict[str | int, tuple[int, ListedConcept]] = {}
    key: str | int = 0
    rows = list(_row_cells(file, layout, rows))
    sound = (cells for _, cells in rows if not forbids(_fields(layout, cells, layout.shared)))
    allowed = {(column.number, cells[column.number]) for cells in sound for column in layout.terms}
    for line, cells in rows:
        is_turned = _is_about_source(layout, cells, allowed)
        if not (concept := _concept(layout, cells, notation, is_about_source=is_turned)).terms:
            continue
        if concept.id or cells[min(layout.terms).number].strip():
            key = concept.id or line
        if key in concepts:
            line, concept = concepts[key][0], _joined(concepts[key][1], concept)
        concepts[key] = line, concept
    return list(concepts.values())


def table_termbase(file: TextFile, rows: Iterable[Row], wanted: Languages) -> ListedTermbase:
    first = list(islice(rows := iter(rows), SNIFFED_ROWS))
    layout = find_layout(file, [row for row in first if "".join(row.cells).strip()], wanted)
    concepts = [concept for _, concept in located_concepts(file, layout, chain(first, rows))]
    termbase = ListedTermbase(shown(file.path), concepts, columns=layout.description())
    if any(column.language_column is not None for column in layout.terms):
        return by_stated_languages(termbase, wanted)
    if layout.stated:
        source, target = ([column.lang] for column in layout.terms[:2])
        return termbase._replace(sides=(source, target))
    termbase = termbase._replace(
        are_columns_guessed=layout.is_guessed,
        is_direction_guessed=not (layout.start or file.columns),
    )
    return termbase if file.columns else by_file_name(file.path, termbase, wanted)


def title_meaning(title: str) -> Literal["forbidden", "untranslatable"] | None:
    """A sheet's title may say what holds for all of its rows: "Forbidden", "Do not translate"."""
    if "forbidden" in (heading_meaning(title), exact_status(title)):
        return "forbidden"
    return "untranslatable" if heading_meaning(title) == "untranslatable" else None


def _as_bans(rows: Callable[[], Iterable[Row]], wanted: Languages) -> Iterator[Row]:
    """Give a single column of forbidden words an empty source column, unless it is the source's."""
    filled = [row for row in rows() if "".join(row.cells).strip()]
    named = language_of(filled[0].cells[0], wanted)
    if max(map(row_size, filled)) > 1 or (named and same_language(named, wanted.source)):
        return iter(rows())
    words = (["", *cells] for _, cells in filled[bool(named) :])
    header = [wanted.source, named or wanted.target]
    return starmap(Row, enumerate([header, *words], 1))


def termbase_sheets(file: TextFile, wanted: Languages) -> Sheets:
    """Return the sheets of a workbook that list terms."""
    sheets = sheets_of(file, partial(is_termbase_header, wanted=wanted), title_meaning)
    return {
        title: partial(_as_bans, rows, wanted) if title_meaning(title) == "forbidden" else rows
        for title, rows in sheets.items()
    }


def sheet_termbase(
    file: TextFile, wanted: Languages, title: str, rows: Iterable[Row]
) -> ListedTermbase:
    """Read a sheet, applying its `title_meaning` to its rows."""
    termbase, meaning = table_termbase(file, rows, wanted), title_meaning(title)

    def as_titled(concept: ListedConcept) -> ListedConcept:
        terms = (
            term._replace(status="forbidden")
            if meaning == "forbidden" and term.lang not in termbase.sides[0]
            else term
            for term in concept.terms
        )
        is_kept = concept.is_untranslatable or meaning == "untranslatable"
        return concept._replace(terms=tuple(terms), is_untranslatable=is_kept)

    concepts = list(map(as_titled, termbase.concepts))
    return termbase._replace(name=f"{termbase.name} (sheet {title})", concepts=concepts)
