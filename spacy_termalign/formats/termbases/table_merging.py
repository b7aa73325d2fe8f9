"""Adding concepts to a copy of a user's table."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

from ...glossary.termbase import ListedConcept
from ...lang.codes import same_language
from ...reporting import listing, logger
from ..files import fault, shown
from ..pairs import Languages
from ..tables.delimited import delimited_rows
from ..tables.delimited_editing import DelimitedCopy
from ..tables.reading import cell_text
from ..tables.xlsx import of_each_sheet, sheets_of
from ..tables.xlsx_editing import SheetCopy, WorkbookCopy
from ..text.decoding import TextFile
from .additions import Additions
from .columns import is_termbase_header
from .entries import with_distinct_ids
from .fields import status_kind
from .table_rows import Cells, TermbaseTable
from .tables import title_meaning


class _Merge:
    """Writes additions into the sheets of a copy. New rows go on the first sheet for terms."""

    def __init__(
        self, file: TextFile, sheets: Mapping[TermbaseTable, SheetCopy | DelimitedCopy]
    ) -> None:
        self._file, self._sheets, self._new_rows = file, sheets, list[Mapping[int, str]]()
        usable = [x for x in sheets if x.columns[1:] or x.has_a_term_a_row] or sheets
        if (main := next((x for x in usable if not title_meaning(x.title)), None)) is None:
            raise fault(file.path, None, "this workbook has no table to add entries to.")
        self._main, self._warnings = main, dict[str, list[str]]()

    def _warn(self, message: str, name: str) -> None:
        self._warnings.setdefault(message, []).append(name)

    def _writable(self, table: TermbaseTable, line: int, cells: Cells) -> Cells:
        """Drop a context that the file can't hold. Losing anything else is an error."""
        obstacles = {n: self._sheets[table].obstacle(line, n, text) for n, text in cells.items()}
        for n, obstacle in obstacles.items():
            if obstacle and not line and table.layout.headings[n].meaning != "context":
                problem = f'it can\'t hold "{cells[n][:60]}", because of {obstacle}'
                raise fault(self._file.path, None, f"{problem}. Write .tbx, or save it as UTF-8.")
        return {n: text for n, text in cells.items() if not obstacles[n]}

    def _append(self, concept: ListedConcept, source_lang: str) -> None:
        rows = self._main.rows_for(concept, source_lang)
        self._new_rows += (self._writable(self._main, 0, cells) for cells in rows)

    def _is_empty(self, table: TermbaseTable, line: int, column: int) -> bool:
        return not cell_text(self._file, table.text(line, column))

    def _fill(self, table: TermbaseTable, number: int, new: ListedConcept, lang: str) -> bool:
        """Give a known concept its translations, and return whether that was possible.

        lang: The source language.
        """
        known, line = table.concepts[number], table.lines[number]
        sources = tuple(term for term in known.terms if same_language(term.lang, lang))[:1]
        concept = new._replace(terms=sources + new.terms, id=known.id)
        if table.has_a_term_a_row:
            self._append(concept._replace(terms=new.terms), lang)
            return True
        columns = list(filter(None, (table.column_for(term.lang) for term in new.terms)))
        is_free = all(self._is_empty(table, line, column.number) for column in columns)
        has_ban = any(term.status == "forbidden" for term in known.terms if term not in sources)
        if table.names_languages_in_rows or (has_ban and not is_free):
            self._append(concept, sources[0].lang)
            return True
        first, *others = table.rows_for(concept, sources[0].lang)
        first = self._writable(table, line, first)
        statuses = {
            status_kind(table.text(line, n)) for x in columns for n in table.status_columns(x)
        }
        is_writable = bool(columns) and all(column.number in first for column in columns)
        if not (is_free and is_writable) or "forbidden" in statuses or title_meaning(table.title):
            self._warn("has no cell that can take the translation of", sources[0].text)
            return False
        source = table.column_for(sources[0].lang)
        # The source term's status is the user's to give.
        skipped = table.status_columns(source) if source else []
        for n, text in first.items():
            if self._is_empty(table, line, n) and n not in skipped:
                self._sheets[table].set(line, n, text)
        if statuses - {None, "unreviewed"} and not new.terms[0].is_reviewed:
            self._warn("has a status already for the unreviewed translation of", sources[0].text)
        if table is self._main:
            self._new_rows += (self._writable(table, 0, cells) for cells in others)
        elif others:
            table.unplaced["synonyms"] = None
        return True

    def add(self, found: Iterable[ListedConcept], languages: Sequence[str]) -> None:
        places = [(table, n) for table in self._sheets for n in range(len(table.concepts))]
        known = [table.concepts[n] for table, n in places]
        headings = [x.lang for x in self._main.columns if x.language_column is None]
        additions = Additions(self._file.path, known, found, languages, headings)
        additions.translations = {
            number: concept
            for number, concept in additions.translations.items()
            if self._fill(*places[number], concept, languages[0])
        }
        for concept in with_distinct_ids(additions.concepts, (x.id or "" for x in known)):
            self._append(concept, concept.terms[0].lang)
        if self._new_rows:
            self._sheets[self._main].append(self._new_rows, self._main.entries)
        additions.report()
        name = shown(self._file.path)
        for message, terms in self._warnings.items():
            logger.warning(f"{name} {message}: {listing(terms, 20)}.")
        if unplaced := list({what: None for table in self._sheets for what in table.unplaced}):
            logger.warning(
                f"{name} has no column for the new entries' {listing(unplaced)}. A .tbx file "
                "would have them."
            )


def merged_csv(
    file: TextFile, found: Iterable[ListedConcept], languages: Sequence[str]
) -> Iterator[bytes]:
    """Yield the bytes of a user's CSV or TSV termbase, with the found concepts added.

    New concepts get new rows, and missing translations fill empty cells.

    languages: Those of the concepts, the source first.
    """
    table, copy = TermbaseTable(file, delimited_rows(file), languages), DelimitedCopy(file)
    _Merge(file, {table: copy}).add(found, languages)
    yield from copy.to_bytes()


def merged_xlsx(
    file: TextFile, found: Iterable[ListedConcept], languages: Sequence[str]
) -> Iterator[bytes]:
    """Yield the bytes of a user's workbook, with the found concepts added as by `merged_csv`."""
    rows = sheets_of(file, partial(is_termbase_header, wanted=Languages(*languages[:2])))
    tables = of_each_sheet(rows, lambda title: TermbaseTable(file, rows[title](), languages, title))
    copy = WorkbookCopy(file)
    _Merge(file, {table: copy.sheet(table.title) for table in tables}).add(found, languages)
    yield from copy.to_bytes()
