"""`termalign align`."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..execution.connection import connected
from ..formats.writing import write_files
from ..jobs.align_outputs import as_docbin, cleaned_memory
from ..jobs.outputs import ALIGNMENT_WRITERS, PAIR_WRITERS, AlignedText, AnyWriter, plan_outputs
from ..jobs.preparing import Job
from ..jobs.running import aligned_text
from ..reporting import TermalignError, counted, logger
from ..settings import check_range
from . import options
from .terminal import print_table

Outputs = Annotated[
    list[Path] | None,
    options.output(
        "A .align (Pharaoh word links), .jsonl (all links), .spacy (Docs) or .html (pictures) "
        "file, or with --min-score a .tmx, .tsv, .csv or .xlsx file of pairs; may be repeated."
    ),
]
MinScore = Annotated[
    float | None,
    Option(
        metavar="X",
        help="Leave out pairs that are less likely than this to be translations; try 0.5.",
    ),
]
_WITH_TERMS = {".jsonl", ".html", ".spacy"}


def _check_options(job: Job, suffixes: set[str], min_score: float | None) -> None:
    if min_score is not None:
        check_range("--min-score", min_score, 0, 1)
        if ".align" in suffixes:
            raise TermalignError(
                "A .align file has a line for every pair, so it takes no --min-score."
            )
    elif of_pairs := suffixes & ({*PAIR_WRITERS, ".xlsm"} - _WITH_TERMS):
        raise TermalignError(
            f"A {min(of_pairs)} file holds no links. For a cleaned memory, add --min-score."
        )
    if (
        suffixes
        and not suffixes & _WITH_TERMS
        and (job.term_list or job.pattern_file or job.clauses)
    ):
        raise TermalignError(
            f"A {min(suffixes)} file holds no terms or clauses. For those, add -o FILE.jsonl."
        )


@options.with_shared()
def align(
    job: Job, scheduler: str | None, outputs: Outputs = None, min_score: MinScore = None
) -> None:
    """Link the words and terms of each pair, and score the pair.

    Without --min-score, the output has one line for each input pair, in order. Without -o, the
    links are printed.
    """

    def docs(text: AlignedText) -> Iterator[bytes]:
        return as_docbin(nlp, text.pairs_that_pass(), tokenized=job.tokenized)

    has_macros = [path.suffix.lower() for path in job.inputs] == [".xlsm"]
    memories = [*PAIR_WRITERS, ".xlsm"] if has_macros else PAIR_WRITERS
    formats: dict[str, AnyWriter] = {
        **{suffix: partial(cleaned_memory, job, suffix) for suffix in memories},
        **ALIGNMENT_WRITERS,
        ".spacy": docs,
    }
    writers = plan_outputs(outputs, formats, job.files)
    _check_options(job, suffixes := {path.suffix.lower() for path in writers}, min_score)
    with_terms = not suffixes or not suffixes.isdisjoint(_WITH_TERMS)
    with connected(scheduler) as client:
        nlp, pairs = job.prepare(
            verbatim=True,
            need_languages=suffixes != {".align"} or not job.tokenized,
            finds_terms=with_terms,
        )
        aligned = aligned_text(nlp, pairs, client, tokenized=job.tokenized, with_terms=with_terms)
    aligned, n_kept = aligned._replace(min_score=min_score or 0), len(pairs)
    if min_score is not None:
        n_kept = sum(1 for _ in aligned.pairs_that_pass())
        logger.info(f"Left out {counted(len(pairs) - n_kept, 'pair')} scored below {min_score}.")
    write_files({path: writer(aligned) for path, writer in writers.items()})
    for path in writers:
        has_links = path.suffix.lower() in (*ALIGNMENT_WRITERS, ".spacy")
        logger.info(f"Wrote {'the links of ' * has_links}{counted(n_kept, 'pair')} to {path}.")
    if not writers:
        records = enumerate(aligned.records(), 1)
        rows = ((str(number), *row) for number, record in records for row in _rows(record))
        print_table(("pair", "link", pairs.source_lang, pairs.target_lang, "score"), rows, range(1))


def _rows(record: dict[str, Any]) -> Iterator[tuple[str, str, str, str]]:
    if "score" in record:
        yield "pair", "", "", f"{record['score']:.2f}"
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
