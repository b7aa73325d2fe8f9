"""`termalign check`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

from spacy.language import Language
from typer import Exit, Option

from ..execution.connection import connected
from ..formats.pairs import NothingTranslatedError, OtherLanguageError, Pairs
from ..formats.termbases.exemptions import read_exemptions
from ..formats.termbases.reading import NoTermPairsError
from ..formats.writing import write_files
from ..glossary.termbase import ListedTermbase
from ..jobs.checking import check_pairs
from ..jobs.given_termbases import glossary_file
from ..jobs.outputs import REPORT_WRITERS, for_language, is_per_language, plan_outputs, writer_for
from ..jobs.preparing import Job, report_pairs
from ..jobs.report import Report
from ..lang.codes import UNKNOWN
from ..lang.morphology.analyser import forget_languages
from ..reporting import TermalignError, logger
from . import options
from .findings import print_report, summary

# A fault exits with 1, and a wrong option with 2.
TOO_MANY_FINDINGS = 3

Glossaries = Annotated[
    list[Path] | None,
    Option(
        "--glossary",
        "-g",
        metavar="FILE",
        help="The termbase to hold the translations to; may be repeated.",
    ),
]
GlossaryColumns = Annotated[
    str | None,
    Option(metavar="A,B", help="The glossary's columns of terms and translations."),
]
Ignored = Annotated[
    list[Path] | None,
    Option(
        "--ignore",
        metavar="FILE",
        help="Exceptions from the findings page, or the .jsonl or .json of an earlier run; may be "
        "repeated.",
    ),
]
Outputs = Annotated[
    list[Path] | None,
    options.output("An .html, .xlsx, .csv, .jsonl, .json or .sarif file; may be repeated."),
]
FailOver = Annotated[
    int | None,
    Option(
        min=0,
        metavar="N",
        help=f"Exit with status {TOO_MANY_FINDINGS} if there are more than N findings.",
    ),
]
AllowEmpty = Annotated[
    bool,
    Option(
        "--allow-empty", help="Pass if nothing is translated into the glossary's languages yet."
    ),
]


@options.with_shared("tokenized", "clauses", many_targets=True)
def check(
    job: Job,
    scheduler: str | None,
    glossaries: Glossaries = None,
    glossary_columns: GlossaryColumns = None,
    ignored: Ignored = None,
    outputs: Outputs = None,
    fail_over: FailOver = None,
    allow_empty: AllowEmpty = False,
) -> None:
    """Find where translations depart from a glossary.

    Without --glossary, it finds terms that the input translates in more than one way. Without -o,
    the findings are printed.
    """
    glossaries, ignored, outputs = glossaries or [], ignored or [], outputs or []
    if glossaries and (job.term_list or job.pattern_file):
        raise TermalignError("The glossary lists the terms, so leave out --terms and --patterns.")
    if glossary_columns is not None and (job.has_many_targets or not glossaries):
        raise TermalignError("--glossary-columns needs a --glossary, and one target language.")
    inputs = [*job.files, *glossaries, *ignored]
    joint = plan_outputs([x for x in outputs if not is_per_language(x)], REPORT_WRITERS, inputs)
    for path in outputs:
        writer_for(path, REPORT_WRITERS)
    exemptions = [x for path in ignored if not is_per_language(path) for x in read_exemptions(path)]
    reports = list[Report]()
    try:
        with connected(scheduler) as client:
            for nlp, pairs, termbases in _languages(
                job, glossaries, options.split_columns(glossary_columns)
            ):
                own = _own_files(job, ignored, pairs.target_lang)
                both = exemptions + [x for path in own for x in read_exemptions(path)]
                reports.append(check_pairs(nlp, pairs, termbases, both, job.inputs, client))
        if not reports:
            raise NothingTranslatedError("The glossary has none of the input's target languages.")
    except NothingTranslatedError as error:
        if not allow_empty:
            raise
        logger.warning(f"Nothing was checked. {error}")
        reports = reports or [Report(UNKNOWN, UNKNOWN, inputs=list(map(str, job.inputs)))]
    contents = {path: writer(reports) for path, writer in joint.items()}
    for report in reports:
        paths = [
            for_language(x, report.target_lang)
            for x in outputs
            if is_per_language(x) and report.n_pairs
        ]
        for path, writer in plan_outputs(paths, REPORT_WRITERS, inputs).items():
            contents[path] = writer([report])
        if not outputs:
            print_report(report, f"[{report.target_lang}] " if job.has_many_targets else "")
    write_files(contents)
    written = f", written to {', '.join(map(str, outputs))}" * bool(outputs)
    logger.info(f"{summary(reports, has_exceptions=bool(ignored))}{written}.")
    if fail_over is not None and sum(map(len, reports)) > fail_over:
        logger.warning(f"That is more than --fail-over {fail_over}.")
        raise Exit(TOO_MANY_FINDINGS)


def _own_files(job: Job, paths: Sequence[Path], lang: str) -> list[Path]:
    """Return this language's files among the paths with {lang} in their names.

    If there are several target languages, a file that does not exist is left out.
    """
    own = (for_language(path, lang) for path in paths if is_per_language(path))
    return [path for path in own if path.exists() or not job.has_many_targets]


def _termbases(
    job: Job, glossaries: Sequence[Path], columns: Sequence[str] | None, pairs: Pairs
) -> list[ListedTermbase]:
    """Read the glossaries for these pairs. With several targets, one may lack their language."""
    languages, found = (pairs.source_lang, pairs.target_lang), []
    for given in glossaries:
        for path in _own_files(job, [given], languages[1]) if is_per_language(given) else [given]:
            try:
                found += glossary_file(path, languages, job.encoding, columns)
            except (OtherLanguageError, NoTermPairsError):
                if not job.has_many_targets:
                    raise
    return found


def _languages(
    job: Job, glossaries: Sequence[Path], columns: Sequence[str] | None
) -> Iterator[tuple[Language, Pairs, list[ListedTermbase] | None]]:
    """For each target language that can be checked, its pipeline, its pairs and its termbases."""
    if not job.has_many_targets:
        nlp, pairs = job.prepare(located=True, finds_terms=not glossaries)
        yield nlp, pairs, _termbases(job, glossaries, columns, pairs) if glossaries else None
        return
    build, text = job.prepare_many(located=True)
    for pairs in text:
        report_pairs(pairs)
        termbases = _termbases(job, glossaries, columns, pairs) if glossaries else None
        if termbases == []:
            lang = pairs.target_lang
            logger.warning(f"The glossary has no {lang} terms, so that was not checked.")
        else:
            yield build(pairs.source_lang, pairs.target_lang), pairs, termbases
            forget_languages()
