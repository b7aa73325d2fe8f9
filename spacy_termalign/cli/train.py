"""`termalign train`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ..execution.connection import connected
from ..jobs import running
from ..jobs.model_folder import check_model_folder, save_model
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
    check_model_folder(output, [*filter(None, job.files), *pipelines])
    with connected(scheduler) as client:
        nlp, pairs = job.prepare(verbatim=job.tokenized)
        running.train(nlp, pairs, tokenized=job.tokenized, resume=bool(job.model), client=client)
    save_model(nlp, output)
    logger.info(f"Saved the pipeline in {output}.")
