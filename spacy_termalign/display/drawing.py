"""Where the words, links and boxes of a pair go in its picture.

No font is at hand, so widths are estimates, and each word is centred in room to spare.
"""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from .templating import direction

Record = dict[str, Any]
Offsets = Sequence[int]
SIDES = "source", "target"

# In pixels, for a font of 15.
_NARROW, _USUAL, _CAPITAL, _WIDE = 5.2, 8.8, 11.0, 15.0
_GAP, _WIDEST_GAP, _MARGIN = 22, 44, 14
# The room around a term, and what is added for each level of terms inside it.
_PADDING, _NESTING, _DEEPEST = 4, 2.5, 2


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
    width: float
    padding: float = 0


@dataclass
class Row:
    """The words of one side, from the right if the script runs that way."""

    text: str
    spans: Sequence[Offsets]

    def __post_init__(self) -> None:
        self.words = [self.text[start:end] for start, end in self.spans]
        self.widths = [sum(map(_character_width, word)) for word in self.words]
        self.direction = direction([self.text])
        self.centres: list[float] = []

    @property
    def least_width(self) -> float:
        return sum(self.widths) + _GAP * (len(self.words) - 1) + 2 * _MARGIN

    def place(self, width: float) -> None:
        """Spread the words out, so that links between rows of unequal length stay upright."""
        n_gaps = max(len(self.words) - 1, 1)
        gap = min(_GAP + (width - self.least_width) / n_gaps, _WIDEST_GAP)
        left = (width - sum(self.widths) - gap * (len(self.words) - 1)) / 2
        for size in self.widths:
            centre = left + size / 2
            self.centres.append(round(width - centre if self.direction == "rtl" else centre, 1))
            left += size + gap

    def box(self, span: Offsets | None, padding: float) -> Box | None:
        """Around the words that the characters touch."""
        edges = [
            centre + sign * (size / 2 + padding)
            for (start, end), centre, size in zip(
                self.spans, self.centres, self.widths, strict=True
            )
            for sign in (-1, 1)
            if span and start < span[1] and span[0] < end
        ]
        return (
            Box(round(min(edges), 1), round(max(edges) - min(edges), 1), padding) if edges else None
        )


class Line(NamedTuple):
    source: float
    target: float
    score: float
    words: tuple[str, str]


class Frame(NamedTuple):
    """A term with its translation, or the clauses of a bead."""

    boxes: list[list[Box]]  # of each side
    texts: list[str]
    score: float


class Drawing(NamedTuple):
    width: int
    rows: list[Row]
    lines: list[Line]
    terms: list[Frame]
    clauses: list[Frame]


def _frame(rows: list[Row], spans: list[list[Offsets]], padding: float, score: float) -> Frame:
    sides = list(zip(rows, spans, strict=True))
    boxes = [[box for span in own if (box := row.box(span, padding))] for row, own in sides]
    texts = [" | ".join(row.text[start:end] for start, end in own) for row, own in sides]
    return Frame(boxes, texts, score)


def _term_frames(rows: list[Row], terms: list[Record]) -> list[Frame]:
    depths: dict[tuple[int, int], int] = {}
    for start, end in sorted((term["source"] for term in terms), key=lambda x: x[1] - x[0]):
        inner = (n + 1 for (a, b), n in depths.items() if a < end and start < b)
        depths[start, end] = min(max(inner, default=0), _DEEPEST)
    return [
        _frame(
            rows,
            [[term[side]] if term[side] else [] for side in SIDES],
            _PADDING + _NESTING * depths[tuple(term["source"])],
            term["score"],
        )
        for term in terms
    ]


def draw(record: Record) -> Drawing:
    """`record` is as in the JSONL of `align`."""
    source, target = rows = [Row(record[side], record[f"{side}_tokens"]) for side in SIDES]
    width = round(max(source.least_width, target.least_width, 2 * _MARGIN))
    for row in rows:
        row.place(width)
    lines = [
        Line(source.centres[i], target.centres[j], score, (source.words[i], target.words[j]))
        for i, j, score in record["words"]
    ]
    clauses = [
        _frame(rows, [bead[side] for side in SIDES], _GAP / 2 - 1, bead["score"])
        for bead in record.get("clauses", ())
    ]
    return Drawing(width, rows, lines, _term_frames(rows, record.get("terms", [])), clauses)
