"""Where a text's word links move on to another clause of its translation.

Each token is given one of the other side's clauses, so that most links agree and few changes are
needed. That is a Viterbi search, in O(tokens x clauses).
"""

import numpy as np

from ...numeric.arrays import Bools, Doubles, Longs, Ragged
from ...numeric.kernel import kernel

# Of two equal places the earlier wins, since words without links mostly lead into a clause.
_LATER = 0.001


@kernel
def find_shifts(tokens: Ragged, costs: Doubles, links: Ragged, n_clauses: Longs) -> Bools:
    """Whether a change comes before each token, where it costs costs[token].

    links has LINK rows from a token of this side to the number of a clause of the other.
    """
    is_shift = np.zeros(len(tokens.rows), np.bool_)
    for n in range(len(n_clauses)):
        first, size = tokens.offsets[n], tokens.offsets[n + 1] - tokens.offsets[n]
        if size == 0 or n_clauses[n] < 2:
            continue
        score, origins = np.zeros((size, n_clauses[n])), np.zeros((size, n_clauses[n]), np.int32)
        for link in links.rows[links.offsets[n] : links.offsets[n + 1]]:
            score[link["source"], link["target"]] += link["score"]
        for t in range(1, size):
            best = int(score[t - 1].argmax())
            changed = score[t - 1, best] - costs[first + t] - _LATER * t / size
            for clause in range(n_clauses[n]):
                origins[t, clause] = best if changed > score[t - 1, clause] else clause
                score[t, clause] += max(changed, score[t - 1, clause])
        clause = int(score[-1].argmax())
        for t in range(size - 1, 0, -1):
            is_shift[first + t], clause = origins[t, clause] != clause, origins[t, clause]
    return is_shift
