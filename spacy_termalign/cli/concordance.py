"""`termalign concordance`."""

from functools import cache, partial
from pathlib import Path
from typing import Annotated, cast

from typer import Argument, Option

from ..execution.connection import connected
from ..formats.files import relative_name
from ..formats.text.decoding import clean
from ..formats.writing import write_files
from ..glossary.concordance import Concordance
from ..glossary.records import SideName
from ..jobs.concordance import look_up
from ..jobs.outputs import CONCORDANCE_WRITERS, plan_outputs
from ..jobs.preparing import Job
from ..reporting import TermalignError, counted, logger
from ..settings import check_choice
from . import options
from .terminal import excerpt, one_line

_PRINTED_PAIRS = 5


@options.with_shared("tokenized", "clauses", "term_list", "pattern_file", "term_side")
def concordance(
    job: Job,
    scheduler: str | None,
    phrase: Annotated[
        str, Argument(metavar="PHRASE", help="A word or phrase of either language, in any form.")
    ],
    outputs: Annotated[
        list[Path] | None,
        options.output("An .html, .xlsx, .csv or .jsonl file; may be repeated."),
    ] = None,
    side: Annotated[
        str | None,
        Option(metavar="source|target", help="Where to look.  [default: where it is commoner]"),
    ] = None,
    examples: Annotated[
        int | None,
        Option(
            min=0,
            metavar="N",
            help=f"Print N pairs of each translation.  [default: {_PRINTED_PAIRS}]",
        ),
    ] = None,
) -> None:
    """Show how a word or a phrase has been translated.

    Without -o, its translations are printed with their counts and some of their pairs.
    """
    if side is not None:
        check_choice("--side", side, SideName)
    if outputs and examples is not None:
        raise TermalignError("A file has every pair, so --examples would have no effect.")
    writers = plan_outputs(outputs, CONCORDANCE_WRITERS, job.files)
    with connected(scheduler) as client:
        nlp, pairs = job.prepare(located=True, finds_terms=False)
        found = look_up(nlp, clean(phrase), pairs, cast(SideName | None, side), client)
    shared = found.renamed(cache(partial(relative_name, inputs=job.inputs)))
    write_files({path: writer(shared) for path, writer in writers.items()})
    if not writers:
        _print(found, _PRINTED_PAIRS if examples is None else examples)
    uses = counted(sum(map(len, found.uses.values())), "use")
    translations = counted(sum(map(bool, found.uses)), "translation")
    written = f", written to {', '.join(map(str, writers))}" * bool(writers)
    if found.uses:
        logger.info(
            f'{uses} of "{found.phrase}" in the {found.side}, with {translations}{written}.'
        )
    else:
        logger.info(f'"{found.phrase}" is not in the {side or "text"}, in any form.')


def _print(found: Concordance, n_pairs: int) -> None:
    for translation, uses in found.uses.items():
        print(one_line(f"{translation or '(no translation found)'}: {counted(len(uses), 'use')}"))
        for use in uses[:n_pairs]:
            print(one_line(f"  {use.origin.place}"))
            print(f"      {excerpt(use.origin.source, use.source_span)}")
            print(f"      {excerpt(use.origin.target, use.target_span) or '(empty)'}")
        if n_pairs:
            print(f"  and {len(uses) - n_pairs:,} more\n" * (len(uses) > n_pairs))
