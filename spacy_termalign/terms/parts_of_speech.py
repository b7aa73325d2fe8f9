"""The posterior probability that a token is a noun, a verb or an adjective.

A tagger that was trained on prose takes "commit" for a verb wherever it stands. The posterior is
the normalised product of three factors: the word's prior, updated by its counts in the whole text;
the token's tag and context; and the class of its translation. So "a commit" and "cannot commit",
which leave no doubt, decide "parse commit". The cost is linear in the number of tokens.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from spacy.lang.en.stop_words import STOP_WORDS

from ..corpus.side import Side
from ..corpus.vocabulary import Word, WordTypes, per_word
from ..lang.codes import is_english
from ..lang.english_lemmas import can_be, guess_morph, lemmatize
from ..lang.grammar import grammar_of
from ..lang.morphology.analyser import analyser_of
from ..numeric.arrays import Bools, Doubles, Ragged, of_next, of_previous
from ..numeric.counts import Counts, as_matrix
from .phrases import NOUN_TAGS

CLASSES = "NOUN", "VERB", "ADJ"
NOUN, VERB, ADJECTIVE = range(len(CLASSES))
_TAGS = NOUN_TAGS, ("VERB",), ("ADJ",)
# The odds for the class that the tagger gave, and for one that the context shows.
_TAG_ODDS, _CONTEXT_ODDS = 3.0, 50.0
_UNLISTED = 0.03  # the prior odds of a class that WordNet doesn't give a word
_CONVERSION = 0.1  # the same for a new verb, or a noun made of a verb: "a commit"
_UNKNOWN = 1.0, 1.0, 0.3  # the prior odds for a word that WordNet lacks
# The prior's pseudo-count, and its growth with a word's count, since a tagger's errors repeat.
_PSEUDO_COUNT, _SMOOTHING = 0.1, 0.05
_FLOOR = 0.02  # added to probabilities from the analyser or a translation, so that none is a veto


def analyser_odds(form: str, lang: str) -> Doubles:
    """Return the analyser's probabilities for a normal form, in the order of `CLASSES`."""
    pos = analyser_of(lang).pos(form)
    return np.array([pos.noun, pos.verb, pos.adjective])


@lru_cache(maxsize=1 << 14)
def _prior(form: str, lang: str) -> tuple[float, ...]:
    """English has WordNet's lists, which spare the tagger and its workers loading an analyser."""
    if not is_english(lang):
        # The square root, since the tagger has judged by the same endings.
        return tuple(np.sqrt(analyser_odds(form, lang) + _FLOOR))
    if form.endswith(grammar_of(lang).participles):  # any of them can be a noun or an adjective
        return 1, 1, 1
    noun, verb, adjective = (can_be(form, tag) for tag in CLASSES)
    if not (noun or verb or adjective):
        return _UNKNOWN
    unlisted_noun = _CONVERSION if verb else _UNLISTED
    return 1 if noun else unlisted_noun, 1 if verb else _CONVERSION, 1 if adjective else _UNLISTED


@per_word
def _priors(words: WordTypes) -> Doubles:
    return np.reshape([_prior(form, words.lang) for form in words.forms], (-1, len(CLASSES)))


def _token_odds(side: Side) -> Doubles:
    """Return (tokens, classes) odds from each token's tag and its neighbours."""
    grammar, rows = grammar_of(side.lang), side.tokens.rows

    def after(marks: Bools) -> Bools:
        return np.asarray(of_previous(marks & side.spaces) & ~side.is_first)

    def before(marks: Bools) -> Bools:
        return np.asarray(of_next(marks & ~side.is_first) & side.spaces)

    noun, verb, adjective = (side.tagged(*tags) for tags in _TAGS)
    participle = is_participle(side)
    infinitive = side.ending_in(*grammar.infinitives)
    marker = side.having_form(grammar.verb_markers) & side.tagged("PART", "AUX", "PRON", "INTJ")
    in_phrase = after(side.tagged("DET", "ADJ", "ADP")) & ~after(marker)
    has_object = before(side.tagged("DET", "PRON"))
    opens = side.is_first | after(side.having_form({"."}))
    ends_compound = after(noun & after(side.tagged("DET"))) & ~has_object & ~before(marker)

    # After a noun stands its verb too, so a tag counts there only for a word that may be a noun.
    may_be_noun = _priors(side)[:, NOUN] > _CONVERSION
    is_noun = noun & (in_phrase | (after(noun) & may_be_noun[rows]))
    is_noun |= verb & in_phrase & ~participle & ~infinitive  # "for commit"
    if not grammar.is_head_first:  # "the ball joint", "the brake lining"
        is_noun |= ends_compound & (adjective | side.ending_in("ing"))
    is_verb = verb & has_object & ~in_phrase
    is_imperative = opens & before(side.tagged("DET") | side.having_form(grammar.particles))
    is_verb |= (noun | verb) & ~participle & (after(marker) | is_imperative)
    is_adjective = verb & participle & after(side.tagged("DET", "ADJ")) & before(noun | adjective)
    is_adjective |= adjective & after(noun) & grammar.is_head_first
    by_tag = np.where(np.column_stack([noun, verb, adjective]), _TAG_ODDS, 1)
    return np.where(np.column_stack([is_noun, is_verb, is_adjective]), _CONTEXT_ODDS, by_tag)


