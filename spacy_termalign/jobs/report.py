"""The result of a check, and making it of the verdicts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..checking.exemptions import Exemptions
from ..checking.passes import CheckedPair, Departure, TermUses
from ..checking.rules import Rule
from ..formats.inline.tidying import in_original
from ..formats.reports import report_record, with_relative_names
from ..formats.writing import write_files
from ..glossary.findings import BaseReport, DoubtfulPair, Finding, Origin, TermAccuracy
from .outputs import REPORT_WRITERS, writer_for


class Report(BaseReport):
    """A list of `Finding`s, in which each term's stand together.

    accuracy: The `uses` that were checked, the `findings`, how many were `ignored`, and the `share`
        that follow the glossary.
    terms: The same for each term that occurs.
    doubtful_pairs: Those that are unlikely to be translations, the least likely first.
    """

    def to_json(self) -> dict[str, Any]:
        """Return what `termalign check -o x.json` writes, as plain lists and numbers."""
        return report_record([with_relative_names(self)])

    def to_disk(self, path: str | Path) -> None:
        """Write the format that the file's extension names. ".html" is the findings page."""
        write_files({Path(path): writer_for(Path(path), REPORT_WRITERS)([self])})


def _finding(rule: Rule, uses: TermUses, departure: Departure, target_lang: str) -> Finding:
    (source, target, origin, _), verdict = departure
    assert verdict.kind
    allowed = [x.text for x in rule.allowed if verdict.word_class in (None, x.word_class)]
    used = None if departure.is_doubtful else verdict.used
    return Finding(
        rule.text or verdict.listed,
        "doubtful" if departure.is_doubtful else verdict.kind,
        tuple(dict.fromkeys(allowed)),
        used and departure.used,
        round(1 - departure.pair.score if departure.is_doubtful else verdict.confidence, 2),
        origin.source,
        origin.target,
        in_original(verdict.occurrence.span, source, origin.source),
        used and in_original(used, target, origin.target),
        origin.file,
        origin.line,
        origin.id,
        target_lang,
        origin.locator,
        uses.n_following * bool(rule.allowed),
        next(iter(uses.examples), None),
    )


def _by_term(findings: Sequence[Finding]) -> list[Finding]:
    """Each term's together, the weightiest term first, and those of doubtful pairs at the end."""
    weights = Counter[tuple[bool, str]]()
    for finding in findings:
        weights[finding.kind == "doubtful", finding.term] += round(100 * finding.confidence)

    def rank(finding: Finding) -> tuple[bool, int, str]:
        is_doubtful = finding.kind == "doubtful"
        return is_doubtful, -weights[is_doubtful, finding.term], finding.term

    return sorted(findings, key=rank)


def fill_report(
    report: Report,
    uses: Iterable[tuple[Rule, TermUses]],
    doubtful: Iterable[CheckedPair],
    exemptions: Exemptions,
) -> None:
    """Set a report's findings, the accuracy of each term and the doubtful pairs."""
    findings, terms = list[Finding](), defaultdict[str, TermAccuracy](TermAccuracy)
    lacking = defaultdict[Origin, dict[str, bool]](dict)  # each term, and whether it is ignored
    departures = []
    for rule, own in uses:
        terms[rule.text] += TermAccuracy(own.n_following)
        departures += [(rule, own, departure) for departure in own.departures]
    # Pair by pair, since finding a span in the original compares the whole of both texts.
    by_pair = sorted(departures, key=lambda row: id(row[2].pair))
    found = {id(row): _finding(*row, report.target_lang) for row in by_pair}
    for row in departures:
        finding, departure = found[id(row)], row[2]
        is_ignored = exemptions.cover(finding.term, departure)
        terms[finding.term] += TermAccuracy(1, int(not is_ignored), int(is_ignored))
        findings += [finding] * (not is_ignored)
        if departure.is_doubtful:
            lacking[departure.pair.origin][finding.term] = is_ignored
    report[:] = _by_term(findings)
    report.terms = {
        term: terms[term] for term in sorted(terms, key=str.casefold) if terms[term].uses
    }
    report.doubtful_pairs = _doubtful_pairs(doubtful, lacking, exemptions)


def _doubtful_pairs(
    pairs: Iterable[CheckedPair],
    lacking: Mapping[Origin, Mapping[str, bool]],
    exemptions: Exemptions,
) -> list[DoubtfulPair]:
    """List the doubtful pairs, except those that are exempt, or whose terms all are."""
    found = []
    for _, _, origin, score in sorted(pairs, key=lambda pair: pair.score):
        own = lacking.get(origin, {})
        terms = tuple(term for term, is_ignored in own.items() if not is_ignored)
        if terms or not (own or exemptions.cover_pair(origin)):
            found.append(DoubtfulPair(round(score, 3), terms, *origin))
    return found
