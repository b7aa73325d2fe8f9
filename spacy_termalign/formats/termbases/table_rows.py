"""Laying out new concepts in the columns and the vocabulary of a user's table."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import islice

from ...glossary.termbase import ListedConcept, ListedTerm
from ...lang.codes import same_language
from ..multilingual import language_tag
from ..pairs import Languages
from ..tables.reading import SNIFFED_ROWS, Row
from ..text.decoding import TextFile, clean
from .columns import TermColumn, find_layout
from .fields import Field, answer, heading_meaning, status_kind, terms_with
from .tables import located_concepts, notation_of, sheet_termbase

_POS_NAMES = {"NOUN": "noun", "PROPN": "proper noun", "VERB": "verb", "ADJ": "adjective"}
Cells = dict[int, str]  # by column


def _status_kinds(term: ListedTerm) -> tuple[str, ...]:
    """Return the kinds of status that are true of a new term, the most exact first."""
    if term.status == "forbidden" or not term.is_reviewed:
        return ("forbidden" if term.status == "forbidden" else "unreviewed",)
    return ("preferred", "approved") if term.status == "preferred" else ("approved", "admitted")


class TermbaseTable:
    """One sheet of a termbase.

    columns, concepts: With the languages' own tags.
    lines: The first line of each concept.
    entries: The lines from below the header to the last one with a term.
    choices: Gives the values of a cell's drop-down list.
    unplaced: What new concepts have, and the table has no column for.
    """

    def __init__(
        self, file: TextFile, rows: Iterable[Row], languages: Sequence[str], title: str = ""
    ) -> None:
        listed, wanted = list(rows), Languages(*languages[:2])
        filled = [row for row in listed if "".join(row.cells).strip()]
        self.title, self.layout = title, find_layout(file, filled[:SNIFFED_ROWS], wanted)
        self.cells = {row.line: row.cells for row in filled if row.line > self.layout.start}
        termbase = sheet_termbase(file, wanted, title, listed)
        self.columns = [x._replace(lang=termbase.tag_of(x.lang, wanted)) for x in self.layout.terms]
        if any(column.language_column is not None for column in self.columns[1:]):  # DeepL's
            self.columns = [
                x._replace(lang=tag) for x, tag in zip(self.columns, wanted, strict=False)
            ]
        self.concepts = termbase.concepts_in(wanted)
        self.lines = [line for line, _ in located_concepts(file, self.layout, listed)]
        used = (n for n in self.cells if any(self.text(n, x.number) for x in self.columns))
        self.entries = range(self.layout.start + 1, max(used, default=self.layout.start) + 1)
        self.unplaced: dict[str, None] = {}
        self.choices: Callable[[int, int], list[str]] = lambda line, column: []
        self._values = cache(self._column_values)

    def text(self, line: int, column: int) -> str:
        return clean("".join(self.cells[line][column : column + 1]))

    def _column_values(self, column: int) -> list[str]:
        """Return a column's commonest values and its choices, which are its vocabulary."""
        counts = Counter(filter(None, (self.text(line, column) for line in self.cells)))
        used = [value for value, _ in counts.most_common(SNIFFED_ROWS)]
        return used + self.choices(max(self.entries.stop - 1, self.entries.start), column)

    def _with_meaning(self, numbers: Iterable[int], meaning: str | None) -> list[int]:
        return [n for n in numbers if self.layout.headings[n].meaning == meaning]

    @property
    def has_a_term_a_row(self) -> bool:
        return len(self.columns) == 1 and self.names_languages_in_rows

    @property
    def names_languages_in_rows(self) -> bool:
        return self.columns[0].language_column is not None

    def column_for(self, lang: str) -> TermColumn | None:
        if self.has_a_term_a_row:
            return self.columns[0]
        is_same = same_language if self.names_languages_in_rows else str.__eq__
        return next((column for column in self.columns if is_same(column.lang, lang)), None)

    def status_columns(self, column: TermColumn, meaning: str | None = "status") -> list[int]:
        """Return the columns that give a term's status. That of a row is its translation's."""
        is_translation = column is not self.columns[0] or len(self.columns) == 1
        shared = self.layout.shared if is_translation else []
        return self._with_meaning([*column.fields, *shared], meaning)

    def inherited(self, line: int, column: TermColumn) -> ListedTerm:
        """Return a term with the status that it would get by standing in this cell."""
        meanings = "status", "flags", "note", "forbidden", "admitted", None
        numbers = (n for meaning in meanings for n in self.status_columns(column, meaning))
        fields = [Field("", self.text(line, n), self.layout.headings[n].meaning) for n in numbers]
        return terms_with("term", column.lang, fields)[0]

    def _list_column(self, column: TermColumn, status: str) -> int | None:
        """Return the column that lists a term's synonyms or forbidden terms, if there is one."""
        numbers = self.status_columns(column, status)
        return next((n for n in numbers if all(answer(x) is None for x in self._values(n))), None)

    def _status_cells(self, column: TermColumn, term: ListedTerm) -> Cells:
        cells, kinds, is_forbidden = {}, _status_kinds(term), term.status == "forbidden"
        for n in self.status_columns(column):
            own = (x for kind in kinds for x in self._values(n) if status_kind(x) == kind)
            cells[n] = next(own, kinds[0])
        for n in self.status_columns(column, "forbidden"):
            own = (x for x in self._values(n) if answer(x) == is_forbidden)
            if (word := next(own, "TRUE" if is_forbidden else "")) and self._values(n):
                cells[n] = word
        if is_forbidden and notation_of(self.layout) == "wildcards":  # memoQ's
            cells |= dict.fromkeys(self.status_columns(column, "flags")[:1], "NonTerm")
        return cells

    def _term_cells(self, column: TermColumn, term: ListedTerm) -> Cells:
        cells = {column.number: term.text}
        if (n := column.language_column) is not None:
            cells[n] = next((x for x in self._values(n) if language_tag(x) == term.lang), term.lang)
        values = {heading_meaning(name): value for name, value in reversed(term.fields)}
        values["pos"] = _POS_NAMES.get(term.pos or "", "")
        near = [*column.fields, *(self.layout.shared if column is self.columns[0] else ())]
        for meaning in filter(values.get, ("pos", "gender", "context")):
            cells |= dict.fromkeys(self._with_meaning(near, meaning)[:1], values[meaning])
        return cells | self._status_cells(column, term)

    def _concept_cells(self, concept: ListedConcept, *, needs_id: bool) -> Cells:
        cells = {}
        near = *self.layout.shared, *(n for column in self.columns for n in column.fields)
        notes = [value for name, value in concept.fields if name == "note"][:-1]  # less the figures
        definitions = [value for name, value in concept.fields if name == "definition"]
        for name, meaning, values in (
            ("definitions", "definition", definitions),
            ("notes", "note", notes),
        ):
            if values and (numbers := self._with_meaning(near, meaning)):
                cells[numbers[0]] = " ".join(values)
            elif values:
                self.unplaced[name] = None
        if needs_id and concept.id:
            cells |= dict.fromkeys(
                self._with_meaning(self.layout.shared, "concept")[:1], concept.id
            )
        return cells

    def _language_cells(self, column: TermColumn, terms: list[ListedTerm]) -> list[Cells]:
        """Return the cells of each term that needs a row. The first also lists those that don't."""
        (first, *others), lists = terms, Cells()
        for status in ("admitted", "forbidden"):
            listed = [term for term in others if term.status == status]
            if listed and (n := self._list_column(column, status)) is not None:
                lists[n] = "; ".join(term.text for term in listed)
                others = [term for term in others if term not in listed]
        rows = [self._term_cells(column, first) | lists]
        for term in others:
            if term.status != "forbidden" or self._status_cells(column, term):
                rows.append(self._term_cells(column, term))
            else:
                self.unplaced["forbidden terms"] = None
        return rows

    def rows_for(self, concept: ListedConcept, source_lang: str) -> list[Cells]:
        """Return a concept's rows: one with a term of each language, and one for each further term.

        A further row repeats the source term or, for a further source term, the translations.
        """
        by_language: dict[str, list[Cells]] = {}
        for lang in dict.fromkeys(term.lang for term in concept.terms):
            if column := self.column_for(lang):
                by_language[lang] = self._language_cells(column, concept.terms_in([lang]))
            else:
                self.unplaced[f"{lang} terms"] = None
        if self.has_a_term_a_row:
            rows = [cells for own in by_language.values() for cells in own]
        else:
            sources = by_language.pop(source_lang, [{}])
            translations = {n: x for own in by_language.values() for n, x in own[0].items()}
            rows = [source | translations for source in sources]
            rows += (sources[0] | x for own in by_language.values() for x in islice(own, 1, None))
        # Only an id ties a concept's rows together. One of a single row is the user's to number.
        shared = self._concept_cells(concept, needs_id=self.has_a_term_a_row or len(rows) > 1)
        return [shared | cells for cells in rows if cells]
