"""`termalign dictionary`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ..components.target import load_model, target_maker
from ..execution.connection import connected
from ..formats.writing import write_files
from ..jobs import running
from ..jobs.dictionary import MIN_SHARE, word_dictionary
from ..jobs.outputs import DICTIONARY_WRITERS, plan_outputs
from ..jobs.preparing import Job
from ..reporting import TermalignError, counted, logger
from . import options
from .terminal import print_table


@options.with_shared("clauses", needs_input=False)
def dictionary(
    job: Job,
    scheduler: str | None,
    outputs: Annotated[
        list[Path] | None,
        options.output("A .csv or .xlsx file; may be repeated."),
    ] = None,
    min_score: Annotated[
        float | None,
        Option(
            min=0,
            max=1,
            metavar="X",
            help=f"Leave out translations with a smaller share of a word.  [default: {MIN_SHARE}]",
        ),
    ] = None,
    associations: Annotated[
        bool,
        Option(
            "--associations", help="List the term pairs that the flow aligner accepted, in order."
        ),
    ] = False,
) -> None:
    """List the word translations that an aligner learns.

    Give either INPUT to learn from, or --model. Without -o, the list is printed.
    """
    if job.model and (job != Job(inputs=[], model=job.model) or scheduler):
        raise TermalignError("A model has learnt its dictionary. Give no input or other option.")
    if not (job.model or job.inputs):
        raise TermalignError("Give a file to learn from, or --model.")
    if associations and not job.model and job.aligner != "flow":
        raise TermalignError("Only the flow aligner accepts associations. Add --aligner flow.")
    if (job.term_list or job.pattern_file or job.term_side) and not associations:
        raise TermalignError("Terms have no effect on the dictionary of words.")
    writers = plan_outputs(outputs, DICTIONARY_WRITERS, job.files)
    if job.model:
        nlp = load_model(job.model)
    else:
        with connected(scheduler) as client:
            nlp, pairs = job.prepare(verbatim=job.tokenized, finds_terms=associations)
            running.train(nlp, pairs, tokenized=job.tokenized, client=client)
    found = word_dictionary(nlp, min_score=min_score, associations=associations)
    write_files({path: writer(found) for path, writer in writers.items()})
    for path in writers:
        logger.info(f"Wrote {counted(len(found), 'pair')} to {path}.")
    if not writers:
        rows = ((x.source, x.target, f"{x.score:.2f}", f"{x.count:.1f}") for x in found)
        print_table((*target_maker(nlp).languages, "score", "count"), rows, numeric=range(2, 4))
