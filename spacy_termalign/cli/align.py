"""`termalign align`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..execution.connection import connected
from ..formats.writing import write_file
from ..jobs.docbin import as_docbin
from ..jobs.outputs import ALIGNMENT_WRITERS, AlignedText, AnyWriter, plan_outputs
from ..jobs.preparing import Job
from ..jobs.running import aligned_text
from ..reporting import TermalignError, counted, logger
from . import options
from .terminal import print_table


@options.with_shared()
def align(
    job: Job,
    scheduler: str | None,
    outputs: Annotated[
        list[Path] | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A .align (Pharaoh word links), .jsonl (all links), .spacy (Docs) or .html "
            "(pictures) file; may be repeated.",
        ),
    ] = None,
) -> None:
    """Link the words and terms of each pair.

    The output has one line for each input pair, in order. Without -o, the links are printed.
    """

    def docs(_: AlignedText) -> Iterator[bytes]:
        return as_docbin(nlp, pairs, tokenized=job.tokenized)

    formats: dict[str, AnyWriter] = {**ALIGNMENT_WRITERS, ".spacy": docs}
    writers = plan_outputs(outputs, formats, job.files)
    with_terms = {path.suffix.lower() for path in writers} != {".align"}
    if not with_terms and (job.term_list or job.pattern_file or job.clauses):
        raise TermalignError("A .align file holds only word links. For more, add -o FILE.jsonl.")
    with connected(scheduler) as client:
        nlp, pairs = job.prepare(
            verbatim=True, need_languages=with_terms or not job.tokenized, finds_terms=with_terms
        )
        aligned = aligned_text(nlp, pairs, client, tokenized=job.tokenized, with_terms=with_terms)
    for path, writer in writers.items():
        write_file(path, writer(aligned))
        logger.info(f"Wrote the links of {counted(len(pairs), 'pair')} to {path}.")
    if not writers:
        records = enumerate(aligned.records(), 1)
        rows = ((str(number), *row) for number, record in records for row in _rows(record))
        print_table(("pair", "link", pairs.source_lang, pairs.target_lang, "score"), rows, range(1))


def _rows(record: dict[str, Any]) -> Iterator[tuple[str, str, str, str]]:
    links = [
        ("word", record["source_tokens"][i], record["target_tokens"][j], score)
        for i, j, score in record["words"]
    ]
    links += [("term", term["source"], term["target"], term["score"]) for term in record["terms"]]
    for kind, source, target, score in links:
        translation = record["target"][slice(*target)] if target else ""
        yield kind, record["source"][slice(*source)], translation, f"{score:.2f}"
    for bead in record.get("clauses", ()):
        sides = (
            " | ".join(record[s][slice(*span)] for span in bead[s]) for s in ("source", "target")
        )
        yield "clause", next(sides), next(sides), f"{bead['score']:.2f}"
