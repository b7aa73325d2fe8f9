"""Unsupervised training of both directions by agreement (Liang, Taskar and Klein 2006).

The two directions share one table of counts, to which a cell adds the product of its two
posteriors. The first passes, whose posteriors are flat and so costly to keep, see only a sample.
Time and memory are linear in the number of pairs.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...reporting import Advance, progress
from ..arrays import LINK, Bools, Ints, Longs, Ragged, make_links
from ..corpus import Corpus
from ..parallel import batches, map_in_order
from .companions import Tally, count_companions, view_links
from .forward_backward import COUNT_UNITS
from .parameters import JUMP_SHAPE, Counts, Parameters, Vocabulary
from .soft_links import MAX_CELLS, Batch, soft_links

# About 2,000 pairs, which is enough to learn the common words.
_SAMPLE_CELLS = 1_500_000
_SAMPLE_GROWTH = 4
_IBM1_PASSES = 2
# Smaller counts change nothing, and would fill the tables.
_LEAST_COUNT = 0.01
# Summing this many links at a time bounds the memory that sorting them takes.
_LINKS_PER_SUM = 1 << 22
_COMPANION_PAIRS = 100_000


class Step(NamedTuple):
    stride: int  # every so-manieth pair takes part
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


def count_cells(corpus: Corpus) -> Longs:
    return corpus.source.tokens.lengths * corpus.target.tokens.lengths


def alignable(corpus: Corpus) -> Bools:
    cells = count_cells(corpus)
    return (cells > 0) & (cells <= MAX_CELLS)


def evidence_cells(corpus: Corpus) -> Ragged:
    return corpus.evidence.cells if corpus.evidence else Ragged.empty(len(corpus), LINK)


class _Trainer:
    """Runs E steps over a corpus, and remembers what each pair added to the last counts."""

    def __init__(self, corpus: Corpus, vocabularies: tuple[Vocabulary, Vocabulary]) -> None:
        self.corpus = corpus
        self.stems = [v.stems_of(side) for v, side in zip(vocabularies, corpus.sides, strict=True)]
        self.shape = len(vocabularies[0]), len(vocabularies[1])
        self.batches = batches(len(corpus))
        self.own = [Ragged.empty(pairs.stop - pairs.start, LINK) for pairs in self.batches]
        self.counted = np.zeros(len(corpus), bool)

    def expect(self, parameters: Parameters, step: Step, advance: Advance) -> Counts:
        chosen = alignable(self.corpus)
        chosen &= (np.cumsum(chosen) - 1) % step.stride == 0
        source, target = (parameters.view(k, self.corpus.sides[k], self.stems[k]) for k in (0, 1))
        evidence = evidence_cells(self.corpus)

        def align(number: int) -> Longs:
            pairs, jumps = self.batches[number], np.zeros(JUMP_SHAPE, np.int64)
            own, cells = self.own[number], evidence.part(pairs)
            batch = Batch(
                pairs.start, chosen[pairs], self.counted[pairs], own, cells, step.use_jumps
            )
            soft = soft_links(parameters.table, source, target, batch, jumps)
            self.own[number] = _agree(soft, step.lenient)
            return jumps

        jumps = np.zeros(JUMP_SHAPE, np.int64)
        numbers = range(len(self.batches))
        for pairs, part in zip(self.batches, map_in_order(align, numbers), strict=True):
            jumps += part
            advance(int(chosen[pairs].sum()))
        self.counted = chosen
        return Counts((self._count_words(0), self._count_words(1)), self._count_links(), jumps)

    def _count_words(self, side: int) -> Longs:
        tokens = self.corpus.sides[side].tokens
        words = self.stems[side][:, -1][tokens.rows[tokens.spread(self.counted)]]
        return np.bincount(words, minlength=self.shape[side])

    def _count_links(self) -> object:
        total = sparse.csr_array(self.shape, dtype=np.int64)
        waiting: list[list[Longs]] = []
        for pairs, links in zip(self.batches, self.own, strict=True):
            words = word_ids(self.corpus, self.stems, pairs)
            linked = view_links(links, links.rows["score"], words, 0)
            units = (linked.agreement * COUNT_UNITS).astype(np.int64)
            columns = [units, words[0].rows[linked.places], words[1].rows[linked.other_places]]
            waiting.append(columns)
            if pairs is self.batches[-1] or sum(len(w[0]) for w in waiting) > _LINKS_PER_SUM:
                units, rows, cols = map(np.concatenate, zip(*waiting, strict=True))
                total += sparse.csr_array((units, (rows, cols)), shape=self.shape)
                waiting = []
        return total

    def count_companions(self) -> list[Tally]:
        """From the last pass's links. A large corpus gives a sample, which bounds the memory."""

        def count(number: int) -> list[Tally]:
            words = word_ids(self.corpus, self.stems, self.batches[number])
            links = self.own[number]
            return [
                count_companions(view_links(links, links.rows["score"], words, k)) for k in (0, 1)
            ]

        stride = 1 + len(self.corpus) // _COMPANION_PAIRS
        parts = list(map_in_order(count, range(0, len(self.batches), stride)))
        return [Tally.add_up([part[k] for part in parts]).without_singles() for k in (0, 1)]


def word_ids(corpus: Corpus, stems: list[Ints], pairs: slice) -> list[Ragged]:
    """The model's ids for the tokens of some pairs, for each side."""
    parts = (side.tokens.part(pairs) for side in corpus.sides)
    return [Ragged(p.offsets, ids[p.rows, -1]) for p, ids in zip(parts, stems, strict=True)]


def _agree(soft: Ragged, lenient: bool) -> Ragged:
    agreement = soft.rows["forward"] * soft.rows["backward"]
    if lenient:
        agreement = np.sqrt(agreement)
    rounded = np.round(agreement * COUNT_UNITS) / COUNT_UNITS
    links = make_links(soft.offsets, soft.rows["source"], soft.rows["target"], rounded)
    return links.where(rounded > _LEAST_COUNT)


def train(corpus: Corpus, hmm_passes: int) -> tuple[Parameters, list[Tally]]:
    stem_lengths = corpus.evidence.stem_lengths if corpus.evidence else ()
    source, target = (Vocabulary.from_side(side, stem_lengths) for side in corpus.sides)
    trainer = _Trainer(corpus, (source, target))
    usable = alignable(corpus)
    steps = plan(int(count_cells(corpus)[usable].sum()), hmm_passes)
    parameters = Parameters((source, target), Counts.zeros(len(source), len(target)))
    with progress("Training", sum(int(usable.sum()) // step.stride for step in steps)) as advance:
        for step in steps:
            parameters = Parameters((source, target), trainer.expect(parameters, step, advance))
    return parameters, trainer.count_companions()
