"""The words of a segment or a term, as they are compared.

They owe nothing to a tokenizer, which may split a term in one way by itself and in another way in
a sentence. In scripts without spaces, each character counts as a word.
"""

from functools import lru_cache
from typing import NamedTuple

import regex

from ..lang.casing import normal_form
from ..lang.compounds import HYPHENS

_UNSPACED = r"\p{Han}\p{Hiragana}々\p{Hangul}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
_KATAKANA = r"\p{Katakana}ーｰﾞﾟ"
_LETTER = rf"[[\p{{L}}\p{{M}}\p{{N}}_\u200c]--[{_UNSPACED}{_KATAKANA}]]"
_WORD = regex.compile(
    rf"(?V1){_LETTER}+(?:\+\+|#(?!\w))?|[{_KATAKANA}]+|[{_UNSPACED}]\p{{M}}*|(?<= )&(?= )"
)
_IS_UNSPACED = regex.compile(f"[{_UNSPACED}]")
_normal_form = lru_cache(1 << 16)(normal_form)

Offsets = tuple[int, int]


class Words(NamedTuple):
    """forms: In lower case. spans: Where each stands in the text."""

    text: str
    forms: list[str]
    spans: list[Offsets]

    @classmethod
    def of(cls, text: str, lang: str) -> "Words":
        found = list(_WORD.finditer(text))
        return cls(text, [_normal_form(x[0], lang) for x in found], [x.span() for x in found])

    def gap_before(self, n: int) -> str:
        """What stands between a word and the one before it, or the end of the text."""
        end = self.spans[n][0] if n < len(self.spans) else len(self.text)
        return self.text[self.spans[n - 1][1] if n else 0 : end]

    def is_hyphenated(self, n: int) -> bool:
        """Whether a hyphen joins a word to the one before it."""
        return 0 < n < len(self.forms) and self.gap_before(n) in HYPHENS

    def cover(self, first: int, last: int) -> Offsets:
        return self.spans[first][0], self.spans[last][1]


def is_unspaced(form: str) -> bool:
    return bool(_IS_UNSPACED.match(form))


def overlap(one: Offsets, other: Offsets) -> bool:
    return one[0] < other[1] and other[0] < one[1]
