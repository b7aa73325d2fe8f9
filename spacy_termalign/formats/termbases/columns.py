"""What each column of a termbase's table holds, and which term it is about."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...glossary.termbase import UNNAMED
from ...lang.codes import UNKNOWN, base_language, recognise_code, same_language
from ..file_languages import choose_sides
from ..files import shown
from ..pairs import Languages
from ..tables.headers import NamedColumns, is_header, language_of, role_columns
from ..tables.reading import Row, chosen_columns, find_header, row_size, text_columns
from ..text.decoding import TextFile, clean
from .fields import heading_meaning

_CAMEL_CASE = re.compile("(?<=[a-z])(?=[A-Z][a-z])")
_WORD_BREAK = re.compile(r"[\s_:./\[\]()]+")
_MOST_WORDS = 8
_UNCHECKED = None, "term", "definition", "context", "gender", "other"
# OmegaT has a comment in the third column.
_OMEGAT_SUFFIXES = ".tab", ".utf8"


class Heading(NamedTuple):
    """A column's heading, parsed.

    meaning: As in `data/termbase_words.toml`, or None.

    about: The language, "source" or "target" that it names, as in "Status [de]".
    """

    text: str
    meaning: str | None
    about: str | None = None

    @property
    def may_head_terms(self) -> bool:
        return self.meaning in (None, "term")


def _side_named(text: str, wanted: Languages) -> str | None:
    source, target = role_columns([text])
    is_role = heading_meaning(text) != "term" and max(source, target) == 0
    return language_of(text, wanted) or (UNNAMED[source < 0] if is_role else None)


def parse_heading(cell: str, wanted: Languages) -> Heading:
    """A field's name may stand before or after a language: "Status [de]", "German_Def"."""
    text = clean(cell).removeprefix(">>L<<")  # as Trados's Glossary Converter marks a language
    # "ID" and "No" are languages only where they are asked for.
    is_wanted = (code := recognise_code(text)) and any(same_language(code, x) for x in wanted)
    if (meaning := heading_meaning(text)) and not is_wanted:
        return Heading(text, meaning)
    words = [word for word in _WORD_BREAK.split(_CAMEL_CASE.sub(" ", text)) if word]
    if len(words) <= _MOST_WORDS and not recognise_code(text):
        for size in range(len(words) - 1, 0, -1):
            for name, rest in ((words[:size], words[size:]), (words[-size:], words[:-size])):
                meaning = heading_meaning("".join(name))
                if meaning and (about := _side_named("_".join(rest), wanted)):
                    return Heading(text, meaning, about)
    return Heading(text, None, language_of(text, wanted))


def _term_headings(headings: Sequence[Heading]) -> list[str]:
    """As `tables.headers` reads them: without the fields, and with each language once."""
    cells, seen = [], set[str | None]()
    for heading in headings:
        is_shown = heading.may_head_terms and heading.about not in seen - {None}
        is_plain = heading.meaning is None or language_of(heading.text) or not heading.about
        cells.append(((heading.text if is_plain else heading.about) or "") * is_shown)
        seen.add(heading.about if is_shown else None)
    return cells


def _has_a_term_a_row(headings: Sequence[Heading]) -> bool:
    plain = {heading.meaning for heading in headings if not heading.about}
    return {"concept", "language", "term"} <= plain


def is_termbase_header(cells: Sequence[str], wanted: Languages) -> bool:
    headings = [parse_heading(cell, wanted) for cell in cells]
    return _has_a_term_a_row(headings) or is_header(_term_headings(headings), wanted)


class TermColumn(NamedTuple):
    """A column that holds terms.

    lang: That of its terms, unless each row has it in `language_column`.

    fields: The columns that are about its term.
    """

    number: int
    lang: str
    fields: list[int]
    language_column: int | None = None


class Layout(NamedTuple):
    """What each column of a termbase's table holds.

    terms: The source's column and the target's come first. A list of terms has only one.

    start: The line of the header, or 0.
    shared: The columns that are about the whole row.
    stated: The languages of the source and the target, if the header names any.
    """

    headings: list[Heading]
    start: int
    terms: list[TermColumn]
    shared: list[int]
    stated: Languages | None
    is_guessed: bool = False

    def description(self) -> str:
        """As in 'terms in columns 3 (en) and 7 (de); also read: status, forbidden'."""
        tags = [column.lang for column in self.terms[:2]]
        read = [column for column in self.terms if column.lang in tags]
        terms = (
            str(n + 1) + f' "{self.headings[n].text}"' * bool(self.headings[n].text)
            for n in (column.number for column in read)
        )
        others = sorted({*self.shared, *(n for column in read for n in column.fields)})
        fields = ", ".join(
            f'{n + 1} "{self.headings[n].text}"'
            for n in others
            if self.headings[n].meaning not in _UNCHECKED
        )
        return f"terms in columns {', '.join(terms)}" + f"; fields in {fields}" * bool(fields)


def _ends_in_languages(rows: list[Row]) -> bool:
    """As DeepL has it: a term, its translation, their languages' codes, and perhaps a rating."""
    codes = [cell for row in rows for cell in row.cells[2:4] if cell.strip()]
    width = max(map(row_size, rows), default=0)
    is_wide_enough = width == 4 or (width == 5 and len(codes) == 2 * len(rows) > 2)
    names_languages = any(all(map(language_of, row.cells[:2])) for row in rows[:1])
    return is_wide_enough and all(map(recognise_code, codes)) and not names_languages


