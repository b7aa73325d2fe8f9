"""One-to-one links between two lists, under a learnt mixture of how orderly their authors are.

A pair of lists is in the same order, nearly so, or in any order, and leaves none, one or more
keywords of the shorter list unmatched. Where nearly all lists are parallel the mixture learns that,
and only strong evidence overrules plain order. Sums over all matchings are taken by dynamic
programming over the subsets of the shorter list, in O(2^K K L).
"""

import numpy as np

from ...numeric.arrays import Doubles, Longs
from ...numeric.kernel import kernel

SAME, NEAR, FREE = range(3)
UNMATCHED_COUNTS = 3  # none, one, and more
ORDER_SHAPE = (2, 3, UNMATCHED_COUNTS)  # lists of unequal length come first
FIRST_GUESS = np.array([[0.6], [0.2], [0.2]]) * [0.85, 0.12, 0.03] * np.ones(ORDER_SHAPE)
LONGEST_LIST = 14
# In a list that is nearly in order, each place that a keyword moves makes it this much less likely.
_MOVE = 0.25


@kernel
def _sweep(weights: Doubles, in_order: bool) -> Doubles:
    """(L + 1, 2^K): the total weight of matching the first keywords of L with each subset of K."""
    n_long, n_short = weights.shape
    totals = np.zeros((n_long + 1, 1 << n_short))
    totals[0, 0] = 1
    for t in range(n_long):
        for used in range(1 << n_short):
            totals[t + 1, used] += totals[t, used]
            for k in range(n_short if totals[t, used] else 0):
                if not (used >> k if in_order else used >> k & 1):
                    totals[t + 1, used | 1 << k] += totals[t, used] * weights[t, k]
    return totals


@kernel
def _sizes(n_short: int) -> Longs:
    sizes = np.zeros(1 << n_short, np.int64)
    for used in range(1, len(sizes)):
        sizes[used] = sizes[used >> 1] + (used & 1)
    return sizes


@kernel
def _add_links(
    weights: Doubles, in_order: bool, totals: Doubles, last: Doubles, links: Doubles
) -> None:
    """Add each link's share of the total, where a matching that uses a subset counts `last`."""
    future = last.copy()
    for t in range(len(weights) - 1, -1, -1):
        for used in range(len(future)):  # rising, so that larger subsets still hold the next step
            for k in range(weights.shape[1] if totals[t, used] else 0):
                if not (used >> k if in_order else used >> k & 1):
                    onward = weights[t, k] * future[used | 1 << k]
                    links[t, k] += totals[t, used] * onward
                    future[used] += onward


@kernel
def link_posteriors(odds: Doubles, priors: Doubles, counts: Doubles) -> Doubles:
    """odds (L, K), with K <= L, are likelihood ratios. counts and priors are (3, 3)."""
    n_long, n_short = odds.shape
    links, shares, sizes = np.zeros(odds.shape), np.zeros(priors.shape), _sizes(n_short)
    for order in range(3):
        plain, weights = np.ones(odds.shape), np.empty(odds.shape)
        for t, k in np.ndindex(odds.shape):
            if order == NEAR:
                plain[t, k] = _MOVE ** max(k - t, t - k - (n_long - n_short), 0)
            weights[t, k] = plain[t, k] * odds[t, k]
        chance, totals = _sweep(plain, order == SAME)[-1], _sweep(weights, order == SAME)
        by_size, last = np.zeros(n_short + 1), np.empty(len(sizes))
        for used in range(len(sizes)):
            by_size[sizes[used]] += chance[used]
        for used in range(len(sizes)):
            unmatched = n_short - sizes[used]
            kind = min(unmatched, UNMATCHED_COUNTS - 1)
            last[used] = priors[order, kind] * 0.5 ** max(unmatched - 1, 0) / by_size[sizes[used]]
            shares[order, kind] += last[used] * totals[-1, used]
        _add_links(weights, order == SAME, totals, last, links)
    total = shares.sum()
    for order, kind in np.ndindex(shares.shape):
        counts[order, kind] += shares[order, kind] / total
    for t, k in np.ndindex(links.shape):
        links[t, k] /= total
    return links
