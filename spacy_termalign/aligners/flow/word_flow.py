"""Word alignment as a minimum-cost flow (Gaussier, section 2.2).

One unit leaves each source word and one reaches each target word, and an empty word on either side
takes what is left. Against sending all of it through the empty words, a link saves the log of its
odds, so the cheapest flow is the matching that saves most.

Costs that depend on other links have no place in a flow. So with distortion a pair is solved twice:
first by the distance from the diagonal, then by the distance from the first solution's links.
"""

from typing import NamedTuple

import numpy as np

from ...numeric.arrays import COUNT_UNITS, LINK, Doubles, Floats, Ints, Longs, Ragged
from ...numeric.kernel import kernel, with_room
from ...numeric.matching import UNMATCHED, best_matching
from ..words.distortion import SLOTS, diagonal_slot, distance_slot
from ..words.emissions import NULL_RATIO, Batch, Ratios, View, pair_ratios
from ..words.soft_links import SOFT_LINK, append_cells

# Links made and due, by distance from the diagonal, from the link before, and from the one after.
POSITION_SHAPE = (3, 2, SLOTS)
# The three distances say much the same, so each counts for less than it would alone.
_DIAGONAL_POWER, _NEIGHBOUR_POWER = 0.3, 0.7
# How much of a soft link is the flow's own choice.
_CHOSEN_SHARE = 0.5
FREE = 0


class Costs(NamedTuple):
    positions: Doubles  # (3, SLOTS) weights
    distortion: bool
    empty_cost: float  # added for each word that goes to an empty one


class Bonds(NamedTuple):
    """For every token of each side, FREE or a number. Only tokens of the same number may link."""

    source: Ints
    target: Ints


@kernel
def cheapest_flow(odds: Doubles) -> Ints:
    """The target word of each source word, or UNMATCHED. odds is (I, J)."""
    saving = np.empty_like(odds)
    for i in range(odds.shape[0]):
        for j in range(odds.shape[1]):
            saving[i, j] = np.log(odds[i, j]) if odds[i, j] > 1 else -1.0
    return best_matching(saving)


@kernel
def _lexical_odds(ratios: Ratios, empty_cost: float, source: Ints, target: Ints) -> Doubles:
    forward, backward = ratios
    odds, scale = np.zeros(backward.shape), np.exp(4 * empty_cost) / backward.size
    for i in range(len(backward)):
        for j in range(len(forward)):
            if source[i] == target[j]:
                both = np.float64(forward[j, i]) * backward[i, j]
                odds[i, j] = np.sqrt(scale * both) / NULL_RATIO
    return odds


@kernel
def _expected_places(links: Ints, n_target: int) -> Ints:
    """(2, I) the target words just after the link before each word, and before the one after."""
    places = np.empty((2, len(links)), np.int32)
    before, after = -1, n_target
    for i in range(len(links)):
        k = len(links) - 1 - i
        places[0, i], places[1, k] = before + 1, after - 1
        before = before if links[i] == UNMATCHED else links[i]
        after = after if links[k] == UNMATCHED else links[k]
    return places


@kernel
def _solve(
    lexical: Doubles, costs: Costs, softened: Doubles, counts: Longs
) -> tuple[Ints, Doubles]:
    """Return the links (I,) and the odds that they were chosen by, and add to the counts."""
    if not costs.distortion:
        return cheapest_flow(lexical), lexical
    n_source, n_target = lexical.shape
    odds, slots = np.empty_like(lexical), np.empty(lexical.shape, np.int8)
    for i in range(n_source):
        for j in range(n_target):
            slots[i, j] = diagonal_slot(i, j, n_source, n_target)
            odds[i, j] = lexical[i, j] * costs.positions[0, slots[i, j]]
    places = _expected_places(cheapest_flow(odds), n_target)
    for i in range(n_source):
        for j in range(n_target):
            odds[i, j] = lexical[i, j] * softened[0, slots[i, j]]
            for k in range(2):
                odds[i, j] *= softened[k + 1, distance_slot(j - places[k, i])]
    links = cheapest_flow(odds)
    for i in range(n_source):
        for j in range(n_target if links[i] != UNMATCHED else 0):
            for k in range(3):
                slot = distance_slot(j - places[k - 1, i]) if k else slots[i, j]
                counts[k, 0, slot] += COUNT_UNITS * (j == links[i])
                counts[k, 1, slot] += (COUNT_UNITS + n_target // 2) // n_target
    return links, odds


@kernel
def _shares(odds: Doubles, links: Ints) -> tuple[Floats, Floats]:
    """Like posteriors, (J, I) and (I, J): a cell's share of the odds, and the flow's choice."""
    n_source, n_target = odds.shape
    forward = np.empty((n_target, n_source), np.float32)
    backward = np.empty((n_source, n_target), np.float32)
    rows, columns = np.ones(n_source), np.ones(n_target)
    for i in range(n_source):
        for j in range(n_target):
            rows[i] += odds[i, j]
            columns[j] += odds[i, j]
    for i in range(n_source):
        for j in range(n_target):
            chosen = _CHOSEN_SHARE * (links[i] == j) * odds[i, j] / (odds[i, j] + 1)
            forward[j, i] = chosen + (1 - _CHOSEN_SHARE) * odds[i, j] / columns[j]
            backward[i, j] = chosen + (1 - _CHOSEN_SHARE) * odds[i, j] / rows[i]
    return forward, backward


@kernel
def flow_links(
    view: View, batch: Batch, costs: Costs, bonds: Bonds, counts: Longs
) -> tuple[Ragged, Ragged]:
    """Return the LINK rows of the flows and SOFT_LINK rows, and add to counts (POSITION_SHAPE)."""
    offsets = np.zeros((2, len(batch.chosen) + 1), np.int64)
    rows, used = np.empty(0, LINK), offsets[0, 0]
    soft, soft_used = np.empty(0, SOFT_LINK), offsets[1, 0]
    softened = np.empty_like(costs.positions)
    for k in range(3):
        for slot in range(SLOTS):
            power = _NEIGHBOUR_POWER if k else _DIAGONAL_POWER
            softened[k, slot] = costs.positions[k, slot] ** power
    for n in range(len(batch.chosen)):
        if batch.chosen[n]:
            ratios = pair_ratios(view, batch, n)
            source = bonds.source[view.source.tokens.offsets[n] :]
            target = bonds.target[view.target.tokens.offsets[n] :]
            lexical = _lexical_odds(ratios, costs.empty_cost, source, target)
            links, odds = _solve(lexical, costs, softened, counts)
            forward, backward = _shares(odds, links)
            soft, soft_used = append_cells(soft, soft_used, forward, backward, ratios)
            rows = with_room(rows, used, len(links))
            for i, j in enumerate(links):
                if j != UNMATCHED:
                    rows[used]["source"], rows[used]["target"] = i, j
                    rows[used]["score"] = (forward[j, i] + backward[i, j]) / 2
                    used += 1
        offsets[0, n + 1], offsets[1, n + 1] = used, soft_used
    return Ragged(offsets[0], rows[:used]), Ragged(offsets[1], soft[:soft_used])
