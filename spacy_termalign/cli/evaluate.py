"""`termalign evaluate`: score links or a glossary against a reference."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..evaluation import files
from ..formats.links import holds_links
from ..formats.text.decoding import TextFile
from ..formats.writing import write_files
from ..jobs.outputs import plan_outputs
from ..reporting import TermalignError
from .terminal import print_table

_DEFAULT_RANKS = 100, 200, 300, 400, 500
_METRICS = {"p": "precision", "r": "recall", "f": "F-score", "aer": "error rate", "exact": "exact"}


def _as_json(scores: dict[str, Any]) -> Iterator[str]:
    yield json.dumps(scores, indent=2) + "\n"


def _percent(share: float | None) -> str:
    return "" if share is None else f"{100 * share:.1f}"


def evaluate(
    result: Annotated[Path, Argument(metavar="RESULT", help="Links from 'align', or a glossary.")],
    reference: Annotated[
        Path, Argument(metavar="GOLD", help="The right links, or terms with their translations.")
    ],
    outputs: Annotated[
        list[Path] | None, Option("--output", "-o", metavar="FILE", help="A .json file.")
    ] = None,
    partial: Annotated[
        bool, Option("--partial", help="GOLD has the links of only the first pairs.")
    ] = False,
    ranks: Annotated[
        list[int] | None,
        Option("--rank", min=1, metavar="N", help="Score a glossary's first N; may be repeated."),
    ] = None,
) -> None:
    """Score word links, term links or a glossary against a reference.

    GOLD links are Pharaoh lines (0-1 is sure, 0?1 possible), bare or after source and target in a
    TSV; or JSONL as 'align' writes it. A glossary's GOLD has a term and its translations on each
    line, between tabs.
    """
    writers = plan_outputs(outputs, {".json": _as_json}, [result, reference])
    is_glossary = files.is_glossary(result)
    if (partial and is_glossary) or (ranks and not is_glossary):
        raise TermalignError("--partial is for links, and --rank for a glossary.")
    scores: dict[str, Any]
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]
    if is_glossary:
        if not files.is_glossary(reference) and holds_links(list(TextFile(reference).lines())):
            raise TermalignError(f"{result} is a glossary, but {reference} holds links.")
        by_rank = files.score_glossary_file(result, reference, ranks or _DEFAULT_RANKS)
        scores = {"glossary": [{**row._asdict(), "precision": row.precision} for row in by_rank]}
        header = "first", "in reference", "right", "%"
        rows = [(*map(str, row), _percent(row.precision)) for row in by_rank]
    else:
        scores, header = (
            files.score_links_file(result, reference, partial=partial),
            ("links", "score", "%"),
        )
        # A score's name is the kind of link and the metric, joined by "_".
        named = ((name.split("_"), score) for name, score in scores.items())
        rows = [(layer, _METRICS[kind], _percent(score)) for (layer, kind), score in named]
    write_files({path: writer(scores) for path, writer in writers.items()})
    if not writers:
        print_table(header, rows, numeric=range(0 if is_glossary else 2, 4))
