"""`termalign tags`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

from ..execution.connection import connected
from ..formats.inline.markup import Syntax
from ..formats.pairs import Pair, Pairs
from ..formats.tagged import TaggedInput
from ..formats.text.jsonl import json_line
from ..formats.writing import write_files
from ..jobs.outputs import PAIR_WRITERS, AnyWriter, plan_outputs
from ..jobs.preparing import Job
from ..jobs.tags import REVIEW_THRESHOLD, Tagged, TagStatus, tag_input, warn_of_problems
from ..reporting import counted, listing, logger
from . import options
from .terminal import one_line

Outputs = Annotated[
    list[Path] | None,
    options.output(
        "A file with the input's extension, which is a copy of it with the tags, or a .jsonl, "
        ".tsv, .csv or .xlsx file of pairs; may be repeated."
    ),
]


def _records(given: TaggedInput, results: Sequence[Tagged]) -> Iterator[str]:
    for segment, result in zip(given.segments, results, strict=True):
        known = segment.fields or ({"id": segment.id} if segment.id else {})
        record = {**known, "source": segment.source, "target": result.target}
        if result.score is not None:
            record["tag_score"] = round(result.score, 3)
        if result.status.is_problem:
            record["tag_problem"] = result.status.value
        yield json_line(record)


def _writers(given: TaggedInput) -> dict[str, AnyWriter]:
    """Return the writers that this input allows, by extension. Each takes the tagged results."""

    def as_pairs(results: Sequence[Tagged]) -> Pairs:
        both = zip(given.segments, results, strict=True)
        return Pairs(*given.languages, [Pair(old.source, new.target) for old, new in both])

    writers: dict[str, AnyWriter] = {
        suffix: lambda results, suffix=suffix: PAIR_WRITERS[suffix](as_pairs(results))
        for suffix in (".tsv", ".csv", ".xlsx")
    }
    if copy := given.copy:
        aliases = () if given.syntax is Syntax.HTML else (".xlf", ".xliff")
        for suffix in filter(None, (given.file.suffix, *aliases)):
            writers[suffix] = lambda results: copy((x.target, x.needs_review) for x in results)
    return writers | {".jsonl": lambda results: _records(given, results)}


def _warn(given: TaggedInput, results: Sequence[Tagged]) -> None:
    warn_of_problems(results, map(given.place_of, given.segments), f"{given.name}: ")
    both = zip(given.segments, results, strict=True)
    if unsure := [given.place_of(segment) for segment, result in both if result.needs_review]:
        logger.warning(
            f"{given.name}: Review the tags of {counted(len(unsure), 'pair')} with a score below "
            f"{REVIEW_THRESHOLD}: {listing(unsure, 20)}. A .jsonl output has every score."
        )


@options.with_shared("documents", "tokenized", "clauses", "term_list", "pattern_file", "term_side")
def tags(job: Job, scheduler: str | None, outputs: Outputs = None) -> None:
    """Give each translation the inline tags of its source.

    INPUT is one XLIFF file, table or JSONL file. A target that has tags already is left alone.
    So is a locked one. In a copy of XLIFF, a confirmed target whose tags are uncertain is marked
    for review. Without -o, the targets that got tags are printed.
    """
    with connected(scheduler) as client:
        nlp, given = job.prepare_tagged()
        writers = plan_outputs(outputs, _writers(given), job.files)
        results = tag_input(nlp, given, client)
    _warn(given, results)
    write_files({path: writer(results) for path, writer in writers.items()})
    for result in results if not writers else ():
        if result.status is TagStatus.PLACED:
            print(one_line(result.target))
    statuses = Counter(result.status for result in results)
    placed = counted(statuses.pop(TagStatus.PLACED, 0), "pair")
    others = "".join(f"; left {n:,} with {status.value}" for status, n in statuses.items())
    written = f" Wrote {', '.join(map(str, writers))}." if writers else ""
    logger.info(f"Placed the tags of {placed}{others}.{written}")
