"""Training and applying the aligner of Gaussier, "Flow Network Models for Word Alignment and
Terminology Extraction from Bilingual Corpora".

Words: association starts from the log-likelihood ratio, and is re-estimated from the best
alignments until they are stable. Terms (section 3.2): solve the fertility graphs, accept the
commonest associations, bind their words to each other, estimate again, and repeat with a larger
batch. With growth g, that is about log_g(associations / batch) rounds over the corpus.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...corpus.corpus import Corpus
from ...execution.shards import anywhere
from ...execution.threads import map_in_order
from ...numeric.arrays import Bools, Longs, Ragged, Records, pack, ranges, summable, unpack
from ...numeric.tally import Tally
from ...reporting import progress
from ..words.distortion import position_weights
from ..words.emissions import Batch, View
from ..words.model import BoundModel, Translate, WordModel
from ..words.soft_links import seen_from
from ..words.table import TranslationTable
from ..words.training import Trainer
from .settings import FlowSettings
from .term_flow import NOT_ACCEPTED, Accepted, ContentWords, translate_terms
from .word_flow import FREE, POSITION_SHAPE, Bonds, Costs, flow_links

_PARTICLE_WIDTH = 2
# Training is stable once a pass moves no more than this share of the table's links.
_STABLE = 0.02
# An association that counts for less was seen once, so fixing it would teach nothing.
_LEAST_COUNT = 1.0
_NONE_ACCEPTED = Accepted(np.empty(0, np.int64), np.empty(0, np.int64))


def _no_bonds(corpus: Corpus) -> Bonds:
    return Bonds(*(np.full(len(side.tokens.rows), FREE, np.int32) for side in corpus.sides))


def _costs(counts: Longs, settings: FlowSettings) -> Costs:
    return Costs(position_weights(counts), settings.distortion, float(settings.empty_cost))


def _expect(costs: Costs, bonds: Bonds, view: View, batch: Batch) -> tuple[Ragged, Longs]:
    counts = np.zeros(POSITION_SHAPE, np.int64)
    links, _ = flow_links(view, batch, costs, bonds, counts)
    links.rows["score"] = 1
    return links, counts


class _TermSearch:
    """Solves the fertility graphs of a corpus."""

    def __init__(self, bound: BoundModel, costs: Costs, slack: int) -> None:
        self.bound, self._costs, self._slack = bound, costs, slack
        self._bonds = _no_bonds(bound.corpus)
        self._texts = [
            ContentWords(
                side.tokens,
                np.ascontiguousarray(bound.stems[k][:, -1]),
                side.is_content & (side.is_tagged | ~bound.fillers(k)),
                side.widths > _PARTICLE_WIDTH,
            )
            for k, side in enumerate(bound.corpus.sides)
        ]

    def run(self, accepted: list[Accepted], pairs: slice, side: int) -> tuple[Records, Records]:
        bound, unused = self.bound, np.zeros(POSITION_SHAPE, np.int64)
        _, soft = flow_links(bound.view, bound.batch(pairs), self._costs, self._bonds, unused)
        soft = seen_from(side, bound.with_collocates(soft, pairs))
        terms, texts = bound.corpus.sides[side].terms, (self._texts[side], self._texts[1 - side])
        assert terms is not None
        return translate_terms(
            soft, terms.part(pairs), texts, pairs.start, self._slack, accepted[side]
        )


def _accept(accepted: Accepted, found: Records, outcomes: Records, size: int) -> Accepted:
    """Add the associations that count most among those that are still open."""
    is_open = (outcomes["rank"] == NOT_ACCEPTED) & (found["start"] < found["end"])
    scores = summable(found["score"][is_open])
    keys, counts = Tally.of(outcomes["key"][is_open], scores).of_all_shards()
    best = np.argsort(-counts, kind="stable")[: min(size, (counts > _LEAST_COUNT).sum())]
    keys = np.concatenate([accepted.keys, keys[best]])
    ranks = np.concatenate([accepted.ranks, len(accepted.keys) + np.arange(len(best))])
    return Accepted(np.sort(keys), ranks[np.argsort(keys)])


def _bind(corpus: Corpus, side: int, found: Records, taken: Bools) -> Bonds:
    """Take terms and their translations out of the search for other words' partners."""
    terms, bonds = corpus.sides[side].terms, _no_bonds(corpus)
    assert terms is not None
    numbers, pairs = np.flatnonzero(taken), terms.pairs[taken]
    for k, spans in ((side, terms.rows[taken]), (1 - side, found[taken])):
        starts, lengths = corpus.sides[k].tokens.offsets[pairs], spans["end"] - spans["start"]
        bonds[k][ranges(starts + spans["start"], lengths)] = np.repeat(numbers + 1, lengths)
    return bonds


