"""Whether a word is a noun, a verb or an adjective, by its neighbours and by the whole text.

A tagger that was trained on prose takes "commit" for a verb wherever it stands. Some places leave
no doubt, as after "a" or "cannot". What a word mostly is in those places then decides the others,
as in "parse commit". The cost is linear in the number of tokens.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..corpus.side import Side
from ..corpus.vocabulary import Word
from ..lang.codes import is_english
from ..lang.english_tags import reanalyse
from ..lang.grammar import grammar_of
from ..numeric.arrays import Bools, Doubles, Longs, Ragged, of_next, of_previous
from ..numeric.count_table import CountTable
from .phrases import NOUN_TAGS, in_hyphenated_words

CLASSES = "NOUN", "VERB", "ADJ"
NOUN, VERB, ADJECTIVE = range(len(CLASSES))
NO_CLASS = -1
_CLASS_OF_TAG = {"NOUN": NOUN, "PROPN": NOUN, "VERB": VERB, "ADJ": ADJECTIVE}
# The odds for the class that a token's place leaves no doubt of, and for a mere tag.
_SURE, _TAGGED = 50.0, 3.0

# For each normal form, how often it was seen to be of each class.
Habits = Mapping[str, tuple[float, ...]]


def _is_participle(word: Word, form: str, lang: str) -> bool:
    has_ending = is_english(lang) and form.endswith(grammar_of(lang).participles)
    return has_ending or "VerbForm=Part" in word.morph or "VerbForm=Ger" in word.morph


def _classes_by_place(side: Side) -> tuple[Longs, Bools]:
    """The class of each token, and whether its neighbours confirm that or have corrected it."""
    grammar, tokens = grammar_of(side.lang), side.tokens.rows
    words = list(zip(side.words, side.forms, strict=True))

    def marked(flags: list[bool]) -> Bools:
        return np.array(flags, bool)[tokens]

    def after(marks: Bools) -> Bools:
        return np.asarray(of_previous(marks & side.spaces) & ~side.is_first)

    def before(marks: Bools) -> Bools:
        return np.asarray(of_next(marks & ~side.is_first) & side.spaces)

    classes = np.array([_CLASS_OF_TAG.get(word.tag, NO_CLASS) for word in side.words], int)[tokens]
    is_participle = marked([_is_participle(*word, side.lang) for word in words])
    is_infinitive = marked([form.endswith(grammar.infinitives) for form in side.forms])
    opens_phrase = side.tagged("DET", "ADJ", "ADP") | marked(
        ["Poss=Yes" in w.morph for w, _ in words]
    )
    calls_verb = side.having_form(grammar.verb_markers)
    calls_verb &= side.tagged("PART", "AUX", "PRON", "INTJ")
    is_list = side.tagged("CCONJ") | side.having_form({","})
    in_phrase = after(opens_phrase) & ~after(calls_verb)
    after_noun, goes_on = after(classes == NOUN), before(side.tagged(*NOUN_TAGS, "ADJ"))
    is_verb, is_adjective = classes == VERB, classes == ADJECTIVE
    is_noun = (classes == NOUN) & (in_phrase | after_noun)
    is_noun |= in_phrase & is_verb & ~is_participle & ~is_infinitive  # "for commit"
    is_noun |= is_adjective & after(side.tagged("DET")) & ~before(side.is_content[tokens] | is_list)
    is_adjective &= goes_on | (after_noun & grammar.is_head_first)
    is_adjective |= is_verb & is_participle & goes_on & after(side.tagged("DET", "ADJ"))
    is_verb &= before(side.tagged("DET", "PRON")) & ~in_phrase
    is_verb |= after(calls_verb) & np.isin(classes, (NOUN, VERB)) & ~is_participle
    cases = [is_verb, is_noun, is_adjective]
    return np.select(cases, [VERB, NOUN, ADJECTIVE], classes), np.logical_or.reduce(cases)


def _count_habits(k: int, corpus: Corpus) -> CountTable[str]:
    """A token whose class rests on its tag alone counts for little."""
    side = corpus.sides[k]
    classes, is_sure = _classes_by_place(side)
    weights = np.where(is_sure, 1, _TAGGED / _SURE) * ~in_hyphenated_words(side)
    columns = {name: weights * (classes == n) for n, name in enumerate(CLASSES)}
    return CountTable.of(side.forms, side.tokens.rows, columns)


def learn_habits(corpus: PartitionedCorpus, k: int) -> Habits:
    """Count in one pass how often each word of side k is a noun, a verb and an adjective."""
    return corpus.partitions.add_up(partial(_count_habits, k)).to_dict(*CLASSES)


def class_odds(side: Side, habits: Habits) -> Doubles:
    """Return (tokens, classes) odds, from each word's habits and each token's place.

    A row is 0 for a word that is never a noun, a verb or an adjective.
    """
    classes, is_sure = _classes_by_place(side)
    usual = np.reshape([habits.get(form, (0, 0, 0)) for form in side.forms], (-1, len(CLASSES)))
    is_own = classes[:, None] == np.arange(len(CLASSES))
    # Before a noun, no place tells a noun from an adjective: "severe acute syndrome".
    is_own[:, ADJECTIVE] |= (classes == NOUN) & of_next(
        side.tagged(*NOUN_TAGS, "ADJ") & ~side.is_first
    )
    odds = usual[side.tokens.rows] * np.where(is_own, np.where(is_sure, _SURE, _TAGGED)[:, None], 1)
    is_participle = [
        _is_participle(*x, side.lang) for x in zip(side.words, side.forms, strict=True)
    ]
    odds[np.array(is_participle, bool)[side.tokens.rows] & (classes != NOUN), NOUN] = 0
    return np.asarray(odds * ((classes != NO_CLASS) | side.tagged("X"))[:, None])


def _as_class(word: Word, form: str, number: int, lang: str) -> Word:
    if number in (NO_CLASS, _CLASS_OF_TAG.get(word.tag)):
        return word
    if not is_english(lang):
        return word._replace(tag=CLASSES[number])
    lemma, morph = reanalyse(form, CLASSES[number])
    return word._replace(tag=CLASSES[number], lemma=lemma, morph=morph)


def retagged(side: Side, habits: Habits) -> Side:
    """The same tokens, each with the tag of its likeliest class."""
    odds = class_odds(side, habits)
    classes = np.where(odds.any(axis=1), odds.argmax(axis=1), NO_CLASS)
    own = np.array([_CLASS_OF_TAG.get(word.tag, NO_CLASS) for word in side.words], int)
    changed = np.flatnonzero((classes != own[side.tokens.rows]) & (classes != NO_CLASS))
    kinds = side.tokens.rows[changed].astype(np.int64) * len(CLASSES) + classes[changed]
    distinct, numbers = np.unique(kinds, return_inverse=True)
    found = (divmod(kind, len(CLASSES)) for kind in distinct.tolist())
    added = [_as_class(side.words[n], side.forms[n], k, side.lang) for n, k in found]
    rows = side.tokens.rows.copy()
    rows[changed] = len(side.words) + numbers
    return replace(side, words=side.words + added, tokens=Ragged(side.tokens.offsets, rows))
