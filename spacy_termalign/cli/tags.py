"""`termalign tags`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

from ..execution.connection import connected
from ..formats.pairs import Pair, Pairs
from ..formats.tagged import TaggedInput
from ..formats.text.jsonl import json_line
from ..formats.writing import write_file
from ..jobs.outputs import PAIR_WRITERS, AnyWriter, plan_outputs
from ..jobs.preparing import Job
from ..jobs.tags import Fate, Tagged, tagged_targets, warn_of_faults
from ..reporting import counted, logger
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
        if result.fate in (Fate.UNBALANCED, Fate.OTHER_TAGS):
            record["tag_problem"] = result.fate.value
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
        suffixes = given.file.suffix, *(".xlf", ".xliff") * given.is_xliff
        for suffix in filter(None, suffixes):
            writers[suffix] = lambda results: copy(result.target for result in results)
    return writers | {".jsonl": lambda results: _records(given, results)}


@options.with_shared("documents", "tokenized", "clauses", "term_list", "pattern_file", "term_side")
def tags(job: Job, scheduler: str | None, outputs: Outputs = None) -> None:
    """Give each translation the inline tags of its source.

    INPUT is one XLIFF file, table or JSONL file. A target that has tags already is left alone.
    Without -o, the targets that got tags are printed.
    """
    with connected(scheduler) as client:
        nlp, given = job.prepare_tagged()
        writers = plan_outputs(outputs, _writers(given), job.files)
        pairs = Pairs(*given.languages, [Pair(x.source, x.target) for x in given.segments])
        results = tagged_targets(nlp, pairs, client, is_xliff=given.is_xliff)
    places = (
        f"line {x.line}" + f" of {x.locator}" * bool(x.column is not None and x.locator)
        for x in given.segments
    )
    warn_of_faults(results, places, f"{given.name}: ")
    for path, writer in writers.items():
        write_file(path, writer(results))
    for result in results if not writers else ():
        if result.fate is Fate.PLACED:
            print(one_line(result.target))
    fates = Counter(result.fate for result in results)
    placed = counted(fates.pop(Fate.PLACED, 0), "pair")
    others = "".join(f"; left {n:,} with {fate.value}" for fate, n in fates.items())
    written = f" Wrote {', '.join(map(str, writers))}." * bool(writers)
    logger.info(f"Placed the tags of {placed}{others}.{written}")
