"""A noun's gender, where the articles and adjectives that the text has beside it leave no doubt.

Few such words name one gender: German "dem" is masculine or neuter. So each counts against the
genders that it can't stand with, and a gender is known once all others are ruled out.
"""

from collections.abc import Sequence
from functools import cache
from typing import Literal

from .grammar import grammar_of

Gender = Literal["masculine", "feminine", "neuter", ""]
GENDERS: tuple[Gender, ...] = "masculine", "feminine", "neuter"
Objections = Sequence[float]  # to each of the genders

# A sign that a plural has too, or that may belong to another noun, must be seen twice.
_WEAK = 0.5
_STRAY_SHARE = 0.1  # of the objections to another gender, that may speak against the right one


class GenderSigns:
    """Infers gender from the articles and adjective endings in a language's data file.

    Each sign gives `Objections`: a weight against each gender that it can't stand with. The caller
    sums those of a noun. The object is false for a language without such signs.
    """

    def __init__(self, lang: str) -> None:
        grammar = grammar_of(lang)
        self._signs = grammar.masculine, grammar.feminine, grammar.neuter
        self._plural, self._exempt = grammar.also_plural, grammar.hides_gender
        self._endings = tuple({x[1:] for signs in self._signs for x in signs if x[0] == "-"})

    def __bool__(self) -> bool:
        return any(self._signs)

    def _objections(self, sign: str, weight: float) -> Objections:
        fits = [sign in signs for signs in self._signs]
        return [weight * (any(fits) and not is_fit) for is_fit in fits]

    def of_article(self, form: str) -> Objections:
        """Return the evidence against each gender from the word that opens a noun phrase."""
        return self._objections(form, _WEAK if form in self._plural else 1)

    def of_adjective(self, form: str, *, is_own: bool) -> Objections:
        """Return the evidence against each gender from an adjective's ending.

        is_own: Whether the adjective surely belongs to the noun.
        """
        ending = max(filter(form.endswith, self._endings), key=len, default="")
        return self._objections(f"-{ending}", 1 if is_own else _WEAK)

    def trusts_article_before(self, form: str) -> bool:
        """Return whether an article before this word shows the noun's true gender."""
        return not form.startswith(self._exempt)

    def gender(self, objections: Objections) -> Gender:
        """Return the one gender that the summed evidence does not rule out, or else ""."""
        own = zip(objections, GENDERS, self._signs, strict=True)
        (least, gender), (next_least, _), *_ = sorted((n, name) for n, name, signs in own if signs)
        return gender if next_least >= 1 and least <= _STRAY_SHARE * next_least else ""


gender_signs = cache(GenderSigns)
