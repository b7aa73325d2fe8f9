"""Where the words, links and boxes of a pair go in its picture.

No font is at hand, so widths are estimates, and each word is centred in room to spare.
"""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, groupby, pairwise, product
from typing import Any, NamedTuple

from ..glossary.records import SIDES
from .templating import direction

Record = dict[str, Any]
Offsets = Sequence[int]

# In pixels, for a font of 15.
_NARROW, _USUAL, _CAPITAL, _WIDE = 5.2, 8.8, 11.0, 15.0
_GAP, _WIDEST_GAP, _MARGIN = 22, 44, 14
# A line has a row for each side. It fits a notebook's cell, and a window of 1,024 pixels.
_LINE_WIDTH, _LINE_HEIGHT, _MIDDLES = 900, 184, (30, 130)
_LEADING = 24  # the part of that height which keeps two lines apart
_CLEARANCE = 18  # from a word's middle to the ends of its links
_STUB = 14  # the visible length at each end of a link to another line
# The room around a term, and what is added for each level of terms inside it.
_PADDING, _NESTING, _DEEPEST = 4, 2.5, 2

# A line may end up to this many words early, to cut fewer links.
_SLACK = 6

Cut = tuple[int, int]  # how many words of each side come before it


@lru_cache(maxsize=4096)
def _character_width(character: str) -> float:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    if unicodedata.east_asian_width(character) in "WF" or character in "MWm@—…ЖШЩЮ":
        return _WIDE
    if character in "fijlrtI.,:;!'()[]-/| ":
        return _NARROW
    return _CAPITAL if character.isupper() or character in "wжшщюмы" else _USUAL


class Box(NamedTuple):
    left: float
    middle: int
    width: float
    padding: float = 0


class DrawnWord(NamedTuple):
    """A word at its place in the picture.

    x, y: Its centre.
    line: The number of the line that it stands on.
    """

    text: str
    span: Offsets
    width: float
    x: float
    y: int
    line: int

    def edge(self, side: int) -> int:
        """Where its links end: below a source word, and above a target word."""
        return self.y + (-_CLEARANCE if side else _CLEARANCE)


def _from_the_right(texts: Sequence[str]) -> list[int]:
    """The order of a right-to-left line from its left. A run of Latin words keeps its own."""
    runs = groupby(
        range(len(texts)), lambda n: unicodedata.bidirectional(texts[n][:1] or " ") == "L"
    )
    return [
        n
        for is_latin, run in reversed([(k, list(x)) for k, x in runs])
        for n in (run if is_latin else run[::-1])
    ]


def _centres(widths: Sequence[float], order: Iterable[int], room: float) -> dict[int, float]:
    """The words are spread out, so that links between rows of unequal length stay upright."""
    n_gaps = max(len(widths) - 1, 1)
    gap = min((room - 2 * _MARGIN - sum(widths)) / n_gaps, _WIDEST_GAP)
    left, centres = (room - sum(widths) - gap * (len(widths) - 1)) / 2, {}
    for n in order:
        centres[n] = round(left + widths[n] / 2, 1)
        left += widths[n] + gap
    return centres


def _fitting(widths: Sequence[float], room: float) -> int:
    return max(sum(total <= room for total in accumulate(widths)), min(len(widths), 1))


def _line_cuts(
    widths: Sequence[Sequence[float]], links: Sequence[tuple[int, int]], room: float
) -> list[Cut]:
    """Return where to break a pair into lines of width `room`, so that few links are cut.

    The first cut is (0, 0), and the last is the end of both sides.

    widths: Those of each side's words, with their gaps.
    """
    cuts, ends = [(0, 0)], (len(widths[0]), len(widths[1]))
    while True:
        first, second = cuts[-1]
        most = [
            at + _fitting(own[at : at + int(room)], room)
            for at, own in zip(cuts[-1], widths, strict=True)
        ]
        if tuple(most) == ends:
            return [*cuts, ends]
        near = [
            (i, j) for i, j in links if i >= first and j >= second and (i < most[0] or j < most[1])
        ]
        # One side fills its line, and the other goes as far as its translation does.
        options = [
            (a, b)
            for a, b in product(range(first, most[0] + 1), range(second, most[1] + 1))
            if (a > max(first, most[0] - _SLACK)) or (b > max(second, most[1] - _SLACK))
        ]
        cuts.append(
            min(options, key=lambda x: (sum((i < x[0]) != (j < x[1]) for i, j in near), -sum(x)))
        )


