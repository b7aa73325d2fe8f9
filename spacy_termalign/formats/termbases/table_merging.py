"""Adding concepts to a copy of a user's table."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ...glossary.termbase import ListedConcept
from ...lang.codes import current_tag, same_language
from ...reporting import listing, logger
from ..files import fault, shown
from ..pairs import Languages
from ..tables.delimited import delimited_rows
from ..tables.delimited_editing import DelimitedCopy
from ..tables.reading import cell_text
from ..tables.xlsx import of_each_sheet
from ..tables.xlsx_editing import SheetCopy, WorkbookCopy
from ..text.decoding import TextFile
from .additions import Additions
from .entries import with_distinct_ids
from .fields import status_kind
from .table_rows import Cells, TermbaseTable
from .tables import termbase_sheets, title_meaning


class _Merge:
    """Writes additions into the sheets of a copy. New rows go on the first sheet for terms."""

    def __init__(
        self, file: TextFile, sheets: Mapping[TermbaseTable, SheetCopy | DelimitedCopy]
    ) -> None:
        self._file, self._sheets, self._new_rows = file, sheets, list[Mapping[int, str]]()
        usable = [x for x in sheets if x.columns[1:] or x.has_a_term_a_row] or sheets
        if (main := next((x for x in usable if not title_meaning(x.title)), None)) is None:
            raise fault(file.path, None, "this workbook has no table to add entries to.")
        self.main, self._unfilled = main, list[str]()

    def _writable(self, table: TermbaseTable, line: int, cells: Cells) -> Cells:
        """Drop a context that the file can't hold. Losing anything else is an error."""
        obstacles = {n: self._sheets[table].obstacle(line, n, text) for n, text in cells.items()}
        for n, obstacle in obstacles.items():
            if obstacle and not line and table.layout.headings[n].meaning != "context":
                problem = f'it can\'t hold "{cells[n][:60]}", because of {obstacle}'
                raise fault(self._file.path, None, f"{problem}. Write .tbx, or save it as UTF-8.")
        return {n: text for n, text in cells.items() if not obstacles[n]}

    def _append(self, concept: ListedConcept, source_lang: str) -> None:
        rows = self.main.rows_for(concept, source_lang)
        self._new_rows += (self._writable(self.main, 0, cells) for cells in rows)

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
        inherited = [table.inherited(line, column) for column in columns]
        kinds = {status_kind(value) for term in inherited for value in term.stated_statuses}
        # A translation gets a row of its own where it would take over a status that it lacks.
        is_true = kinds <= {"approved", "preferred", "admitted"} and new.terms[0].is_reviewed
        has_status = not (is_true or kinds <= {"unreviewed"})
        has_status |= any(term.status == "forbidden" for term in inherited)
        needs_row = (has_status or title_meaning(table.title)) if is_free else has_ban
        if table.names_languages_in_rows or needs_row:
            self._append(concept, sources[0].lang)
            return True
        first, *others = table.rows_for(concept, sources[0].lang)
        first = self._writable(table, line, first)
        if not (is_free and columns and all(column.number in first for column in columns)):
            self._unfilled.append(sources[0].text)
            return False
        source = table.column_for(sources[0].lang)
        # The source term's status is the user's to give.
        skipped = table.status_columns(source) if source else []
        for n, text in first.items():
            if self._is_empty(table, line, n) and n not in skipped:
                self._sheets[table].set(line, n, text)
        if table is self.main:
            self._new_rows += (self._writable(table, 0, cells) for cells in others)
        elif others:
            table.unplaced["synonyms"] = None
        return True

    def add(self, found: Iterable[ListedConcept], languages: Sequence[str]) -> None:
        places = [(table, n) for table in self._sheets for n in range(len(table.concepts))]
        known = [table.concepts[n] for table, n in places]
        headings = [x.lang for x in self.main.columns if x.language_column is None]
        additions = Additions(self._file.path, known, found, languages, headings)
        additions.translations = {
            number: concept
            for number, concept in additions.translations.items()
            if self._fill(*places[number], concept, languages[0])
        }
        for concept in with_distinct_ids(additions.concepts, (x.id or "" for x in known)):
            self._append(concept, concept.terms[0].lang)
        if self._new_rows:
            self._sheets[self.main].append(self._new_rows, self.main.entries)
        additions.report()
        name = shown(self._file.path)
        if self._unfilled:
            terms = listing(self._unfilled, 20)
            logger.warning(f"{name} has no cell that can take the translation of: {terms}.")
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


def _workbook_merge(copy: WorkbookCopy, languages: Sequence[str]) -> _Merge:
    """Open the sheets that have the source and the first target language."""
    file, rows = copy.file, termbase_sheets(copy.file, Languages(*languages[:2]))
    tables = of_each_sheet(rows, lambda title: TermbaseTable(file, rows[title](), languages, title))
    for table in tables:
        table.choices = copy.sheet(table.title).choices
    return _Merge(file, {table: copy.sheet(table.title) for table in tables})


def _has_column(table: TermbaseTable, lang: str) -> bool:
    return table.has_a_term_a_row or any(same_language(x.lang, lang) for x in table.columns)


def _in_languages(concepts: list[ListedConcept], languages: Sequence[str]) -> list[ListedConcept]:
    """Keep only these languages' terms, and the concepts that still have a translation."""
    tags = set(map(current_tag, languages))
    own = (x._replace(terms=tuple(t for t in x.terms if t.lang in tags)) for x in concepts)
    return [concept for concept in own if len(concept.texts_by_language) > 1]


def merged_xlsx(
    file: TextFile, found: Iterable[ListedConcept], languages: Sequence[str]
) -> Iterator[bytes]:
    """Yield the bytes of a user's workbook, with the found concepts added as by `merged_csv`."""
    copy, concepts, (source, *targets) = WorkbookCopy(file), list(found), languages
    while targets:  # each language may have its own sheet
        merge = _workbook_merge(copy, [source, *targets])
        own = [x for x in targets if x == targets[0] or _has_column(merge.main, x)]
        targets = [lang for lang in targets if lang not in own]
        merge.add(_in_languages(concepts, [source, *own]), [source, *own])
    yield from copy.to_bytes()
