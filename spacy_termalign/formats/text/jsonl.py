"""JSON lines: pairs in, and pairs or their alignment out."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from ...corpus.corpus import Corpus
from ...glossary.concepts import BaseTermbase
from ...glossary.findings import Finding
from ...glossary.glossary import BaseGlossary
from ..base import PairFormat
from ..files import fault
from ..limits import parse_json
from ..pairs import MarkedPair, Offsets, Pairs, Segment
from .decoding import TextFile
from .records import alignment_records

SURROGATE = re.compile("[\ud800-\udfff]")


def parse_line(line: str) -> Any:
    try:
        return parse_json(line)
    except json.JSONDecodeError as error:
        raise ValueError(f"this is not JSON ({error.msg}, column {error.colno}).") from None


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
    fields = record if len(record) > 2 else None
    is_key = isinstance(key, str | int) and not SURROGATE.search(str(key))
    return Segment(number, source, target, spans, id=str(key) if is_key else None, fields=fields)


def _offsets(term: Any, source: str) -> Offsets:
    # What `align` wrote can be read again.
    match term.get("source", term) if isinstance(term, dict) else term:
        case (
            [int(start), int(end)]
            | [int(start), int(end), str()]
            | {"start": int(start), "end": int(end)}
        ) if 0 <= start < end <= len(source) and source[start:end].strip():
            return start, end
    raise ValueError(f"the term {term} is not the [start, end] of any words in the source.")


class Jsonl(PairFormat):
    suffixes = (".jsonl",)

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        line, line_end, _ = file.start.lstrip().partition("\n")
        is_whole = not line_end or line.rstrip().endswith("}")
        return line.startswith("{") and is_whole and bool(re.search(r'"source"\s*:', line))

    def pairs(self) -> Iterator[Segment]:
        for number, line in enumerate(self.file.lines(), 1):
            if line.strip():
                try:
                    segment = _segment(number, parse_line(line))
                except ValueError as error:
                    raise fault(self.file.path, number, str(error)) from None
                yield segment


def json_line(record: dict[str, Any]) -> str:
    """Return a record as one line of JSON, with its line end."""
    text = json.dumps(record, ensure_ascii=False)
    # Some readers would take the first three for line ends. The rest may be in a user's own field.
    return re.sub("[\x85\u2028\u2029\ud800-\udfff]", lambda m: f"\\u{ord(m[0]):04x}", text) + "\n"


def pairs_as_jsonl(pairs: Pairs) -> Iterator[str]:
    """Yield a JSON line for each pair, with the offsets of its terms if it came with them."""
    for pair in pairs:
        marks = {"terms": pair.terms} if isinstance(pair, MarkedPair) else {}
        yield json_line({"source": pair.source, "target": pair.target, **marks})


def alignment_as_jsonl(corpus: Corpus, pairs: Iterable[tuple[str, str]], min_score: float) -> str:
    """Return the `alignment_records` of an aligned partition as JSON lines."""
    return "".join(map(json_line, alignment_records(pairs, corpus, min_score)))


def glossary_as_jsonl(glossary: BaseGlossary) -> Iterator[str]:
    """Yield a JSON line for each entry, with all of its fields."""
    return (json_line(asdict(entry)) for entry in glossary)


def termbase_as_jsonl(termbase: BaseTermbase) -> Iterator[str]:
    """Yield a JSON line for each entry of each language, with those of one term together."""
    for concept in termbase:
        for lang, entry in concept.entries.items():
            languages = {"source_lang": termbase.source_lang, "target_lang": lang}
            yield json_line(asdict(entry) | {"source": concept.term} | languages)


def findings_as_jsonl(findings: Iterable[Finding]) -> Iterator[str]:
    """Yield a JSON line for each finding, with all of its fields."""
    return (json_line(asdict(finding)) for finding in findings)
