"""Choosing among the candidates: for one span, or for a tree of spans that must stay nested.

Two log-linear models, one for spans and one for points, give each candidate a probability. A tree
is placed from its root down, and a beam search keeps the children of each node from overlapping.
"""

from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np

from ...numeric.arrays import Doubles, Longs
from ...numeric.logistic import Logistic
from ...resources import DATA
from .candidates import Query, candidates_for
from .pair import LinkedPair, Offsets, Text

MODEL_FILES = {name: DATA / "models" / f"{name}.json" for name in ("span", "point")}
_BEAM_WIDTH = 12
# The log probability of a span that finds no room beside its siblings, and is left empty.
_CROWDED_OUT = -30.0
# A span is not translated if its links in the best candidate are weaker than this.
_LEAST_LINK = 0.05


@dataclass(kw_only=True)
class Node:
    """Characters [start, end) of a text, which are none for a point, and the nodes inside them.

    is_link: As in `Query`.
    follows_space, precedes_space: Whether a point has a space on that side.
    keeps_order: Whether its children must stay in their order.
    """

    start: int
    end: int
    children: list["Node"] = field(default_factory=list)
    is_link: bool = False
    follows_space: bool = False
    precedes_space: bool = False
    keeps_order: bool = False

    def query(self, source: Text, source_room: Offsets, room: Offsets, *, is_tag: bool) -> Query:
        start, end = np.clip(source.touched_by(self.start, self.end), *source_room).tolist()
        is_open = self.precedes_space or source.marks[start] in tuple(".,:;!?)")
        leaning = int(self.follows_space) - int(is_open)
        return Query((start, end), source_room, room, is_tag, self.is_link, leaning)


@cache
def _model(name: str) -> Logistic:
    return Logistic.from_disk(MODEL_FILES[name])


def settled(query: Query) -> Offsets | None:
    """Return the place of a query that needs no search, or None.

    That is one which fills its parent or stands at an end of it, or whose parent is empty.
    """
    (low, high), (source_low, source_high) = query.room, query.source_room
    places = {(source_low, source_high): (low, high), (source_high, source_high): (high, high)}
    places[source_low, source_low] = low, low
    return query.room if low == high else places.get(query.span)


def _ranked(pair: LinkedPair, query: Query) -> tuple[Longs, Longs, Doubles]:
    """The starts, ends and log probabilities of its candidates, the best first."""
    if place := settled(query):
        return np.array(place[:1]), np.array(place[1:]), np.zeros(1)
    starts, ends, features = candidates_for(pair, query)
    scores = _model(query.kind).log_odds(features)
    order = np.argsort(-scores, kind="stable")
    return starts[order], ends[order], scores[order] - np.logaddexp.reduce(scores)


def _characters(target: Text, node: Node, place: Offsets) -> Offsets:
    """A point keeps to the word that it touches in the source."""
    start, end = place
    if start < end:
        return int(target.starts[start]), int(target.ends[end - 1])
    low = int(target.ends[start - 1]) if start else 0
    high = int(target.starts[start]) if start < len(target) else len(target.text)
    offset = low if not node.follows_space else min(low + 1, high) if node.precedes_space else high
    return offset, offset


def project_span(pair: LinkedPair, start: int, end: int) -> tuple[Offsets | None, float]:
    """Return the target offsets for a source span, or None, and the chance that they are exact.

    An empty span gives an empty one, at the corresponding place.
    """
    source, target = pair.source, pair.target
    spaces = source.text[start - 1 : start].isspace(), source.text[end : end + 1].isspace()
    node = Node(start=start, end=end, follows_space=spaces[0], precedes_space=spaces[1])
    query = node.query(source, (0, len(source)), (0, len(target)), is_tag=False)
    starts, ends, scores = _ranked(pair, query)
    place = int(starts[0]), int(ends[0])
    if query.kind == "span" and pair.linked_to(*query.span)[slice(*place)].sum() < _LEAST_LINK:
        return None, 0.0
    return _characters(target, node, place), float(np.exp(scores[0]) * pair.trust)


class _Arrangement(NamedTuple):
    """The places of a node's first children, and the sum of their log probabilities."""

    score: float
    places: tuple[Offsets, ...]


def _arrange(pair: LinkedPair, queries: list[Query], *, keeps_order: bool) -> _Arrangement:
    beam = [_Arrangement(0.0, ())]
    for query in queries:
        starts, ends, scores = _ranked(pair, query)
        longer = []
        for score, places in beam:
            lows, highs = np.array(places, np.int64).reshape(-1, 2, 1).transpose(1, 0, 2)
            is_free = ~((starts < highs) & (keeps_order | (lows < ends))).any(axis=0)
            longer += [
                _Arrangement(score + scores[k], (*places, (int(starts[k]), int(ends[k]))))
                for k in np.flatnonzero(is_free)[:_BEAM_WIDTH]
            ]
            last = places[-1][1] if places else query.room[0]
            longer.append(_Arrangement(score + _CROWDED_OUT, (*places, (last, last))))
        beam = sorted(longer, key=lambda x: -x.score)[:_BEAM_WIDTH]
    return beam[0]


def _place_children(pair: LinkedPair, node: Node, source_room: Offsets, room: Offsets) -> float:
    """Move all that is inside a node which has been moved. Returns its log probability."""
    queries = [x.query(pair.source, source_room, room, is_tag=True) for x in node.children]
    score, places = _arrange(pair, queries, keeps_order=node.keeps_order)
    order = sorted(range(len(places)), key=places.__getitem__)
    node.children, earliest = [node.children[k] for k in order], node.start
    for child, k in zip(node.children, order, strict=True):
        characters = _characters(pair.target, child, places[k])
        child.start, child.end = np.clip(characters, earliest, node.end).tolist()
        earliest = child.end
        score += _place_children(pair, child, queries[k].span, places[k])
    return score


def project_tree(pair: LinkedPair, root: Node) -> float:
    """Move every node from the source's characters to the target's, and sort the children again.

    root: Stands for the whole text. Returns the probability that all nodes are exactly right.
    """
    root.start, root.end = 0, len(pair.target.text)
    score = _place_children(pair, root, (0, len(pair.source)), (0, len(pair.target)))
    return float(np.exp(score)) * (pair.trust if score else 1.0)
