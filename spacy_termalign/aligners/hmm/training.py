"""Unsupervised training of both directions by agreement (Liang, Taskar and Klein 2006).

The two directions share one table of counts, to which a cell adds the product of its two
posteriors. The first passes, whose posteriors are flat and so costly to keep, see only a sample.
Time and memory are linear in the number of pairs.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...corpus.partitions import PartitionedCorpus
from ...numeric.arrays import Floats, Longs, Ragged
from ...reporting import progress
from ..words.emissions import Batch, View
from ..words.model import WordModel
from ..words.soft_links import as_counts
from ..words.training import Trainer
from .jumps import JUMP_SHAPE, estimate_jumps
from .posteriors import soft_links

# About 2,000 pairs, which is enough to learn the common words.
_SAMPLE_CELLS = 1_500_000
_SAMPLE_GROWTH = 4
_IBM1_PASSES = 2


class Step(NamedTuple):
    stride: int  # every `stride`th pair takes part
    use_jumps: bool
    # The geometric mean of the posteriors keeps the guesses that their product would lose.
    lenient: bool


def plan(n_cells: int, hmm_passes: int) -> list[Step]:
    strides = [1]
    while n_cells / strides[0] > _SAMPLE_CELLS:
        strides.insert(0, strides[0] * _SAMPLE_GROWTH)
    first, *larger = strides
    # A large corpus has spent most of its passes on the samples.
    full_passes = max(hmm_passes - len(larger), (hmm_passes + 1) // 2)
    return [
        *[Step(first, use_jumps=False, lenient=True)] * _IBM1_PASSES,
        Step(first, use_jumps=True, lenient=False),
        *(Step(stride, use_jumps=True, lenient=True) for stride in larger),
        *[Step(1, use_jumps=True, lenient=False)] * (full_passes - 1),
    ]


def _expect(step: Step, jumps: Floats, view: View, batch: Batch) -> tuple[Ragged, Longs]:
    counts = np.zeros(JUMP_SHAPE, np.int64)
    soft = soft_links(view, batch, jumps, step.use_jumps, counts)
    agreement = soft.rows["forward"] * soft.rows["backward"]
    return as_counts(soft, np.sqrt(agreement) if step.lenient else agreement), counts


def train(
    corpus: PartitionedCorpus,
    hmm_passes: int,
    *,
    gaussian: bool,
    earlier: tuple[WordModel, Longs] | None = None,
) -> tuple[WordModel, Longs]:
    """Return the model of words, and the counts of jumps. earlier: Those of another text."""
    known_words, known_jumps = earlier or (None, np.zeros(JUMP_SHAPE, np.int64))
    trainer, counts = Trainer(corpus, known_words), known_jumps
    steps = plan(trainer.n_cells, hmm_passes)
    with progress("Training", len(steps) + 1):
        for step in steps:
            jumps = estimate_jumps(counts, gaussian=gaussian).by_class
            expect = partial(_expect, step, jumps)
            counts = known_jumps + trainer.run_pass(expect, stride=step.stride)
        return trainer.model(), counts
