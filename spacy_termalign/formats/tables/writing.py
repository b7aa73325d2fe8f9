"""Glossaries, terms and pairs as tables, and tables as CSV that a spreadsheet opens as it is."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple
from itertools import chain, islice, repeat, zip_longest

from ...extraction.terms import Term
from ...glossary.concepts import BaseTermbase, Concept
from ...glossary.concordance import Concordance
from ...glossary.findings import Finding
from ...glossary.glossary import BaseGlossary
from ...glossary.records import MOST_EXAMPLES, SIDES, Entry, WordPair
from ...lang.codes import current_tag, recognise
from ..pairs import Pairs

Table = tuple[Sequence[str], Iterable[Sequence[object]]]

GLOSSARY_HEADER = (
    *("source", "target", "score", "count", "pair_count", "termhood"),
    *("other_translations", "source_example", "target_example"),
)
TERM_HEADER = (
    *("source_forms", "target_forms", "pos", "acronym", "long_form"),
    *("source_gender", "target_gender", "definition", "note"),
    *("source_example_2", "target_example_2", "source_example_3", "target_example_3"),
)
VARIANT_COLUMNS = "source_synonyms", "source_forbidden", "target_synonyms", "target_forbidden"
# An apostrophe before these keeps a spreadsheet from running a cell as a formula.
FORMULA = re.compile(r"'*\s*[-=+@]")


def _cells(entry: Entry) -> dict[str, object]:
    """Return an entry's cells by column name. The review page's downloads must give the same."""
    cells = dict(vars(entry), other_translations=entry.rivals)
    for side in SIDES:
        for suffix, example in zip_longest(("", "_2", "_3"), entry.examples[:MOST_EXAMPLES]):
            cells[f"{side}_example{suffix}"] = getattr(example, side, "")
        # Variants stand on the side of the translation.
        cells[f"{side}_synonyms"] = entry.synonyms * (side != entry.side)
        cells[f"{side}_forbidden"] = entry.forbidden * (side != entry.side)
    return {
        name: "; ".join(map(str, x)) if isinstance(x, tuple) else x for name, x in cells.items()
    }


def glossary_table(glossary: BaseGlossary) -> Table:
    """Return a glossary's header and rows, with a row for each entry.

    After a review, further columns mark what is new, and hold synonyms and forbidden terms.
    """
    has_new, rows = any(entry.status == "new" for entry in glossary), list(map(_cells, glossary))
    variants = [name for name in VARIANT_COLUMNS if any(row[name] for row in rows)]
    header = *GLOSSARY_HEADER, *["status"] * has_new, *TERM_HEADER, *variants
    return header, ([row[name] for name in header] for row in rows)


def termbase_table(termbase: BaseTermbase) -> Table:
    """Return a termbase's header and rows, with a row for each concept.

    There is a column for each language, and then those of the concept's and the terms' fields.
    """
    languages = list(map(current_tag, (termbase.source_lang, *termbase.target_langs)))
    shared = "pos", "acronym", "long_form", "definition", "note"
    own = [f"{name} [{lang}]" for lang in languages for name in ("gender", "context")]

    def row(concept: Concept) -> list[object]:
        cells: list[object] = [*termbase.row(concept)]
        cells += (getattr(concept.first, name) for name in shared[:3])
        for name in shared[3:]:  # each language has its own reviewer
            texts = (getattr(entry, name) for entry in concept.entries.values())
            cells.append(" ".join(dict.fromkeys(filter(None, texts))))
        entries = concept.first, *map(concept.entries.get, termbase.target_langs)
        for entry, side in zip(entries, chain(SIDES[:1], repeat(SIDES[1])), strict=False):
            contexts = (getattr(example, side) for example in entry.examples) if entry else ()
            cells += entry and entry.gender(side), "\n".join(filter(None, contexts))
        return cells

    return (*languages, *shared, *own), map(row, termbase)


def findings_table(findings: Iterable[Finding]) -> Table:
    """Return a header and a row for each finding, with its spans as start and end columns."""
    header = "term", "kind", "expected", "used", "confidence", "source", "target"
    spans = "source_start", "source_end", "target_start", "target_end"
    further = "locator", "expected_count", "expected_example"
    return (*header, "file", "line", "id", "target_lang", *spans, *further), (
        (
            *(x.term, x.kind, "; ".join(x.expected), x.used, x.confidence, x.source, x.target),
            *(x.file, x.line, x.id, x.target_lang),
            *(*x.source_span, *(x.target_span or (None, None))),
            *(x.locator, x.expected_count, x.expected_example and x.expected_example.target),
        )
        for x in findings
    )


def concordance_table(found: Concordance) -> Table:
    """Return a header and a row for each use of the phrase."""
    header = (
        "translation",
        "count",
        "used",
        "score",
        "source",
        "target",
        "file",
        "line",
        "id",
        "locator",
    )
    return header, ([record[name] for name in header] for record in found.records())


def dictionary_table(pairs: Iterable[WordPair]) -> Table:
    """Return a header and a row for each word pair that an aligner has learnt."""
    return ("source", "target", "score", "count"), map(astuple, pairs)


def terms_table(terms: "list[Term]") -> Table:
    """Return a header and a row for each term of a monolingual text."""
    return ("term", "termhood", "count", "pos"), (
        (t.text, t.termhood, t.count, t.pos) for t in terms
    )


def pairs_table(pairs: Pairs) -> Table:
    """Return a header and a row for each pair. The header names the languages, if known."""
    languages = pairs.source_lang, pairs.target_lang
    return list(map(current_tag, languages)) if all(map(recognise, languages)) else (
        "source",
        "target",
    ), pairs


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Yield a byte order mark and the lines of a CSV file, with formulas escaped."""
    yield "\ufeff"  # without it, Excel garbles accents
    for row in chain([header], rows):
        cells = (f"'{x}" if isinstance(x, str) and FORMULA.match(x) else x for x in row)
        csv.writer(buffer := io.StringIO()).writerow(cells)
        yield buffer.getvalue()


def termbase_as_csv(termbase: BaseTermbase) -> Iterator[str]:
    """Yield the lines of a CSV file with only a column of terms for each language.

    Translation services take each heading for a language, so it has no fields. Nor has it a byte
    order mark, which they might take for a part of the first code.
    """
    languages = list(map(current_tag, (termbase.source_lang, *termbase.target_langs)))
    return islice(as_csv(languages, map(termbase.row, termbase)), 1, None)


def pairs_as_tsv(pairs: Pairs) -> Iterator[str]:
    """Yield a line for each pair, with no header. Tabs and line breaks in a text become spaces."""
    for pair in pairs:
        yield "\t".join(re.sub(r"[\t\r\n]", " ", text) for text in pair) + "\n"
