"""Adding concepts to a user's table, in its own columns."""

import csv
import io
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

from ...glossary.termbase import ListedConcept, ListedTerm
from ...lang.codes import same_language
from ...reporting import listing, logger
from ..files import damaged, fault, shown
from ..pairs import Languages
from ..tables.delimited import delimited_rows, separator_of
from ..tables.reading import SNIFFED_ROWS, Row
from ..tables.writing import FORMULA
from ..tables.xlsx import of_each_sheet, sheets_of
from ..tables.xlsx_writing import escaped_for_xlsx
from ..text.decoding import TextFile
from .additions import Additions
from .columns import Layout, TermColumn, find_layout, is_termbase_header
from .entries import with_distinct_ids
from .fields import heading_meaning
from .tables import located_concepts, table_termbase

_POS_NAMES = {"NOUN": "noun", "PROPN": "proper noun", "VERB": "verb", "ADJ": "adjective"}
Cells = dict[int, str]  # by column


class _Table:
    """One sheet, with its concepts in the languages' own tags."""

    def __init__(self, file: TextFile, rows: Iterable[Row], languages: Sequence[str]) -> None:
        self.rows, wanted = list(rows), Languages(*languages[:2])
        filled = (row for row in self.rows if "".join(row.cells).strip())
        self.layout: Layout = find_layout(file, list(islice(filled, SNIFFED_ROWS)), wanted)
        termbase = table_termbase(file, self.rows, wanted)
        self.columns = [x._replace(lang=termbase.tag_of(x.lang, wanted)) for x in self.layout.terms]
        if any(column.language_column is not None for column in self.columns[1:]):  # DeepL's
            self.columns = [
                x._replace(lang=tag) for x, tag in zip(self.columns, wanted, strict=False)
            ]
        self.concepts = termbase.concepts_in(wanted)
        self.lines = [line for line, _ in located_concepts(file, self.layout, self.rows)]
        self.unplaced: dict[str, None] = {}  # what it has no column for

    def _column(self, numbers: Iterable[int], meaning: str | None) -> int | None:
        return next((n for n in numbers if self.layout.headings[n].meaning == meaning), None)

    def _holds(self, column: TermColumn, lang: str) -> bool:
        is_named_in_row = column.language_column is not None
        return same_language(column.lang, lang) if is_named_in_row else column.lang == lang

    def _term_cells(self, column: TermColumn, term: ListedTerm) -> Cells:
        cells = {column.number: term.text}
        if column.language_column is not None:
            cells[column.language_column] = term.lang
        values = {heading_meaning(name): value for name, value in reversed(term.fields)}
        values["pos"] = _POS_NAMES.get(term.pos or "", "")
        for meaning in ("pos", "gender", "context"):
            near = [*column.fields, *self.layout.shared * (column is self.columns[0])]
            if values.get(meaning) and (number := self._column(near, meaning)) is not None:
                cells[number] = values[meaning]
        return cells

    def _concept_cells(self, concept: ListedConcept) -> Cells:
        cells = {}
        if definitions := [value for name, value in concept.fields if name == "definition"]:
            near = *self.layout.shared, *(n for column in self.columns for n in column.fields)
            if (number := self._column(near, "definition")) is None:
                self.unplaced["definitions"] = None
            else:
                cells[number] = " ".join(definitions)
        if sum(name == "note" for name, _ in concept.fields) > 1:  # the last has the figures
            self.unplaced["notes"] = None
        # Only an id ties a concept's rows together. One of a single row is the user's to number.
        has_several_rows = len({term.lang for term in concept.terms}) < len(concept.terms)
        if (self.has_a_term_a_row or has_several_rows) and (
            number := self._column(self.layout.shared, "concept")
        ) is not None:
            cells[number] = concept.id or ""
        return cells

    @property
    def has_a_term_a_row(self) -> bool:
        return len(self.columns) == 1 and self.columns[0].language_column is not None

    def rows_for(self, concept: ListedConcept) -> list[Cells]:
        """Where a row is short of columns for a language's terms, the next one repeats the rest."""
        allowed = [term for term in concept.terms if term.status != "forbidden"]
        if len(allowed) < len(concept.terms):
            self.unplaced["forbidden terms"] = None
        shared = self._concept_cells(concept)
        if self.has_a_term_a_row:
            return [shared | self._term_cells(self.columns[0], term) for term in allowed]
        by_column: list[list[Cells]] = []
        for lang in dict.fromkeys(term.lang for term in allowed):
            if column := next((x for x in self.columns if self._holds(x, lang)), None):
                by_column.append([self._term_cells(column, x) for x in allowed if x.lang == lang])
            else:
                self.unplaced[f"{lang} terms"] = None
        return [
            shared | {k: x for own in by_column for k, x in own[min(n, len(own) - 1)].items()}
            for n in range(max(map(len, by_column), default=0))
        ]


