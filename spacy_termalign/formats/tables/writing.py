"""Glossaries, terms and pairs as tables, and tables as CSV that a spreadsheet opens as it is."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple
from itertools import chain, islice

from ...extraction.terms import Term
from ...glossary.concepts import BaseTermbase
from ...glossary.findings import Finding
from ...glossary.glossary import BaseGlossary
from ...glossary.records import Entry, WordPair
from ...lang.codes import recognise
from ..pairs import Pairs

Table = tuple[Sequence[str], Iterable[Sequence[object]]]

GLOSSARY_HEADER = (
    *("source", "target", "score", "count", "pair_count", "termhood"),
    *("other_translations", "source_example", "target_example"),
)
TERM_HEADER = "source_forms", "target_forms", "pos", "acronym", "long_form"
VARIANT_COLUMNS = "source_synonyms", "source_forbidden", "target_synonyms", "target_forbidden"
# An apostrophe before these keeps a spreadsheet from running a cell as a formula.
FORMULA = re.compile(r"'*\s*[-=+@]")


def variants_of(entry: Entry) -> dict[str, Sequence[str]]:
    """By their columns. They stand on the side of the entry's translation."""
    side = "target" if entry.side == "source" else "source"
    return {f"{side}_synonyms": entry.synonyms, f"{side}_forbidden": entry.forbidden}


def glossary_table(glossary: BaseGlossary) -> Table:
    """After a review, further columns mark what is new, and hold synonyms and forbidden terms."""
    has_new = any(entry.status == "new" for entry in glossary)
    variants = [x for x in VARIANT_COLUMNS if any(variants_of(e).get(x) for e in glossary)]
    return (*GLOSSARY_HEADER, *["status"] * has_new, *TERM_HEADER, *variants), (
        (
            *(e.source, e.target, e.score, e.count, e.pair_count, e.termhood),
            "; ".join(map(str, e.rivals)),
            *((e.examples[0].source, e.examples[0].target) if e.examples else ("", "")),
            *[e.status] * has_new,
            *("; ".join(e.source_forms), "; ".join(e.target_forms), e.pos, e.acronym, e.long_form),
            *("; ".join(variants_of(e).get(column, ())) for column in variants),
        )
        for e in glossary
    )


def termbase_table(termbase: BaseTermbase) -> Table:
    """Translation services take each heading for a language, so there are no other columns."""
    return (termbase.source_lang, *termbase.target_langs), map(termbase.row, termbase)


def findings_table(findings: Iterable[Finding]) -> Table:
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


def dictionary_table(pairs: Iterable[WordPair]) -> Table:
    return ("source", "target", "score", "count"), map(astuple, pairs)


def terms_table(terms: "list[Term]") -> Table:
    return ("term", "termhood", "count", "pos"), (
        (t.text, t.termhood, t.count, t.pos) for t in terms
    )


def pairs_table(pairs: Pairs) -> Table:
    languages = pairs.source_lang, pairs.target_lang
    return languages if all(map(recognise, languages)) else ("source", "target"), pairs


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    yield "\ufeff"  # without it, Excel garbles accents
    for row in chain([header], rows):
        cells = (f"'{x}" if isinstance(x, str) and FORMULA.match(x) else x for x in row)
        csv.writer(buffer := io.StringIO()).writerow(cells)
        yield buffer.getvalue()


def termbase_as_csv(termbase: BaseTermbase) -> Iterator[str]:
    """Without the byte order mark, which a service might take for a part of the first code."""
    return islice(as_csv(*termbase_table(termbase)), 1, None)


def pairs_as_tsv(pairs: Pairs) -> Iterator[str]:
    for pair in pairs:
        yield "\t".join(re.sub(r"[\t\r\n]", " ", text) for text in pair) + "\n"
