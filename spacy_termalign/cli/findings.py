"""A check's report in the terminal."""

import unicodedata
from collections.abc import Sequence
from itertools import groupby

from ..glossary.findings import BaseReport, Finding
from ..reporting import counted

_CONTEXT = 45  # characters on either side of what is marked
_UNRELATED_PAIRS = 10  # so many doubtful pairs are printed that hold no finding


def _one_line(text: str) -> str:
    """The file's own text may hold line breaks, and codes that a terminal would obey."""
    return "".join(" " if unicodedata.category(x) == "Cc" else x for x in text)


def _excerpt(text: str, span: tuple[int, int] | None = None) -> str:
    start, end = span if span and span[0] < span[1] else (_CONTEXT, _CONTEXT)
    first, last = max(start - _CONTEXT, 0), end + _CONTEXT
    marked = f"[[{text[start:end]}]]" * (start < end)
    line = f"{text[first:start]}{marked}{text[end:last]}"
    return _one_line("…" * (first > 0) + line + "…" * (last < len(text)))


def _print_term(findings: Sequence[Finding], label: str) -> None:
    first, expected = findings[0], dict.fromkeys(x for own in findings for x in own.expected)
    advice = f" → {' or '.join(expected)}" if expected else " (no allowed translation is listed)"
    print(_one_line(f"{label}{first.term}{advice}: {counted(len(findings), 'finding')}"))
    if first.kind == "inconsistent" and (example := first.expected_example):
        print(f"  so translated in {counted(first.expected_count, 'place')}, as in")
        print(f"      {_excerpt(example.source, example.source_span)}")
        print(f"      {_excerpt(example.target, example.target_span)}")
    for finding in findings:
        used = f' "{finding.used}"' if finding.used else ""
        print(_one_line(f"  {finding.place}: {finding.kind}{used}, {finding.confidence:.0%} sure"))
        print(f"      {_excerpt(finding.source, finding.source_span)}")
        print(f"      {_excerpt(finding.target, finding.target_span) or '(empty)'}")
    print()


def print_report(report: BaseReport, label: str) -> None:
    """label: What stands before each heading, to tell languages apart."""
    faults = (finding for finding in report if finding.kind != "doubtful")
    for _, findings in groupby(faults, lambda finding: finding.term):
        _print_term(list(findings), label)
    if not (pairs := report.doubtful_pairs):
        return
    print(f"{label}Perhaps no translation: {counted(len(pairs), 'doubtful pair')}")
    unrelated = [pair for pair in pairs if not pair.terms]
    for pair in [pair for pair in pairs if pair.terms] + unrelated[:_UNRELATED_PAIRS]:
        lacking = f", lacks {', '.join(pair.terms)}" * bool(pair.terms)
        print(_one_line(f"  {pair.place}: score {pair.score:.2f}{lacking}"))
        print(f"      {_excerpt(pair.source)}\n      {_excerpt(pair.target)}")
    if rest := len(unrelated[_UNRELATED_PAIRS:]):
        print(f"  and {rest:,} more, which -o FILE.html lists")
    print()


def summary(reports: Sequence[BaseReport], *, has_exceptions: bool) -> str:
    """As in "3 findings for 2 terms; 1 doubtful pair; 4 findings ignored"."""
    findings = [finding for report in reports for finding in report]
    terms = [finding.term for finding in findings if finding.kind != "doubtful"]
    found = f"{counted(len(terms), 'finding')} for {counted(len(set(terms)), 'term')}"
    parts = [found if terms else "No findings" + " in the sound pairs" * bool(findings)]
    if n_pairs := sum(len(report.doubtful_pairs) for report in reports):
        n_more = len(findings) - len(terms)
        parts.append(
            counted(n_pairs, "doubtful pair") + f" with {counted(n_more, 'finding')}" * bool(n_more)
        )
    if has_exceptions:
        parts.append(f"{counted(sum(x.accuracy.ignored for x in reports), 'finding')} ignored")
    return "; ".join(parts)