def _layout(record: Record) -> tuple[list[list[DrawnWord]], int, int]:
    """The words of each side, the width, and the number of lines.

    Both rows run the same way, or their links would all cross. That is from the right only if both
    scripts run so.
    """
    spans = [record[f"{side}_tokens"] for side in SIDES]
    texts = [[record[side][a:b] for a, b in own] for side, own in zip(SIDES, spans, strict=True)]
    widths = [[sum(map(_character_width, text)) for text in own] for own in texts]
    is_leftward = all(direction([record[side]]) == "rtl" for side in SIDES)
    spaced = [[width + _GAP for width in own] for own in widths]
    cuts = _line_cuts(spaced, [link[:2] for link in record["words"]], _LINE_WIDTH)
    words, widest = [list[DrawnWord](), list[DrawnWord]()], 0.0
    for line, bounds in enumerate(pairwise(cuts)):
        parts = [slice(*own) for own in zip(*bounds, strict=True)]
        room = (
            max(sum(own[part]) for own, part in zip(spaced, parts, strict=True))
            + 2 * _MARGIN
            - _GAP
        )
        widest = max(widest, room)
        for k, part in enumerate(parts):
            own, y = texts[k][part], line * _LINE_HEIGHT + _MIDDLES[k]
            order = _from_the_right(own) if is_leftward else range(len(own))
            centres = _centres(widths[k][part], order, room)
            words[k] += (
                DrawnWord(texts[k][n], spans[k][n], widths[k][n], centres[n - part.start], y, line)
                for n in range(part.start, part.stop)
            )
    return words, round(max(widest, 2 * _MARGIN)), len(cuts) - 1


def _boxes(words: Sequence[DrawnWord], span: Offsets, padding: float) -> Iterator[Box]:
    """Around the words that the characters touch, on each line that has any."""
    touched = (word for word in words if word.span[0] < span[1] and span[0] < word.span[1])
    for middle, own in groupby(touched, lambda word: word.y):
        edges = [word.x + sign * (word.width / 2 + padding) for word in own for sign in (-1, 1)]
        yield Box(round(min(edges), 1), middle, round(max(edges) - min(edges), 1), padding)


class DrawnLink(NamedTuple):
    """A word link, as a line between two placed words."""

    source: DrawnWord
    target: DrawnWord
    score: float

    @property
    def curve(self) -> str:
        """The whole link as an SVG path."""
        (x, y), (to_x, to_y) = (
            (self.source.x, self.source.edge(0)),
            (self.target.x, self.target.edge(1)),
        )
        return f"M{x} {y}C{x} {y + _CLEARANCE} {to_x} {to_y - _CLEARANCE} {to_x} {to_y}"

    @property
    def path(self) -> str:
        """The SVG path shown at first: only two stubs if the words are on different lines."""
        if self.source.line == self.target.line:
            return self.curve
        source, target = self.source, self.target
        return f"M{source.x} {source.edge(0)}v{_STUB}M{target.x} {target.edge(1)}v-{_STUB}"


class Frame(NamedTuple):
    """A term with its translation, or the clauses of a bead."""

    boxes: list[list[Box]]  # of each side
    texts: list[str]
    score: float


class Drawing(NamedTuple):
    """The finished layout of a pair, for the template.

    rows: The words of each side, each with the path that lights up its links.
    """

    width: int
    height: int
    texts: list[str]
    rows: list[list[tuple[DrawnWord, str]]]
    links: list[DrawnLink]
    terms: list[Frame]
    clauses: list[Frame]

    @property
    def rules(self) -> range:
        """The heights of the horizontal rules between lines."""
        return range(_LINE_HEIGHT - _LEADING // 2, self.height, _LINE_HEIGHT)

    @property
    def directions(self) -> list[str]:
        return [direction([text]) for text in self.texts]


def _frame(
    record: Record,
    rows: list[list[DrawnWord]],
    spans: list[list[Offsets]],
    padding: float,
    score: float,
) -> Frame:
    sides = list(zip(SIDES, rows, spans, strict=True))
    boxes = [[x for span in own for x in _boxes(words, span, padding)] for _, words, own in sides]
    texts = [" | ".join(record[side][a:b] for a, b in own) for side, _, own in sides]
    return Frame(boxes, texts, score)


def _term_frames(record: Record, rows: list[list[DrawnWord]]) -> list[Frame]:
    depths: dict[tuple[int, int], int] = {}
    terms = record.get("terms", [])
    for start, end in sorted((term["source"] for term in terms), key=lambda x: x[1] - x[0]):
        inner = (n + 1 for (a, b), n in depths.items() if a < end and start < b)
        depths[start, end] = min(max(inner, default=0), _DEEPEST)
    return [
        _frame(
            record,
            rows,
            [[term[side]] if term[side] else [] for side in SIDES],
            _PADDING + _NESTING * depths[tuple(term["source"])],
            term["score"],
        )
        for term in terms
    ]


def draw(record: Record) -> Drawing:
    """Lay out one pair. `record` is as in the JSONL of `align`."""
    words, width, n_lines = _layout(record)
    links = [DrawnLink(words[0][i], words[1][j], score) for i, j, score in record["words"]]
    lit = [[""] * len(own) for own in words]
    for (i, j, _), link in zip(record["words"], links, strict=True):
        lit[0][i] += link.curve
        lit[1][j] += link.curve
    clauses = [
        _frame(record, words, [bead[side] for side in SIDES], _GAP / 2 - 1, bead["score"])
        for bead in record.get("clauses", ())
    ]
    rows = [list(zip(*side, strict=True)) for side in zip(words, lit, strict=True)]
    texts, terms = [record[side] for side in SIDES], _term_frames(record, words)
    return Drawing(width, n_lines * _LINE_HEIGHT - _LEADING, texts, rows, links, terms, clauses)
