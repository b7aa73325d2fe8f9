"""Inflected forms of a translation, in a language that was not analysed.

Lemma tables help where spacy-lookups-data has one. Everything else is read off the text.
"""

import math
from collections import Counter
from collections.abc import Iterable
from functools import cache
from os.path import commonprefix

import regex

from ..languages import base_language
from ..models.corpus import Side, normal_form
from ..models.features.stems import without_accents
from ..resources import lemma_table
import os

E = lambda k, d: float(os.environ.get(k, d))

_WORD = regex.compile(r"[\p{L}\p{M}\p{N}]+")
# In these scripts a shared beginning is a shared word of a compound, not a stem.
_UNINFLECTED = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}\p{Thai}\p{Lao}\p{N}]")
_SHORTEST_STEM, _LONGEST_ENDING = 3, 3
_ENDING_SMOOTHING = 5.0


@cache
def _differ_in_ending(one: str, other: str) -> bool:
    if _UNINFLECTED.search(one + other):
        return False
    one, other = without_accents(one), without_accents(other)
    stem = len(commonprefix([one, other]))  # noqa: RUF071
    ending = max(len(one), len(other)) - stem
    return stem >= _SHORTEST_STEM and ending <= _LONGEST_ENDING and ending < stem


def words_of(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(normal_form(text)))


def _endings(words: tuple[str, ...]) -> Iterable[tuple[str, bool, bool]]:
    """Each word's last letters, and whether it is the first word and the last."""
    return ((word[-2:], n == 0, n == len(words) - 1) for n, word in enumerate(words))


class Inflection:
    def __init__(self, side: Side) -> None:
        table = {} if E("NOTABLE", 0) else lemma_table(base_language(side.lang))
        self._spellings = {word.text for word in side.words}
        self._lemmas: dict[str, str] = {}
        for word in sorted(side.words):
            lemma = word.lemma or table.get(word.text) or table.get(word.text.lower())
            if isinstance(lemma, str):
                self._lemmas.setdefault(normal_form(word.text), normal_form(lemma))
        self._cited: Counter[tuple[str, bool, bool]] = Counter()
        self._used: Counter[tuple[str, bool, bool]] = Counter()
        self._n_cited = self._n_used = 1.0

    def observe(self, words: tuple[str, ...], is_cited: bool) -> None:
        """Note a form that translates a term, and whether it does so as a subject or a label."""
        self._used.update(_endings(words))
        self._n_used += 1
        if is_cited:
            self._cited.update(_endings(words))
            self._n_cited += 1

    def are_forms_of_one(self, one: tuple[str, ...], other: tuple[str, ...]) -> bool:
        if "".join(one) == "".join(other):
            return True
        lemma = self._lemmas.get
        return len(one) == len(other) and all(
            a == b or lemma(a, a) == lemma(b, b) or _differ_in_ending(a, b)
            for a, b in zip(one, other, strict=True)
        )

    def baseness(self, words: tuple[str, ...], siblings: Iterable[tuple[str, ...]]) -> float:
        """Log odds that this is the dictionary form among its siblings."""
        odds = 0.0
        average = self._n_cited / self._n_used
        for ending in _endings(words):
            cited = self._cited[ending] + _ENDING_SMOOTHING * average
            odds += E("IE", 2) * math.log(
                cited / (self._used[ending] + _ENDING_SMOOTHING) / average
            )
        siblings = [sibling for sibling in siblings if len(sibling) == len(words)]
        for n, word in enumerate(words):
            others = {sibling[n] for sibling in siblings} - {word}
            if self._lemmas.get(word) in others:
                odds -= E("IL", 3)
            elif any(word.startswith(other) for other in others):
                odds -= E("IP", 1.5)
        return odds

    def attested_lemma(self, text: str) -> str:
        """A single word's lemma, if the text has it anywhere; or else the word."""
        lemma = self._lemmas.get(normal_form(text), "")
        recased = lemma.capitalize() if text.istitle() else lemma
        return recased if lemma != normal_form(text) and recased in self._spellings else text
