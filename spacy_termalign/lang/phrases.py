"""Noun phrases as words, and which of those is the head."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

import regex
from rapidfuzz.distance import Prefix

from .casing import capitalise, has_inner_capital, normal_form
from .grammar import grammar_of
from .word_classes import WordClasses

_WORD = regex.compile(r"([\p{L}\p{M}\p{N}]+)")
_HYPHEN = regex.compile(r"[-‐‑]")
# An acronym or a number is the head only where no other noun is: "документ HTML".
_SYMBOL_AS_NOUN = 0.05
# The probability from which a word is taken to be of a class.
_FUNCTION_WORD = 0.5
_CONSTANT = 0.3  # the odds of being the head, for a word that stays the same while others vary
_SELDOM = 0.03  # the share of heads that come last where they come first by rule
_REMEMBERED = 1000  # phrases; the steps for one term ask for the same ones

Words = tuple[str, ...]


@lru_cache(_REMEMBERED)
def words_of(text: str, lang: str) -> Words:
    """Return the runs of letters and digits in a text, in their normal form."""
    return tuple(_WORD.findall(normal_form(text, lang)))


class Phrase(NamedTuple):
    """A phrase split into words, from which its text can be rebuilt.

    words: As they are written.
    forms: Their normal forms.
    gaps: What stands before each word, and after the last.
    """

    lang: str
    words: Words
    forms: Words
    gaps: Words

    @staticmethod
    @lru_cache(_REMEMBERED)
    def of(text: str, lang: str) -> "Phrase":
        """Split a text into runs of letters and digits, and the gaps around them."""
        pieces = _WORD.split(text)
        words = tuple(pieces[1::2])
        return Phrase(lang, words, tuple(normal_form(w, lang) for w in words), tuple(pieces[::2]))

    @property
    def text(self) -> str:
        """The phrase as it is written."""
        return "".join(map(str.__add__, self.gaps, (*self.words, "")))

    def word_at(self, offset: int) -> int:
        """The number of the word in which a character stands, or of the next one."""
        end = 0
        for number, (gap, word) in enumerate(zip(self.gaps, self.words, strict=False)):
            if offset < (end := end + len(gap) + len(word)):
                return number
        return len(self.words) - 1

    def is_hyphenated(self, number: int) -> bool:
        """Whether a hyphen binds a word to the next, or to a later one: "Wirtschafts- und"."""
        return number + 1 < len(self.words) and bool(_HYPHEN.match(self.gaps[number + 1]))

    def inflected(self, forms: Mapping[int, str]) -> "Phrase":
        """Return a copy with new forms for the words at these indices, in the same letter case."""
        words, new_forms = list(self.words), list(self.forms)
        for number, form in forms.items():
            stem = Prefix.similarity(form, self.forms[number])
            words[number], new_forms[number] = words[number][:stem] + form[stem:], form
            if not stem and self.words[number][0].isupper():
                words[number] = capitalise(form, self.lang)
        return self._replace(words=tuple(words), forms=tuple(new_forms))


class Heads:
    """Finds the head of a noun phrase: the first or the last noun before any function word.

    examples: Phrases with the number of their head, which show which of the two it mostly is.
    is_head_first: Whether that is known beforehand. Links from compounds often mislead.
    """

    def __init__(
        self,
        classes: WordClasses,
        capital_nouns: bool,
        examples: Iterable[tuple[Phrase, int]],
        *,
        is_head_first: bool = False,
    ) -> None:
        self._classes, self._capital_nouns = classes, capital_nouns
        first = last = 0.0
        for phrase, head in examples:
            as_first, as_last = self._chances(phrase)
            if head < len(as_first):
                first += max(as_first[head] - as_last[head], 0)
                last += max(as_last[head] - as_first[head], 0)
        self.last_share = _SELDOM if is_head_first else (last + 0.5) / (first + last + 1)

    def _as_noun(self, phrase: Phrase, number: int) -> float:
        word = phrase.words[number]
        if has_inner_capital(word) or not word.isalpha() or len(word) == 1:
            return _SYMBOL_AS_NOUN
        if self._capital_nouns and word.islower() and not phrase.is_hyphenated(number - 1):
            return _SYMBOL_AS_NOUN / 2
        if self._capital_nouns and number == len(phrase.words) - 1:
            return 1
        return self._classes.of(phrase.forms[number]).noun

    def _chances(self, phrase: Phrase) -> tuple[list[float], list[float]]:
        """For each word, the probability that it is the first noun, and that it is the last."""
        nouns: list[float] = []
        for number, form in enumerate(phrase.forms):
            is_function_word = self._classes.of(form).other > _FUNCTION_WORD
            if nouns and is_function_word and not phrase.is_hyphenated(number - 1):
                break
            nouns.append(self._as_noun(phrase, number))
        return _chances_of_first(nouns), _chances_of_first(nouns[::-1])[::-1]

    def of(self, phrase: Phrase, *variants: Phrase) -> int:
        """Return the index of the phrase's head noun.

        variants: Other forms of the phrase. A word that stays the same in all is seldom the head.
        """
        if len(phrase.words) == 1:
            return 0
        first, last = self._chances(phrase)
        varies = _varying(phrase, variants)
        chances = [
            (a + self.last_share * (b - a)) * (_CONSTANT if varies and n not in varies else 1)
            for n, (a, b) in enumerate(zip(first, last, strict=True))
        ]
        return chances.index(max(chances))

    def adjectives(self, phrase: Phrase, head: int, *variants: Phrase) -> list[int]:
        """Return the indices of the adjectives next to the head, which agree with it."""
        varies = _varying(phrase, variants)
        found, start = [], head
        while start and phrase.is_hyphenated(start - 1):
            start -= 1
        for numbers in (range(start - 1, -1, -1), range(head + 1, len(phrase.words))):
            for number in numbers:
                # What agrees with the head changes with it.
                is_constant = head in varies and number not in varies
                odds = _CONSTANT**2 if is_constant else 1
                if number < head:  # where heads come first, only adjectives stand before them
                    odds *= max((1 - self.last_share) / self.last_share, 1) ** 2
                if not self.is_adjective(phrase, number, odds):
                    break
                if number > head and self._describes_next(phrase, number):
                    break
                found.append(number)
        return sorted(found)

    def _describes_next(self, phrase: Phrase, number: int) -> bool:
        """Whether an adjective belongs to a genitive after it: "инфекция дыхательных путей"."""
        following = (self._classes.of(form) for form in phrase.forms[number + 1 :])
        after = next((chances for chances in following if chances.adjective < 0.5), None)
        return grammar_of(phrase.lang).has_cases and after is not None and after.noun > 0.5

    def is_adjective(self, phrase: Phrase, number: int, odds: float = 1) -> bool:
        word, chances = phrase.words[number], self._classes.of(phrase.forms[number])
        is_plain = (
            word.isalpha() and not has_inner_capital(word) and not phrase.is_hyphenated(number)
        )
        is_plain = is_plain and chances.other < _FUNCTION_WORD
        is_plain = is_plain and phrase.forms[number] not in grammar_of(phrase.lang).plural_only
        # Inside a noun phrase, what looks like a verb is often a participle.
        return (
            is_plain
            and (chances.adjective + chances.verb / 2) * odds > chances.noun + chances.other
        )


def _varying(phrase: Phrase, variants: Iterable[Phrase]) -> set[int]:
    return {
        n for other in variants for n, form in enumerate(other.forms) if form != phrase.forms[n]
    }


def _chances_of_first(chances: list[float]) -> list[float]:
    firsts, none_yet = [], 1.0
    for chance in chances:
        firsts.append(none_yet * chance)
        none_yet *= 1 - chance
    return firsts
