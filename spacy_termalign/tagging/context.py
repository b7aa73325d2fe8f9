"""Choosing among a word's classes by its neighbours.

This is a bigram hidden Markov model. Its hidden states are the open classes. Function words and
marks are states of their own, so that "il" can call for a singular and "i" for a plural. They cut
the text into short chains, on which a few rounds of belief propagation do for forward-backward.
The cost is linear in the number of tokens.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..corpus.side import Side
from ..lang.casing import has_inner_capital
from ..lang.grammar import grammar_of
from ..lang.lexicon import load_lexicon
from ..numeric.arrays import Bools, Doubles, Longs, of_next, of_previous, summable


class Odds(NamedTuple):
    """A weight for each open class. `noun` is the dictionary form, and `other` is for adverbs."""

    noun: float
    inflected_noun: float
    adjective: float
    verb: float
    other: float


N_CLASSES = len(Odds._fields)
_NOUNS = slice(0, 2)
# The states that follow the open classes. Then come the language's function words.
_STOP, _COMMA, _HYPHEN, _SYMBOL, _FIRST_WORD = range(N_CLASSES, N_CLASSES + 5)
_MARKS = {",": _COMMA, "-": _HYPHEN}
_ROUNDS = 3
_AFTER = {"DET": Odds(1, 1, 1, 0.05, 0.3), "ADP": Odds(1, 1, 0.5, 0.3, 0.3)}
_BEFORE = {"DET": Odds(0.3, 0.3, 0.2, 1, 1)}
_PRIOR_COUNT = 10.0  # those count as much as so many uses of each state
# Where nouns have a capital: the odds of a noun with one inside a sentence, and without one.
_CAPITAL, _NO_CAPITAL = 10.0, 1e-4


def function_words(lang: str) -> dict[str, str]:
    """Return the language's function words with their universal tags."""
    grammar = grammar_of(lang)
    lists = {
        "AUX": grammar.auxiliaries,
        "PRON": grammar.pronouns,
        "CCONJ": grammar.conjunctions,
        "ADP": grammar.adpositions,
        "DET": grammar.determiners,
    }
    return {word: tag for tag, words in lists.items() for word in words}


class Affinities(NamedTuple):
    """How much likelier each open class is beside each state than anywhere: (states, classes)."""

    after: Doubles
    before: Doubles

    @classmethod
    def usual(cls, tags: Iterable[str]) -> "Affinities":
        """What holds in any language, for function words with these tags."""
        tags = [*[""] * _FIRST_WORD, *tags]
        neutral = Odds(*[1.0] * N_CLASSES)
        return cls(*(np.array([x.get(tag, neutral) for tag in tags]) for x in (_AFTER, _BEFORE)))

    def updated(self, *counts: Doubles) -> "Affinities":
        """Return the affinities that a text's counts give, with the present ones as their prior."""

        def affinity(prior: Doubles, table: Doubles) -> Doubles:
            anywhere = (table.sum(axis=0) + 1) / (table.sum() + N_CLASSES)
            smoothed = table + _PRIOR_COUNT * _normalised(prior * anywhere)
            return np.asarray(_normalised(smoothed) / anywhere)

        return Affinities(*map(affinity, self, counts))


def _normalised(odds: Doubles) -> Doubles:
    return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def word_states(side: Side, function_words: list[str]) -> Longs:
    """The state of each word, or -1 if it is of an open class."""
    known = {word: _FIRST_WORD + n for n, word in enumerate(function_words)} | _MARKS
    states = (
        known.get(form, _STOP if is_mark else -1 if any(map(str.isalpha, form[1:])) else _SYMBOL)
        for form, is_mark in zip(side.forms, side.is_mark, strict=True)
    )
    return np.fromiter(states, np.int64, len(side.words))


class Chains:
    """The tokens of open classes in one partition. Each array has a row for each of them."""

    def __init__(self, side: Side, states: Longs, odds: Doubles) -> None:
        """states: Those of `word_states`. odds: (words, classes)."""
        own = states[side.tokens.rows]
        self.tokens = np.flatnonzero(own < 0)
        self.words = side.tokens.rows[self.tokens]
        self._odds = odds[self.words]
        is_title = np.array([word.text.istitle() for word in side.words], bool)[side.tokens.rows]
        is_acronym = np.array([has_inner_capital(word.text) for word in side.words], bool)
        self._odds[:, 0] += _CAPITAL * is_acronym[self.words]
        left = np.where(side.is_first, _STOP, of_previous(own))
        is_cut: Bools = side.is_first
        if load_lexicon(side.lang).capitalises_nouns:
            is_lower = np.array([word.text.islower() for word in side.words], bool)[self.words]
            inside = np.where(left[self.tokens] == _STOP, 1, _CAPITAL)
            self._odds[:, _NOUNS] *= np.where(is_lower, _NO_CAPITAL, inside)[:, None]
        else:
            is_cut = is_cut | is_title  # a label is a text of its own: "fate clic su Inserisci"
        self._left = np.where(is_cut, _STOP, left)[self.tokens]
        self._right = of_next(np.where(is_cut, _STOP, own))[self.tokens]

    def _neighbours(self, affinities: Affinities) -> tuple[Doubles, Doubles, Doubles, Doubles]:
        """What each token's two neighbours say of it, and what they are if they are open too."""
        after, before = affinities
        between = after[:N_CLASSES]
        has_left, has_right = (self._left < 0)[:, None], (self._right < 0)[:, None]
        from_left = np.where(has_left, 1, after[self._left])
        from_right = np.where(has_right, 1, before[self._right])
        for _ in range(_ROUNDS):
            left = np.roll(_normalised(self._odds * from_left), 1, axis=0)
            right = np.roll(_normalised(self._odds * from_right), -1, axis=0)
            from_left = np.where(has_left, np.einsum("ta,ab->tb", left, between), from_left)
            from_right = np.where(has_right, np.einsum("tb,ab->ta", right, between), from_right)
        return from_left, from_right, left, right

    def posteriors(self, affinities: Affinities) -> Doubles:
        """Return the probabilities (tokens, classes), given each token's neighbours."""
        from_left, from_right, _, _ = self._neighbours(affinities)
        return _normalised(self._odds * from_left * from_right)

    def count(self, affinities: Affinities) -> tuple[Doubles, tuple[Doubles, Doubles]]:
        """The posteriors, and the expected counts that the next `Affinities` are made of."""
        from_left, from_right, left, _ = self._neighbours(affinities)
        posteriors = _normalised(self._odds * from_left * from_right)
        after, before = np.zeros((2, *affinities.after.shape))
        for table, states in ((after, self._left), (before, self._right)):
            np.add.at(table, states[states >= 0], posteriors[states >= 0])
        inner = self._left < 0
        pairs = np.einsum("ta,tb->ab", left[inner], (posteriors / from_left)[inner])
        after[:N_CLASSES] = pairs * affinities.after[:N_CLASSES]
        before[:N_CLASSES] = after[:N_CLASSES].T
        return posteriors, (summable(after), summable(before))
