"""JSON lines: pairs in, and pairs or their alignment out."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from ...corpus.corpus import Corpus
from ...glossary.concepts import BaseTermbase
from ...glossary.glossary import BaseGlossary
from ...glossary.termbase import Finding
from ...numeric.arrays import Records
from ..files import fault
from ..pairs import Contents, Languages, MarkedPair, Offsets, Pairs, Segment
from ..termbases.status import with_variants
from .decoding import TextFile

SURROGATE = re.compile("[\ud800-\udfff]")


def parse_line(line: str) -> Any:
    try:
        return json.loads(line, strict=False)  # a raw control character does no harm
    except json.JSONDecodeError as error:
        raise ValueError(f"this is not JSON ({error.msg}, column {error.colno}).") from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply.") from None


def _segment(number: int, record: Any) -> Segment:
    if not isinstance(record, dict) or not {"source", "target"} <= record.keys():
        raise ValueError('each line must be like {"source": "…", "target": "…"}.')
    source, target = ("" if record[key] is None else record[key] for key in ("source", "target"))
    if not isinstance(source, str) or not isinstance(target, str):
        raise ValueError('"source" and "target" must be strings.')
    if SURROGATE.search(source + target):
        raise ValueError("the text holds half of a \\u surrogate pair.")
    terms = record.get("terms")
    if terms is not None and not isinstance(terms, list):
        raise ValueError('"terms" must be a list of [start, end].')
    spans, key = terms and [_offsets(term, source) for term in terms], record.get("id")
    is_key = isinstance(key, str | int) and not SURROGATE.search(str(key))
    return Segment(number, source, target, spans, id=str(key) if is_key else None)


def _offsets(term: Any, source: str) -> Offsets:
    # What `align` wrote can be read again.
    match term.get("source") if isinstance(term, dict) else term:
        case [int(start), int(end)] if (
            0 <= start < end <= len(source) and source[start:end].strip()
        ):
            return start, end
    raise ValueError(f"the term {term} is not the [start, end] of any words in the source.")


def _variants(record: dict[str, Any]) -> dict[str, list[str]]:
    """Those of a glossary's entry, by the columns that they have in a table."""
    side = "source" if record.get("side") == "target" else "target"
    return {
        f"{side}_{name}": [text for text in record[name] if isinstance(text, str)]
        for name in ("synonyms", "forbidden")
        if isinstance(record.get(name), list)
    }


def read_jsonl(file: TextFile, wanted: Languages) -> Contents:
    def segments() -> Iterator[Segment]:
        for number, line in enumerate(file.lines(), 1):
            if line.strip():
                try:
                    segment = _segment(number, record := parse_line(line))
                except ValueError as error:
                    raise fault(file.path, number, str(error)) from None
                yield from (
                    with_variants(segment, _variants(record)) if file.is_termbase else [segment]
                )

    return Contents(segments())


def json_line(record: dict[str, Any]) -> str:
    text = json.dumps(record, ensure_ascii=False, allow_nan=False)
    # Some readers would take these for line ends.
    return re.sub("[\x85\u2028\u2029]", lambda m: f"\\u{ord(m[0]):04x}", text) + "\n"


def pairs_as_jsonl(pairs: Pairs) -> Iterator[str]:
    for pair in pairs:
        marks = {"terms": pair.terms} if isinstance(pair, MarkedPair) else {}
        yield json_line({"source": pair.source, "target": pair.target, **marks})


def _cover(tokens: list[Offsets], start: int, end: int) -> Offsets | None:
    return (tokens[start][0], tokens[end - 1][1]) if start < end else None


def _beads(members: Records, tokens: list[list[Offsets]]) -> list[dict[str, Any]]:
    beads: dict[int, dict[str, Any]] = {}
    for number, side, start, end, score in members.tolist():
        bead = beads.setdefault(number, {"source": [], "target": [], "score": round(score, 3)})
        bead["target" if side else "source"].append(_cover(tokens[side], start, end))
    return [beads[number] for number in sorted(beads)]


def alignment_records(pairs: Iterable[tuple[str, str]], corpus: Corpus) -> Iterator[dict[str, Any]]:
    assert corpus.links is not None
    for n, pair in enumerate(pairs):
        tokens = [side.token_spans(n, text) for side, text in zip(corpus.sides, pair, strict=True)]
        terms = []
        for k, side in enumerate(corpus.sides):
            if side.terms is None or side.translations is None:
                continue
            spans = [_cover(tokens[k], *span) for span in side.terms.of(n).tolist()]
            if isinstance(pair, MarkedPair):
                spans = list(pair.terms) if k == 0 else []
            for span, found in zip(spans, side.translations.of(n).tolist(), strict=False):
                start, end, score, exact, lead, trail = found
                if other := _cover(tokens[1 - k], start, end):
                    other = other[0] + lead, other[1] - trail
                source, target = (other, span) if k else (span, other)
                if source:
                    terms.append(
                        {
                            "source": source,
                            "target": target,
                            "score": round(score, 3),
                            "exact": exact,
                        }
                    )
        record = {
            "source": pair[0],
            "target": pair[1],
            "source_tokens": tokens[0],
            "target_tokens": tokens[1],
            "words": [(i, j, round(score, 3)) for i, j, score in corpus.links.of(n).tolist()],
            "terms": terms,
        }
        if "clauses" in corpus.beads:
            record["clauses"] = _beads(corpus.beads["clauses"].of(n), tokens)
        yield record


def alignment_as_jsonl(corpus: Corpus, pairs: Iterable[tuple[str, str]]) -> str:
    return "".join(map(json_line, alignment_records(pairs, corpus)))


def glossary_as_jsonl(glossary: BaseGlossary) -> Iterator[str]:
    return (json_line(asdict(entry)) for entry in glossary)


def termbase_as_jsonl(termbase: BaseTermbase) -> Iterator[str]:
    """The records of each language's glossary, with those of one term together."""
    for concept in termbase:
        for lang, entry in concept.entries.items():
            languages = {"source_lang": termbase.source_lang, "target_lang": lang}
            yield json_line(asdict(entry) | languages)


def findings_as_jsonl(findings: Iterable[Finding]) -> Iterator[str]:
    return (json_line(asdict(finding)) for finding in findings)
