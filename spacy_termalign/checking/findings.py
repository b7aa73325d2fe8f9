"""From verdicts on tidied pairs to findings, which quote the pair as its file has it."""

from collections import Counter
from collections.abc import Iterable
from difflib import SequenceMatcher

from ..glossary.termbase import Finding, ListedTerm, Origin
from .judging import Verdict
from .words import Offsets


def _in_original(span: Offsets, tidied: str, original: str) -> Offsets:
    """Tidying has removed markup and placeholders, so the same letters stand further on."""
    if tidied == original:
        return span
    blocks = SequenceMatcher(None, tidied, original, autojunk=False).get_matching_blocks()
    kept = [
        (max(span[0], ours) - ours + theirs, min(span[1], ours + size) - ours + theirs)
        for ours, theirs, size in blocks
        if ours < span[1] and span[0] < ours + size
    ]
    return (kept[0][0], kept[-1][1]) if kept else (0, len(original))


def as_finding(
    verdict: Verdict, term: ListedTerm, pair: tuple[str, str], origin: Origin, target_lang: str
) -> Finding:
    (source, target), used = pair, verdict.used
    return Finding(
        term.text,
        verdict.kind,
        term.allowed,
        used and target[used[0] : used[1]],
        round(verdict.confidence, 2),
        origin.source,
        origin.target,
        _in_original(verdict.occurrence.span, source, origin.source),
        used and _in_original(used, target, origin.target),
        origin.file,
        origin.line,
        origin.id,
        target_lang,
    )


def by_term(findings: Iterable[Finding]) -> list[Finding]:
    """Each term's findings together and in the order of the text, the weightiest term first."""
    findings, weights = list(findings), Counter[str]()
    for finding in findings:
        weights[finding.term] += round(100 * finding.confidence)
    return sorted(findings, key=lambda finding: (-weights[finding.term], finding.term))
