"""What a place in a sentence says about a word or a term."""

import numpy as np

from ..corpus.side import Side
from ..lang.grammar import grammar_of
from ..numeric.arrays import Bools, Longs, of_next, of_previous
from ..terms.phrases import NOUN_TAGS, Spans, hyphen_marks

_MOST_MODIFIERS = 3


def openings(side: Side) -> Bools:
    """Whether each token starts a segment or follows a stop, colon, quote or the like.

    A capital means nothing there.
    """
    follows_mark = of_previous(side.is_mark[side.tokens.rows] & ~side.having_form(",-/"))
    is_dash = hyphen_marks(side) & ~side.joined
    return np.asarray(follows_mark | of_previous(is_dash) | side.is_first)


def in_headings(side: Side) -> Bools:
    """Whether each token is in a segment whose words all have a capital, but for small ones."""
    is_plain, offsets = side.is_lower & ~side.is_stop & (side.widths > 3), side.tokens.offsets
    has_plain = Spans(offsets[:-1], offsets[1:]).hold(is_plain[side.tokens.rows])
    return np.asarray(~side.tokens.spread(has_plain))


def has_capital(side: Side, spans: Spans) -> Bools:
    """Whether a term has a word with a capital that no sentence start accounts for."""
    return spans.hold(side.is_title[side.tokens.rows] & ~openings(side))


def is_label(side: Side, spans: Spans) -> Bools:
    """Whether a term with a capital stands where a control's name would, rather than a body's.

    That is before a common noun, as in "the Page Style dialog", or as in "click Page Style".
    """
    is_lower = side.is_lower[side.tokens.rows]
    is_named = spans.precede(side, side.tagged("NOUN") & is_lower)
    is_named |= spans.follow(side, side.tagged("VERB", "NOUN") & (is_lower | openings(side)))
    return np.asarray(is_named & has_capital(side, spans))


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
    joins = side.having_form(grammar_of(side.lang).joiners)
    joins &= of_previous(binds) & of_next(binds)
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
        is_preposition = side.tagged("ADP") & ~side.joined & ~of_previous(side.joined)
        return _first_inside(Spans(spans.starts + 1, spans.ends), is_preposition) - 1
    is_noun = side.tagged(*NOUN_TAGS)
    is_genitive = side.has_feature("Case=Gen")[side.tokens.rows]
    heads = _first_inside(spans, is_noun & ~is_genitive)
    heads = np.where(heads < spans.ends, heads, _first_inside(spans, is_noun))
    return np.asarray(np.minimum(heads, spans.ends - 1))


def separated_particles(side: Side, verbs: Spans) -> Longs:
    """The word that ends the clause after each verb, if it is a particle: "Füge Dateien hinzu".

    It is -1 where there is none, and where a verb and its particle are never one word.
    """
    grammar = grammar_of(side.lang)
    if not (grammar.particles and grammar.joins_words and len(side.tokens.rows)):
        return np.full(len(verbs.ends), -1)
    is_end = side.having_form({*",.;:!?()", *grammar.conjunctions}) | side.is_first
    ends = np.append(np.flatnonzero(is_end), len(is_end))
    last = ends[ends.searchsorted(verbs.ends)] - 1
    is_particle = side.having_form(grammar.particles)[last] & (last >= verbs.ends)
    return np.where(is_particle & (verbs.ends - verbs.starts == 1), side.tokens.rows[last], -1)