@dataclass
class FlowModel:
    words: WordModel
    position_counts: Longs  # POSITION_SHAPE
    term_table: TranslationTable  # as the outer loop left it
    accepted: list[Accepted]  # for the terms of either side

    @classmethod
    def train(cls, corpus: Corpus, settings: FlowSettings) -> "FlowModel":
        trainer, bonds = Trainer(corpus), _no_bonds(corpus)
        trainer.associate("log-likelihood", "both", frequencies=False)
        counts = np.zeros(POSITION_SHAPE, np.int64)
        with progress("Training", None) as advance:
            for _ in range(settings.iterations):
                before = trainer.table.links
                counts = trainer.run_pass(
                    partial(_expect, _costs(counts, settings), bonds), advance
                )
                if abs(trainer.table.links - before).sum() <= 2 * _STABLE * before.sum():
                    break
        model = cls(trainer.model(), counts, trainer.table, [_NONE_ACCEPTED] * 2)
        for k, side in enumerate(corpus.sides):
            if settings.batch and side.terms is not None and anywhere(len(side.terms.rows)):
                model._extract(trainer, k, settings)
        return model

    def _search(self, corpus: Corpus, settings: FlowSettings) -> _TermSearch:
        bound = BoundModel(replace(self.words, table=self.term_table), corpus)
        return _TermSearch(bound, _costs(self.position_counts, settings), settings.slack)

    def _extract(self, trainer: Trainer, side: int, settings: FlowSettings) -> None:
        size, costs = float(settings.batch), _costs(self.position_counts, settings)
        with progress("Accepting terms", None) as advance:
            while True:
                run = partial(self._search(trainer.corpus, settings).run, self.accepted, side=side)
                parts = map_in_order(run, trainer.batches)
                found, outcomes = map(np.concatenate, zip(*parts, strict=True))
                before = self.accepted[side]
                self.accepted[side] = now = _accept(before, found, outcomes, int(size))
                if len(now.keys) - len(before.keys) < int(size):
                    return
                taken = np.isin(outcomes["key"], now.keys) & (outcomes["layer"] == 0)
                bonds = _bind(trainer.corpus, side, found, taken)
                trainer.run_pass(partial(_expect, costs, bonds), advance)
                self.term_table, size = trainer.table, size * settings.growth

    def align(self, corpus: Corpus, settings: FlowSettings) -> None:
        """Set the corpus's links, and the translations of the terms of either side."""
        bound, bonds = BoundModel(self.words, corpus), _no_bonds(corpus)
        costs = _costs(self.position_counts, settings)
        search = self._search(corpus, settings)

        def align_batch(pairs: slice) -> tuple[Ragged, Translate]:
            unused = np.zeros(POSITION_SHAPE, np.int64)
            links, _ = flow_links(bound.view, bound.batch(pairs), costs, bonds, unused)
            return links, lambda side: search.run(self.accepted, pairs, side)[0]

        bound.annotate(align_batch)

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.words.to_dict(),
            "position_counts": pack(self.position_counts),
            "term_table": self.term_table.to_dict(),
            "accepted": [list(map(pack, accepted)) for accepted in self.accepted],
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "FlowModel":
        words = WordModel.from_dict(data)
        return cls(
            words,
            unpack(data["position_counts"]).reshape(POSITION_SHAPE),
            TranslationTable.from_dict(words.table.vocabularies, data["term_table"]),
            [Accepted(*map(unpack, accepted)) for accepted in data["accepted"]],
        )
