"""The page of a check's findings, on which a reviser makes exceptions. It reads without scripts."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ..formats.termbases.exemptions import FORMAT, FORMAT_VERSION, as_record
from ..glossary.findings import BaseReport, DoubtfulPair, Finding
from ..lang.casing import without_accents
from ..reporting import counted
from .templating import PageData, ShownLanguage, template


class _Group(NamedTuple):
    """One term's findings in one language, or without a term that language's doubtful pairs.

    wordings: What was used, and how often.
    """

    term: str | None
    items: Sequence[Finding | DoubtfulPair]
    languages: tuple[ShownLanguage, ShownLanguage]
    expected: Sequence[str] = ()
    wordings: Counter[str] | None = None


def _languages(report: BaseReport) -> tuple[ShownLanguage, ShownLanguage]:
    pairs: list[Finding | DoubtfulPair] = [*report, *report.doubtful_pairs]
    return (
        ShownLanguage.of(report.source_lang, (pair.source for pair in pairs)),
        ShownLanguage.of(report.target_lang, (pair.target for pair in pairs)),
    )


def _groups(report: BaseReport) -> Iterator[_Group]:
    by_term, languages = defaultdict[str, list[Finding]](list), _languages(report)
    for finding in report:
        if finding.kind != "doubtful":
            by_term[finding.term].append(finding)
    for term, findings in by_term.items():
        expected = dict.fromkeys(text for finding in findings for text in finding.expected)
        wordings = Counter(finding.used for finding in findings if finding.used)
        yield _Group(term, findings, languages, list(expected), wordings)
    if report.doubtful_pairs:
        yield _Group(None, report.doubtful_pairs, languages)


def _what_was_checked(report: BaseReport) -> str:
    parts, accuracy = [counted(report.n_pairs, "pair")], report.accuracy
    parts += (f"skipped {n:,} with {reason}" for reason, n in report.skipped.items())
    parts.append(f"{counted(accuracy.uses, 'use')} of {counted(len(report.terms), 'term')}")
    if accuracy.uses and report.glossaries:
        parts[-1] += f", of which {accuracy.share:.1%} follow the glossary"
    if accuracy.ignored:
        parts.append(f"{counted(accuracy.ignored, 'finding')} ignored by earlier exceptions")
    source, target = _languages(report)
    return f"{source.name} → {target.name}: {'; '.join(parts)}"


def _facts(reports: Sequence[BaseReport]) -> dict[str, Sequence[str]]:
    """Return the page's summary of the run, for a reader who has not seen the command's output."""
    glossaries = [
        f"[{report.target_lang}] " * (len(reports) > 1) + description
        for report in reports
        for description in report.glossaries
    ]
    return {
        "Input": reports[0].inputs,
        "Glossary": glossaries or ["None: each term is held to its usual translation."],
        "Checked": list(map(_what_was_checked, reports)),
    }


def _records(groups: Sequence[_Group]) -> Iterator[dict[str, Any]]:
    """Yield the findings as data for the scripts, in the page's order.

    `sameAs` is the index of the first finding that the same exception would cover.
    """
    firsts: dict[object, int] = {}
    items = ((item, group.languages[1].tag) for group in groups for item in group.items)
    for number, (item, lang) in enumerate(items):
        terms, kind, used = (
            ((item.term,), item.kind, item.used)
            if isinstance(item, Finding)
            else (item.terms, "doubtful", None)
        )
        yield {
            "terms": terms,
            "kind": kind,
            "used": used,
            "language": lang,
            "source": item.source,
            "target": item.target,
            "sameAs": firsts.setdefault((terms, lang, item.source, item.target), number),
        }


def findings_page(reports: Sequence[BaseReport]) -> Iterator[str]:
    """Yield, in pieces, the HTML page of a check, given a report for each target language."""
    groups = sorted(
        (group for report in reports for group in _groups(report)),
        key=lambda group: (group.term is None, without_accents(group.term or "").casefold()),
    )
    earlier = dict.fromkeys(x for report in reports for x in report.exemptions)
    data = {
        "findings": list(_records(groups)),
        "languageNames": {group.languages[1].tag: group.languages[1].name for group in groups},
        "earlierExceptions": list(map(as_record, earlier)),
        "format": {"format": FORMAT, "version": FORMAT_VERSION},
    }
    return template("findings/page.html").generate(
        groups=groups,
        facts=_facts(reports),
        inputs=", ".join(reports[0].inputs) or reports[0].target_lang,
        counted=counted,
        data=PageData.of(data),
    )
