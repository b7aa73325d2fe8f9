"""Links for the words that agreement leaves loose, where an encoder has judged every cell.

"The" in "the house" has no word of its own in Russian, and each half of "boundary wire" only a
share of "Begrenzungskabel". In context, an encoder finds such a word close to the one that does
its work. The five weights were chosen on XL-WA, and are the same for every language.
"""

from typing import NamedTuple

import numpy as np

from ...corpus.side import Side
from ...numeric.arrays import LINK, Bools, Doubles, Ints, Ragged, Records
from ...numeric.kernel import kernel, with_room

_AGREED = 0.5  # the product of both posteriors, from which a link holds its two words
# Log odds of a link for a loose word: to start with; for each unit of the features' evidence and
# of the two posteriors; if the other word is that of the next held one, which is mostly the
# loose word's head; and for the log of its relative length, since long words take in more.
_START, _EVIDENCE, _POSTERIOR, _OF_NEXT, _LENGTH = -4.6, 0.35, 1.9, 2.7, 0.9


class Letters(NamedTuple):
    """One side of a corpus."""

    tokens: Ragged
    widths: Ints  # of each distinct word, and 0 for punctuation

    @classmethod
    def of(cls, side: Side) -> "Letters":
        return cls(side.tokens, side.widths * ~side.is_mark)


@kernel
def _widths(side: Letters, pair: int) -> Doubles:
    """Of a segment's tokens, as multiples of the mean width of its words."""
    first, last = side.tokens.offsets[pair], side.tokens.offsets[pair + 1]
    widths, total, n_words = np.empty(last - first), 0.0, 0
    for i in range(last - first):
        widths[i] = side.widths[side.tokens.rows[first + i]]
        total += widths[i]
        n_words += widths[i] > 0
    for i in range(last - first):
        widths[i] *= n_words / max(total, 1)
    return widths


@kernel
def _attach(is_agreed: Bools, odds: Doubles, own: Doubles, other: Doubles, scores: Doubles) -> None:
    """Raise scores (I, J) in the rows of loose words. own (I,) and other (J,) are widths."""
    held = -1  # the next word with a link, unless punctuation comes first
    for i in range(len(own) - 1, -1, -1):
        is_loose = own[i] > 0
        for j in range(len(other)):
            is_loose &= not is_agreed[i, j]
        if not is_loose:
            held = i if own[i] else -1
            continue
        for j in range(len(other)):
            if other[j]:
                total = odds[i, j] + _LENGTH * np.log(other[j])
                total += _OF_NEXT * (held >= 0 and is_agreed[held, j])
                scores[i, j] = max(scores[i, j], 1 / (1 + np.exp(-total)))


@kernel
def link_scores(soft: Records, evidence: Records, source: Doubles, target: Doubles) -> Doubles:
    """(I, J) for one pair, from its SOFT_LINK and LINK rows and its tokens' widths."""
    shape = len(source), len(target)
    scores, odds, is_agreed = np.zeros(shape), np.full(shape, _START), np.zeros(shape, np.bool_)
    for cell in evidence:
        odds[cell["source"], cell["target"]] += _EVIDENCE * cell["score"]
    for link in soft:
        i, j, both = link["source"], link["target"], link["forward"] + link["backward"]
        agreement = link["forward"] * link["backward"]
        is_agreed[i, j] = agreement > _AGREED
        scores[i, j] = min(both / 2, 1) if is_agreed[i, j] else agreement
        odds[i, j] += _POSTERIOR * both
    _attach(is_agreed, odds, source, target, scores)
    _attach(is_agreed.T, odds.T, target, source, scores.T)
    return scores


@kernel
def attached_links(
    soft: Ragged, evidence: Ragged, sides: tuple[Letters, Letters], threshold: float
) -> Ragged:
    """LINK rows in order."""
    offsets = np.zeros_like(soft.offsets)
    rows, used = np.empty(0, LINK), offsets[0]
    for n in range(len(offsets) - 1):
        links = soft.rows[soft.offsets[n] : soft.offsets[n + 1]]
        if len(links):
            cells = evidence.rows[evidence.offsets[n] : evidence.offsets[n + 1]]
            source, target = _widths(sides[0], n), _widths(sides[1], n)
            scores = link_scores(links, cells, source, target)
            for i in range(len(source)):
                rows = with_room(rows, used, len(target))
                for j in range(len(target)):
                    if scores[i, j] > threshold:
                        row = rows[used]
                        row["source"], row["target"], row["score"] = i, j, scores[i, j]
                        used += 1
        offsets[n + 1] = used
    return Ragged(offsets, rows[:used])
