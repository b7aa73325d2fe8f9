"""`termalign train`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ..components import pipeline
from ..formats.text import fault
from ..formats.writing import check_destination, replacing
from ..models.parallel import set_threads
from ..reporting import logger
from . import options
from .job import Job


def train(
    inputs: options.Inputs,
    output: Annotated[
        Path, Option("--output", "-o", metavar="DIR", help="The folder to save the pipeline in.")
    ],
    source_lang: options.SourceLang = None,
    target_lang: options.TargetLang = None,
    tokenized: options.Tokenized = False,
    terms: options.TermList = None,
    patterns: options.PatternFile = None,
    source_pipeline: options.SourcePipeline = None,
    target_pipeline: options.TargetPipeline = None,
    encoding: options.Encoding = None,
    threads: options.Threads = None,
) -> None:
    """Train a pipeline that --model and spacy.load can open."""
    set_threads(threads)
    job = Job(
        inputs,
        source_lang,
        target_lang,
        encoding,
        source_pipeline,
        target_pipeline,
        terms,
        patterns,
    )
    pipelines = [Path(name) for name in (source_pipeline, target_pipeline) if name]
    check_destination(output, [*filter(None, job.files), *pipelines])
    _check_replaceable(output)
    nlp, pairs = job.prepare(verbatim=tokenized)
    pipeline.train(nlp, pairs, tokenized=tokenized)
    with replacing(output) as scratch:
        nlp.to_disk(scratch)
    logger.info(f"Saved the pipeline in {output}.")


def _check_replaceable(folder: Path) -> None:
    """Only an earlier model may be replaced, and only if nothing else would go with it."""
    if folder.is_file():
        raise fault(folder, None, "this is a file, and a model is a folder.")
    names = {path.name for path in folder.iterdir()} if folder.exists() else set()
    ours = {name for name in names if name.startswith("termalign_")}
    if names and (not ours or names - ours - {"config.cfg", "meta.json", "tokenizer", "vocab"}):
        raise fault(folder, None, "this folder holds other files. Name a new or empty one.")
