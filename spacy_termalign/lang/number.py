"""What an ending says about a noun's number and case, learnt from the other side of the text.

The analysed side shows where a noun is singular, and where it is a subject or a label, which is
where most languages use the citation form.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from .choice import Case, ChoiceModel
from .endings import can_inflect, change_between, suffixes
from .lemmas import Lemmas

_ENDING_USES = 3  # what its ending says of a form counts as much as so many uses of its own
_FIT_POWER = 3
_FEW_WORDS = 3
_OTHER_NUMBER = 0.05  # among attested forms, what a use in the wrong number counts


class NumberCounts(NamedTuple):
    """How often a form translates a singular or a plural.

    A `cited` term is a subject or a label. It is `bare` if its translation is a label too.
    A `modifier` is the first part of a compound or in an oblique case, and says nothing of number.
    """

    bare: float = 0.0
    cited: float = 0.0
    singular: float = 0.0
    cited_plural: float = 0.0
    plural: float = 0.0
    modifier: float = 0.0

    def plus(self, other: "NumberCounts") -> "NumberCounts":
        """Return the sum of both counts, field by field."""
        return NumberCounts(*(a + b for a, b in zip(self, other, strict=True)))

    def in_number(self, *, plural: bool) -> tuple[float, float]:
        """Return the cited uses and the other uses in the singular or the plural."""
        return (
            (self.cited_plural, self.plural) if plural else (self.bare + self.cited, self.singular)
        )

    @property
    def singulars(self) -> float:
        """The number of uses that translate a singular."""
        return self.bare + self.cited + self.singular

    @property
    def plural_share(self) -> float:
        plurals = self.cited_plural + self.plural
        return plurals / (plurals + self.singulars)

    def cited_share(self, *, plural: bool) -> float:
        cited, other = self.in_number(plural=plural)
        return cited / (cited + other)

    def damped(self) -> "NumberCounts":
        """Scale the counts to a logarithmic total, so that no frequent word dominates training."""
        return NumberCounts(*(count * math.log2(1 + sum(self)) / sum(self) for count in self))

    def as_plurals(self) -> "NumberCounts":
        cited = self.bare + self.cited + self.cited_plural
        return NumberCounts(cited_plural=cited, plural=self.singular + self.plural + self.modifier)


class Choice(NamedTuple):
    """A form, and the probability that it is the one to show."""

    form: str
    confidence: float


# The traits of each of the `NumberCounts`.
USE_TRAITS = (
    ("singular", "cited", "cited singular", "bare"),
    ("singular", "cited", "cited singular"),
    ("singular",),
    ("plural", "cited"),
    ("plural",),
    ("modifier",),
)


class NumberModel:
    """Predicts from a noun's ending how it is used. All words are in their normal form.

    examples: Heads of noun phrases with their uses.
    """

    def __init__(self, examples: Mapping[str, NumberCounts], lemmas: Lemmas) -> None:
        self.examples, self._lemmas = examples, lemmas
        cases = [Case(self._ending(f), USE_TRAITS, uses.damped()) for f, uses in examples.items()]
        self._model = ChoiceModel(cases)
        self._expected: dict[str, NumberCounts] = {}
        # How citation forms are used, or all forms where the lexicon can't tell them.
        usual = [uses for form, uses in examples.items() if lemmas.known(form) in (form, None)]
        usual = usual if len(usual) > _FEW_WORDS else list(examples.values())
        self._usual = NumberCounts(*map(sum, zip([0.5] * len(USE_TRAITS), *usual, strict=True)))

    def _ending(self, form: str) -> list[str]:
        lemma = self._lemmas.known(form)
        return ["", *suffixes(form, 3), ">".join(change_between(form, lemma)) if lemma else "?"]

    def _expected_uses(self, form: str) -> NumberCounts:
        """The probability of each kind of use, by the form's ending."""
        if form not in self._expected:
            self._expected[form] = NumberCounts(
                *self._model.probabilities(self._ending(form), USE_TRAITS)
            )
        return self._expected[form]

    def plural_chance(self, *forms: str) -> float:
        """Return the mean probability that the forms are plurals, by their endings alone."""
        return sum(self._expected_uses(form).plural_share for form in forms) / len(forms)

    def mean_plural_chance(self, forms: Mapping[str, NumberCounts]) -> float:
        chances = (self.plural_chance(form) * sum(uses) for form, uses in forms.items())
        return sum(chances) / sum(map(sum, forms.values()))

    def fit(self, form: str, uses: NumberCounts, *, plural: bool = False) -> float:
        """Score from 0 to 1 whether a form is a subject or label as often as citation forms are."""
        cited, other = uses.in_number(plural=plural)
        expected = _ENDING_USES * self._expected_uses(form).cited_share(plural=plural)
        share = (cited + expected) / (cited + other + _ENDING_USES)
        # Only a lack counts: code is often a label too, and is no better for it.
        return min(share / self._usual.cited_share(plural=plural), 1) ** _FIT_POWER

    def best_attested(self, forms: Mapping[str, NumberCounts], *, plural: bool) -> Choice:
        """The form that is most like a subject or label in this number."""
        fits = {form: self.fit(form, uses, plural=plural) for form, uses in forms.items()}

        def odds(form: str) -> float:
            uses = forms[form]
            own = sum(uses.in_number(plural=plural)) + _OTHER_NUMBER * sum(uses)
            return own * own / sum(uses) * fits[form]

        best = max(forms, key=odds)
        return Choice(best, (1 + fits[best]) / 2 if can_inflect(best) else 1.0)
