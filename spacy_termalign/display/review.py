"""The page on which a glossary is reviewed. Its data is JSON, which the script shows as text."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from ..formats.tables.writing import GLOSSARY_HEADER, TERM_HEADER, VARIANT_COLUMNS
from ..formats.termbases.decisions import FORMAT, FORMAT_VERSION
from ..formats.termbases.notes import SENTENCES
from ..formats.xml.tbx_writing import templates
from ..glossary.decisions import DETAILS
from ..glossary.glossary import BaseGlossary
from ..glossary.records import MOST_EXAMPLES, SIDES, Example
from ..glossary.review import Reviewed, wording_key
from ..lang.codes import current_tag
from ..lang.grammar import grammar_of
from .templating import PageData, ShownLanguage, template


class _Texts(dict[str, int]):
    """Many entries share an example, so each text is given once and then by its number."""

    def example(self, example: Example | None) -> list[tuple[int, int, int]] | None:
        if example is None:
            return None
        return [
            (self.setdefault(example.source, len(self)), *example.source_span),
            (self.setdefault(example.target, len(self)), *example.target_span),
        ]


def _record(row: Reviewed, order: int, texts: _Texts) -> dict[str, Any]:
    """The entry as it was found. order: Its place in the files that the page gives."""
    entry, decision = row.found, row.decision
    return vars(entry) | {
        "term": decision.term if decision else entry.term,
        "order": order,
        "isAbsent": row.is_absent,
        # As Python writes them, which JavaScript can't always do.
        "score": str(entry.score),
        "shortScore": f"{entry.score:.2f}",
        "termhood": str(entry.termhood),
        "rivals": [
            vars(rival) | {"example": texts.example(rival.example)} for rival in entry.rivals
        ],
        "examples": list(map(texts.example, entry.examples)),
        "rulings": list(map(asdict, decision.rulings)) if decision else [],
    }


def _rows(glossary: BaseGlossary) -> tuple[list[tuple[Reviewed, int]], int, int]:
    """Return the page's rows with their order, and where the first two of three parts end.

    The parts are the glossary, the entries past the cut, and those that a review has left out.
    """
    if not glossary._review:
        orders = {entry: n for n, entry in enumerate(glossary._found)}
        listed = enumerate([*glossary, *glossary._past_the_cut], len(glossary._found))
        rows = [(Reviewed(x, None, x), orders.get(x, n)) for n, x in listed]
        return rows, len(glossary), len(rows)
    found = list(glossary._review.rows)
    # A merged entry has several rows. Another language's review may have changed a part of speech.
    places = defaultdict[tuple[str, ...], list[int]](list)
    for n, row in enumerate(found):
        if row.entry:
            places[wording_key(row.entry)].append(n)
            places[row.entry.source, row.entry.target].append(n)
    shown, ends = dict[int, None](), []
    for entries in (glossary.entries, glossary._past_the_cut):
        for entry in entries:
            if not (own := places[wording_key(entry)] or places[entry.source, entry.target]):
                own = [len(found)]
                found.append(Reviewed(entry, None, entry))
            shown |= dict.fromkeys(own)
        ends.append(len(shown))
    shown |= dict.fromkeys(n for n, row in enumerate(found) if row.decision or not row.entry)
    return [(found[n], n) for n in shown], ends[0], ends[1]


def review_page(glossary: BaseGlossary) -> Iterator[str]:
    """Yield, in pieces, the self-contained HTML page on which a glossary is reviewed."""
    (rows, cut, end), texts = _rows(glossary), _Texts()
    tags = glossary.source_lang, glossary.target_lang
    languages = {
        side: ShownLanguage.of(tag, (getattr(row.found, side) for row, _ in rows))
        for side, tag in zip(SIDES, tags, strict=True)
    }
    data = {
        "languages": {
            side: x._asdict()
            | {"currentTag": current_tag(x.tag), "plurals": grammar_of(x.tag).plurals}
            for side, x in languages.items()
        },
        "entries": [_record(row, order, texts) for row, order in rows],
        "cut": cut,
        "end": end,
        "texts": list(texts),
        "isFollowUp": glossary._review is not None,
        "decisionFormat": {"format": FORMAT, "version": FORMAT_VERSION},
        "details": DETAILS,
        "mostExamples": MOST_EXAMPLES,
        "layouts": {
            "csv": {"columns": GLOSSARY_HEADER + TERM_HEADER, "optionalColumns": VARIANT_COLUMNS},
            "tbx": templates(2),
            "notes": SENTENCES,
        },
    }
    return template("review/page.html").generate(
        data=PageData.of(data), languages=languages, n_contexts=MOST_EXAMPLES
    )
