"""Phrases as words, whose forms can be replaced."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import regex
from rapidfuzz.distance import Prefix

from .casing import capitalise, normal_form

_WORD = regex.compile(r"([\p{L}\p{M}\p{N}]+)")
HYPHENS = ("-", "‐", "‑")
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

    def is_hyphenated(self, number: int) -> bool:
        """Whether a hyphen binds a word to the next, or to a later one: "Wirtschafts- und"."""
        return number + 1 < len(self.words) and self.gaps[number + 1].startswith(HYPHENS)

    def inflected(self, forms: Mapping[int, str]) -> "Phrase":
        """Return a copy with new forms for the words at these indices, in the same letter case."""
        words, new_forms = list(self.words), list(self.forms)
        for number, form in forms.items():
            stem = Prefix.similarity(form, self.forms[number])
            ending = form[stem:].upper() if words[number][1:].isupper() else form[stem:]
            words[number], new_forms[number] = words[number][:stem] + ending, form
            if not stem and self.words[number][0].isupper():
                words[number] = capitalise(form, self.lang)
        return self._replace(words=tuple(words), forms=tuple(new_forms))
