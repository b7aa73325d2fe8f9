"""Where sentences start: after a final mark and what closes with it, and at every paragraph.

An abbreviation ends no sentence, since the language's tokenizer leaves its full stop on it.
"""

import numpy as np
import regex

from ...corpus.side import Side
from ...numeric.arrays import SPAN, Bools, Longs, Ragged, of_next, of_previous

_FINAL = regex.compile(r"[\p{Sentence_Terminal}…]+")
# Scripts without spaces have marks of their own, which need none after them.
_WIDE = regex.compile(r"[。！？｡]+")
_CLOSING = regex.compile(r"""[\p{Pe}\p{Pf}"'“‘«」』]+""")
_CONTINUING = regex.compile(r"[\p{Ll},;:].*")
_LABEL = regex.compile(r"[\d.]+|[IVX]+|\p{L}")
_SHORT_WORD, _NUMBER = regex.compile(r"\p{L}{1,4}|approx"), regex.compile(r"\d.*")
_MOST_CLOSING = 3


def _matching(side: Side, pattern: regex.Pattern[str]) -> Bools:
    is_match = np.array([bool(pattern.fullmatch(word.text)) for word in side.words], bool)
    return is_match[side.tokens.rows]


def _opens_quotation(side: Side, is_start: Bools) -> Bools:
    """Mark opening quotes, for scripts where no space shows them. Straight ones alternate."""
    is_straight = _matching(side, regex.compile('"'))
    n_before = is_straight.cumsum() - is_straight
    n_before -= np.maximum.accumulate(n_before * is_start)
    opens: Bools = _matching(side, regex.compile("[“‘«]+")) | (is_straight & (n_before % 2 == 0))
    return opens


def sentence_starts(side: Side) -> Longs:
    """Return the indices of the tokens that start a sentence, as each segment's first does."""
    is_start = side.is_first.copy()
    is_start[side.paragraph_starts] = True
    is_final, is_wide = _matching(side, _FINAL), _matching(side, _WIDE)
    # "2." numbers a heading or an item.
    ends = is_final & ~of_previous(is_start & _matching(side, _LABEL))
    # "Fig. 3" and the like, which not every tokenizer knows.
    ends &= ~(of_previous(_matching(side, _SHORT_WORD)) & of_next(_matching(side, _NUMBER)))
    # French sets its closing quote off with a space.
    is_guillemet = _matching(side, regex.compile("»")) & side.spaces
    trails = (_matching(side, _CLOSING) | is_final) & (of_previous(side.joined) | is_guillemet)
    trails &= ~(is_start | (of_previous(is_wide) & _opens_quotation(side, is_start)))
    for _ in range(_MOST_CLOSING):
        ends |= of_previous(ends) & trails
        is_wide |= of_previous(is_wide) & trails
    follows = of_previous(ends & side.spaces) & ~_matching(side, _CONTINUING) | of_previous(is_wide)
    return np.flatnonzero(is_start | follows & ~trails)


def spans_between(side: Side, starts: Longs) -> Ragged:
    """Return SPAN rows from each start to the next. Each segment's first token must be one."""
    spans = Ragged(starts.searchsorted(side.tokens.offsets), np.empty(len(starts), SPAN))
    firsts = spans.spread(side.tokens.offsets[:-1])
    spans.rows["start"] = starts - firsts
    spans.rows["end"] = np.append(starts[1:], len(side.tokens.rows))[: len(starts)] - firsts
    return spans
