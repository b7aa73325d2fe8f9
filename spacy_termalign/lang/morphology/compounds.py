"""Cutting compounds into words, by a lexicon and the user's text.

Each cut of a word is scored by how surely its two parts are words. An aligner takes the best cut for
a term, and a check asks whether any cut sets a listed word free.
"""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

import regex

from ..casing import normal_form, without_accents
from ..clitics import hosts
from ..phrases import HYPHENS
from .analyser import Analyser

_HYPHEN = re.compile(f"[{''.join(HYPHENS)}]")
_KATAKANA = regex.compile(r"[\p{Katakana}ー]+")
_AT_HYPHEN = 2.5  # better than any cut between two letters
# Nearly any shorter string is some word. Even one of this length is weak evidence.
_SHORTEST_PART = 3
_SHORT_PART = 0.5
# What may stand between two parts, as in "Wartung|s|plan", and the score of a part that needs one.
_LINKING_LETTERS, _LINKED = ("s", "n", "e"), 0.8
# Longer strings are addresses or code, and would cost the square of their length.
_LONGEST_COMPOUND = 60
_CACHE_SIZE = 100_000


class Compounds:
    """Finds the parts of compounds.

    `place_in(word, listed)` returns where a word has a listed one, in any inflection, or None. Both
    are in their normal form.

    vocabulary: How often the text has each word. These may be parts of compounds too.
    """

    def __init__(self, analyser: Analyser, vocabulary: Mapping[str, int]) -> None:
        self.analyser, self.vocabulary = analyser, vocabulary
        self._as_word = lru_cache(_CACHE_SIZE)(self._score_word)
        self.place_in = lru_cache(_CACHE_SIZE)(self._find_place)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Compounds, (self.analyser, self.vocabulary)

    def places(self, word: str) -> dict[int, float]:
        """Return the offsets at which a word might be cut, each with its highest `score`."""
        form = normal_form(word, self.analyser.lang)
        if len(form) != len(word) or len(word) > _LONGEST_COMPOUND:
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
        form = normal_form(word, self.analyser.lang)
        if form[place - 1] in HYPHENS:
            return _AT_HYPHEN
        first, last = _HYPHEN.split(form[:place])[-1], _HYPHEN.split(form[place:])[0]
        modifier, head = self._as_modifier(first), self._as_word(last)
        if not (lemma := self._lemma(form)):
            return modifier + head
        # A word that the lexicon has may be no compound, and hold others by chance: "Schwan|ger".
        inflects_alike = (self._lemma(last) or lemma)[-2:] == lemma[-2:]
        return modifier + head if inflects_alike and min(modifier, head) > _SHORT_PART else None

    def _lemma(self, form: str) -> str | None:
        return self.analyser.listed(form, True) or self.analyser.listed(form, False)

    def _is_known(self, form: str) -> bool:
        return form in self.vocabulary or self.analyser.is_listed(form)

    def _score_word(self, part: str) -> float:
        """Return 1 for a word or a compound, less for a short word, or else 0."""
        if len(part) < _SHORTEST_PART:
            return _SHORT_PART if part in self.vocabulary else 0
        if self._is_known(part):
            return _SHORT_PART if len(part) == _SHORTEST_PART else 1
        places = range(_SHORTEST_PART, len(part) - _SHORTEST_PART)
        return any(self._is_known(part[n:]) and self._as_modifier(part[:n]) for n in places)

    def _as_modifier(self, part: str) -> float:
        """Score a first part. It may have a linking letter, or lack an ending: "Brems|klotz"."""
        if (score := self._as_word(part)) or len(part) <= _SHORTEST_PART:
            return score
        full = (part + ending for ending in ("e", *self.analyser.grammar.infinitives))
        if any(word in (self._lemma(word), self.analyser.listed(word, False)) for word in full):
            return _LINKED
        return _LINKED * self._as_word(part[:-1]) if part.endswith(_LINKING_LETTERS) else 0

    def _may_precede(self, word: str, start: int) -> bool:
        """Whether a word may be cut before `start`. A preposition is a mere prefix: "Vor|lage"."""
        first = word[:start]
        if len(first) < _SHORTEST_PART and first.isascii():
            return False
        is_prefix = start <= _SHORTEST_PART and first in self.analyser.grammar.adpositions
        return bool(self._as_modifier(first)) and not (is_prefix and self.analyser.is_listed(word))

    def _ends(self, word: str, start: int, listed: str) -> Iterator[int]:
        """Yield where the listed word may end, if it starts here and only whole words follow."""
        if start and self.analyser.same_word(word[start:], listed):
            yield len(word)
        stems = listed, listed[:-1] if len(listed) > _SHORTEST_PART + 1 else listed
        whole = start + len(listed)  # first, since "Download|bildschirm" has no "Downloa"
        for end in (whole, whole + 1, whole + 2, whole - 1):
            part, rest = word[start:end], word[end:]
            if self._as_word(rest) and (len(rest) >= _SHORTEST_PART or not rest.isascii()):
                is_linked = part[:-1] == listed and part.endswith(_LINKING_LETTERS)
                if part in stems or is_linked or self.analyser.same_word(part, listed):
                    yield end

    def _place_in_loanwords(self, word: str, listed: str) -> tuple[int, int] | None:
        """Find a word in a run of katakana, in which Japanese joins loanwords.

        A known word is not cut: "プロファイル" (profile) holds no "ファイル" (file).
        """
        is_known, start = self.analyser.zipf, word.find(listed)
        if start < 0 or is_known(word):
            return None
        end = start + len(listed)
        rests = [rest for rest in (word[:start], word[end:]) if rest]
        is_cut_well = all(
            len(rest) > 1 and rest[0] not in "ーッンャュョァィゥェォ" for rest in rests
        )
        longer = (word[a:b] for a in range(start + 1) for b in range(end, len(word) + 1))
        is_held = any(is_known(part) for part in longer if len(part) > len(listed) + 1)
        return (start, end) if is_cut_well and not is_held else None

    def _find_place(self, word: str, listed: str) -> tuple[int, int] | None:
        analyser = self.analyser
        for host in hosts(word, analyser.lang):
            if analyser.same_word(host, listed):
                return len(word) - len(host) if word.endswith(host) else 0, len(word)
        if _KATAKANA.fullmatch(listed):
            return self._place_in_loanwords(word, listed)
        # Where compounds are rare, a known word holds another by chance: "sup|port".
        is_simple = not analyser.grammar.joins_words and analyser.is_listed(word)
        if is_simple or len(word) > _LONGEST_COMPOUND:
            return None
        opening = without_accents(listed[:2])
        for start in range(len(word) - len(listed) + 2):
            if without_accents(word[start : start + 2]) == opening:
                for end in self._ends(word, start, listed):
                    if not start or self._may_precede(word, start):
                        return start, end
        return None
