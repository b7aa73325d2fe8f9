"""The words of a segment or a term, as they are compared.

They owe nothing to a tokenizer, which may split a term in one way by itself and in another way in
a sentence. In scripts without spaces, each character counts as a word.
"""

from collections.abc import Set
from functools import lru_cache
from typing import NamedTuple

import regex

from ..lang.casing import normal_form
from ..lang.phrases import HYPHENS

_UNSPACED = r"\p{Han}\p{Hiragana}々\p{Hangul}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
_KATAKANA = r"\p{Katakana}ーｰﾞﾟ"
_LETTER = rf"[[\p{{L}}\p{{M}}\p{{N}}_\u200c]--[{_UNSPACED}{_KATAKANA}]]"
_WORD = regex.compile(
    rf"(?V1){_LETTER}+(?:\+\+|#(?!\w))?|[{_KATAKANA}]+|[{_UNSPACED}]\p{{M}}*|(?<= )&(?= )"
)
_IS_UNSPACED = regex.compile(f"[{_UNSPACED}]")
# A tag that tidying could not parse. Its attributes are no text.
_TAG = regex.compile(r"<\w[^<>=]*+=[^<>]*+>")
# Arabic and Hebrew write their vowels only now and then, and Arabic may stretch a word.
_OPTIONAL_MARKS = regex.compile("[\u05b0-\u05bd\u05c1\u05c2\u064b-\u0652\u0670\u0640]")
_LONGEST_FUNCTION_WORD = 3

Offsets = tuple[int, int]


@lru_cache(1 << 16)
def _normal_form(word: str, lang: str) -> str:
    return normal_form(_OPTIONAL_MARKS.sub("", word) or word, lang)


class Words(NamedTuple):
    """A text split into words.

    forms: Each word, normalised and in lower case.
    spans: The character offsets of each.
    """

    text: str
    forms: list[str]
    spans: list[Offsets]

    @classmethod
    def of(cls, text: str, lang: str) -> "Words":
        """Split a text into words, leaving out any tags with attributes."""
        found = list(_WORD.finditer(_TAG.sub(lambda tag: " " * len(tag[0]), text)))
        return cls(text, [_normal_form(x[0], lang) for x in found], [x.span() for x in found])

    def gap_before(self, n: int) -> str:
        """What stands between a word and the one before it, or the end of the text."""
        end = self.spans[n][0] if n < len(self.spans) else len(self.text)
        return self.text[self.spans[n - 1][1] if n else 0 : end]

    def is_hyphenated(self, n: int) -> bool:
        """Whether a hyphen joins a word to the one before it."""
        return 0 < n < len(self.forms) and self.gap_before(n) in HYPHENS

    def cover(self, first: int, last: int) -> Offsets:
        """Return the character offsets from word `first` to word `last`, inclusive."""
        return self.spans[first][0], self.spans[last][1]


def is_unspaced(form: str) -> bool:
    return bool(_IS_UNSPACED.match(form))


def is_function_word(form: str, stop_words: Set[str]) -> bool:
    """Return whether it is a short stop word. Lists have longer ones too, such as "name"."""
    return len(form) <= _LONGEST_FUNCTION_WORD and form in stop_words


def has_case_of(written: str, listed: str) -> bool:
    """Return whether a text has the listed case. Capitals of a sentence or heading may be added."""
    if written.isupper():
        return True
    if listed.islower():
        written = written[:1].lower() + written[1:]
    return all(
        ours == theirs
        for words in zip(_WORD.findall(written), _WORD.findall(listed), strict=False)
        for ours, theirs in zip(*words, strict=False)
        if ours.lower() == theirs.lower()
    )


def overlap(one: Offsets, other: Offsets) -> bool:
    """Return whether two [start, end) ranges have a character in common."""
    return one[0] < other[1] and other[0] < one[1]
