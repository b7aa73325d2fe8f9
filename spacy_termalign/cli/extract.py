"""`termalign extract`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..execution.connection import connected
from ..glossary.selection import MIN_COUNT, MIN_SCORE, parts_of_speech
from ..jobs import running
from ..jobs.glossary import Glossary
from ..jobs.glossary_files import GlossaryFiles
from ..jobs.merging import Merge
from ..jobs.outputs import for_language, is_per_language
from ..jobs.preparing import Job
from ..jobs.termbase import Termbase, build_termbase
from ..reporting import counted, logger
from . import options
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
    merge = Merge(merged, job.encoding, tbx_version) if merged else None
    files = GlossaryFiles(
        outputs, preset, tbx_version, merge, inputs, is_termbase=job.has_many_targets
    )
    has_tbx = [x for x in (job.term_list, *outputs) if x and x.suffix.lower() == ".tbx"]
    if job.term_list in has_tbx and has_tbx[1:] and not merge:
        logger.info(
            f"To keep the definitions, statuses and ids of {job.term_list}, --merge it too."
        )
    limits: dict[str, Any] = {"top": top, "min_count": min_count, "min_score": min_score}
    limits |= {"only": only, "keep_phrases": keep_phrases, "pos": pos or None}
    limits["past_the_cut"] = any(path.suffix.lower() == ".html" for path in outputs)
    parts_of_speech(limits["pos"])  # a wrong name is refused before any work

    def with_languages(source: str, targets: Sequence[str]) -> dict[str, Any]:
        """Check each language's files, and return the limits with the terms to exclude."""
        for lang in targets:
            files.of_language(lang)
        known = [term for x in exclusions or () for term in job.source_terms(x, source, targets)]
        return limits | {
            "exclude": known + (merge.translated_terms(source, targets) if merge else [])
        }

    result: Glossary | Termbase
    with connected(scheduler) as client:
        if job.has_many_targets:
            build, text = job.prepare_many()
            limits = with_languages(text.source_lang, text.target_langs)
            if not job.term_list:
                job.describe_side(build(text.source_lang, text.target_langs[0]))
            result = build_termbase(text, build, limits, reviews, client)
        else:
            nlp, pairs = job.prepare(reviews=reviews)
            limits = with_languages(pairs.source_lang, [lang := pairs.target_lang])
            reviews, outputs = ([for_language(x, lang) for x in own] for own in (reviews, outputs))
            result = running.extract(nlp, pairs, **limits, review=reviews, client=client)
    files.write(result)
    if isinstance(result, Termbase):
        _report_termbase(result, outputs)
    else:
        _report_glossary(result, outputs, bool(reviews and not only), preset, merge)
    if not (result or only or merge):
        logger.warning("No term passed the limits. Try --min-count 1 --keep-phrases, or more text.")


def _report_termbase(termbase: Termbase, outputs: list[Path]) -> None:
    languages = counted(len(termbase.target_langs), "target language")
    for path in outputs:
        whole = f"{counted(len(termbase), 'term')} in {languages} to {path}"
        logger.info(
            f"Wrote {path} for {languages}." if is_per_language(path) else f"Wrote {whole}."
        )
    if not outputs:
        rows = ([text or "" for text in termbase.row(concept)] for concept in termbase)
        print_table((termbase.source_lang, *termbase.target_langs), rows, numeric=range(0))


def _report_glossary(
    glossary: Glossary,
    outputs: list[Path],
    is_reviewed: bool,
    preset: str | None,
    merge: Merge | None,
) -> None:
    if is_reviewed:
        new = sum(entry.status == "new" for entry in glossary)
        logger.info(f"Kept {counted(len(glossary) - new, 'accepted term')}, and found {new:,} new.")
    for path in outputs:
        is_whole = preset or (merge and path.suffix.lower() != ".html")
        logger.info(
            f"Wrote {'the glossary' if is_whole else counted(len(glossary), 'term')} to {path}."
        )
    if not outputs:
        _print(glossary)
    if untranslated := sum(not entry.target for entry in glossary):
        logger.warning(f"Found no translation for {counted(untranslated, 'listed term')}.")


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
