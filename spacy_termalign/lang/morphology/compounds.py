"""Cutting compounds into words, by a lexicon and the user's text.

Each cut of a word is scored by how surely its two parts are words. The analyser takes the best cut
for a compound's head, an aligner the best for a term, and a check any that sets a listed word free.
"""

import re
from collections.abc import Mapping
from functools import lru_cache

from ..casing import normal_form
from ..grammar import grammar_of
from ..lexicon import Lexicon
from ..phrases import HYPHENS

_HYPHEN = re.compile(f"[{''.join(HYPHENS)}]")
_AT_HYPHEN = 2.5  # better than any cut between two letters
# Nearly any shorter string is some word. Even one of this length is weak evidence.
SHORTEST_PART = 3
_SHORT_PART = 0.5
_LONG_PART = 5  # letters from which a word is a head, whatever stands before it
# What may stand between two parts, as in "Wartung|s|plan", and the score of a part that needs one.
LINKING_LETTERS, _LINKED = ("s", "n", "e"), 0.8
# Longer strings are addresses or code, and would cost the square of their length.
LONGEST_COMPOUND = 60
_CACHE_SIZE = 20_000


class Compounds:
    """Finds the parts of compounds.

    These attributes are cached functions of words in their normal form:

    word_score(part): 1 for a word or a compound, less for a short word, or else 0.
    head_start(word, is_noun): Where the lexicon word starts that a compound inflects like, or 0.

    vocabulary: How often the text has each word. These may be parts of compounds too.
    """

    def __init__(self, lexicon: Lexicon, vocabulary: Mapping[str, int]) -> None:
        self.lexicon, self.vocabulary = lexicon, vocabulary
        self.word_score = lru_cache(_CACHE_SIZE)(self._score_word)
        self.head_start = lru_cache(_CACHE_SIZE)(self._find_head)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Compounds, (self.lexicon, self.vocabulary)

    def places(self, word: str) -> dict[int, float]:
        """Return the offsets at which a word might be cut, each with its highest `score`."""
        form = normal_form(word, self.lexicon.lang)
        if len(form) != len(word) or len(word) > LONGEST_COMPOUND:
            return {}
        return {
            n: _AT_HYPHEN if form[n - 1] in HYPHENS else 2
            for n in range(2, len(form) - 1)
            if form[n - 1] in HYPHENS or form[n - 1 : n + 1].isalpha()
        }

    def score(self, word: str, place: int) -> float | None:
        """Score a cut at one of the `places`: up to 1 for each of the two parts that is a word.

        None if the word can't be cut there. A linking letter stays with the first part, as in
        "Wartungs|plan", and so does a hyphen.
        """
        form = normal_form(word, self.lexicon.lang)
        if form[place - 1] in HYPHENS:
            return _AT_HYPHEN
        first, last = _HYPHEN.split(form[:place])[-1], _HYPHEN.split(form[place:])[0]
        modifier, head = self.modifier_score(first), self.word_score(last)
        if not (lemma := self._lemma(form)):
            return modifier + head
        # A word that the lexicon has may be no compound, and hold others by chance: "Schwan|ger".
        inflects_alike = (self._lemma(last) or lemma)[-2:] == lemma[-2:]
        return modifier + head if inflects_alike and min(modifier, head) > _SHORT_PART else None

    def _lemma(self, form: str) -> str | None:
        return self.lexicon.listed(form, True) or self.lexicon.listed(form, False)

    def _is_known(self, form: str) -> bool:
        return form in self.vocabulary or self.lexicon.is_listed(form)

    def _score_word(self, part: str) -> float:
        if len(part) < SHORTEST_PART:
            return _SHORT_PART if part in self.vocabulary else 0
        if self._is_known(part):
            return _SHORT_PART if len(part) == SHORTEST_PART else 1
        places = range(SHORTEST_PART, len(part) - SHORTEST_PART)
        return any(self._is_known(part[n:]) and self.modifier_score(part[:n]) for n in places)

    def modifier_score(self, part: str) -> float:
        """Score a first part. It may have a linking letter, or lack an ending: "Brems|klotz"."""
        if (score := self.word_score(part)) or len(part) <= SHORTEST_PART:
            return score
        full = (part + ending for ending in ("e", *grammar_of(self.lexicon.lang).infinitives))
        if any(word in (self._lemma(word), self.lexicon.listed(word, False)) for word in full):
            return _LINKED
        return _LINKED * self.word_score(part[:-1]) if part.endswith(LINKING_LETTERS) else 0

    def _find_head(self, word: str, is_noun: bool) -> int:
        if is_noun and not self.lexicon.capitalises_nouns:  # the lexicon then has one spelling
            return self.head_start(word, False)

        best, start = 0.0, 0
        for n in range(2, min(len(word), LONGEST_COMPOUND) - SHORTEST_PART + 1):
            if (self.lexicon.listed(word[n:], is_noun) or " ")[0] == word[n]:
                score = self.modifier_score(word[:n]) + self.word_score(word[n:])
                if score > best and (score > 1 + _SHORT_PART / 2 or len(word) - n >= _LONG_PART):
                    best, start = score, n
            if best > 1 + _SHORT_PART:  # both parts are words
                break
        return start
