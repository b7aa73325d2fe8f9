"""Moving the edges of translations by what all the others look like.

One pair can't show that "befindet" is no part of "Tragegriff befindet". The whole text does: hardly
any translation of a term ends in a word like that, and most end in one like "Tragegriff".
"""

from collections.abc import Callable

import numpy as np

from ..models.arrays import Bools, Doubles, Ints, Longs
from ..models.corpus import Side, numbered
from ..models.shards import anywhere, totals
from ..models.tally import count_alike, mix
from ..models.terms.phrases import Spans

_SMOOTHING = 5.0
# An edge word goes if it is at an edge this much more rarely than the word beside it.
_RARER = 0.15
_MOST_TRIMMED = 2
_MOST_BY_CHANCE = 2
_NEARLY_ALWAYS = 0.8
# A text with no more than this share of lone characters only quotes such a script.
_FEW_PIECES = 0.01


def _edge_rates(side: Side, edges: Longs, opens: Bools) -> Callable[[Longs], Doubles]:
    """Learn how often other tokens like a given one are at this edge: by case, ending and word."""
    is_edge = np.zeros(len(side.tokens.rows), bool)
    is_edge[edges] = True
    # A kind of token is a word and whether it opens a sentence, where case says nothing.
    kinds = side.tokens.rows * 2 + opens
    case = np.array([(word.text[0].isupper(), 2) for word in side.words]).ravel()
    endings = numbered(form[-2:] for form in side.forms).repeat(2) * 3 + case
    seen = totals(kinds, len(case))
    at_edge = totals(kinds[is_edge], len(case))
    # For a token off the edge, and one at it.
    rates = np.full((2, len(case)), at_edge.sum() / seen.sum())
    for classes in (case, endings, numbered(side.forms).repeat(2)):
        others = np.bincount(classes, at_edge)[classes] - [[0], [1]]
        rates = (others + _SMOOTHING * rates) / (
            np.bincount(classes, seen)[classes] - 1 + _SMOOTHING
        )
    return lambda tokens: rates[is_edge[tokens].astype(np.int8), kinds[tokens]]


def _is_rare(terms: Longs, words: Ints) -> Bools:
    """Whether a term has each edge word so seldom that it may be chance."""
    return count_alike(terms << 32 | words) <= _MOST_BY_CHANCE


def trim(side: Side, spans: Spans, terms: Longs, is_sure: Bools, opens: Bools) -> Spans:
    """Span k translates term terms[k]. Learn from the sure ones, and trim all."""
    starts, ends, tokens = spans.starts.copy(), spans.ends.copy(), side.tokens.rows
    if not anywhere(is_sure.any()):
        return spans
    can_cut = ~side.joined  # after this token
    as_last = _edge_rates(side, ends[is_sure] - 1, opens)
    as_first = _edge_rates(side, starts[is_sure], opens)
    for _ in range(_MOST_TRIMMED):
        long = np.flatnonzero(ends - starts > 1)
        last = ends[long] - 1
        is_odd = (as_last(last) < _RARER * as_last(last - 1)) & _is_rare(terms[long], tokens[last])
        ends[long] -= is_odd & can_cut[last - 1]
        long = np.flatnonzero(ends - starts > 1)
        first = starts[long]
        # Adjectives come first less often than nouns do, so here only stop words may go.
        is_odd = (as_first(first) < _RARER * as_first(first + 1)) & side.is_filler[tokens[first]]
        starts[long] += is_odd & can_cut[first] & _is_rare(terms[long], tokens[first])
    return Spans(starts, ends)


def complete_words(side: Side, spans: Spans, terms: Longs, term_spans: Spans) -> Spans:
    """In a script without spaces, add the characters that a term's translation never lacks.

    "Fever" is linked to 热, but where it stands free of other nouns, 发 always comes before.
    """
    is_piece = np.array([len(f) == 1 and f.isalpha() and f == f.upper() for f in side.forms], bool)
    if side.counts[is_piece].sum() <= _FEW_PIECES * side.counts.sum():
        return spans
    starts, ends, tokens = spans.starts.copy(), spans.ends.copy(), side.tokens.rows
    is_free = term_spans.containers() < 0
    for step in (-1, 1) * _MOST_TRIMMED:
        found = np.flatnonzero(starts < ends)
        edges = starts[found] if step < 0 else ends[found] - 1
        beside = (edges + step) % len(tokens)
        touches = side.joined[np.minimum(edges, edges + step)]
        is_open = touches & (is_piece & ~side.is_filler)[tokens[beside]] & is_piece[tokens[edges]]
        kinds = terms[found] << 32 | tokens[edges]
        seen = count_alike(kinds, is_free[found])
        is_inside = ~side.is_first[beside if step > 0 else edges]
        alike = count_alike(mix(kinds, tokens[beside]), is_free[found] & is_inside)
        (starts if step < 0 else ends)[found] += step * (
            is_open & (alike > _NEARLY_ALWAYS * (seen + 0.5))
        )
    return Spans(starts, ends)
