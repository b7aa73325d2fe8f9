"""The page on which a glossary is reviewed. Its data is JSON, which the script shows as text."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from ..formats.tables.writing import GLOSSARY_HEADER, TERM_HEADER, VARIANT_COLUMNS
from ..formats.termbases.decisions import FORMAT, FORMAT_VERSION
from ..formats.termbases.notes import SENTENCES
from ..formats.xml.tbx_writing import templates
from ..glossary.glossary import BaseGlossary
from ..glossary.records import Decision, Entry, Example
from ..glossary.review import Review
from .templating import direction, template

_WORDING = "source", "target", "synonyms", "forbidden"


class _Texts(dict[str, int]):
    """Many entries share an example, so each text is given once and then by its number."""

    def example(self, example: Example | None) -> dict[str, tuple[int, int, int]] | None:
        if example is None:
            return None
        return {
            "source": (self.setdefault(example.source, len(self)), *example.source_span),
            "target": (self.setdefault(example.target, len(self)), *example.target_span),
        }


def _row(entry: Entry, decision: Decision | None, texts: _Texts) -> dict[str, Any]:
    return {
        "term": decision.term if decision else entry.term,
        "side": entry.side,
        "source": entry.source,
        "target": entry.target,
        "pos": entry.pos,
        "acronym": entry.acronym,
        "longForm": entry.long_form,
        # As Python writes them, which JavaScript can't always do.
        "score": str(entry.score),
        "shortScore": f"{entry.score:.2f}",
        "termhood": str(entry.termhood),
        "count": entry.count,
        "pairCount": entry.pair_count,
        "rivals": [
            {"text": rival.text, "count": rival.count, "example": texts.example(rival.example)}
            for rival in entry.rivals
        ],
        "forms": {"source": entry.source_forms, "target": entry.target_forms},
        "examples": list(map(texts.example, entry.examples)),
        "synonyms": entry.synonyms,
        "forbidden": entry.forbidden,
        "earlier": decision and {name: getattr(decision, name) for name in _WORDING},
    }


def review_page(glossary: BaseGlossary) -> Iterator[str]:
    review, texts = (
        glossary._review or Review([], (glossary.source_lang, glossary.target_lang)),
        _Texts(),
    )
    entries = [*glossary, *glossary._past_the_cut]
    rows = [review.origins.get(entry, (entry, None)) for entry in entries]
    shown = {decision for _, decision in rows}
    languages = {"source": glossary.source_lang, "target": glossary.target_lang}
    data = {
        "languages": languages,
        "directions": {side: direction(getattr(e, side) for e in entries) for side in languages},
        "entries": [_row(entry, decision, texts) for entry, decision in rows],
        "cut": len(glossary),
        "texts": list(texts),
        "isFollowUp": glossary._review is not None,
        "otherDecisions": [asdict(d) for d in review.decisions if d not in shown],
        "decisionFormat": {"format": FORMAT, "version": FORMAT_VERSION},
        "layouts": {
            "csv": {"columns": GLOSSARY_HEADER + TERM_HEADER, "optionalColumns": VARIANT_COLUMNS},
            "tbx": templates(2),
            "notes": SENTENCES,
        },
    }
    # Without "<", no text can end the script element or open a comment in it.
    encoded = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    key = hashlib.sha256(encoded.encode()).hexdigest()[:24]
    yield template("review/page.html").render(data=encoded, key=key, **languages)