def _changes(
    file: TextFile,
    tables: Sequence[_Table],
    found: Iterable[ListedConcept],
    languages: Sequence[str],
) -> Iterator[tuple[int, int | None, Cells]]:
    """Yield the cells to fill, after their table's index and their line, or None for a new row."""
    places = [(k, n) for k, table in enumerate(tables) for n in range(len(table.concepts))]
    known = [tables[k].concepts[n] for k, n in places]
    headings = [x.lang for x in tables[0].columns if x.language_column is None]
    additions = Additions.to(file.path, known, found, languages, headings)
    for number, concept in additions.translations.items():
        k, n = places[number]
        table = tables[k]
        # Where a row names its languages, a translation is a row of its own.
        needs_row = table.columns[0].language_column is not None
        own = (term for term in known[number].terms if same_language(term.lang, languages[0]))
        sources = tuple(own) if needs_row and not table.has_a_term_a_row else ()
        rows = table.rows_for(ListedConcept(sources + concept.terms, known[number].id))
        if needs_row:
            yield from ((k, None, cells) for cells in rows)
        elif rows:
            table.unplaced |= dict.fromkeys(["synonyms"] * (len(rows) > 1))
            yield k, table.lines[n], rows[0]
    for concept in with_distinct_ids(additions.concepts, (x.id or "" for x in known)):
        yield from ((0, None, cells) for cells in tables[0].rows_for(concept))
    if unplaced := [name for table in tables for name in table.unplaced]:
        logger.warning(
            f"{shown(file.path)} has no column for the new entries' {listing(unplaced)}. A .tbx "
            "file would have them."
        )


def merged_csv(
    file: TextFile, found: Iterable[ListedConcept], languages: Sequence[str]
) -> Iterator[str]:
    """Yield the text of a user's CSV or TSV termbase, with the found concepts added.

    New concepts get new rows, and missing translations fill empty cells.

    languages: Those of the concepts, the source first.
    """
    table = _Table(file, delimited_rows(file), languages)
    rows = {line: list(cells) for line, cells in table.rows}
    for _, line, cells in _changes(file, [table], found, languages):
        row = rows.setdefault(line or next(reversed(rows), 0) + 1, [])
        row += [""] * (len(table.layout.headings) - len(row))
        for number, text in cells.items():
            is_formula = file.suffix == ".csv" and FORMULA.match(text)
            row[number] = row[number] if row[number].strip() else f"'{text}" if is_formula else text
    csv.writer(buffer := io.StringIO(), delimiter=separator_of(file)).writerows(rows.values())
    # Excel needs the mark to tell UTF-8, but a tool that wrote none may not expect one.
    is_plain = file.codec.startswith("utf-8") and not next(file.byte_chunks(), b"").startswith(
        BOM_UTF8
    )
    yield "\ufeff" * (not is_plain) + buffer.getvalue()


def merged_xlsx(
    file: TextFile, found: Iterable[ListedConcept], languages: Sequence[str]
) -> Iterator[bytes]:
    """Yield the bytes of a user's workbook, with the found concepts added as by `merged_csv`."""
    import openpyxl

    rows = sheets_of(file, partial(is_termbase_header, wanted=Languages(*languages[:2])))
    if not (sheets := of_each_sheet(rows, lambda x: (x, _Table(file, rows[x](), languages)))):
        raise fault(file.path, None, "this workbook has no table to add entries to.")
    try:
        book = openpyxl.load_workbook(file.open_zip("XLSX")[1], rich_text=True)
    except Exception:  # openpyxl lets through whatever its parts raise
        raise fault(file.path, None, damaged("XLSX")) from None
    titles, tables = zip(*sheets, strict=True)
    ends = [max(row.line for row in table.rows if any(row.cells)) for table in tables]
    for k, line, cells in _changes(file, tables, found, languages):
        ends[k] += line is None
        for number, text in cells.items():
            if (cell := book[titles[k]].cell(line or ends[k], number + 1)).value in (None, ""):
                cell.value = escaped_for_xlsx(text)
                cell.data_type = "s"  # or "=1+1" would be a formula
    book.save(buffer := io.BytesIO())
    yield buffer.getvalue()
