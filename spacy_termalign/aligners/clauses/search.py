"""The best set of beads, in any order: exactly, or by simulated annealing.

An alignment is an array (beads, 4) of two source and two target clauses each, or NONE. The exact
search is dynamic programming over the sets of clauses that are used, O(2^(N+M) N M^2). Annealing
follows the paper, and then takes every single move that still gains, since the paper's schedule
ends while it is still hot.
"""

import numpy as np

from ...numeric.arrays import Doubles, Longs
from ...numeric.kernel import kernel
from ..settings import ClauseSettings
from .beads import NONE, Clauses, bead_odds

_LEAST_GAIN = 1e-9
# The descent moves a clause among beads this near to its own, which keeps a sweep linear.
_NEAR = 12


@kernel
def _odds(pair: Clauses, beads: Longs, k: int) -> float:
    return bead_odds(pair, beads[k, 0], beads[k, 1], beads[k, 2], beads[k, 3])


@kernel
def search_exactly(pair: Clauses) -> Longs:
    """Return the best alignment (beads, 4), by dynamic programming over sets of clauses."""
    n, m = len(pair.source), len(pair.target)
    odds = np.empty((n, n, m, m))  # a clause twice stands for one alone
    for a, b, c, d in np.ndindex(n, n, m, m):
        if a <= b and c <= d:
            odds[a, b, c, d] = bead_odds(pair, a, b if b > a else NONE, c, d if d > c else NONE)
    alone = bead_odds(pair, 0, NONE, NONE, NONE)
    best, last = np.full(1 << (n + m), -np.inf), np.zeros(1 << (n + m), np.int64)
    best[0] = 0
    for used in range(len(best) - 1):
        a = 0
        while used >> a & 1:
            a += 1
        if best[used] + alone > best[used | 1 << a]:
            best[used | 1 << a], last[used | 1 << a] = best[used] + alone, 1 << a
        for b in range(a, n if best[used] > -np.inf else 0):
            for c in range(m):
                for d in range(c, m):
                    bead = 1 << a | 1 << b | (1 << c | 1 << d) << n
                    if not used & bead and best[used] + odds[a, b, c, d] > best[used | bead]:
                        best[used | bead], last[used | bead] = best[used] + odds[a, b, c, d], bead
    beads, used = np.full((n + m, 4), NONE), len(best) - 1
    for k in range(n + m):
        for clause in range(n + m):
            if last[used] >> clause & 1:
                slot = 0 if clause < n else 2
                beads[k, slot + (beads[k, slot] != NONE)] = clause if clause < n else clause - n
        used -= last[used]
    return beads


@kernel
def _swap(beads: Longs, one: int, other: int, move: int) -> None:
    """Exchange a slot of each bead: a source one (moves 0 to 3), a target one (4 to 7), or both."""
    source, target = move % 4, (move - 4) % 4 if move < 8 else (move - 8) // 4
    if not 4 <= move < 8:
        i, j = source // 2, source % 2
        beads[one, i], beads[other, j] = beads[other, j], beads[one, i]
    if move >= 4:
        i, j = 2 + target // 2, 2 + target % 2
        beads[one, i], beads[other, j] = beads[other, j], beads[one, i]


_MOVES = 4 + 4 + 16


@kernel
def _try(
    pair: Clauses, beads: Longs, odds: Doubles, one: int, other: int, move: int, least: float
) -> float:
    """Make a move if it gains more than `least`, and return what it would gain."""
    _swap(beads, one, other, move)
    first, second = _odds(pair, beads, one), _odds(pair, beads, other)
    gain = first + second - odds[one] - odds[other]
    if gain > least:
        odds[one], odds[other] = first, second
    else:
        _swap(beads, one, other, move)
    return float(gain)


@kernel
def _all_odds(pair: Clauses, beads: Longs) -> Doubles:
    odds = np.empty(len(beads))
    for k in range(len(beads)):
        odds[k] = _odds(pair, beads, k)
    return odds


@kernel
def _descend(pair: Clauses, beads: Longs) -> float:
    odds, has_gained = _all_odds(pair, beads), True
    while has_gained:
        has_gained = False
        for one in range(len(beads)):
            for other in range(one + 1, min(one + 1 + 2 * _NEAR, len(beads))):
                for move in range(_MOVES):
                    gain = _try(pair, beads, odds, one, other, move, _LEAST_GAIN)
                    has_gained |= gain > _LEAST_GAIN
    return float(odds.sum())


@kernel
def _in_order(pair: Clauses) -> Longs:
    """Each clause at its relative place, with an empty bead after each to move into."""
    size = max(len(pair.source), len(pair.target))
    beads = np.full((2 * size, 4), NONE)
    for slot, count in ((0, len(pair.source)), (2, len(pair.target))):
        for clause in range(count):
            beads[2 * ((2 * clause + 1) * size // (2 * count)), slot] = clause
    return beads


@kernel
def anneal(pair: Clauses, schedule: ClauseSettings) -> Longs:
    """Return a good alignment (beads, 4), by simulated annealing and then hill climbing."""
    np.random.seed(schedule.seed)  # numba has a generator for each thread
    beads, plain = _in_order(pair), _in_order(pair)
    for k in range(1, len(beads)):
        _swap(beads, k, np.random.randint(0, k + 1), 4)
    odds, best, temperature = _all_odds(pair, beads), beads.copy(), schedule.temperature
    total = best_total = odds.sum()
    for _ in range(schedule.rounds):
        has_changed = False
        for _ in range(schedule.steps):
            one = np.random.randint(0, len(beads))
            other = (one + np.random.randint(1, len(beads))) % len(beads)
            least = temperature * np.log(1 - np.random.random())
            gain = _try(pair, beads, odds, one, other, np.random.randint(0, _MOVES), least)
            if gain > least:
                total, has_changed = total + gain, has_changed or gain != 0
                if total > best_total + _LEAST_GAIN:
                    best, best_total = beads.copy(), total
        if not has_changed:
            break
        temperature *= schedule.cooling
    return best if _descend(pair, best) >= _descend(pair, plain) else plain


@kernel
def confidences(pair: Clauses, beads: Longs) -> Doubles:
    """Each bead's probability against the alignments that one move makes of it."""
    odds, rivals = _all_odds(pair, beads), np.zeros(len(beads))
    for one in range(len(beads)):
        for other in range(one + 1, min(one + 1 + 2 * _NEAR, len(beads))):
            # Many moves give the same two beads, so only the best that changes anything counts.
            best = -np.inf
            for move in range(_MOVES):
                gain = _try(pair, beads, odds, one, other, move, np.inf)
                best = max(best, gain) if abs(gain) > _LEAST_GAIN else best
            rivals[one], rivals[other] = (
                max(rivals[one], np.exp(best)),
                max(rivals[other], np.exp(best)),
            )
    return 1 / (1 + rivals)
