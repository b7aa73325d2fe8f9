"""Whether each occurrence of a term is a noun, a verb or an adjective."""

import numpy as np

from ..corpus.side import Side
from ..lang.grammar import grammar_of
from ..numeric.arrays import Doubles, Longs
from ..terms.links import TermLinks
from ..terms.phrases import NOUN_TAGS, Spans
from ..terms.retagging import ADJECTIVE, CLASSES, NOUN, VERB, Habits, class_odds
from .word_kinds import WordKinds

# A translation may be of another class than its source, so it never rules one out.
_TRANSPOSED = 0.02
_BY_PLACE = 3.0  # the odds for the class that the place of a hyphenated word suggests


def _hyphenated_odds(side: Side, spans: Spans) -> Doubles:
    """What a word's last part usually is says little about "fast-forward" or "built-in"."""
    last, grammar = spans.ends - 1, grammar_of(side.lang)
    is_verb = spans.follow(
        side, side.having_form(grammar.verb_markers) & side.tagged("PART", "AUX")
    )
    is_adjective = side.tagged("ADJ")[last] | (
        spans.precede(side, side.tagged(*NOUN_TAGS)) & ~side.tagged(*NOUN_TAGS)[last]
    )
    is_participle = np.array(["VerbForm=Part" in word.morph for word in side.words], bool)
    is_adjective |= is_participle[side.tokens.rows[last]]
    classes = np.select([is_verb, is_adjective], [VERB, ADJECTIVE], NOUN)
    return np.where(classes[:, None] == np.arange(len(CLASSES)), _BY_PLACE, 1)


def translation_odds(links: TermLinks, kinds: WordKinds) -> Doubles:
    """(occurrences, classes), by the word that each term's last word is linked to."""
    partners = links.partners[links.terms.ends - 1]
    odds = np.ones((len(partners), len(CLASSES)))
    odds[partners >= 0] = (
        _TRANSPOSED + kinds.classes[links.other.tokens.rows[partners[partners >= 0]]]
    )
    return odds


def classes_of_terms(side: Side, habits: Habits, by_translation: Doubles | float) -> Longs:
    """A phrase is a noun, unless it is a verb with its particle."""
    spans = Spans.of_terms(side)
    lengths, last = spans.ends - spans.starts, spans.ends - 1
    is_hyphenated = (lengths > 1) & ~Spans(spans.starts, last).hold(side.spaces)
    odds = class_odds(side, habits)[last] * (lengths == 1)[:, None]
    odds[is_hyphenated] = _hyphenated_odds(side, spans.where(is_hyphenated))
    is_acronym = np.array([word.text.isupper() and len(word.text) < 6 for word in side.words], bool)
    odds[is_acronym[side.tokens.rows[last]]] = 0
    classes = (odds * by_translation).argmax(axis=1) * side.is_tagged
    has_particle = side.having_form(grammar_of(side.lang).particles)[last] & (lengths == 2)
    return np.where(has_particle & side.tagged("VERB")[spans.starts], VERB, classes)
