"""How strongly two words go together, from the pieces of text that they occur in.

A word is a vector over the pieces (K-vec: Fung and Church, 1994). Two vectors make a contingency
table, and a measure makes that a number. The cost is that of one sparse product, taken a block of
source words at a time so that only the best partners are ever kept.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from ...execution.shards import added_up
from ...numeric.arrays import COUNT_UNITS, Doubles, Longs, Ragged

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


def _vectors(text: Ragged, n_words: int, depth: Longs) -> Any:
    """Sparse (words, slots) of ones. A piece has `depth` slots, and fills one for each occurrence.

    The product of two such vectors is the sum over the pieces of the lesser frequency.
    """
    keys = np.sort(text.pairs * n_words + text.rows)
    pieces, words = np.divmod(keys, n_words)
    rank = np.arange(len(keys)) - np.searchsorted(keys, keys)
    kept = rank < depth[pieces]
    cells = words[kept], ((np.cumsum(depth) - depth)[pieces] + rank)[kept]
    return sparse.csr_array((np.ones(kept.sum()), cells), shape=(n_words, depth.sum()))


def contingencies(
    source: Ragged, target: Ragged, shape: tuple[int, int], *, frequencies: bool
) -> Iterator[tuple[Longs, Longs, Contingency]]:
    """Yield source words, target words and tables, for all words that share a piece.

    A piece is one trial. With frequencies it is as many as the commoner of the two words has in it.
    """
    depths = [np.ones(len(source.lengths), np.int64)]
    if frequencies:
        depths.append(np.maximum(source.lengths, target.lengths))
    left = [_vectors(source, shape[0], depth) for depth in depths]
    right = [_vectors(target, shape[1], depth).T.tocsr() for depth in depths]
    margins = [
        (added_up(a.sum(axis=1)), added_up(b.sum(axis=0))) for a, b in zip(left, right, strict=True)
    ]
    n_pieces = added_up(len(depths[0]))
    work = np.cumsum(np.minimum(added_up(left[0] @ target.lengths), shape[1])) // _BLOCK_CELLS
    for first, last in pairwise([*np.unique(work, return_index=True)[1], shape[0]]):
        products = [added_up(a[first:last] @ b) for a, b in zip(left, right, strict=True)]
        for product in products:
            product.sort_indices()
        rows, columns = (axis.astype(np.int64) for axis in products[0].tocoo().coords)
        rows += first
        counts = [
            (p.data, a[rows], b[columns]) for p, (a, b) in zip(products, margins, strict=True)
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
    source: Ragged, target: Ragged, shape: tuple[int, int], measure: str, *, frequencies: bool
) -> Partners:
    """`source` and `target` hold the word ids of each piece."""
    best = np.zeros(shape[0]), np.zeros(shape[1])
    blocks = []
    for rows, columns, table in contingencies(source, target, shape, frequencies=frequencies):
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
