"""Passes of EM over a text: an aligner links each partition, and the links are the next table."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...corpus.corpus import Corpus
from ...corpus.partitions import Partitioned, PartitionedCorpus, Sample, strided_samples
from ...numeric.arrays import COUNT_UNITS, LINK, Bools, Longs, Ragged, offsets_from
from ...numeric.counts import Counts
from ...reporting import TermalignError
from .association import find_partners, likely_links
from .collocates import count_collocates, view_links
from .emissions import Batch
from .encoding import Encoded, StemIndexes
from .model import WordModel
from .stem_index import StemIndex
from .table import TableIndex, TranslationTable

# Collocates are counted in about so many pairs at most, which bounds the memory.
_COLLOCATE_PAIRS = 100_000

# From a View, a Batch and any further layers of a partition: what it adds to the table (LINK), and
# the aligner's own counts, which are summed.
Expect = Callable[..., tuple[Ragged, Longs]]


class Contribution(NamedTuple):
    """What the pairs of a partition added to the latest table, so that it can be left out again."""

    counted: Bools  # (pairs,)
    links: Ragged  # LINK


def _encode(indexes: StemIndexes, corpus: Corpus) -> tuple[Encoded, tuple[list[int], int]]:
    """Encode a partition, and count the pairs that can be aligned and their cells."""
    text = Encoded.of(indexes, corpus)
    return text, ([int(text.alignable.sum())], int(corpus.cells[text.alignable].sum()))


def _alignable_words(text: Encoded) -> tuple[list[Ragged], tuple[Counts, ...]]:
    return [ids.pick(text.alignable) for ids in text.word_ids()], text.count_words(text.alignable)


def _expectation(
    expect: Expect,
    table: TableIndex,
    text: Encoded,
    own: Contribution | None,
    sample: Sample,
    *layers: Any,
) -> tuple[Contribution, tuple[Counts, tuple[Counts, ...], Longs]]:
    """Run the E step on a partition: return its links, and the counts to add up."""
    chosen = text.alignable.copy()
    chosen[text.alignable] = sample.of(int(chosen.sum()))
    own = own or Contribution(np.zeros_like(chosen), Ragged.empty(len(chosen), LINK))
    links, counts = expect(table.view(text), Batch(chosen, *own, text.evidence), *layers)
    source, target = words = text.word_ids()
    linked = view_links(links, links.rows["score"], words, 0)
    cells = source.rows[linked.places].astype(np.int64) << 32 | target.rows[linked.other_places]
    units = (linked.agreement * COUNT_UNITS).astype(np.int64)
    return Contribution(chosen, links), (Counts.of(cells, units), text.count_words(chosen), counts)


def _count_collocates(
    text: Encoded, own: Contribution | None, sample: Sample
) -> tuple[Counts, ...]:
    links = own.links if own else Ragged.empty(len(text.alignable), LINK)
    chosen = text.alignable.copy()
    chosen[text.alignable] = sample.of(int(chosen.sum()))
    links, words = links.pick(chosen), [ids.pick(chosen) for ids in text.word_ids()]
    return tuple(count_collocates(view_links(links, links.rows["score"], words, k)) for k in (0, 1))


class Trainer:
    """Holds the latest table, and what each partition added to it. Making one takes a pass.

    earlier: The model of another text. Its counts are part of every table.
    """

    def __init__(self, corpus: PartitionedCorpus, earlier: WordModel | None = None) -> None:
        source, target = (StemIndex.of(v, corpus.stem_lengths) for v in corpus.vocabularies)
        forms = source.forms, target.forms
        self.corpus = corpus
        self._earlier = earlier and replace(earlier, table=earlier.table.with_words(forms))
        self.table = (
            self._earlier.table if self._earlier else TranslationTable.empty((source, target))
        )
        self.texts, counts = corpus.map_and_add_up(partial(_encode, self.table.vocabularies))
        self._sizes, self.n_cells = counts
        if not self.n_cells:
            raise TermalignError("There is nothing to learn from: no pair has text on both sides.")
        self.contributions: Partitioned[Contribution] | list[None] = [None] * len(self.texts)

    def associate(self, measure: str, direction: str, *, frequencies: bool) -> None:
        """Fill the table from the co-occurrence of words, as a start for the first pass."""
        texts, counts = self.texts.map_and_add_up(_alignable_words)
        partners = find_partners(texts, self.table.links.shape, measure, frequencies=frequencies)
        # As in the HMM, forward gives each target word its source.
        shares = {
            "forward": partners.for_target,
            "backward": partners.for_source,
            "both": np.sqrt(partners.for_source * partners.for_target),
        }
        seen = self._seen(counts)
        links = likely_links(partners, shares[direction], list(seen))
        self.table = TranslationTable(self.table.vocabularies, seen, links)

    def run_pass(self, expect: Expect, *layers: Partitioned[Any], stride: int = 1) -> Longs:
        """Count every `stride`th pair, and return the sum of the aligner's own counts."""
        self.contributions, sums = self.texts.map_and_add_up(
            partial(_expectation, expect, self.table.index),
            self.contributions,
            strided_samples(self._sizes, stride),
            *layers,
        )
        (links, words, counts), shape = sums, self.table.links.shape
        starts = offsets_from(np.bincount(links.keys >> 32, minlength=shape[0]))
        matrix = sparse.csr_array((links.sums, links.keys & 0xFFFFFFFF, starts), shape=shape)
        seen = self._seen(words)
        if self._earlier:
            matrix += self._earlier.table.links
            seen = seen[0] + self._earlier.table.words[0], seen[1] + self._earlier.table.words[1]
        self.table = TranslationTable(self.table.vocabularies, seen, matrix)
        return np.asarray(counts)

    def model(self) -> WordModel:
        """Return the trained model. It takes one more pass, to count the collocates."""
        samples = strided_samples(self._sizes, 1 + sum(self._sizes) // _COLLOCATE_PAIRS)
        tallies = self.texts.add_up(_count_collocates, self.contributions, samples)
        source, target = (int(v.counts @ v.widths) for v in self.corpus.vocabularies)
        ratio = target / source
        if self._earlier:
            tallies = tuple(map(Counts.add_up, zip(tallies, self._earlier.collocates, strict=True)))
            share = self._earlier.table.index.n_tokens[0] / self.table.index.n_tokens[0]
            ratio += share * (self._earlier.length_ratio - ratio)
        # `Counts.others` would give 0 for an event that was seen once.
        return WordModel(self.table, [x.take(x.sums > 1) for x in tallies], ratio)

    def _seen(self, words: tuple[Counts, ...]) -> tuple[Longs, Longs]:
        n_source, n_target = self.table.links.shape
        return words[0].to_array(n_source), words[1].to_array(n_target)
