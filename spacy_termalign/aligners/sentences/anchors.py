"""Anchors: what stands in both texts, and shows which sentences belong together.

As in Brown, Lai and Mercer (1991), major anchors are matched first and cut the texts into sections;
minor ones are then matched within each section. Finding the longest chain costs O(n log n).
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from .text import HEADING, DocumentSide

Point = tuple[int, int]  # a source sentence and a target sentence
Keys = list[list[Hashable]]  # the anchors in each sentence

_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")
_MOST_REPEATS = 3
_SHORTEST_WORD = 4


class Section(NamedTuple):
    start: Point
    end: Point
    anchors: list[Point]  # minor ones
    hints: list[Point]  # rare words that are spelt alike, which only show where to search


def _matches(text: DocumentSide, patterns: Sequence[re.Pattern[str]]) -> Keys:
    """What a pattern's groups take must be the same in both texts; without groups, all of it."""
    return [
        [(k, m.groups() or m[0]) for k, pattern in enumerate(patterns) for m in pattern.finditer(s)]
        for s in text.texts
    ]


def _numbers(sentence: str) -> list[Hashable]:
    return [re.sub("[.,]", "", number) for number in _NUMBER.findall(sentence)]


class Marked:
    """The anchors of one side."""

    def __init__(
        self, text: DocumentSide, major: Sequence[re.Pattern[str]], minor: Sequence[re.Pattern[str]]
    ) -> None:
        self.major, self.minor = _matches(text, major), _matches(text, minor)
        self.rare: Keys = []
        is_telling = [len(stem) >= _SHORTEST_WORD for stem in text.stems]
        for n, sentence in enumerate(text.texts):
            numbers = _numbers(sentence)
            if text.marks[n] == HEADING and numbers:
                self.major[n].append(tuple(numbers))
            self.minor[n] += numbers
            self.rare.append([text.stems[k] for k in text.tokens.of(n).tolist() if is_telling[k]])


def longest_chain(points: Iterable[Point]) -> list[Point]:
    """The most points that rise on both sides."""
    ordered = sorted(set(points), key=lambda point: (point[0], -point[1]))
    tails: list[int] = []
    places = []
    for _, target in ordered:
        places.append(place := bisect_left(tails, target))
        tails[place : place + 1] = [target]
    chain: list[Point] = []
    for point, place in zip(reversed(ordered), reversed(places), strict=True):
        if place == len(tails) - 1 - len(chain):
            chain.append(point)
    return chain[::-1]


def _match(keys: Sequence[Keys], start: Point, end: Point, most: float) -> list[Point]:
    """Pair up the anchors that occur equally often on both sides, `most` times at most."""
    places: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side in (0, 1):
        for n in range(start[side], end[side]):
            for key in dict.fromkeys(keys[side][n]):
                places[key][side].append(n)
    even = (at for at in places.values() if len(at[0]) == len(at[1]) <= most)
    return longest_chain(point for at in even for point in zip(*at, strict=True))


def find_sections(sides: Sequence[Marked], start: Point, end: Point) -> list[Section]:
    """Cut the sentences from `start` to `end` into sections, at the matching major anchors."""
    cuts = _match([side.major for side in sides], start, end, float("inf"))
    minor, rare = [side.minor for side in sides], [side.rare for side in sides]
    return [
        Section(a, b, _match(minor, a, b, _MOST_REPEATS), _match(rare, a, b, _MOST_REPEATS))
        for a, b in pairwise(dict.fromkeys([start, *cuts, end]))
    ]
