"""`termalign check`."""

import unicodedata
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from ..execution.connection import connected
from ..formats.termbases.reading import read_term_pairs
from ..formats.writing import write_file
from ..glossary.termbase import Finding
from ..jobs import checking
from ..jobs.outputs import FINDING_WRITERS, plan_outputs
from ..jobs.preparing import Job
from ..reporting import TermalignError, counted, logger
from . import options

# A fault exits with 1, and a wrong option with 2.
TOO_MANY_FINDINGS = 3
_CONTEXT = 45  # characters on either side of what is marked


@options.with_shared("tokenized", "clauses")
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
    writers = plan_outputs(outputs, FINDING_WRITERS, [*job.files, *(glossaries or ())])
    with connected(scheduler) as client:
        nlp, pairs = job.prepare(located=True)
        languages = pairs.source_lang, pairs.target_lang
        listed = [
            x for path in glossaries or () for x in read_term_pairs(path, languages, job.encoding)
        ]
        findings = checking.check(nlp, pairs, listed if glossaries else None, client=client)
    for path, writer in writers.items():
        write_file(path, writer(findings))
    if not writers:
        _print(findings)
    n_terms = len({finding.term for finding in findings})
    found = f"{counted(len(findings), 'finding')} for {counted(n_terms, 'term')}"
    written = f", written to {', '.join(map(str, writers))}" * bool(writers)
    logger.info(f"{found if findings else 'No findings'}{written}.")
    if fail_over is not None and len(findings) > fail_over:
        logger.warning(f"That is more than --fail-over {fail_over}.")
        raise Exit(TOO_MANY_FINDINGS)


def _excerpt(text: str, span: tuple[int, int] | None) -> str:
    start, end = span or (_CONTEXT, _CONTEXT)
    first, last = max(start - _CONTEXT, 0), end + _CONTEXT
    marked = f"[[{text[start:end]}]]" if span else ""
    line = (
        f"{'…' * (first > 0)}{text[first:start]}{marked}{text[end:last]}{'…' * (last < len(text))}"
    )
    # The file's own text may hold line breaks, and codes that a terminal would obey.
    return "".join(" " if unicodedata.category(x) == "Cc" else x for x in line)


def _print(findings: Sequence[Finding]) -> None:
    for term, group in groupby(findings, lambda finding: finding.term):
        first, *_ = own = list(group)
        expected = f" → {' or '.join(first.expected)}" if first.expected else ""
        print(f"{term}{expected}: {counted(len(own), 'finding')}")
        for finding in own:
            used = f' "{finding.used}"' if finding.used else ""
            print(f"  {finding.place}: {finding.kind}{used}, {finding.confidence:.0%} sure")
            print(f"      {_excerpt(finding.source, finding.source_span)}")
            print(f"      {_excerpt(finding.target, finding.target_span) or '(empty)'}")
        print()
