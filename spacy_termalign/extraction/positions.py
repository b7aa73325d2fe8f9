"""What a place in a sentence says about a word or a term."""

import numpy as np

from ..corpus.side import Side
from ..lang.grammar import grammar_of
from ..numeric.arrays import Bools, Longs
from ..terms.phrases import NOUN_TAGS, Spans, hyphen_marks

_MOST_MODIFIERS = 3


def openings(side: Side) -> Bools:
    """Whether each token starts a segment or follows a stop, colon, quote or the like.

    A capital means nothing there.
    """
    is_stop = side.is_mark.copy()
    is_stop[is_stop] = [side.forms[n] not in (",", "-", "/") for n in np.flatnonzero(is_stop)]
    follows_mark = np.roll(is_stop[side.tokens.rows], 1)
    is_dash = hyphen_marks(side) & ~side.joined
    return np.asarray(follows_mark | np.roll(is_dash, 1) | side.is_first)


def is_cited(side: Side, spans: Spans) -> Bools:
    """Whether a term is a subject or a label: its phrase opens a sentence or precedes "is"."""
    is_modifier = side.tagged("DET", "ADJ")
    for _ in range(_MOST_MODIFIERS):
        spans = Spans(spans.starts - spans.follow(side, is_modifier), spans.ends)
    is_subject = spans.precede(side, side.tagged("AUX"))
    is_subject &= spans.follow(side, side.tagged("SCONJ", "PUNCT", "ADV"))
    return np.asarray((openings(side)[spans.starts] | is_subject) & ~modifies(side, spans))


def beside_nouns(side: Side, spans: Spans) -> tuple[Bools, Bools]:
    """Whether each term follows a noun, and whether it precedes one."""
    binds = side.tagged(*NOUN_TAGS) | (hyphen_marks(side) & side.joined)
    joiners = grammar_of(side.lang).joiners
    joins = np.array([form in joiners for form in side.forms], bool)[side.tokens.rows]
    joins &= np.roll(binds, 1) & np.roll(binds, -1)
    return spans.follow(side, binds | joins), spans.precede(side, binds | joins)


def modifies(side: Side, spans: Spans) -> Bools:
    """Whether a term modifies a noun, as "brake" does in "brake fluid" and "liquide de frein"."""
    return beside_nouns(side, spans)[not grammar_of(side.lang).is_head_first]


def is_modified(side: Side, spans: Spans) -> Bools:
    """Whether it is the head of such a compound, as "fluid" is."""
    return beside_nouns(side, spans)[grammar_of(side.lang).is_head_first]


def _first_inside(spans: Spans, marked: Bools) -> Longs:
    """The first marked token of each span, or else its end."""
    places = np.append(np.flatnonzero(marked), len(marked))
    return np.asarray(np.minimum(places[places.searchsorted(spans.starts)], spans.ends))


def head_tokens(side: Side, spans: Spans) -> Longs:
    """Where heads come last, the last word before any preposition: "degrees of freedom".

    Elsewhere it is the first noun that is no genitive, or else the first noun.
    """
    if grammar_of(side.lang).is_head_last:
        is_preposition = side.tagged("ADP") & ~side.joined & ~np.roll(side.joined, 1)
        return _first_inside(Spans(spans.starts + 1, spans.ends), is_preposition) - 1
    is_noun = side.tagged(*NOUN_TAGS)
    is_genitive = np.array(["Case=Gen" in word.morph for word in side.words], bool)[
        side.tokens.rows
    ]
    heads = _first_inside(spans, is_noun & ~is_genitive)
    heads = np.where(heads < spans.ends, heads, _first_inside(spans, is_noun))
    return np.asarray(np.minimum(heads, spans.ends - 1))
