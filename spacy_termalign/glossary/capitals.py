"""Telling a word's own capitals from those that its place in a sentence gave it."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from ..models.arrays import Bools
from ..models.corpus import Side, has_letter_or_digit
from ..models.shards import totals

# Labels and headings capitalise common nouns too, so a few lower-case uses are proof enough.
_LEAST_LOWER_SHARE = 0.1


def openings(side: Side) -> Bools:
    """Whether each token starts a segment or follows a stop, colon, quote or the like."""
    marks = [not has_letter_or_digit(form) and form not in (",", "-", "/") for form in side.forms]
    return np.asarray(np.roll(np.array(marks, bool)[side.tokens.rows], 1) | side.is_first)


class Capitals:
    def __init__(self, side: Side) -> None:
        self.is_opening = openings(side)
        counts = totals(side.tokens.rows[~self.is_opening], len(side.words))
        self._inside: Counter[str] = Counter()
        for word, count in zip(side.words, counts.tolist(), strict=True):
            self._inside[word.text] += count
        self._names = {word.text for word in side.words if word.tag == "PROPN"}
        self._is_tagged = any(word.tag for word in side.words)

    def choose(
        self, inside: Mapping[str, float], opening: Mapping[str, float], *, upper: bool = False
    ) -> str:
        """Pick among spellings that differ in case, given their counts in either position.

        upper: Prefer a capital, as for a loanword in German, where "branch" is only code.
        """
        seen = {t: n + (opening[t] if t[0].islower() else 0) for t, n in sorted(inside.items())}
        total = sum(seen.values())
        if not total:
            return self._as_if_inside(max(seen, key=opening.__getitem__))
        if len(seen) == 1:
            return next(iter(seen))
        usual = max(seen, key=seen.__getitem__)
        # An acronym or a name like "PostScript" is not made plain by a few careless uses.
        has_inner_capital = any(w[1:] != w[1:].lower() for w in usual.replace("-", " ").split())
        if has_inner_capital and seen[usual] > total / 2:
            return usual
        common = (text for text in seen if seen[text] >= _LEAST_LOWER_SHARE * total)

        def fault(text: str) -> tuple[bool, int, float]:
            return upper and text.rpartition(" ")[2][0].islower(), _capitals(text), -seen[text]

        return min(common, key=fault, default=usual)

    def _as_if_inside(self, text: str) -> str:
        first = text.replace("-", " ").partition(" ")[0]
        if text[1:] != text[1:].lower() and text.istitle() and " " in text and self._is_tagged:
            return text
        lower, upper = self._inside[first.lower()], self._inside[first]
        is_common_noun = self._is_tagged and first not in self._names and not upper
        if first.istitle() and len(first) > 1 and (lower > upper or is_common_noun):
            return first.lower() + text[len(first) :]
        return text


def _capitals(text: str) -> int:
    return sum(map(str.isupper, text))
