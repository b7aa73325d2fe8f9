"""Passes of EM over a corpus: an aligner links each batch, and the links become the next table."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from ...corpus.corpus import Corpus
from ...corpus.side import Side
from ...execution.shards import added_up, anywhere, numbers_in_whole, totals
from ...execution.threads import map_in_order
from ...numeric.arrays import BATCH_PAIRS, COUNT_UNITS, LINK, Bools, Longs, Ragged, batches
from ...numeric.tally import Tally
from ...reporting import Advance, TermalignError
from .association import find_partners, likely_links
from .collocates import count_collocates, view_links
from .emissions import Batch, View
from .model import WordModel, word_ids
from .stem_index import StemIndex
from .table import TranslationTable

# Summing this many links at a time bounds the memory that sorting them takes.
_LINKS_PER_SUM = 1 << 22
_COLLOCATE_PAIRS = 100_000

# Gives what a batch adds to the table (LINK), and the aligner's own counts, which are summed.
Expect = Callable[[View, Batch], tuple[Ragged, Longs]]


def _characters(side: Side) -> int:
    return int(side.counts @ side.widths)


class Trainer:
    """Holds the latest table, and remembers what each pair added to it."""

    def __init__(self, corpus: Corpus) -> None:
        if not anywhere(corpus.alignable.any()):
            raise TermalignError("There is nothing to learn from: no pair has text on both sides.")
        stem_lengths = corpus.evidence.stem_lengths if corpus.evidence else ()
        source, target = (StemIndex.from_side(side, stem_lengths) for side in corpus.sides)
        self.corpus, self.table = corpus, TranslationTable.empty((source, target))
        self.stems = self.table.stems_of(corpus)
        self.batches = batches(len(corpus))
        self.links = [Ragged.empty(pairs.stop - pairs.start, LINK) for pairs in self.batches]
        self._counted = np.zeros(len(corpus), bool)

    def associate(self, measure: str, direction: str, *, frequencies: bool) -> None:
        """Fill the table from the co-occurrence of words, as a start for the first pass."""
        chosen, shape = self.corpus.alignable, self.table.links.shape
        texts = word_ids(self.corpus, self.stems, slice(0, len(self.corpus)))
        source, target = (text.pick(chosen) for text in texts)
        partners = find_partners(source, target, shape, measure, frequencies=frequencies)
        # As in the HMM, forward gives each target word its source.
        shares = {
            "forward": partners.for_target,
            "backward": partners.for_source,
            "both": np.sqrt(partners.for_source * partners.for_target),
        }
        seen = [totals(text.rows, n) for text, n in zip((source, target), shape, strict=True)]
        self._set_table(chosen, likely_links(partners, shares[direction], seen))

    def run_pass(self, expect: Expect, advance: Advance, stride: int = 1) -> Longs:
        """Count every `stride`th pair, and return the sum of the aligner's own counts."""
        chosen = self.corpus.alignable
        chosen[chosen.copy()] = numbers_in_whole(int(chosen.sum()))[0] % stride == 0
        view, evidence = self.table.view(self.corpus, self.stems), self.corpus.evidence_cells

        def align(number: int) -> Longs:
            pairs, own = self.batches[number], self.links[number]
            batch = Batch(
                pairs.start, chosen[pairs], self._counted[pairs], own, evidence.part(pairs)
            )
            self.links[number], counts = expect(view, batch)
            return counts

        total: Any = 0
        numbers = range(len(self.batches))
        for pairs, counts in zip(self.batches, map_in_order(align, numbers), strict=True):
            total = total + counts
            advance(int(chosen[pairs].sum()))
        self._counted = chosen
        self._set_table(chosen, added_up(self._count_links()))
        return np.asarray(added_up(total))

    def model(self) -> WordModel:
        length_ratio = _characters(self.corpus.target) / _characters(self.corpus.source)
        return WordModel(self.table, self._count_collocates(), length_ratio)

    def _set_table(self, counted: Bools, links: Any) -> None:
        source, target = (
            totals(stems[side.tokens.rows[side.tokens.spread(counted)], -1], size)
            for side, stems, size in zip(self.corpus.sides, self.stems, links.shape, strict=True)
        )
        self.table = TranslationTable(self.table.vocabularies, (source, target), links)

    def _count_links(self) -> Any:
        shape = self.table.links.shape
        total = sparse.csr_array(shape, dtype=np.int64)
        waiting: list[list[Longs]] = []
        for pairs, links in zip(self.batches, self.links, strict=True):
            words = word_ids(self.corpus, self.stems, pairs)
            linked = view_links(links, links.rows["score"], words, 0)
            units = (linked.agreement * COUNT_UNITS).astype(np.int64)
            columns = [units, words[0].rows[linked.places], words[1].rows[linked.other_places]]
            waiting.append(columns)
            if pairs is self.batches[-1] or sum(len(w[0]) for w in waiting) > _LINKS_PER_SUM:
                units, rows, cols = map(np.concatenate, zip(*waiting, strict=True))
                total += sparse.csr_array((units, (rows, cols)), shape=shape)
                waiting = []
        return total

    def _count_collocates(self) -> list[Tally]:
        """From the last pass's links. A large corpus gives a sample, which bounds the memory."""
        numbers, n_pairs = numbers_in_whole(len(self.corpus))
        chosen = numbers // BATCH_PAIRS % (1 + n_pairs // _COLLOCATE_PAIRS) == 0

        def count(number: int) -> list[Tally]:
            pairs, links = self.batches[number], self.links[number]
            words = word_ids(self.corpus, self.stems, pairs)
            links = links.where(links.spread(chosen[pairs]))
            return [
                count_collocates(view_links(links, links.rows["score"], words, k)) for k in (0, 1)
            ]

        sampled = [n for n, pairs in enumerate(self.batches) if chosen[pairs].any()]
        parts = list(map_in_order(count, sampled))
        sums = (Tally.add_up([part[k] for part in parts]) for k in (0, 1))
        return [tally.of_all_shards().without_singles() for tally in sums]
