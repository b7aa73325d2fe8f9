"""A check's reports for programs: as JSON, and as SARIF 2.1.0 for pull requests."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..glossary.findings import BaseReport, DoubtfulPair, Finding, TermAccuracy
from .files import relative_name

# Each kind of finding, with its level and what it means.
_RULES = {
    "forbidden": ("error", "The translation is one that the glossary forbids."),
    "different": ("warning", "Something else stands in the place of the glossary's translation."),
    "missing": ("warning", "The glossary's translation is not there."),
    "inconsistent": ("note", "The term is usually translated in another way."),
    "doubtful": ("note", "The target may be another sentence, cut short, or not translated."),
}
_LONGEST_QUOTE = 300


def _accuracy_record(accuracy: TermAccuracy) -> dict[str, Any]:
    return asdict(accuracy) | {"share": accuracy.share and round(accuracy.share, 4)}


def _language_record(report: BaseReport) -> dict[str, Any]:
    return {
        "source_lang": report.source_lang,
        "target_lang": report.target_lang,
        "glossaries": list(report.glossaries),
        "pairs": report.n_pairs,
        "skipped": dict(report.skipped),
        "accuracy": _accuracy_record(report.accuracy),
    }


def with_relative_names(report: BaseReport) -> BaseReport:
    """Return a copy of a report in which each file has its `relative_name`."""
    name = cache(partial(relative_name, inputs=report.inputs))
    pairs = [replace(x, file=x.file and name(x.file)) for x in report.doubtful_pairs]
    copy = replace(report, inputs=list(map(name, report.inputs)), doubtful_pairs=pairs)
    copy[:] = (replace(x, file=x.file and name(x.file)) for x in report)
    return copy


def report_record(reports: Sequence[BaseReport]) -> dict[str, Any]:
    """Return a check's result as JSON data, given a report for each target language."""
    record = {
        "inputs": list(reports[0].inputs),
        "accuracy": _accuracy_record(sum((x.accuracy for x in reports), TermAccuracy())),
        "languages": list(map(_language_record, reports)),
        "terms": [
            {"term": term, "target_lang": report.target_lang, **_accuracy_record(accuracy)}
            for report in reports
            for term, accuracy in report.terms.items()
        ],
        "findings": [asdict(finding) for report in reports for finding in report],
        "doubtful_pairs": [
            asdict(pair) | {"target_lang": report.target_lang}
            for report in reports
            for pair in report.doubtful_pairs
        ],
    }
    return dict(json.loads(json.dumps(record)))  # which makes lists of the tuples


def _as_json(record: dict[str, Any]) -> Iterator[bytes]:
    # A file's name may hold bytes that are no text.
    yield json.dumps(record, ensure_ascii=False, indent=2).encode(errors="replace") + b"\n"


def reports_as_json(reports: Sequence[BaseReport]) -> Iterator[bytes]:
    """Yield the bytes of a JSON file that holds the `report_record`."""
    return _as_json(report_record(reports))


def _location(pair: Finding | DoubtfulPair) -> dict[str, Any]:
    """Code hosts want a line, and a path from the repository's root, where checks are run."""
    uri = quote(Path(pair.file or "input").as_posix(), errors="replace")
    region = {"startLine": pair.line or 1}
    location: dict[str, Any] = {
        "physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}
    }
    names = [{"name": name} for name in (pair.locator or pair.id,) if name]
    return location | ({"logicalLocations": names} if names else {})


def _plain_text(text: str) -> str:
    """In a message, square brackets would start a link, and braces a placeholder."""
    for mark, escaped in (("\\", "\\\\"), ("[", "\\["), ("]", "\\]"), ("{", "{{"), ("}", "}}")):
        text = text.replace(mark, escaped)
    return text


def _results(report: BaseReport) -> Iterator[dict[str, Any]]:
    found: list[tuple[Finding | DoubtfulPair, str, str, str]] = [
        (x, x.kind, x.term, x.message) for x in report if x.kind != "doubtful"
    ]
    for pair in report.doubtful_pairs:
        lacking = f" It lacks the translation of: {', '.join(pair.terms)}." * bool(pair.terms)
        found.append((pair, "doubtful", "", _RULES["doubtful"][1] + lacking))
    seen = Counter[str]()
    for located, kind, term, message in found:
        key = json.dumps([term, located.source, located.target, report.target_lang])
        seen[digest := hashlib.sha256(key.encode()).hexdigest()[:32]] += 1
        sides = (report.source_lang, located.source), (report.target_lang, located.target)
        quotes = (f"{lang}: {text[:_LONGEST_QUOTE]}" for lang, text in sides)
        yield {
            "ruleId": kind,
            "ruleIndex": list(_RULES).index(kind),
            "level": _RULES[kind][0],
            "message": {"text": _plain_text("\n".join((message, *quotes)))},
            "locations": [_location(located)],
            "partialFingerprints": {"termAndPair/v1": f"{digest}:{seen[digest]}"},
        }


def reports_as_sarif(reports: Sequence[BaseReport]) -> Iterator[bytes]:
    """Yield the bytes of a SARIF log, with a result for each finding or doubtful pair."""
    rules = [
        {
            "id": kind,
            **{name: {"text": meaning} for name in ("shortDescription", "fullDescription", "help")},
            "defaultConfiguration": {"level": level},
        }
        for kind, (level, meaning) in _RULES.items()
    ]
    driver = {"name": "termalign", "version": version("spacy-termalign"), "rules": rules}
    results = [result for report in reports for result in _results(report)]
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    run = {"tool": {"driver": driver}, "results": results}
    return _as_json({"$schema": schema, "version": "2.1.0", "runs": [run]})
