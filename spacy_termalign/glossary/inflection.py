"""Inflected forms of a translation, in a language that was not analysed.

A dictionary lists the form that a noun has as a subject or a label. The analysed side shows where
a term is one, so we learn which words come before its translation there (Greek "ο", not "του"),
and from those which forms and endings are at home there. Lemma tables help where there are any.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
import regex
from rapidfuzz.distance import Prefix

from ..lang.casing import normal_form
from ..languages import base_language
from ..models.arrays import Bools, Doubles, Longs
from ..models.corpus import Side, numbered
from ..models.features.stems import without_accents
from ..models.shards import totals
from ..resources import lemma_table

Words = tuple[str, ...]

_WORD = regex.compile(r"[\p{L}\p{M}\p{N}]+")
# In these scripts a shared beginning is a shared word of a compound, not a stem.
_UNINFLECTED = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}\p{Thai}\p{Lao}\p{N}]")
_SHORTEST_STEM, _LONGEST_ENDING = 3, 3
_SMOOTHING = 4.0
# Log odds against a form: for each nat by which it avoids the place of subjects, if the table gives
# a rival as its lemma, and if it is a rival with an ending added.
_OUT_OF_PLACE, _HAS_LEMMA, _HAS_SUFFIX = 2.5, 3.0, 1.0
# The tables have mistakes ("Daten" is not "Datum"), so the text must agree by this many nats.
_CLEAR_GAIN = 0.3


@cache
def _plain(word: str) -> str:
    return "" if _UNINFLECTED.search(word) else without_accents(word)


def _differ_in_ending(one: str, other: str) -> bool:
    one, other = _plain(one), _plain(other)
    stem = Prefix.similarity(one, other)
    ending = max(len(one), len(other)) - stem
    return stem >= _SHORTEST_STEM and ending <= _LONGEST_ENDING and ending < stem


def words_of(text: str) -> Words:
    return tuple(_WORD.findall(normal_form(text)))


def _smoothed_mean(levels: Sequence[Longs], words: Longs, values: Doubles) -> tuple[Doubles, Longs]:
    """For every word, the mean value in its last class, drawn to that in the classes before.

    How often each word has a value is returned too.
    """
    sums, counts = totals(words, len(levels[0]), values), totals(words, len(levels[0]))
    mean = np.full(len(sums), (sums.sum() + 1) / (counts.sum() + 2))
    for classes in levels:
        mean = (np.bincount(classes, sums)[classes] + _SMOOTHING * mean) / (
            np.bincount(classes, counts)[classes] + _SMOOTHING
        )
    return mean, counts


class Inflection:
    def __init__(self, side: Side, opens: Bools, starts: Longs, is_cited: Bools) -> None:
        """Translations of terms begin at `starts`; `opens` tells which tokens open a sentence."""
        table = lemma_table(base_language(side.lang))
        counts = side.counts.tolist()
        self._lemmas: dict[str, str] = {}
        self._spellings: dict[str, str] = {}
        # The commonest spelling decides, since "Breite" is a noun and "breite" is not.
        for _, word, form in sorted(zip(counts, side.words, side.forms, strict=True)):
            lemma = word.lemma or table.get(word.text, word.text)
            self._lemmas[form] = normal_form(lemma) if isinstance(lemma, str) else form
            self._spellings[form] = word.text
        forms = [*side.forms, ""]  # the last stands before the opening of a sentence
        levels = [numbered(form[-length:] for form in forms) for length in (1, 2, 3, 0)]
        before = np.where(opens, len(side.forms), np.roll(side.tokens.rows, 1))
        contexts, seen = _smoothed_mean(levels[1::2], before[starts], is_cited.astype(float))
        in_terms = totals(side.tokens.rows[starts], len(forms)) > 0
        # Verbs open sentences too, and would lend their endings a false merit.
        tokens = np.flatnonzero(in_terms[side.tokens.rows])
        words = side.tokens.rows[tokens].astype(np.int64)
        at_home, _ = _smoothed_mean(levels, words, contexts[before[tokens]])
        usual = np.average(contexts, weights=seen) if seen.any() else at_home.min()
        # Only a lack counts: labels and code are at home there too, and are no better for it.
        lack = np.maximum(np.log(usual / at_home), 0)
        self._out_of_place: dict[str, float] = dict(zip(forms, lack.tolist(), strict=True))

    def are_forms_of_one(self, one: Words, other: Words) -> bool:
        if "".join(one) == "".join(other):
            return True
        lemma = self._lemmas.get
        return len(one) == len(other) and all(
            a == b or lemma(a, a) == lemma(b, b) or _differ_in_ending(a, b)
            for a, b in zip(one, other, strict=True)
        )

    def obliqueness(self, words: Words, rivals: list[Words]) -> float:
        """Log odds against this being the dictionary form, by the first word that varies."""
        forms = [words, *(rival for rival in rivals if len(rival) == len(words))]
        for word, *others in zip(*forms, strict=True):
            others = [other for other in others if other != word]
            if others:
                return (
                    _OUT_OF_PLACE * self._out_of_place.get(word, 0)
                    + _HAS_LEMMA * (self._lemmas.get(word) in others)
                    + _HAS_SUFFIX * any(word.startswith(other) for other in others)
                )
        return _OUT_OF_PLACE * self._out_of_place.get(words[0], 0)

    def attested_lemma(self, text: str) -> str:
        """For a single word that is no subject's form, its lemma, if the text has that."""
        form = normal_form(text)
        lemma = self._lemmas.get(form, form)
        gain = self._out_of_place.get(form, 0) - self._out_of_place.get(lemma, math.inf)
        if gain <= _CLEAR_GAIN:
            return text
        spelling = self._spellings[lemma]
        return lemma if text == form else spelling if spelling.istitle() == text.istitle() else text
