"""Where a compound can be cut into words, by a lexicon and the words of the user's text."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING

from .casing import capitalise, normal_form

if TYPE_CHECKING:
    from .lexicon import Lexicon

HYPHENS = ("-", "‐", "‑")
_HYPHEN = re.compile(f"[{''.join(HYPHENS)}]")
_AT_HYPHEN = 2.5  # better than any cut between two letters
# Nearly any shorter string is some word. Even one of this length is weak evidence.
_SHORTEST_PART = 3
_SHORT_PART = 0.5
_LINKED = 0.8  # for a part that is a word only without its last letter
# Longer strings are addresses or code, and would cost the square of their length.
_LONGEST_COMPOUND = 60
_REMEMBERED = 100_000  # parts of words


class Compounds:
    """counts: How often each normal form occurs in the text."""

    def __init__(self, lang: str, lexicon: "Lexicon", counts: Mapping[str, int]) -> None:
        self.lang, self.counts, self.lexicon = lang, counts, lexicon
        self._as_word = lru_cache(_REMEMBERED)(self._judge)
        self._lemma = lru_cache(_REMEMBERED)(self._look_up)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Compounds, (self.lang, self.lexicon, self.counts)

    def places(self, word: str) -> dict[int, float]:
        """The places at which a word might be cut, each with the most that `wordness` can give."""
        form = normal_form(word, self.lang)
        if len(form) != len(word) or len(word) > _LONGEST_COMPOUND:
            return {}
        return {
            n: _AT_HYPHEN if form[n - 1] in HYPHENS else 2
            for n in range(2, len(form) - 1)
            if form[n - 1] in HYPHENS or form[n - 1 : n + 1].isalpha()
        }

    def wordness(self, word: str, place: int) -> float | None:
        """How far the parts before and after one of the `places` are words: up to 1 for each.

        None if the word can't be cut there. A linking letter stays with the first part, as in
        "Wartungs|plan", and so does a hyphen.
        """
        form = normal_form(word, self.lang)
        if form[place - 1] in HYPHENS:
            return _AT_HYPHEN
        first, last = _HYPHEN.split(form[:place])[-1], _HYPHEN.split(form[place:])[0]
        head = self._as_word(last)
        if not (lemma := self._lemma(form)):
            return self._as_modifier(first) + head
        # A word that the lexicon has may be no compound, and hold others by chance: "Schwan|ger".
        if head > _SHORT_PART and self._is_head_of(last, lemma):
            modifier = self._as_modifier(first)
            return modifier + head if modifier > _SHORT_PART else None
        return None

    def _as_modifier(self, part: str) -> float:
        is_long = len(part) > _SHORTEST_PART + 1
        return max(self._as_word(part), _LINKED * self._as_word(part[:-1]) * is_long)

    def _judge(self, part: str) -> float:
        """1 for a word or a compound of two, less for a short one, and 0 for anything else."""
        if len(part) < _SHORTEST_PART:
            return _SHORT_PART * (part in self.counts)
        if self._is_known(part):
            return _SHORT_PART if len(part) == _SHORTEST_PART else 1
        places = range(_SHORTEST_PART + 1, len(part) - _SHORTEST_PART)
        return any(self._as_word(part[:n]) == 1 and self._is_known(part[n:]) for n in places)

    def _is_known(self, form: str) -> bool:
        return form in self.counts or self._lemma(form) is not None

    def _is_head_of(self, part: str, lemma: str) -> bool:
        """A compound inflects like its last part."""
        own = self._lemma(part)
        return own is None or own[-2:] == lemma[-2:]

    def _look_up(self, form: str) -> str | None:
        as_noun = self.lexicon.capitalises_nouns and self.lexicon.lemma(capitalise(form, self.lang))
        return as_noun or self.lexicon.lemma(form)
