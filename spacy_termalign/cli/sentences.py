"""`termalign sentences`."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..display.pictures import beads_page
from ..execution.threads import set_threads
from ..formats.files import relative_name
from ..formats.pairs import Languages
from ..formats.text.jsonl import json_line
from ..formats.writing import write_files
from ..jobs.documents import DocumentPairs, translated
from ..jobs.outputs import PAIR_WRITERS, AnyWriter, plan_outputs
from ..jobs.preparing import Job, require_languages, skipped_note
from ..lang.codes import UNKNOWN
from ..reporting import TermalignError, counted, logger
from . import options
from .terminal import print_table


def sentences(
    source: Annotated[
        Path,
        Argument(metavar="SOURCE", help="A PDF, DOCX, HTML, Markdown or text file, or a folder."),
    ],
    target: Annotated[
        Path, Argument(metavar="TARGET", help="Its translation, or a folder with the same names.")
    ],
    outputs: Annotated[
        list[Path] | None,
        options.output(
            "A .tmx or .tsv memory, or .jsonl or .html with the untranslated sentences too; "
            "may be repeated."
        ),
    ] = None,
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    presplit: Annotated[bool, Option("--presplit", help="Each line is one sentence.")] = False,
    min_score: Annotated[
        float, Option(min=0, max=1, metavar="X", help="Leave less sure pairs out of a memory.")
    ] = 0,
    model: Annotated[
        str | None, Option(metavar="DIR", help="Use the words that 'train' has learnt, too.")
    ] = None,
    dictionaries: options.Dictionaries = None,
    encoder: options.Encoder = None,
    settings: options.SentenceSettings = None,
    encoding: options.Encoding = None,
    threads: options.Threads = None,
) -> None:
    """Align the sentences of a document and its translation."""
    set_threads(threads)
    documents = DocumentPairs.read(
        (source, target), (source_lang, target_lang), encoding, presplit=presplit
    )
    lender = None
    if model:
        job = Job(inputs=[source, target], model=model)
        job.source_lang, job.target_lang = (
            None if x == UNKNOWN else x for x in documents.languages
        )
        lender = job.load_model()
        documents = documents._replace(
            languages=Languages(job.source_lang or UNKNOWN, job.target_lang or UNKNOWN)
        )
    bead_writers: dict[str, AnyWriter] = {
        ".jsonl": partial(map, json_line),
        ".html": partial(beads_page, languages=documents.languages),
    }
    inputs = [path for pair in documents.files for path in pair] + (dictionaries or [])
    writers = plan_outputs(outputs, PAIR_WRITERS | bead_writers, inputs)
    kinds = {path.suffix.lower() for path in writers}
    if min_score and kinds <= bead_writers.keys():
        raise TermalignError("--min-score is for a memory. Add -o FILE.tmx, or leave it out.")
    if ".tmx" in kinds:
        require_languages(documents.languages)
    records = documents.align(options.parse_settings(settings, encoder, dictionaries), lender)
    pairs = translated(records, documents.languages, min_score)
    for record in records:
        for side in record.keys() & {"source_file", "target_file"}:
            record[side] = relative_name(record[side], (source, target))
    results = {path: records if path.suffix.lower() in bead_writers else pairs for path in writers}
    write_files({path: writers[path](result) for path, result in results.items()})
    for path, result in results.items():
        if result is records:
            logger.info(f"Wrote {counted(len(records), 'bead')} to {path}.")
        else:
            logger.info(f"Wrote {counted(len(pairs), 'pair')} to {path}{skipped_note(pairs)}.")
    if not writers:
        rows = (
            (f"{r['score']:.2f}", r["source"], r["target"])
            for r in records
            if r["source"] or r["target"]
        )
        print_table(("score", *documents.languages), rows, numeric=range(1))
