"""`termalign train`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

from spacy.util import load_meta
from typer import Option

from ..execution.connection import connected
from ..formats.files import fault
from ..formats.writing import check_destination, replacing
from ..jobs import running
from ..jobs.preparing import Job
from ..reporting import logger
from . import options


@options.with_shared()
def train(
    job: Job,
    scheduler: str | None,
    output: Annotated[
        Path, Option("--output", "-o", metavar="DIR", help="The folder to save the pipeline in.")
    ],
) -> None:
    """Train a pipeline that --model and spacy.load can open.

    With --model, that pipeline learns from INPUT as well, and needs none of its earlier text.
    """
    pipelines = [Path(name) for name in (job.source_pipeline, job.target_pipeline) if name]
    check_destination(output, [*filter(None, job.files), *pipelines])
    _check_replaceable(output)
    with connected(scheduler) as client:
        nlp, pairs = job.prepare(verbatim=job.tokenized)
        running.train(nlp, pairs, tokenized=job.tokenized, resume=bool(job.model), client=client)
    with replacing(output) as scratch:
        nlp.to_disk(scratch)
    logger.info(f"Saved the pipeline in {output}.")


def _check_replaceable(folder: Path) -> None:
    """Only an earlier model may be replaced, and only if nothing else would go with it."""
    if folder.is_file():
        raise fault(folder, None, "this is a file, and a model is a folder.")
    names = {path.name for path in folder.iterdir()} if folder.exists() else set()
    ours = {name for name in names if name.startswith("termalign_")}
    saved = {"config.cfg", "meta.json", "tokenizer", "vocab"}
    with suppress(OSError, ValueError, KeyError):  # a source pipeline's components have other names
        parts = load_meta(folder / "meta.json")["components"]
        saved.update(name for part in parts for name in (part, f"{part}.json"))
    if names and (not ours or names - ours - saved):
        raise fault(folder, None, "this folder holds other files. Name a new or empty one.")
