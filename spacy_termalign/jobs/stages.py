"""Taking a text through the stages of a pipeline, which may first learn from it."""

from collections.abc import Container, Sequence
from functools import partial
from typing import Literal

from ..components.base import Stage
from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..reporting import progress


def _apply_each(stages: Sequence[Stage], corpus: Corpus) -> None:
    for stage in stages:
        stage.apply(corpus)


def _applied(stages: Sequence[Stage], corpus: PartitionedCorpus) -> PartitionedCorpus:
    if not stages:
        return corpus
    for stage in stages:
        stage.read_files(corpus.languages)
    with progress(stages[-1].activity, 1):
        recount = (0, 1) if any(stage.changes_words for stage in stages) else ()
        return corpus.changed(partial(_apply_each, stages), recount)


def run_stages(
    stages: Sequence[Stage],
    corpus: PartitionedCorpus,
    *,
    learn: Literal["fit", "resume"] | None,
    not_applied: Container[Stage] = (),
) -> PartitionedCorpus:
    """Return the text with each stage's layer. Stages share a pass where none needs another's sum.

    learn: Whether each stage first learns anew from the text, or adds it to what it knows.
    not_applied: Stages that only learn.
    """
    waiting: list[Stage] = []
    for stage in stages:
        if learn and (stage.learns_from_layers or any(x.changes_words for x in waiting)):
            corpus, waiting = _applied(waiting, corpus), []
        if learn:
            (stage.resume if learn == "resume" else stage.fit)(corpus)
        if stage not in not_applied:
            waiting.append(stage)
    return _applied(waiting, corpus)
