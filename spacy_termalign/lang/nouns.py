"""The citation form of a noun, from all the forms in which a term has it.

The translated side shows where a noun is singular, and where it is a subject or a label, which is
where most languages use the citation form. From such examples we learn what each ending says, and
weigh that with the lexicon, which knows one lemma for each form and often gives that of a verb.
"""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Mapping, Set
from typing import NamedTuple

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
from .lexis import Lexis
from .word_classes import WordClass

_TRAINING_WORDS = 4000
_CONTEXT_LETTERS = 4
_LEAST_ENDINGS = 3
_LEAST_GUESS = 0.15  # less likely lemmas are not looked at
_VERB = 0.8  # from this probability, a lemma is taken for a verb
# A lemma that a text never has, although it has the noun in the singular, keeps at least these odds.
_UNSEEN = 0.05
_MOST_DOUBLINGS = 6  # of the odds that a word does not inflect, one for each use in the same form
# The odds for the lemma that the lexicon gives, and for one that is a known word.
_LISTED, _IS_WORD = 8.0, 3.0
_USUAL_SHARE = 0.4  # of inflected heads, those whose lemma is a head too
_FITS = 0.5  # how well the ending of a label must fit, for it to be a citation form
# A form may belong to another word than the rest, so it never rules a lemma out.
_STRAY = 0.02
# Other words of the text that only differ in their ending are weaker witnesses.
_STRAY_SIBLING, _MOST_SIBLINGS = 0.15, 40
# A lemma that neither the lexicon nor the text has needs this probability, and this one by the
# lexicon alone.
_SURE_GUESS, _PLAUSIBLE = 0.6, 0.25
# Among attested forms: what a use in the wrong number counts, and the odds for a form that
# is another one with an ending added.
_OTHER_NUMBER, _HAS_SUFFIX = 0.05, 0.35
_FIT_POWER = 3
_ENDING_USES = 3  # what its ending says of a form counts as much as so many uses of its own


class Uses(NamedTuple):
    """How often a form translates a singular or a plural.

    A `cited` term is a subject or a label. It is `bare` if its translation is a label too.
    A `modifier` is the first part of a compound, which says nothing of number.
    """

    bare: float = 0.0
    cited: float = 0.0
    singular: float = 0.0
    cited_plural: float = 0.0
    plural: float = 0.0
    modifier: float = 0.0

    def plus(self, other: "Uses") -> "Uses":
        return Uses(*(a + b for a, b in zip(self, other, strict=True)))

    def in_number(self, *, plural: bool) -> tuple[float, float]:
        """Those that are cited, and the others."""
        return (
            (self.cited_plural, self.plural) if plural else (self.bare + self.cited, self.singular)
        )

    @property
    def singulars(self) -> float:
        return self.bare + self.cited + self.singular

    @property
    def plural_share(self) -> float:
        plurals = self.cited_plural + self.plural
        return plurals / (plurals + self.singulars)

    def cited_share(self, *, plural: bool) -> float:
        cited, other = self.in_number(plural=plural)
        return cited / (cited + other)

    def as_plurals(self) -> "Uses":
        cited = self.bare + self.cited + self.cited_plural
        return Uses(cited_plural=cited, plural=self.singular + self.plural + self.modifier)


class Choice(NamedTuple):
    """A form, and the probability that it is the one to show."""

    form: str
    confidence: float


# The traits of each of the `Uses`.
_USES = (
    ("singular", "cited", "cited singular", "bare"),
    ("singular", "cited", "cited singular"),
    ("singular",),
    ("plural", "cited"),
    ("plural",),
    ("modifier",),
)
_YES_OR_NO = ("yes",), ("no",)
_CONTEXTS = [[f"as {trait}" for trait in traits] for traits in _USES]


def _as_noun(chances: WordClass) -> float:
    """Nouns and adjectives are easily taken for each other."""
    return chances.noun + chances.adjective / 2 + _STRAY


def _in_context(form: str, context: list[str]) -> list[str]:
    return [*suffixes(form, 3), *context, *(f"{trait} -{form[-1]}" for trait in context)]


def _weighed(uses: Uses) -> list[float]:
    """Frequent words would otherwise teach their own ways, and not those of their endings."""
    return [count * math.log2(1 + sum(uses)) / sum(uses) for count in uses]


