"""What the articles that a text has beside a noun say about its gender.

Few such words name one gender: German "dem" is masculine or neuter. So each counts against the
genders that it can't stand with.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Literal

from .grammar import grammar_of

Gender = Literal["masculine", "feminine", "neuter", ""]
GENDERS: tuple[Gender, ...] = "masculine", "feminine", "neuter"
Objections = Sequence[float]  # to each of the genders

# An article that a plural has too counts half.
_WEAK = 0.5
_REFUTED = 0.01  # the odds that one clear sign leaves a gender that it can't stand with


class GenderSigns:
    """Infers gender from the articles in a language's data file.

    Each sign gives `Objections`: a weight against each gender that it can't stand with. The caller
    sums those of a noun. The object is false for a language without such signs.
    """

    def __init__(self, lang: str) -> None:
        grammar = grammar_of(lang)
        self._signs = grammar.masculine, grammar.feminine, grammar.neuter
        self._plural = grammar.also_plural

    def __bool__(self) -> bool:
        return any(self._signs)

    def of_article(self, form: str) -> Objections:
        """Return the evidence against each gender from the word that opens a noun phrase."""
        fits, weight = (
            [form in signs for signs in self._signs],
            _WEAK if form in self._plural else 1,
        )
        return [weight if any(fits) and not is_fit else 0 for is_fit in fits]

    def odds(self, objections: Objections) -> dict[str, float]:
        """Return the odds that the summed evidence leaves each gender."""
        if not self:
            return {}
        own = {name: n for name, n, x in zip(GENDERS, objections, self._signs, strict=True) if x}
        least = min(own.values())
        odds = {name: _REFUTED ** min(own.get(name, math.inf) - least, 3) for name in GENDERS}
        masculine, feminine, _ = self._signs
        return odds | {"common": odds["masculine"] if masculine <= feminine else _REFUTED**3}


gender_signs = cache(GenderSigns)
