"""Telling a word's own capitals from those that its place in a sentence gave it."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from ..models.arrays import Bools
from ..models.corpus import Side, has_letter_or_digit

# Labels and headings capitalise common nouns too, so a few lower-case uses are proof enough.
_LEAST_LOWER_SHARE = 0.1


class Capitals:
    def __init__(self, side: Side) -> None:
        marks = np.array([not has_letter_or_digit(word.text) for word in side.words], bool)
        marks &= np.array([form not in (",", "-", "/") for form in side.forms], bool)
        # Whether each token starts a segment or follows a stop, colon, quote or the like.
        self.is_opening: Bools = np.roll(marks[side.tokens.rows], 1)
        self.is_opening[side.tokens.offsets[:-1][side.tokens.lengths > 0]] = True
        counts = np.bincount(side.tokens.rows[~self.is_opening], minlength=len(side.words))
        self._inside: Counter[str] = Counter()
        for word, count in zip(side.words, counts.tolist(), strict=True):
            self._inside[word.text] += count
        self._names = {word.text for word in side.words if word.tag == "PROPN"}
        self._is_tagged = any(word.tag for word in side.words)

    def choose(self, inside: Mapping[str, float], opening: Mapping[str, float]) -> str:
        """Pick among spellings that differ in case, given their counts in either position."""
        seen = Counter(inside) + Counter({t: n for t, n in opening.items() if t[0].islower()})
        if not seen:
            return self._as_if_inside(max(sorted(opening), key=opening.__getitem__))
        common = (text for text in seen if seen[text] >= _LEAST_LOWER_SHARE * seen.total())
        usual = max(sorted(seen), key=seen.__getitem__)
        # An acronym or a name like "PostScript" is not made plain by a few careless uses.
        if any(word[1:] != word[1:].lower() for word in usual.replace("-", " ").split()):
            return (
                usual
                if seen[usual] > seen.total() / 2
                else min(common, key=_capitals, default=usual)
            )
        return min(sorted(common, key=lambda text: -seen[text]), key=_capitals, default=usual)

    def _as_if_inside(self, text: str) -> str:
        first = text.replace("-", " ").split()[0]
        if text[1:] != text[1:].lower() and text.istitle() and " " in text and self._is_tagged:
            return text
        lower, upper = self._inside[first.lower()], self._inside[first]
        is_common_noun = self._is_tagged and first not in self._names and not upper
        if first.istitle() and len(first) > 1 and (lower > upper or is_common_noun):
            return first.lower() + text[len(first) :]
        return text


def _capitals(text: str) -> int:
    return sum(map(str.isupper, text))
