"""The page on which a glossary is reviewed. Its data is JSON, which the script shows as text."""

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
from ..glossary.review import Reviewed
from ..lang.codes import current_tag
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
    entry, decision, _ = row
    return vars(entry) | {
        "term": decision.term if decision else entry.term,
        "order": order,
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


def _rows(glossary: BaseGlossary) -> list[tuple[Reviewed, int]]:
    """The glossary's entries, those past the cut, and those that it leaves out though decided."""
    found = (
        glossary._review.rows
        if glossary._review
        else [Reviewed(x, None, x) for x in glossary._found]
    )
    orders = {row.entry: order for order, row in enumerate(found)}
    listed = [*glossary, *glossary._past_the_cut]
    rows = [
        (found[orders[entry]], orders[entry])
        if entry in orders
        else (Reviewed(entry, None, entry), n)
        for n, entry in enumerate(listed, len(found))
    ]
    taken = {order for _, order in rows}
    return rows + [(row, n) for n, row in enumerate(found) if row.decision and n not in taken]


def review_page(glossary: BaseGlossary) -> Iterator[str]:
    """Yield, in pieces, the self-contained HTML page on which a glossary is reviewed."""
    rows, texts = _rows(glossary), _Texts()
    tags = glossary.source_lang, glossary.target_lang
    languages = {
        side: ShownLanguage.of(tag, (getattr(row.found, side) for row, _ in rows))
        for side, tag in zip(SIDES, tags, strict=True)
    }
    data = {
        "languages": {
            side: x._asdict() | {"currentTag": current_tag(x.tag)} for side, x in languages.items()
        },
        "entries": [_record(row, order, texts) for row, order in rows],
        "cut": len(glossary),
        "end": len(glossary) + len(glossary._past_the_cut),
        "texts": list(texts),
        "isFollowUp": glossary._review is not None,
        "decisionFormat": {"format": FORMAT, "version": FORMAT_VERSION},
        "details": DETAILS,
        "layouts": {
            "csv": {"columns": GLOSSARY_HEADER + TERM_HEADER, "optionalColumns": VARIANT_COLUMNS},
            "tbx": templates(2),
            "notes": SENTENCES,
        },
    }
    return template("review/page.html").generate(
        data=PageData.of(data), languages=languages, n_contexts=MOST_EXAMPLES
    )
