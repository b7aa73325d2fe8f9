"""How strongly two words go together, from the pieces of text that they occur in.

A word is a vector over the pieces (K-vec: Fung and Church, 1994). Two vectors make a contingency
table, and a measure makes that a number. The cost is that of one sparse product, taken a block of
source words at a time so that only the best partners are ever kept.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...corpus.partitions import Partitioned
from ...numeric.arrays import COUNT_UNITS, Doubles, Longs, Ragged
from ...numeric.counts import Counts
from ...reporting import progress

_BLOCK_CELLS = 1 << 22
# A partner that scores under this share of the best one for both words is dropped.
_LEAST_SHARE = 0.2
# The power that turns that share into the chance that two words translate each other.
_SHARPNESS = 3


class Contingency(NamedTuple):
    both: Doubles
    source: Doubles
    target: Doubles
    total: Doubles

    @property
    def expected(self) -> Doubles:
        return self.source * self.target / self.total


def _log_likelihood(table: Contingency) -> Doubles:
    from scipy.special import xlogy  # slow to import, and the default aligner needs none

    both, source, target, total = table
    cells = both, source - both, target - both, total - source - target + both
    margins = source, total - source, target, total - target
    entropy = sum(xlogy(n, n) for n in cells) - sum(xlogy(n, n) for n in margins)
    return np.asarray(2 * (entropy + xlogy(total, total)))


MEASURES: dict[str, Callable[[Contingency], Doubles]] = {
    "pmi": lambda table: np.log2(table.both / table.expected),
    "t-score": lambda table: (table.both - table.expected) / np.sqrt(table.both),
    "log-likelihood": _log_likelihood,
    "dice": lambda table: 2 * table.both / (table.source + table.target),
}


class _Vectors(NamedTuple):
    """Those of one partition's words. The lists are for presence, and then for frequencies."""

    source_ids: Longs  # in order
    target_ids: Longs
    source: list[Any]  # sparse (words, slots)
    target: list[Any]  # sparse (slots, words)


def _vectors(text: Ragged, n_words: int, depth: Longs) -> Any:
    """Sparse (words, slots) of ones. A piece has `depth` slots, and fills one for each occurrence.

    The product of two such vectors is the sum over the pieces of the lesser frequency.
    """
    keys = np.sort(text.pairs * n_words + text.rows)
    pieces, words = np.divmod(keys, max(n_words, 1))
    rank = np.arange(len(keys)) - np.searchsorted(keys, keys)
    kept = rank < depth[pieces]
    cells = words[kept], ((np.cumsum(depth) - depth)[pieces] + rank)[kept]
    return sparse.csr_array((np.ones(kept.sum()), cells), shape=(n_words, depth.sum()))


def _count_margins(frequencies: bool, texts: Sequence[Ragged]) -> tuple[_Vectors, Any]:
    """Return a partition's vectors, with the counts of words, of pieces and of words met."""
    lengths = [text.lengths for text in texts]
    depths = [np.ones(len(lengths[0]), np.int64), *[np.maximum(*lengths)] * frequencies]
    ids, sides = [], []
    for text in texts:
        distinct, numbers = np.unique(text.rows, return_inverse=True)
        ids.append(distinct.astype(np.int64))
        sides.append([_vectors(Ragged(text.offsets, numbers), len(distinct), d) for d in depths])
    margins = tuple(
        (Counts(ids[0], source.sum(axis=1)), Counts(ids[1], target.sum(axis=1)))
        for source, target in zip(*sides, strict=True)
    )
    vectors = _Vectors(ids[0], ids[1], sides[0], [side.T.tocsr() for side in sides[1]])
    return vectors, (margins, len(depths[0]), Counts(ids[0], sides[0][0] @ lengths[1]))


def _count_meetings(first: int, last: int, vectors: _Vectors) -> tuple[Counts, ...]:
    """For the source words [first, last), by keys that hold both words."""
    start, end = vectors.source_ids.searchsorted([first, last])
    tallies = []
    for source, target in zip(vectors.source, vectors.target, strict=True):
        product = source[start:end] @ target
        product.sort_indices()
        rows, columns = product.tocoo().coords
        keys = vectors.source_ids[start + rows] << 32 | vectors.target_ids[columns]
        tallies.append(Counts(keys, product.data))
    return tuple(tallies)


def contingencies(
    texts: Partitioned[list[Ragged]], shape: tuple[int, int], *, frequencies: bool
) -> Iterator[tuple[Longs, Longs, Contingency]]:
    """Yield source words, target words and tables, for all words that share a piece.

    texts: For either side, the word ids of each piece.

    A piece is one trial. With frequencies it is as many as the commoner of the two words has in it.
    """
    vectors, (tallies, n_pieces, met) = texts.map_and_add_up(partial(_count_margins, frequencies))
    margins = [(a.to_array(shape[0]), b.to_array(shape[1])) for a, b in tallies]
    work = np.cumsum(np.minimum(met.to_array(shape[0]), shape[1])) // _BLOCK_CELLS
    blocks = list(pairwise([*np.unique(work, return_index=True)[1], shape[0]]))
    with progress("Pairing words", len(blocks)):
        for first, last in blocks:
            block = vectors.add_up(partial(_count_meetings, first, last))
            rows, columns = block[0].keys >> 32, block[0].keys & 0xFFFFFFFF
            counts = [
                (both.sums, a[rows], b[columns])
                for both, (a, b) in zip(block, margins, strict=True)
            ]
            either = [one + other - both for both, one, other in counts]
            yield rows, columns, Contingency(*counts[-1], n_pieces + either[-1] - either[0])


class Partners(NamedTuple):
    """Pairs of words. Their score is given as a share of each word's best one."""

    source: Longs
    target: Longs
    both: Doubles
    for_source: Doubles
    for_target: Doubles


def find_partners(
    texts: Partitioned[list[Ragged]], shape: tuple[int, int], measure: str, *, frequencies: bool
) -> Partners:
    """Return the word pairs that score near the best of either word. See `contingencies`."""
    best = np.zeros(shape[0]), np.zeros(shape[1])
    blocks = []
    for rows, columns, table in contingencies(texts, shape, frequencies=frequencies):
        score = np.where(table.both > table.expected, MEASURES[measure](table), 0)
        np.maximum.at(best[0], rows, score)
        np.maximum.at(best[1], columns, score)
        kept = score > _LEAST_SHARE * np.minimum(best[0][rows], best[1][columns])
        blocks.append((rows[kept], columns[kept], table.both[kept], score[kept]))
    rows, columns, both, score = map(np.concatenate, zip(*blocks, strict=True))
    kept = score > _LEAST_SHARE * np.minimum(best[0][rows], best[1][columns])
    rows, columns, both, score = rows[kept], columns[kept], both[kept], score[kept]
    return Partners(rows, columns, both, score / best[0][rows], score / best[1][columns])


def likely_links(partners: Partners, shares: Doubles, seen: list[Longs]) -> Any:
    """Sparse link counts: of the times that two words meet, those when they are likely linked."""
    counts = partners.both * shares**_SHARPNESS
    # No word has more links than occurrences.
    excess = [
        (np.bincount(words, counts, len(total)) / total.clip(min=1))[words].clip(min=1)
        for words, total in zip(partners[:2], seen, strict=True)
    ]
    units = np.round(counts / np.maximum(*excess) * COUNT_UNITS).astype(np.int64)
    links = sparse.csr_array((units, partners[:2]), shape=tuple(map(len, seen)))
    links.eliminate_zeros()
    return links
