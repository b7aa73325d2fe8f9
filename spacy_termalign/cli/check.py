"""`termalign check`."""

import unicodedata
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from ..execution.connection import connected
from ..formats.pairs import OtherLanguageError, Pairs
from ..formats.termbases.reading import NoTermPairsError, read_term_pairs
from ..formats.writing import write_file
from ..glossary.termbase import Finding, TermPair
from ..jobs import checking
from ..jobs.outputs import FINDING_WRITERS, for_language, is_per_language, plan_outputs, writer_for
from ..jobs.preloading import forget_language
from ..jobs.preparing import Job, report_pairs
from ..reporting import TermalignError, counted, logger
from . import options

if TYPE_CHECKING:
    from distributed import Client

# A fault exits with 1, and a wrong option with 2.
TOO_MANY_FINDINGS = 3
_CONTEXT = 45  # characters on either side of what is marked


@options.with_shared("tokenized", "clauses", many_targets=True)
def check(
    job: Job,
    scheduler: str | None,
    glossaries: Annotated[
        list[Path] | None,
        Option(
            "--glossary",
            "-g",
            metavar="FILE",
            help="The termbase to hold the translations to; may be repeated.",
        ),
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="An .html, .xlsx, .csv or .jsonl file; may be repeated.",
        ),
    ] = None,
    fail_over: Annotated[
        int | None,
        Option(
            min=0,
            metavar="N",
            help=f"Exit with status {TOO_MANY_FINDINGS} if there are more than N findings.",
        ),
    ] = None,
) -> None:
    """Find where translations depart from a glossary.

    Without --glossary, it finds terms that the input translates in more than one way. Without -o,
    the findings are printed.
    """
    if glossaries and (job.term_list or job.pattern_file):
        raise TermalignError("The glossary lists the terms, so leave out --terms and --patterns.")
    outputs, inputs = outputs or [], [*job.files, *(glossaries or ())]
    joint = plan_outputs([x for x in outputs if not is_per_language(x)], FINDING_WRITERS, inputs)
    for path in outputs:
        writer_for(path, FINDING_WRITERS)
    with connected(scheduler) as client:
        by_language = _findings(job, glossaries or (), client)
    findings = [finding for own in by_language.values() for finding in own]
    for path, writer in joint.items():
        write_file(path, writer(findings))
    for lang, own in by_language.items():
        paths = [for_language(path, lang) for path in outputs if is_per_language(path)]
        for path, writer in plan_outputs(paths, FINDING_WRITERS, inputs).items():
            write_file(path, writer(own))
        if not outputs:
            _print(own, f"[{lang}] " * job.has_many_targets)
    n_terms = len({finding.term for finding in findings})
    found = f"{counted(len(findings), 'finding')} for {counted(n_terms, 'term')}"
    written = f", written to {', '.join(map(str, outputs))}" * bool(outputs)
    logger.info(f"{found if findings else 'No findings'}{written}.")
    if fail_over is not None and len(findings) > fail_over:
        logger.warning(f"That is more than --fail-over {fail_over}.")
        raise Exit(TOO_MANY_FINDINGS)


def _listed(job: Job, glossaries: Sequence[Path], pairs: Pairs) -> list[TermPair]:
    """Among several languages, one that a glossary lacks is no fault."""
    languages, listed = (pairs.source_lang, pairs.target_lang), []
    for given in glossaries:
        path = for_language(given, pairs.target_lang)
        try:
            if path.exists() or not (job.has_many_targets and is_per_language(given)):
                listed += read_term_pairs(path, languages, job.encoding)
        except (OtherLanguageError, NoTermPairsError):
            if not job.has_many_targets:
                raise
    return listed


def _findings(
    job: Job, glossaries: Sequence[Path], client: "Client | None"
) -> dict[str, list[Finding]]:
    """By target language."""
    if not job.has_many_targets:
        nlp, pairs = job.prepare(located=True, finds_terms=not glossaries)
        listed = _listed(job, glossaries, pairs) if glossaries else None
        return {pairs.target_lang: checking.check(nlp, pairs, listed, client=client)}
    (build, text), found = job.prepare_many(located=True), {}
    for pairs in text:
        report_pairs(pairs)
        if (listed := _listed(job, glossaries, pairs) if glossaries else None) == []:
            logger.warning(
                f"The glossary has no {pairs.target_lang} terms, so that was not checked."
            )
        else:
            nlp = build(pairs.source_lang, pairs.target_lang)
            found[pairs.target_lang] = checking.check(nlp, pairs, listed, client=client)
            forget_language()
    if not found:
        raise TermalignError("The glossary has none of the input's target languages.")
    return found


def _excerpt(text: str, span: tuple[int, int] | None) -> str:
    start, end = span or (_CONTEXT, _CONTEXT)
    first, last = max(start - _CONTEXT, 0), end + _CONTEXT
    marked = f"[[{text[start:end]}]]" if span else ""
    line = (
        f"{'…' * (first > 0)}{text[first:start]}{marked}{text[end:last]}{'…' * (last < len(text))}"
    )
    # The file's own text may hold line breaks, and codes that a terminal would obey.
    return "".join(" " if unicodedata.category(x) == "Cc" else x for x in line)


def _print(findings: Sequence[Finding], label: str) -> None:
    for term, group in groupby(findings, lambda finding: finding.term):
        first, *_ = own = list(group)
        expected = f" → {' or '.join(first.expected)}" if first.expected else ""
        print(f"{label}{term}{expected}: {counted(len(own), 'finding')}")
        for finding in own:
            used = f' "{finding.used}"' if finding.used else ""
            print(f"  {finding.place}: {finding.kind}{used}, {finding.confidence:.0%} sure")
            print(f"      {_excerpt(finding.source, finding.source_span)}")
            print(f"      {_excerpt(finding.target, finding.target_span) or '(empty)'}")
        print()
