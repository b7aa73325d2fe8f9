"""`termalign extract`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..execution.connection import connected
from ..formats.termbases.reading import read_terms
from ..formats.writing import write_files
from ..glossary.selection import MIN_COUNT, MIN_SCORE, parts_of_speech
from ..jobs import running
from ..jobs.glossary import Glossary
from ..jobs.merging import Merge
from ..jobs.outputs import for_language, glossary_writers, is_per_language, plan_outputs
from ..jobs.preparing import Job
from ..reporting import counted, logger
from . import options
from .termbase import TermbasePlan, extract_many
from .terminal import print_table


@options.with_shared("tokenized", "clauses", many_targets=True)
def extract(
    job: Job,
    scheduler: str | None,
    outputs: Annotated[
        list[Path] | None,
        options.output(
            "A .tbx, .xlsx, .csv, .jsonl or .tmx file, or .html to review; may be repeated."
        ),
    ] = None,
    top: options.Top = None,
    min_count: Annotated[
        int | None,
        Option(min=1, metavar="N", help=f"Leave out rarer terms.  [default: {MIN_COUNT}]"),
    ] = None,
    min_score: Annotated[
        float | None,
        Option(
            min=0, max=1, metavar="X", help=f"Leave out less sure pairs.  [default: {MIN_SCORE}]"
        ),
    ] = None,
    keep_phrases: options.KeepPhrases = False,
    pos: options.PartsOfSpeech = None,
    exclusions: options.Exclusions = None,
    reviews: Annotated[
        list[Path] | None,
        Option(
            "--review",
            metavar="FILE",
            help="Decisions from the review page: keep the accepted and drop the rejected; may be "
            "repeated.",
        ),
    ] = None,
    only: Annotated[
        str | None, Option(metavar="accepted|new", help="With --review, keep only these entries.")
    ] = None,
    merged: Annotated[
        Path | None,
        Option("--merge", metavar="FILE", help="Write this termbase whole, with the new entries."),
    ] = None,
    preset: options.Preset = None,
    tbx_version: options.TbxVersion = None,
) -> None:
    """Make a bilingual glossary from translated text.

    Without -o, it is printed. With --terms, every listed term gets an entry unless you set a limit.
    With several target languages it is one termbase, and {lang} in a file's name stands for each.
    """
    outputs, reviews = outputs or [], reviews or []
    inputs = [*job.files, *(exclusions or ()), *reviews, merged]
    merge = Merge(merged, job.encoding, tbx_version, preset) if merged else None
    if merge:
        formats = merge.writers(outputs, glossary_writers([], None, None))
    else:
        formats = glossary_writers(outputs, preset, tbx_version)
        _suggest_merging(job.term_list, outputs)
    limits: dict[str, Any] = {"top": top, "min_count": min_count, "min_score": min_score}
    limits |= {"only": only, "keep_phrases": keep_phrases, "pos": pos or None}
    limits["past_the_cut"] = any(path.suffix.lower() == ".html" for path in outputs)
    parts_of_speech(limits["pos"])  # a wrong name is refused before any work
    if job.has_many_targets:
        plan = TermbasePlan(outputs, formats, tbx_version, inputs, merge)
        extract_many(job, scheduler, plan, limits, exclusions or [], reviews)
        return
    plan_outputs([x for x in outputs if not is_per_language(x)], formats, inputs)
    with connected(scheduler) as client:
        nlp, pairs = job.prepare(reviews=reviews)
        languages = pairs.source_lang, pairs.target_lang
        writers = plan_outputs([for_language(x, languages[1]) for x in outputs], formats, inputs)
        reviews = [for_language(path, languages[1]) for path in reviews]
        known = [term for x in exclusions or () for term in read_terms(x, languages, job.encoding)]
        known += merge.translated_terms(languages[0], languages[1:]) if merge else ()
        glossary = running.extract(
            nlp, pairs, **limits, exclude=known, review=reviews, client=client
        )
    if reviews and not only:
        new = sum(entry.status == "new" for entry in glossary)
        logger.info(f"Kept {counted(len(glossary) - new, 'accepted term')}, and found {new:,} new.")
    write_files({path: writer(glossary) for path, writer in writers.items()})
    for path in writers:
        is_whole = preset or (merge and path.suffix.lower() != ".html")
        logger.info(
            f"Wrote {'the glossary' if is_whole else counted(len(glossary), 'term')} to {path}."
        )
    if not writers:
        _print(glossary)
    if untranslated := sum(not entry.target for entry in glossary):
        logger.warning(f"Found no translation for {counted(untranslated, 'listed term')}.")
    if not (glossary or only or merge):
        logger.warning("No term passed the limits. Try --min-count 1 --keep-phrases, or more text.")


def _suggest_merging(term_list: Path | None, outputs: list[Path]) -> None:
    if term_list and term_list.suffix.lower() == ".tbx" and ".tbx" in (x.suffix for x in outputs):
        logger.info(f"To keep the definitions, statuses and ids of {term_list}, --merge it too.")


def _print(glossary: Glossary) -> None:
    is_reviewed = any(entry.status for entry in glossary)
    header = glossary.source_lang, glossary.target_lang, "pos", "score", "count"
    rows = (
        (
            *(e.source, e.target, e.pos, f"{e.score:.2f}", str(e.count)),
            *[str(e.status)] * is_reviewed,
            "; ".join(map(str, e.rivals[:3])),
        )
        for e in glossary
    )
    print_table((*header, *["status"] * is_reviewed, "also"), rows, numeric=range(3, 5))
