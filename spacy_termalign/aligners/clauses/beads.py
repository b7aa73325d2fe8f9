"""The probability of a bead of clauses (Boutsis and Piperidis, equations 3 to 9).

It is a prior, times the fit of the lengths, times the content words' probability when the likeliest
pairs of them are taken first. What is the same for every alignment is divided out. The word links
that a bead holds add to its odds, which the paper does not have.
"""

from typing import NamedTuple

import numpy as np

from ...numeric.arrays import Doubles, Records
from ...numeric.kernel import kernel
from ..lengths import Lengths, length_odds

NONE = -1
# The kinds of bead, in the order of their priors. 1-0 and 0-1 share one, as do 1-2 and 2-1.
ALONE, ONE_ONE, ONE_TWO, TWO_TWO = range(4)
FIRST_PRIORS = 0.05, 0.8, 0.1, 0.05
# Two content words that may translate each other: their clauses, their tokens, and the log of
# their joint probability over the product of their own.
WORD_PAIR = np.dtype(
    [
        *[(name, "<i4") for name in ("source", "target", "source_token", "target_token")],
        ("odds", "<f4"),
    ]
)
# For each clause that stands between two of the same bead, as where one interrupts another.
_APART = -1.0


class Clauses(NamedTuple):
    """One sentence pair with N source and M target clauses."""

    source: Doubles  # (N,) lengths in characters
    target: Doubles  # (M,)
    word_pairs: Records  # WORD_PAIR, likeliest first
    links: Doubles  # (N, M) what the word links between two clauses add
    lengths: Lengths
    priors: Doubles  # (4,) logs
    taken: Records  # (2, tokens) scratch: false throughout
    heavy_tails: bool = True


@kernel
def bead_odds(pair: Clauses, a: int, b: int, c: int, d: int) -> float:
    """The log odds of source clauses a and b with target clauses c and d. Any may be NONE.

    Clauses of only one side count as a bead each.
    """
    n_source, n_target = (a != NONE) + (b != NONE), (c != NONE) + (d != NONE)
    if n_source == 0 or n_target == 0:
        return float((n_source + n_target) * pair.priors[ALONE])
    odds, source, target = pair.priors[n_source + n_target - 1], 0.0, 0.0
    for i in (a, b):
        if i != NONE:
            source += pair.source[i]
            for j in (c, d):
                odds += pair.links[i, j] if j != NONE else 0.0
    for j in (c, d):
        target += pair.target[j] if j != NONE else 0.0
    odds += length_odds(pair.lengths, source, target, (n_source + n_target) / 2, pair.heavy_tails)
    odds += _APART * ((n_source - 1) * (abs(a - b) - 1) + (n_target - 1) * (abs(c - d) - 1))
    word_pairs, taken = pair.word_pairs, pair.taken
    for words in word_pairs:
        i, j = words["source_token"], words["target_token"]
        is_inside = words["source"] in (a, b) and words["target"] in (c, d)
        if is_inside and not taken[0, i] and not taken[1, j]:
            odds += words["odds"]
            taken[0, i] = taken[1, j] = True
    for words in word_pairs:
        taken[0, words["source_token"]] = taken[1, words["target_token"]] = False
    return float(odds)
