"""`termalign extract`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ..components.pipeline import align, listed_terms
from ..formats.pairs import Draining
from ..formats.termbase import read_terms
from ..formats.writing import glossary_writers, write_file
from ..glossary.building import MIN_COUNT, MIN_SCORE
from ..glossary.glossary import Glossary, build_glossary
from ..reporting import counted, logger
from . import options
from .job import Job, plan_outputs
from .terminal import print_table


@options.with_shared("tokenized", "clauses")
def extract(
    job: Job,
    outputs: Annotated[
        list[Path] | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A .tbx, .xlsx, .csv, .jsonl or .tmx file; may be repeated.",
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
    exclusions: options.Exclusions = None,
    preset: options.Preset = None,
    tbx_version: options.TbxVersion = None,
) -> None:
    """Make a bilingual glossary from translated text.

    Without -o, it is printed. With --terms, every listed term gets an entry unless you set a limit.
    """
    writers = plan_outputs(
        outputs,
        glossary_writers(outputs or (), preset, tbx_version),
        [*job.files, *(exclusions or ())],
    )
    nlp, pairs = job.prepare()
    languages = pairs.source_lang, pairs.target_lang
    known = [
        term for path in exclusions or () for term in read_terms(path, languages, job.encoding)
    ]
    corpus = align(nlp, Draining(pairs), learn=not job.model, tokenized=False, with_terms=True)
    listed = listed_terms(nlp)
    # The glossary needs none of these, and in a large corpus they are half of the memory.
    del nlp
    corpus.evidence = corpus.links = None
    glossary = build_glossary(
        corpus, listed=listed, exclude=known, top=top, min_count=min_count, min_score=min_score
    )
    for path, writer in writers.items():
        write_file(path, writer(glossary))
        logger.info(
            f"Wrote {'the glossary' if preset else counted(len(glossary), 'term')} to {path}."
        )
    if not writers:
        _print(glossary)
    if untranslated := sum(not entry.target for entry in glossary):
        logger.warning(f"Found no translation for {counted(untranslated, 'listed term')}.")
    if not glossary:
        logger.warning("No term passed the limits. Try --min-count 1 --min-score 0, or more text.")


def _print(glossary: Glossary) -> None:
    header = glossary.source_lang, glossary.target_lang, "score", "count", "also"
    rows = (
        (e.source, e.target, f"{e.score:.2f}", str(e.count), "; ".join(map(str, e.rivals[:3])))
        for e in glossary
    )
    print_table(header, rows, numeric=range(2, 4))
