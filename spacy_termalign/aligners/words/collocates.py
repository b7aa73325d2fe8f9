"""Words that go with a link: "de page" after "footer"–"pied", or 特 before "special"–殊.

Agreement makes links one-to-one, and leaves the rest of a longer translation unlinked. So count
which unlinked words stand beside each linked pair, and give a link those that nearly always do.
A pair that was seldom seen backs off to what stands beside its word under any link.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...numeric.arrays import Floats, Longs, Ragged, best_partners, is_among
from ...numeric.counts import Counts, mix

_REACH = 4  # "note de bas de page"
# A word with less agreement than this is free, and one with more can take collocates.
_ANCHOR = 0.2
_PAIR_SMOOTHING, _WORD_SMOOTHING = 1.0, 2.0
# Collocates count for nothing up to the first rate, and fully from the second.
_RATES = 0.4, 0.85
# The emission ratio of a sure collocate: that of a fair translation.
_COLLOCATE_RATIO = 10.0


class Linked(NamedTuple):
    """The links of a batch, seen from the side whose words may be collocates."""

    words: Ragged  # the model's ids for this side's tokens
    other_words: Ragged
    places: Longs  # (links,) each link's token in words.rows
    other_places: Longs
    agreement: Floats


class _Anchors(NamedTuple):
    places: Longs
    owners: Longs  # for every token, the token of the other side that it is linked to, or -1
    word_keys: Longs
    pair_keys: Longs


def _find_anchors(linked: Linked) -> _Anchors:
    strong = np.flatnonzero(linked.agreement > _ANCHOR)
    links = linked.places[strong], linked.other_places[strong], linked.agreement[strong]
    owners = best_partners(*links, len(linked.words.rows))
    places = np.flatnonzero(owners >= 0)
    word_keys = mix(linked.words.rows[places], 0)
    pair_keys = mix(mix(word_keys, linked.other_words.rows[owners[places]]), 1)
    return _Anchors(places, owners, word_keys, pair_keys)


def _neighbours(linked: Linked, anchors: _Anchors) -> Iterator[tuple[Longs, Longs, Longs]]:
    """Yield anchors, their neighbours at one distance that no other link holds, and event keys."""
    segments = np.append(linked.words.pairs, -1)
    owners = np.append(anchors.owners, -1)
    for direction in (-1, 1):
        open_ = np.arange(len(anchors.places))
        for distance in range(direction, direction * (_REACH + 1), direction):
            here = anchors.places[open_]
            there = here + distance
            is_free = (owners[there] < 0) | (owners[there] == owners[here])
            open_ = open_[is_free & (segments[there] == segments[here])]
            there = anchors.places[open_] + distance
            yield open_, there, mix(linked.words.rows[there], distance)
            if not len(open_):
                break


def count_collocates(linked: Linked) -> Counts:
    """Count the linked words and word pairs, and the free words at each distance from them."""
    anchors = _find_anchors(linked)
    keys = [anchors.word_keys, anchors.pair_keys]
    for open_, _, events in _neighbours(linked, anchors):
        keys += [mix(known[open_], events) for known in (anchors.word_keys, anchors.pair_keys)]
    return Counts(*np.unique(np.concatenate(keys), return_counts=True))


def find_collocates(linked: Linked, tally: Counts) -> tuple[Longs, Longs, Floats]:
    """Return the places of collocates, the tokens they go with, and how surely, from 0 to 1."""
    anchors = _find_anchors(linked)
    open_, there, events = map(np.concatenate, zip(*_neighbours(linked, anchors), strict=True))
    with_word = tally.others(mix(anchors.word_keys[open_], events))
    seen = np.flatnonzero(with_word)
    open_, places, events = open_[seen], there[seen], events[seen]
    word_keys, pair_keys = anchors.word_keys[open_], anchors.pair_keys[open_]
    rates = with_word[seen] / (tally.others(word_keys) + _WORD_SMOOTHING)
    rates = tally.others(mix(pair_keys, events)) + _PAIR_SMOOTHING * rates
    rates /= tally.others(pair_keys) + _PAIR_SMOOTHING
    owners = anchors.owners[anchors.places[open_]]
    order = np.lexsort((-rates, places))
    best = order[np.flatnonzero(np.diff(places[order], prepend=-1))]
    best = best[rates[best] > _RATES[0]]
    return places[best], owners[best], np.interp(rates[best], _RATES, (0, 1)).astype(np.float32)


def view_links(links: Ragged, agreement: Floats, words: list[Ragged], side: int) -> Linked:
    """Index links by token, for one side. `words` has the model's ids for both sides' tokens."""
    places = [
        links.spread(tokens.offsets[:-1]) + links.rows[name]
        for tokens, name in zip(words, ("source", "target"), strict=True)
    ]
    return Linked(words[side], words[1 - side], places[side], places[1 - side], agreement)


def attach_collocates(soft: Ragged, words: list[Ragged], tallies: list[Counts]) -> Ragged:
    """Give the share of a collocate that no link holds to its anchor, in both directions."""
    agreement = soft.rows["forward"] * soft.rows["backward"]
    mean = (soft.rows["forward"] + soft.rows["backward"]) / 2
    width = int(words[1].lengths.max(initial=1))
    views = [view_links(soft, agreement, words, side) for side in (0, 1)]
    cells = views[0].places * width + soft.rows["target"]  # in order
    pair_of_source = words[0].pairs
    added_cells, added = [], []
    for side, linked in enumerate(views):
        places, owners, sureness = find_collocates(linked, tallies[side])
        loose = 1 - np.bincount(linked.places, mean, len(linked.words.rows))[places].clip(max=1)
        sources, targets = (owners, places) if side else (places, owners)
        added_cells.append(sources * width + targets - words[1].offsets[pair_of_source[sources]])
        added.append(sureness * loose)
    if not any(map(len, added)):
        return soft
    new_cells, numbers = np.unique(np.concatenate(added_cells), return_inverse=True)
    gains = np.bincount(numbers, np.concatenate(added), len(new_cells))
    absent = new_cells[~is_among(new_cells, cells)]
    rows = np.insert(soft.rows, np.searchsorted(cells, absent), np.zeros((), soft.rows.dtype))
    cells = np.insert(cells, np.searchsorted(cells, absent), absent)
    changed, sources = np.searchsorted(cells, new_cells), new_cells // width
    rows["source"][changed] = sources - words[0].offsets[pair_of_source[sources]]
    rows["target"][changed] = new_cells % width
    for name in ("forward", "backward"):
        rows[name][changed] += gains
        rows[f"{name}_ratio"][changed] += gains * _COLLOCATE_RATIO
    return Ragged(np.searchsorted(cells, words[0].offsets * width), rows)
