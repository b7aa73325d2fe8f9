"""The citation form of a noun, from all the forms in which a term has it.

Each form gives each possible lemma a probability, from the lexicon, from analogy, and from how its
ending is used. These are multiplied, since all forms have the same lemma.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping

from .choice import Case, ChoiceModel
from .endings import (
    LONGEST_ENDING,
    SHORTEST_STEM,
    Change,
    can_inflect,
    change_between,
    changed,
    differ_in_ending,
    suffixes,
)
from .frequencies import general_frequencies
from .grammar import grammar_of
from .noun_lemmas import NounLemmas
from .number import USE_TRAITS, Choice, NumberCounts, NumberModel
from .text_words import TextWords

_ANALOGY_LETTERS = 4
_LEAST_GUESS = 0.15  # less likely lemmas are not looked at
_LISTED = 8.0  # the odds for the lexicon's lemma
# A form may belong to another word than the rest, so it never rules a lemma out. Other words of the
# text that only differ in their ending are weaker witnesses still.
_STRAY, _STRAY_SIBLING = 0.02, 0.15
# A lemma that a term never has, though it has the singular, keeps at least these odds.
_UNSEEN = 0.05
# A lemma that is no known word needs this probability, and this one by the lexicon's analogies.
_SURE_GUESS, _PLAUSIBLE = 0.6, 0.25

_YES_OR_NO = ("yes",), ("no",)


def _in_context(form: str, use: int) -> list[str]:
    context = [f"as {trait}" for trait in USE_TRAITS[use]]
    return [*suffixes(form, 3), *context, *(f"{trait} -{form[-1]}" for trait in context)]


class CitationForms:
    """Chooses a noun's citation form from its forms in a text. Words are in normal form."""

    def __init__(
        self, numbers: NumberModel, noun_lemmas: NounLemmas, text_words: TextWords
    ) -> None:
        self._numbers, self._noun_lemmas = numbers, noun_lemmas
        self._text_words, self._lemmas = text_words, text_words.lemmas
        lemmas = {form: lemma for form in numbers.examples if (lemma := noun_lemmas.of(form))}
        cases: list[Case] = []
        singulars = {True: 1.0, False: 1.0}  # by whether they are their own lemma
        self._changes: defaultdict[str, Counter[Change]] = defaultdict(Counter)
        for form, lemma in lemmas.items():
            uses, change = numbers.examples[form].damped(), change_between(form, lemma)
            cases += [
                Case(_in_context(form, use), _YES_OR_NO, (n * (lemma == form), n * (lemma != form)))
                for use, n in enumerate(uses)
                if n
            ]
            singulars[lemma == form] += uses.singulars
            for suffix in suffixes(form, _ANALOGY_LETTERS)[max(len(change[0]) - 1, 0) :]:
                self._changes[suffix][change] += any(change)
        self._is_lemma = ChoiceModel(cases)
        self._inflected_share = singulars[False] / sum(singulars.values())
        self.has_lemmas = bool(text_words.lemmas.lexicon or lemmas)

    def _by_text(self, form: str) -> dict[str, float]:
        """Lemmas by analogy with the text's own nouns, in which no verb or adjective has a say."""
        chances: dict[str, float] = {}
        for suffix in suffixes(form, _ANALOGY_LETTERS):
            seen = self._changes.get(suffix, Counter())
            total = seen.total() + 1
            chances = {lemma: chance / total for lemma, chance in chances.items()}
            for change, count in seen.items():
                if len(form) - len(change[0]) >= SHORTEST_STEM:
                    lemma = changed(form, change)
                    chances[lemma] = chances.get(lemma, 0) + count / total
        return chances

    def _chance_of_itself(self, form: str, uses: NumberCounts) -> float:
        """The probability that a form with these uses is its own lemma."""
        contexts = (_in_context(form, use) for use, count in enumerate(uses) if count)
        chance = max(self._is_lemma.probabilities(context, _YES_OR_NO)[0] for context in contexts)
        if not (uses.singulars and self._noun_lemmas.of(form)):
            return chance
        # The lexicon may take a derived word for an inflected one. Its uses say otherwise.
        by_analogy = self._lemmas.by_analogy(form).get(form, 0) / _PLAUSIBLE
        plausibility = min(1 if self._lemmas.is_lemma_too(form) else by_analogy, 1 - _STRAY)
        return max(
            chance, uses.singulars / sum(uses) * plausibility * self._numbers.fit(form, uses)
        )

    def _lemma_chances(self, form: str, uses: NumberCounts) -> dict[str, float]:
        known, itself = self._noun_lemmas.of(form), self._chance_of_itself(form, uses)
        guesses = Counter(self._lemmas.by_analogy(form))
        guesses.update(self._by_text(form))
        guesses.update([known] if known else [])
        others = {lemma: n for lemma, n in guesses.items() if lemma != form and n > _LEAST_GUESS}
        total = sum(others.values()) + _STRAY
        odds = {lemma: (1 - itself) * n / total for lemma, n in others.items()} | {form: itself}
        if known:
            is_doubtful = known not in self._numbers.examples and self._lemmas.is_lemma_too(form)
            odds[known] *= 1 if is_doubtful and known != form else _LISTED
        elif paradigm := self._lemmas.paradigm(form):
            odds = {lemma: n for lemma, n in odds.items() if lemma in paradigm or lemma == form}
        total = sum(odds.values())
        return {lemma: n / total for lemma, n in odds.items()}

    def _by_siblings(
        self, forms: Mapping[str, NumberCounts], odds: dict[str, float]
    ) -> dict[str, float]:
        """Weigh the lemmas of an unlisted word by its other forms anywhere in the text."""
        form = next(iter(forms))
        stem = form[: max(len(form) - LONGEST_ENDING, SHORTEST_STEM)]
        for sibling in self._text_words.beginning_with(stem):
            if sibling not in forms and differ_in_ending(sibling, form):
                guesses = self._lemmas.by_analogy(sibling)
                if not guesses.keys().isdisjoint(odds):
                    odds = {w: n * (guesses.get(w, 0) + _STRAY_SIBLING) for w, n in odds.items()}
        return odds

    def _odds(self, forms: Mapping[str, NumberCounts]) -> dict[str, float]:
        chances = [self._lemma_chances(form, uses) for form, uses in forms.items()]
        odds = {w: 1 + _STRAY - self._text_words.classes.of(w).verb for own in chances for w in own}
        most = max(map(sum, forms.values()))
        for own, uses in zip(chances, forms.values(), strict=True):
            # A form that was seen once beside a common one may be a slip of the aligner.
            weight = math.sqrt(sum(uses) / most)
            odds = {lemma: n * (own.get(lemma, 0) + _STRAY) ** weight for lemma, n in odds.items()}
        if not any(map(self._noun_lemmas.of, forms)):
            odds = self._by_siblings(forms, odds)
        # "Muffe" is not the plural of "Muff" where it always translates a singular.
        n_singulars = sum(uses.singulars for uses in forms.values())
        unseen = max(self._inflected_share ** math.log2(1 + n_singulars), _UNSEEN)
        for lemma in odds.keys() - forms.keys():
            odds[lemma] *= math.sqrt(unseen) if lemma in self._text_words.counts else unseen
        return odds

    def choose(self, forms: Mapping[str, NumberCounts]) -> Choice:
        """Return the citation form, which the text may lack, or an attested one if in doubt.

        forms: The noun's forms with their uses, the commonest first.
        """
        if not can_inflect(usual := next(iter(forms))):
            return Choice(usual, 1.0)
        grammar = grammar_of(self._text_words.lang)
        if (
            grammar.plurals
            and not grammar.has_cases
            and forms[usual].singulars > sum(forms[usual]) / 2
        ):
            singulars = grammar.singulars(usual)
            if not any(x in forms or x == self._noun_lemmas.of(usual) for x in singulars):
                return Choice(usual, 1.0)  # without cases, any singular is the citation form
        known = set(map(self._noun_lemmas.of, forms))
        if len(known) == 1 and (only := known.pop()) and forms.get(only, NumberCounts()).singulars:
            return Choice(only, 1.0)  # the lexicon and the text agree
        odds = self._odds(forms)
        best, total = max(odds, key=odds.__getitem__), sum(odds.values())
        is_word = (
            self._text_words.is_word(best)
            or general_frequencies(self._text_words.lang).of(best) > 0
        )
        is_plausible = any(self._lemmas.by_analogy(f).get(best, 0) > _PLAUSIBLE for f in forms)
        if grammar.plurals and not grammar.has_cases:
            is_plausible = any(best in grammar.singulars(form) for form in forms)
        is_verb = self._text_words.classes.of(best).verb > 0.5
        if is_verb or not (is_word or (is_plausible and odds[best] >= _SURE_GUESS * total)):
            best = max(forms, key=odds.__getitem__)
        elif best not in self._text_words.counts and forms[usual].bare > sum(forms[usual]) / 2:
            # The lexicon takes some nouns for forms of a verb, but the text has this as a label.
            best = usual
        return Choice(best, odds[best] / total)