class Nouns:
    """All words are in their normal form.

    examples: Heads of noun phrases with their uses.
    labels: Those that are the whole of a label in the singular, but for adjectives.
    """

    def __init__(
        self,
        examples: Mapping[str, Uses],
        labels: Set[str],
        lexis: Lexis,
    ) -> None:
        lemmas = lexis.lemmas
        self._lemmas, self._classes, self._vocabulary = lemmas, lexis.classes, lexis.vocabulary
        forms = sorted(examples, key=lambda form: (-sum(examples[form]), form))[:_TRAINING_WORDS]
        self._use = ChoiceModel(
            [Case(self._ending(f), _USES, _weighed(examples[f])) for f in forms]
        )
        # How citation forms are used, or all forms where the lexicon can't tell them.
        usual = [examples[f] for f in forms if lemmas.known(f) in (f, None)]
        usual = usual if len(usual) > _LEAST_ENDINGS else list(examples.values())
        self._examples = examples
        self._expected: dict[str, Uses] = {}
        self._usual = Uses(*(sum(uses[k] for uses in usual) + 0.5 for k in range(len(_USES))))
        self._labels: defaultdict[str, list[str]] = defaultdict(list)
        for form in forms:
            if (form in labels and self._is_sound_label(form)) or self._is_stem(form):
                self._labels[lemmas.known(form) or form].append(form)
        cases = [
            Case(
                _in_context(form, context),
                _YES_OR_NO,
                (n * (lemma == form), n * (lemma != form)),
            )
            for form in forms
            if (lemma := self.known_lemma(form))
            for context, n in zip(_CONTEXTS, _weighed(examples[form]), strict=True)
            if n
        ]
        self._found: defaultdict[Change, Counter[bool]] = defaultdict(Counter)
        self._changes: defaultdict[str, Counter[Change]] = defaultdict(Counter)
        for form in forms:
            change = change_between(form, self.known_lemma(form) or form)
            self._found[change][changed(form, change) in self._examples] += 1
            for suffix in suffixes(form, _CONTEXT_LETTERS)[max(len(change[0]) - 1, 0) :]:
                self._changes[suffix][change] += any(change)
        as_lemma, inflected = (
            sum(c.weights[k] for c in cases if "as singular" in c.features) for k in (0, 1)
        )
        self._inflected_share = (inflected + 1) / (as_lemma + inflected + 2)
        self._is_lemma, self.has_lemmas = ChoiceModel(cases), bool(lemmas.lexicon) or bool(cases)

    def _is_sound_label(self, label: str) -> bool:
        """Whether a label is more to be trusted than the lexicon. One alone may be a slip."""
        lemma, count = self._lemmas.known(label), self._examples[label].bare
        if not lemma or self._examples.get(lemma, Uses()).singulars >= count:
            return False
        is_confirmed = (
            count > 1 or self._lemmas.is_lemma_too(label) or self._classes.of(lemma).verb > _VERB
        )
        return is_confirmed and self._fit(label, Uses(), plural=False) > _FITS

    def _is_stem(self, form: str) -> bool:
        """Whether the text adds several endings to a singular, and never has its supposed lemma."""
        lemma = self._lemmas.known(form)
        if not lemma or len(form) < len(lemma) + 2 or self._is_in_text(lemma):
            return False
        longer = [
            w for w in self._beginning_with(form)[1:] if self._lemmas.known(w) in (lemma, form)
        ]
        return bool(self._examples[form].singulars) and len(longer) >= _LEAST_ENDINGS

    def _ending(self, form: str) -> list[str]:
        lemma = self._lemmas.known(form)
        return ["", *suffixes(form, 3), ">".join(change_between(form, lemma)) if lemma else "?"]

    def known_lemma(self, form: str) -> str | None:
        """The lexicon's lemma, unless that is a verb's, like "formatować" for "formatowania".

        The text's labels overrule it: it has "düğme" (button) as a form of "düğ" (to knot).
        """
        lemma = self._lemmas.known(form)
        labels = [
            label for label in self._labels.get(lemma or "", ()) if form.startswith(label[:-1])
        ]
        if labels:
            return min(labels, key=lambda label: (not form.startswith(label), len(label)))
        if lemma is None or lemma == form:
            return lemma
        return None if self._classes.of(lemma).verb > _VERB else lemma

    def _by_text(self, form: str) -> dict[str, float]:
        """Lemmas by analogy with the text's own nouns, in which no verb or adjective has a say."""
        chances: dict[str, float] = {}
        for suffix in suffixes(form, _CONTEXT_LETTERS):
            seen = self._changes.get(suffix, Counter())
            total = seen.total() + 1
            chances = {lemma: chance / total for lemma, chance in chances.items()}
            for change, count in seen.items():
                if len(form) - len(change[0]) >= SHORTEST_STEM:
                    lemma = changed(form, change)
                    chances[lemma] = chances.get(lemma, 0) + count / total
        return chances

    def expected_uses(self, form: str) -> Uses:
        """The probability of each kind of use, by the form's ending."""
        if form not in self._expected:
            self._expected[form] = Uses(*self._use.probabilities(self._ending(form), _USES))
        return self._expected[form]

    def plural_chance(self, forms: Mapping[str, Uses]) -> float:
        """Whether the forms look like plurals, whatever they translate."""
        weighed = [(self.expected_uses(f).plural_share, sum(uses)) for f, uses in forms.items()]
        return sum(chance * n for chance, n in weighed) / sum(n for _, n in weighed)

    def lemma_chance(self, form: str, uses: Uses) -> float:
        """Whether a form that is so used is its own lemma, by its ending alone."""
        chances = [
            self._is_lemma.probabilities(_in_context(form, context), _YES_OR_NO)[0] if n else 0
            for context, n in zip(_CONTEXTS, uses, strict=True)
        ]
        return max(chances)

    def _trust(self, form: str, lemma: str) -> float:
        """The odds for the lexicon's lemma, by how often such lemmas are heads in the text.

        Those of a true inflection often are. Those of a derived word seldom are.
        """
        if lemma in self._examples:
            return _LISTED
        if lemma != form and self._lemmas.is_lemma_too(form):
            return 1
        found = self._found[change_between(form, lemma)]
        share = (found[True] + _USUAL_SHARE) / max(found.total() + (form not in self._examples), 1)
        return _LISTED * min(share / _USUAL_SHARE, 1) ** 2

    def _lemma_chances(self, form: str, uses: Uses) -> dict[str, float]:
        known, itself = self.known_lemma(form), self.lemma_chance(form, uses)
        guesses = Counter(self._lemmas.by_analogy(form))
        if known and uses.singulars:
            # The lexicon may take a derived word for an inflected one. Its uses say otherwise.
            plausibility = 1 if self._lemmas.is_lemma_too(form) else guesses[form] / _PLAUSIBLE
            own = uses.singulars / sum(uses) * min(plausibility, 1 - _STRAY)
            itself = max(itself, own * self._fit(form, uses, plural=False) ** _FIT_POWER)
        if not self._lemmas.listed(form) and guesses:  # the lexicon has seen more endings than we
            itself = (2 * itself + guesses[form]) / 3
        guesses.update(self._by_text(form))
        if known:
            guesses[known] += 1
        others = {
            lemma: n * _as_noun(self._classes.of(lemma))
            for lemma, n in guesses.items()
            if lemma != form and n > _LEAST_GUESS
        }
        total = sum(others.values()) + _STRAY
        odds = {lemma: (1 - itself) * n / total for lemma, n in others.items()} | {form: itself}
        if known:
            # The lexicon has "цветов" as a form of "цветок", but this text is about "цвет".
            rivals = [w for w in others if w in self._examples and not self._is_in_text(known)]
            for lemma in (known, *rivals):
                odds[lemma] *= self._trust(form, lemma) * (_IS_WORD if lemma in rivals else 1)
        elif paradigm := self._lemmas.paradigm(form):
            odds = {lemma: n for lemma, n in odds.items() if lemma in paradigm or lemma == form}
        total = sum(odds.values())
        return {lemma: n / total for lemma, n in odds.items()}

    def _beginning_with(self, stem: str) -> list[str]:
        """Words of the text."""
        start = bisect_left(self._vocabulary, stem)
        return [w for w in self._vocabulary[start : start + _MOST_SIBLINGS] if w.startswith(stem)]

    def _siblings(self, form: str) -> list[str]:
        near = self._beginning_with(form[: max(len(form) - LONGEST_ENDING, SHORTEST_STEM)])
        return [word for word in near if differ_in_ending(word, form)]

    def _is_in_text(self, form: str) -> bool:
        place = bisect_left(self._vocabulary, form)
        return form in self._vocabulary[place : place + 1]

    def _is_word(self, form: str) -> bool:
        is_common = general_frequencies(self._lemmas.lang).of(form) > 0
        return is_common or self._is_in_text(form) or self._lemmas.is_known(form)

    def lemma(self, forms: Mapping[str, Uses]) -> Choice:
        """The citation form, which the text may lack. If that is a mere guess, an attested one."""
        usual = max(forms, key=lambda form: sum(forms[form]))
        if not can_inflect(usual):
            return Choice(usual, 1.0)
        if not self.has_lemmas:
            return self.attested(forms, plural=False)
        known = {self.known_lemma(form) for form in forms}
        if len(known) == 1 and (only := known.pop()) and forms.get(only, Uses()).singulars:
            return Choice(only, 1.0)  # the lexicon and the text agree
        chances = [self._lemma_chances(form, uses) for form, uses in forms.items()]
        odds = {lemma: 1.0 for own in chances for lemma in own}
        for own, uses in zip(chances, forms.values(), strict=True):
            # A form that was seen once beside a common one may be a slip of the aligner.
            weight = math.sqrt(sum(uses) / sum(forms[usual]))
            odds = {lemma: n * (own.get(lemma, 0) + _STRAY) ** weight for lemma, n in odds.items()}
        if not any(map(self.known_lemma, forms)):
            for sibling in self._siblings(usual):
                guesses = self._lemmas.by_analogy(sibling)
                if sibling not in forms and not guesses.keys().isdisjoint(odds):
                    odds = {w: n * (guesses.get(w, 0) + _STRAY_SIBLING) for w, n in odds.items()}
            odds = {
                w: n * _IS_WORD ** (w not in forms and self._is_word(w)) for w, n in odds.items()
            }
        # "Muffe" is not the plural of "Muff" where it always translates a singular.
        n_singulars = sum(uses.singulars for uses in forms.values())
        unseen = max(self._inflected_share ** math.log2(1 + n_singulars), _UNSEEN)
        odds = {
            w: n * (1 if w in forms else unseen ** (1 - self._is_in_text(w) / 2))
            for w, n in odds.items()
        }
        odds = {w: n * (1 + _STRAY - self._classes.of(w).verb) for w, n in odds.items()}
        if len(forms) == 1 and not self._lemmas.known(usual):  # "меню" never changes
            odds[usual] *= 2 ** min(max(n_singulars - 2, 0), _MOST_DOUBLINGS)
        best = max(odds, key=odds.__getitem__)
        confidence = odds[best] / sum(odds.values())
        is_plausible = any(self._lemmas.by_analogy(f).get(best, 0) > _PLAUSIBLE for f in forms)
        if self._is_word(best) or (confidence >= _SURE_GUESS and is_plausible):
            return Choice(best, confidence)
        kept = max(forms, key=odds.__getitem__)
        return Choice(kept, odds[kept] / sum(odds.values()))

    def _fit(self, form: str, uses: Uses, *, plural: bool) -> float:
        """From 0 to 1, how nearly a form is a subject or label as often as citation forms are."""
        cited, other = uses.in_number(plural=plural)
        expected = _ENDING_USES * self.expected_uses(form).cited_share(plural=plural)
        share = (cited + expected) / (cited + other + _ENDING_USES)
        # Only a lack counts: code is often a label too, and is no better for it.
        return min(share / self._usual.cited_share(plural=plural), 1)

    def attested(self, forms: Mapping[str, Uses], *, plural: bool) -> Choice:
        """The form that is most like a subject or label in this number."""
        fits = {form: self._fit(form, uses, plural=plural) for form, uses in forms.items()}

        def odds(form: str) -> float:
            uses = forms[form]
            own = sum(uses.in_number(plural=plural)) + _OTHER_NUMBER * sum(uses)
            has_suffix = not plural and any(form != f and form.startswith(f) for f in forms)
            return own * own / sum(uses) * fits[form] ** _FIT_POWER * _HAS_SUFFIX**has_suffix

        best = max(forms, key=odds)
        return Choice(best, (1 + 2 * fits[best]) / 3 if can_inflect(best) else 1.0)
