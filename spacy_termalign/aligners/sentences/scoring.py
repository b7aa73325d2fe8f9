"""The log odds of every bead that ends in the band: lengths, words, paragraphs and anchors."""

from typing import NamedTuple

import numpy as np

from ...numeric.arrays import Doubles, Floats, Ints, Longs
from ...numeric.kernel import kernel
from ..lengths import Lengths, length_odds
from .band import Band
from .text import HEADING, PLAIN

# Source and target sentences of each kind of bead. The first two leave a sentence untranslated.
SHAPES = np.array(
    [(1, 0), (0, 1), (1, 1), (2, 1), (1, 2), (2, 2), (3, 1), (1, 3), (3, 2), (2, 3), (4, 1), (1, 4)]
)
# The two directions say much the same, and words are not independent, so their sum counts less.
WORD_WEIGHT = 0.4
# For a bead that starts a paragraph on both sides or on only one, and for a start inside it.
_SAME_MARK, _OTHER_MARK, _CROSSED_MARK = 1.5, -1.0, -1.5
_ANCHOR = 2.0


class Run(NamedTuple):
    """The sentences of one side of a section."""

    lengths: Doubles
    marks: Ints
    joins: Doubles  # log odds that the next sentence is in the same bead
    words: Floats  # the result of `word_odds`, where this side emits
    low: Longs  # its cells
    offsets: Longs


@kernel
def _add_up(run: Run, end: int, size: int, other_end: int, other_size: int) -> tuple[float, float]:
    """The length of sentences [end - size, end), and what they alone give to their bead's odds."""
    length, odds = run.lengths[end - 1], 0.0
    for n in range(end - size, end - 1):
        length += run.lengths[n]
        odds += run.joins[n] + _CROSSED_MARK * max(
            run.marks[n + 1], HEADING * (run.marks[n] == HEADING)
        )
    for other in range(other_end - other_size, other_end):
        odds += WORD_WEIGHT * run.words[run.offsets[end - 1] + other - run.low[end - 1], size - 1]
    return length, odds


@kernel
def bead_odds(band: Band, source: Run, target: Run, anchors: Longs, lengths: Lengths) -> Floats:
    """(cells, shapes), without priors. anchors has each source sentence's partner, or -1."""
    odds = np.full((band.offsets[-1], len(SHAPES)), -np.inf, np.float32)
    for i in range(len(band.low)):
        for j in range(band.low[i], band.high[i]):
            for shape in range(len(SHAPES)):
                a, b = SHAPES[shape, 0], SHAPES[shape, 1]
                if a > i or not band.low[i - a] <= j - b < band.high[i - a]:
                    continue
                total = 0.0
                if a and b:
                    here, forward = _add_up(source, i, a, j, b)
                    there, backward = _add_up(target, j, b, i, a)
                    total = (
                        forward + backward + length_odds(lengths, here, there, (a + b) / 2, True)
                    )
                    mark, other = source.marks[i - a], target.marks[j - b]
                    if mark != PLAIN or other != PLAIN:
                        total += _SAME_MARK * min(mark, other) + _OTHER_MARK * abs(mark - other)
                    for n in range(i - a, i):
                        total += _ANCHOR * (j - b <= anchors[n] < j)
                odds[band.offsets[i] + j - band.low[i], shape] = total
    return odds
