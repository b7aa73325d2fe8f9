"""A check's report in the terminal."""

from collections.abc import Sequence
from itertools import groupby

from ..glossary.findings import BaseReport, Finding
from ..reporting import counted
from .terminal import excerpt, one_line

_UNRELATED_PAIRS = 10  # the most doubtful pairs without a finding that are printed


def _print_term(findings: Sequence[Finding], label: str) -> None:
    first, expected = findings[0], dict.fromkeys(x for own in findings for x in own.expected)
    advice = f" → {' or '.join(expected)}" if expected else " (no allowed translation is listed)"
    print(one_line(f"{label}{first.term}{advice}: {counted(len(findings), 'finding')}"))
    if first.kind == "inconsistent" and (example := first.expected_example):
        print(f"  so translated in {counted(first.expected_count, 'place')}, as in")
        print(f"      {excerpt(example.source, example.source_span)}")
        print(f"      {excerpt(example.target, example.target_span)}")
    for finding in findings:
        used = f' "{finding.used}"' if finding.used else ""
        print(one_line(f"  {finding.place}: {finding.kind}{used}, {finding.confidence:.0%} sure"))
        print(f"      {excerpt(finding.source, finding.source_span)}")
        print(f"      {excerpt(finding.target, finding.target_span) or '(empty)'}")
    print()


def print_report(report: BaseReport, label: str) -> None:
    """Print the findings by term, and then the doubtful pairs.

    label: What stands before each heading, to tell languages apart.
    """
    faults = (finding for finding in report if finding.kind != "doubtful")
    for _, findings in groupby(faults, lambda finding: finding.term):
        _print_term(list(findings), label)
    if not (pairs := report.doubtful_pairs):
        return
    print(f"{label}Perhaps no translation: {counted(len(pairs), 'doubtful pair')}")
    unrelated = [pair for pair in pairs if not pair.terms]
    for pair in [pair for pair in pairs if pair.terms] + unrelated[:_UNRELATED_PAIRS]:
        lacking = f", lacks {', '.join(pair.terms)}" * bool(pair.terms)
        print(one_line(f"  {pair.place}: score {pair.score:.2f}{lacking}"))
        print(f"      {excerpt(pair.source)}\n      {excerpt(pair.target)}")
    if rest := len(unrelated[_UNRELATED_PAIRS:]):
        print(f"  and {rest:,} more, which -o FILE.html lists")
    print()


def summary(reports: Sequence[BaseReport], *, has_exceptions: bool) -> str:
    """Return a line such as "3 findings for 2 terms; 1 doubtful pair; 4 findings ignored"."""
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