def is_participle(side: Side) -> Bools:
    """Return whether each token is a participle or a gerund. In English its ending is enough."""
    endings = grammar_of(side.lang).participles if is_english(side.lang) else ()
    is_marked = side.has_feature("VerbForm=Part", "VerbForm=Ger")
    return np.asarray((side.has_ending(*endings) | is_marked)[side.tokens.rows])


def count_pos(side: Side) -> Counts:
    """Count how often each normal form is of each class. A tag alone counts for little."""
    odds = _token_odds(side)
    is_best = (odds > 1) & (odds == np.maximum.reduce(tuple(odds.T))[:, None])
    weights = dict(zip(CLASSES, np.where(is_best, odds / _CONTEXT_ODDS, 0).T, strict=True))
    return Counts.of_columns(side.form_ids, side.tokens.rows, weights)


def pos_posterior(
    side: Side, counts: Counts | None = None, by_translation: Doubles | float = 1.0
) -> Doubles:
    """Return (tokens, classes) probabilities, given that a token is of one of the `CLASSES`.

    counts: The whole text's `count_pos`. Without them, each segment is judged by itself.
    by_translation: The probabilities of the classes for each token's translation, or 1.
    """
    by_word, ones = _priors(side) * _PSEUDO_COUNT, np.ones((len(CLASSES), 1))
    if counts is not None:
        seen = as_matrix(counts.get(side.form_ids))
        by_word = seen + _priors(side) * (_PSEUDO_COUNT + _SMOOTHING * (seen @ ones))
    odds = by_word[side.tokens.rows] * _token_odds(side) * (by_translation + _FLOOR)
    return np.asarray(odds / (odds @ ones))


def _with_tag(word: Word, form: str, tag: str, lang: str) -> Word:
    if not is_english(lang):
        return word._replace(tag=tag)
    morph = guess_morph(form, tag)
    return word._replace(tag=tag, lemma=lemmatize(form, tag, morph), morph=morph)


@per_word
def _is_false_adverb(words: WordTypes) -> Bools:
    """Return whether each word is tagged as an adverb, though WordNet has a noun and no adverb."""
    is_false = words.has_tag("ADV") & is_english(words.lang)
    forms = (words.forms[n] for n in np.flatnonzero(is_false).tolist())
    is_false[is_false] = [
        form not in STOP_WORDS and can_be(form, "NOUN") and not can_be(form, "ADV")
        for form in forms
    ]
    return np.asarray(is_false)


def retagged(side: Side, counts: Counts | None = None) -> Side:
    """Return the same tokens, with each noun, verb and adjective tagged as its likeliest class."""
    classes = pos_posterior(side, counts).argmax(axis=1)
    is_kept = np.choose(classes, [side.tagged(*tags) for tags in _TAGS])
    is_open = side.tagged(*NOUN_TAGS, *CLASSES) | _is_false_adverb(side)[side.tokens.rows]
    changed = np.flatnonzero(is_open & ~is_kept)
    kinds = side.tokens.rows[changed].astype(np.int64) * len(CLASSES) + classes[changed]
    distinct, numbers = np.unique(kinds, return_inverse=True)
    found = (divmod(kind, len(CLASSES)) for kind in distinct.tolist())
    added = [_with_tag(side.words[n], side.forms[n], CLASSES[k], side.lang) for n, k in found]
    rows = side.tokens.rows.copy()
    rows[changed] = len(side.words) + numbers
    return replace(side, words=side.words + added, tokens=Ragged(side.tokens.offsets, rows))
