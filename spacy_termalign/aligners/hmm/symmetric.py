"""The symmetric baseline of Barbaiani et al., section 4: both sides' own terms are matched.

A term and a candidate are worth the share of their words that are linked to each other.
"""

import numpy as np

from ...numeric.arrays import TRANSLATION, Doubles, Ragged, Records
from ...numeric.kernel import kernel
from ...numeric.matching import UNMATCHED, best_matching

_LEAST_SHARE = 0.1


@kernel
def shares(soft: Records, terms: Records, candidates: Records) -> Doubles:
    """(terms, candidates): the Dice coefficient of their words, counted by posteriors."""
    worth = np.zeros((len(terms), len(candidates)))
    for t, term in enumerate(terms):
        for link in soft:
            if term["start"] <= link["source"] < term["end"]:
                for c, candidate in enumerate(candidates):
                    if candidate["start"] <= link["target"] < candidate["end"]:
                        size = term["end"] - term["start"] + candidate["end"] - candidate["start"]
                        worth[t, c] += (link["forward"] + link["backward"]) / size
    return worth


@kernel
def match_terms(soft: Ragged, terms: Ragged, candidates: Ragged) -> Records:
    """Return a TRANSLATION for each SPAN of `terms`. No candidate is given to two of them."""
    found = np.zeros(len(terms.rows), TRANSLATION)
    for n in range(len(terms.offsets) - 1):
        first = terms.offsets[n]
        offered = candidates.rows[candidates.offsets[n] : candidates.offsets[n + 1]]
        links = soft.rows[soft.offsets[n] : soft.offsets[n + 1]]
        worth = shares(links, terms.rows[first : terms.offsets[n + 1]], offered)
        for t, c in enumerate(best_matching(worth - _LEAST_SHARE)):
            found[first + t]["exact"] = True
            if c != UNMATCHED:
                found[first + t]["start"] = offered[c]["start"]
                found[first + t]["end"] = offered[c]["end"]
                found[first + t]["score"] = min(worth[t, c], 1.0)
    return found