def _find_header(file: TextFile, rows: list[Row], wanted: Languages) -> Row | None:
    if _ends_in_languages(rows):
        return None
    if header := find_header(rows, lambda cells: is_termbase_header(cells, wanted)):
        return header
    for first in rows[:1]:  # a list of terms needs no target
        cells = _term_headings([parse_heading(cell, wanted) for cell in first.cells])
        lang = language_of(cells[0]) if sum(map(bool, map(str.strip, cells))) == 1 else None
        if lang == base_language(file.languages[0]) or role_columns(cells)[0] >= 0:
            return first
    return None


def _headerless(file: TextFile, rows: list[Row]) -> tuple[list[Heading], list[int], bool]:
    """The headings that it would have, the two columns of terms, and whether those are a guess."""
    width = max(map(row_size, rows), default=0)
    headings = [Heading("", None)] * max(width, 2)
    if _ends_in_languages(rows):
        headings[2:4] = (Heading("", "language", side) for side in UNNAMED)
        return headings, [0, 1], False
    is_omegat = file.suffix in _OMEGAT_SUFFIXES or (rows and rows[0].cells[0].startswith("# "))
    columns = [*text_columns(rows, width), -1][:2] if width > 2 and not is_omegat else [0, 1]
    return headings, columns, width > 2 and not is_omegat


def _term_columns(
    headings: Sequence[Heading], chosen: Sequence[int], tags: Sequence[str]
) -> list[TermColumn]:
    """The two that were chosen, and then those of synonyms and of other languages."""
    columns = [TermColumn(n, tag, []) for n, tag in zip(chosen, tags, strict=True) if n >= 0]
    first = {headings[x.number].about: (x.lang, headings[x.number].text) for x in columns}
    for n, heading in enumerate(headings):
        if n not in chosen and heading.may_head_terms and heading.about:
            lang, text = first.setdefault(heading.about, (heading.about, heading.text))
            # "German" may be repeated, but "Remarque DE" is some field.
            if heading.meaning == "term" or heading.text == text or recognise_code(heading.text):
                columns.append(TermColumn(n, lang, []))
    return columns


def _with_fields(headings: Sequence[Heading], terms: list[TermColumn]) -> list[int]:
    """Give each column of terms its fields, and return those of the whole row.

    A field is about the language that it names, or else about the term to its left. One that
    stands once, before or after all terms, is about the row.
    """
    places, shared = sorted(terms), []
    kinds = [heading.meaning for heading in headings if not heading.about]
    for n, heading in enumerate(headings):
        if any(n == column.number for column in terms):
            continue
        if heading.about in UNNAMED:
            owners = terms[UNNAMED.index(heading.about) :][:1]
        elif heading.about:
            owners = [x for x in places if heading.about in (x.lang, headings[x.number].about)]
        else:
            is_once = kinds.count(heading.meaning) == 1
            is_last = is_once and n > places[-1].number
            owners = [x for x in places if x.number < n and not is_last]
        if owners:
            max(owners, key=lambda x: (x.number < n, -abs(x.number - n))).fields.append(n)
        elif not heading.about:
            shared.append(n)
    return shared


def _with_language(
    column: TermColumn, headings: Sequence[Heading], shared: Sequence[int]
) -> TermColumn:
    found = (n for n in (*column.fields, *shared) if headings[n].meaning == "language")
    return column._replace(language_column=next(found, None))


def find_layout(file: TextFile, rows: list[Row], wanted: Languages) -> Layout:
    """Work out a table's header and columns from its first rows that are not empty."""
    header, stated, is_guessed = _find_header(file, rows, wanted), None, False
    if file.columns:
        chosen, line = chosen_columns(file, rows)
        is_named = any(heading_meaning(cell) for cell in rows[0].cells) and not header
        header = next((row for row in rows if row.line == line), rows[0] if is_named else header)
    if header:
        headings = [parse_heading(cell, wanted) for cell in header.cells]
    else:
        headings, guessed, is_guessed = _headerless(file, rows)
    is_long = _has_a_term_a_row(headings) and not file.columns
    if is_long:
        chosen = [[heading.meaning for heading in headings].index("term"), -1]
    elif header and not file.columns:
        named = NamedColumns.of(_term_headings(headings), wanted)
        sides = choose_sides(shown(file.path), named.stated, wanted)
        chosen, stated = (
            named.chosen(sides),
            sides.languages if sides.stated != Languages() else None,
        )
    elif not file.columns:
        chosen = guessed
    headings += [Heading("", None)] * (max(chosen) + 1 - len(headings))
    tags = stated if stated and UNKNOWN not in stated else UNNAMED
    terms = _term_columns(headings, chosen, tags)
    shared = _with_fields(headings, terms)
    if not (stated or file.columns):
        terms = [_with_language(column, headings, shared * is_long) for column in terms]
    start = header.line if header else 0
    return Layout(headings, start, terms, shared, stated, is_guessed and not file.columns)
