"""Whether each occurrence of a term is a noun, a verb or an adjective."""

import numpy as np

from ..corpus.side import Side
from ..lang import english
from ..lang.codes import is_english
from ..lang.grammar import grammar_of
from ..numeric.arrays import Doubles, Longs
from ..terms.acronyms import is_acronym
from ..terms.links import TermLinks
from ..terms.phrases import NOUN_TAGS, Spans
from ..terms.retagging import ADJECTIVE, CLASSES, NOUN, VERB, Habits, class_odds
from .term_words import TermWords
from .word_kinds import WordKinds

# A translation may be of another class than its source, so it never rules one out.
_TRANSPOSED = 0.02
_UNSEEN = 0.1  # the odds of a class that a word may have, against that of its tags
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
    words = links.other.tokens.rows[partners[partners >= 0]]
    odds = np.ones((len(partners), len(CLASSES)))
    odds[partners >= 0] = _TRANSPOSED + kinds.classes[words]
    return odds


def _by_word_lists(side: Side, habits: Habits) -> Habits:
    """Let an English word be of the classes that the lists give it, though the tagger never did.

    A noun that modifies another is often translated by an adjective, but does not become one.
    """
    nouns, verbs, adjectives = map(english.listed_words, CLASSES)
    mended = {}
    for form in side.forms:
        noun, verb, adjective = habits.get(form, (0, 0, 0))
        if form in verbs or not (form in nouns or form.endswith(("s", "ing", "ed"))):
            verb = max(verb, _UNSEEN * noun)
        elif form.removesuffix("s") in nouns and verbs.isdisjoint(english.verb_bases(form)):
            noun, verb = noun + verb, min(verb, _UNSEEN * (noun + verb))
        if form in adjectives:
            adjective = max(adjective, _UNSEEN * noun)
        elif adjective < noun + verb and not form.endswith(("ing", "ed")):
            noun, adjective = noun + adjective, 0
        mended[form] = noun, verb, adjective
    return mended


def _is_mere_participle(form: str, known: TermWords) -> bool:
    """Like "unmerged", which is a form of no English verb, and so an adjective."""
    is_own_lemma = known.verb_lemmas.get(form, form) == form
    return (
        is_own_lemma and form.endswith(("ed", "ing")) and form not in english.listed_words("VERB")
    )


def classes_of_terms(side: Side, known: TermWords, by_translation: Doubles | float) -> Longs:
    """Return NOUN, VERB or ADJECTIVE for each occurrence of a term.

    A phrase is a noun, unless it is a verb with its particle.
    by_translation: The `translation_odds`, or 1.
    """
    spans, grammar = Spans.of_terms(side), grammar_of(side.lang)
    lengths, last = spans.ends - spans.starts, spans.ends - 1
    habits = _by_word_lists(side, known.habits) if is_english(side.lang) else known.habits
    is_hyphenated = (lengths > 1) & ~Spans(spans.starts, last).hold(side.spaces)
    odds = class_odds(side, habits)[last] * (lengths == 1)[:, None]
    # A typical word is found under any tag, as "automatisch" is where it is an adverb.
    is_untold = (lengths == 1) & ~odds.any(axis=1)
    forms = (side.forms[word] for word in side.tokens.rows[last[is_untold]].tolist())
    odds[is_untold] = np.reshape(
        [habits.get(form, (0, 0, 0)) for form in forms], (-1, len(CLASSES))
    )
    odds[is_hyphenated] = _hyphenated_odds(side, spans.where(is_hyphenated))
    is_short = [len(word.text) < 6 and is_acronym(word.text) for word in side.words]
    odds[np.array(is_short, bool)[side.tokens.rows[last]]] = 0
    classes = (odds * by_translation).argmax(axis=1) * side.is_tagged
    if is_english(side.lang):
        lacks_verb = np.array([_is_mere_participle(form, known) for form in side.forms], bool)
        classes[(classes == VERB) & lacks_verb[side.tokens.rows[last]]] = ADJECTIVE
    has_particle = side.having_form(grammar.particles)[last] & (lengths == 2)
    return np.where(has_particle & side.tagged("VERB")[spans.starts], VERB, classes)
