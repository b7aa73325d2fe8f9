"""The ending that an adjective takes before or after a noun in its citation form.

No lexicon that we have gives a noun's gender. The text does: by the noun's own endings, by the
articles that stand before it, and by the endings of its adjectives in any case. Phrases that stand
in their citation form teach which ending follows from those.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, permutations
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from ..resources import DATA
from .choice import Case, ChoiceModel
from .codes import base_language
from .endings import (
    SHORTEST_STEM,
    Change,
    can_inflect,
    change_between,
    changed,
    differ_in_ending,
    suffixes,
)
from .grammar import grammar_of
from .number import Choice, NumberCounts
from .text_words import TextWords

_TRAINING_PHRASES = 2000
_ADJECTIVE = 0.3  # from this probability, a word can show how adjectives change
_MOST_SIBLINGS, _LONGEST_ENDING = 40, 5
# Nouns that share so many last letters have one gender, as compounds of one head do.
_FAMILY_LETTERS = 5
# An ending is put on an adjective that the lexicon lacks if so many in the text show that change.
_LEAST_ANALOGIES = 2
_LISTED_CASES = 10  # that each listed sign stands for
# The odds for a form that the term has beside the citation form, and for each use with nothing
# before it.
_ATTESTED, _ATTESTED_BARE = 10.0, 30.0


class AgreementExample(NamedTuple):
    """A noun that translates a singular.

    before: The function word before its phrase, "" for none, or None for any other word.
    """

    lemma: str
    form: str
    adjective: str | None
    before: str | None


def _family(lemma: str) -> str:
    return lemma[-_FAMILY_LETTERS:]


def _clues(sighting: AgreementExample) -> list[str]:
    ending = ">".join(change_between(sighting.form, sighting.lemma))
    clues = [f"after {sighting.before}"] if sighting.before else []
    if sighting.adjective:
        clues += [f"with {suffix} {ending}" for suffix in suffixes(sighting.adjective, 2)]
    return clues


def _listed_rules(lang: str) -> list[tuple[list[str], list[str]]]:
    """The endings and the signs on each line of the language's file in data/agreement."""
    path = DATA / "agreement" / f"{base_language(lang)}.txt"
    lines = path.read_text("utf8").splitlines() if path.exists() else []
    rules = (line.partition(":") for line in lines if not line.startswith("#"))
    return [(endings.split(), signs.split()) for endings, _, signs in rules]


def _as_cases(rules: list[tuple[list[str], list[str]]]) -> list[Case]:
    """Turn the listed rules into training cases, as if the text had shown them."""
    endings = sorted({ending for own, signs in rules if signs for ending in own})
    return [
        Case(
            ["", f"after {sign}" if sign[0].islower() else sign],
            [suffixes(ending, 2) for ending in endings],
            [_LISTED_CASES * (ending in own) for ending in endings],
        )
        for own, signs in rules
        for sign in signs
    ]


def _attested_changes(adjectives: Iterable[str]) -> tuple[dict[str, list[str]], list[Change]]:
    """The adjectives that differ from each in their ending, and the changes that recur.

    A change includes the last letter of the stem, so that it only fits the same kind of word.
    """
    by_stem, siblings = defaultdict(list), defaultdict(list)
    for adjective in adjectives:
        by_stem[adjective[: SHORTEST_STEM + 1]].append(adjective)
    changes: Counter[Change] = Counter()
    for words in by_stem.values():
        for one, other in permutations(words[:_MOST_SIBLINGS], 2):
            if _are_siblings(one, other):
                old, new = change_between(one, other)
                last = one.removesuffix(old)[-1:]
                siblings[one].append(other)
                changes[last + old, last + new] += 1
    return siblings, [change for change, n in changes.items() if n >= _LEAST_ANALOGIES]


def _are_siblings(one: str, other: str) -> bool:
    """Whether two words may be forms of one adjective.

    The longer the stem, the longer an ending may be: "pneimatisk|ajiem".
    """
    old, new = change_between(one, other)
    ending = max(len(old), len(new))
    return differ_in_ending(one, other) or ending <= min(len(one) - len(old) - 2, _LONGEST_ENDING)


class Agreement:
    """Predicts the form in which an adjective agrees with a noun. Words are in normal form."""

    def __init__(self, sightings: Mapping[AgreementExample, float], text_words: TextWords) -> None:
        self._lemmas, self._classes, genders = (
            text_words.lemmas,
            text_words.classes,
            text_words.genders,
        )
        classes = text_words.classes.of_all(text_words.vocabulary)
        adjectives = compress(text_words.vocabulary, classes[:, 1] > _ADJECTIVE)
        self._siblings, self._changes = _attested_changes(adjectives)
        self._plain_changes = {(old[1:], new[1:]) for old, new in self._changes}
        self._clues: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._genders = {s.lemma: genders[s.form] for s in sightings if s.form in genders}
        for sighting in sightings:
            self._clues[_family(sighting.lemma)].update(_clues(sighting))
        examples = [s for s in sightings if s.adjective and s.form == s.lemma]
        # German "das aktuelle Dokument" says little of the bare "aktuelles Dokument".
        grammar, self._is_attested = grammar_of(text_words.lang), text_words.is_attested
        self._is_caseless = bool(grammar.word_order) and not grammar.has_cases
        rules = _listed_rules(text_words.lang)
        self._endings = {ending: bool(signs) for own, signs in rules for ending in own}
        self._plural_endings = tuple(x for own, signs in rules if "Plur" in signs for x in own)
        self._articles_matter = any(sign[0].islower() for _, signs in rules for sign in signs)
        examples = [s for s in examples if s.before == "" or not self._articles_matter]
        examples = [s for s in examples if self._may_be_cited(s.adjective or "")]
        examples.sort(key=lambda s: (s.before != "", -sightings[s]))
        del examples[_TRAINING_PHRASES:]
        self._forms: dict[str, list[str]] = {}
        self._model = ChoiceModel(
            _as_cases(rules) + [self._case(s, sightings[s]) for s in examples]
        )

    def _may_be_cited(self, form: str) -> bool:
        """Whether an adjective may have this form beside a noun in its citation form."""
        ending = max(filter(form.endswith, self._endings), key=len, default="")
        if self._endings and self._lemmas.listed(form, is_noun=False) == form:
            return not self._articles_matter  # German "leer" only looks as if it had an ending
        return not self._endings or self._endings.get(ending, False)

    def _case(self, sighting: AgreementExample, count: float) -> Case:
        features = self._features(sighting.lemma, left_out=_clues(sighting))
        weight = math.log2(1 + count)
        if sighting.before != "":
            features += ["not bare", f"before {sighting.before}"]
        forms = self._forms_of(sighting.adjective or "")
        weights = [weight * (form == sighting.adjective) for form in forms]
        return Case(features, self._traits(forms, sighting.adjective or ""), weights)

    def _features(self, lemma: str, left_out: Sequence[str] = ()) -> list[str]:
        clues = self._clues.get(_family(lemma), Counter()) - Counter(left_out)
        declension = sorted({f"has -{form[-2:]}" for form in self._lemmas.paradigm(lemma)})
        return ["", self._genders.get(lemma, "?"), *suffixes(lemma, 6), *declension, *clues]

    def _traits(self, forms: Iterable[str], adjective: str) -> list[list[str]]:
        """Return the traits by which the `ChoiceModel` knows each form of an adjective."""
        lemma = self._lemmas.listed(adjective, is_noun=False) or self._lemmas.likeliest(adjective)
        return [[*suffixes(form, 2), *["lemma"] * (form == lemma)] for form in forms]

    def _may_become(self, adjective: str, form: str) -> bool:
        """Whether `form` may be the same adjective in another gender, number or case.

        A longer ending may be a superlative's, unless the text's own adjectives have it.
        """
        old, new = change_between(adjective, form)
        is_usual = len(new) <= max(len(old), 1) or (old, new) in self._plain_changes
        return is_usual and _are_siblings(adjective, form)

    def _forms_of(self, adjective: str) -> list[str]:
        """The forms that it may take: by the lexicon, by the text, and by analogy."""
        if adjective in self._forms:
            return self._forms[adjective]
        forms = [adjective]
        if lemma := self._lemmas.listed(adjective, is_noun=False):
            paradigm = self._lemmas.paradigm(adjective, is_noun=False)
            tried = [f for f in paradigm if f != lemma and self._may_become(adjective, f)]
            is_participle = self._classes.of(lemma).verb > 0.5
            if lemma.startswith(adjective[:SHORTEST_STEM]) and not is_participle:
                tried.append(lemma)
            # Of two with the same ending, the less alike is a comparative or another word.
            for form in sorted(tried, key=lambda form: Levenshtein.distance(form, adjective)):
                if form == lemma or not any(other[-2:] == form[-2:] for other in forms):
                    forms.append(form)
        for sibling in self._siblings.get(adjective, ()):
            if not lemma or self._lemmas.listed(sibling, is_noun=False) in (lemma, None):
                forms.append(sibling)
        # Few lexicons have all forms of a word.
        fitting = (change for change in self._changes if adjective.endswith(change[0]))
        guesses = [changed(adjective, c) for c in fitting if len(c[0]) > 1 or len(c[1]) <= 2]
        own = self._lemmas.likeliest(adjective) or adjective
        if not lemma and len(own) <= len(adjective):  # a longer one would be a verb's
            guesses.append(own)
        endings = {form[-2:] for form in forms}
        forms += [x for x in guesses if x[-2:] not in endings and own in self._lemmas.by_analogy(x)]
        self._forms[adjective] = list(dict.fromkeys(forms))
        return self._forms[adjective]

    def plural(self, adjective: str) -> str:
        """The form beside a plural without an article, where the language's file gives it."""
        forms = (form for form in self._forms_of(adjective) if adjective.startswith(form))
        return next((form for form in forms if form.endswith(self._plural_endings)), adjective)

    def form(self, adjective: str, lemma: str, attested: Mapping[str, NumberCounts]) -> Choice:
        """Choose the form of an adjective that agrees with a noun's citation form, `lemma`.

        attested: The forms of the adjective that the term has beside this very lemma.
        """
        if not can_inflect(adjective):
            return Choice(adjective, 1.0)
        singulars = [form for form, uses in attested.items() if uses.singulars]
        if singulars and self._is_caseless:
            return Choice(max(singulars, key=lambda form: attested[form].singulars), 1.0)
        endings = {form[-2:] for form in attested}
        others = [form for form in self._forms_of(adjective) if form[-2:] not in endings]
        if not self._endings:  # nothing else would keep a guess from being no word
            others = list(filter(self._is_attested, others))
        if not (forms := list(filter(self._may_be_cited, (*others, *attested)))):
            return Choice(adjective, 0.0)
        # The right ending may be one for which no form is known, and then none of these is sure.
        lacking = [
            x
            for x, is_cited in self._endings.items()
            if is_cited and not any(f.endswith(x) for f in forms)
        ]
        traits = [*self._traits(forms, adjective), *(suffixes(x, 2) for x in lacking)]
        chances = self._model.probabilities(self._features(lemma), traits)
        odds, of_lacking = (
            dict(zip(forms, chances, strict=False)),
            max(chances[len(forms) :], default=0),
        )
        for form in attested.keys() & odds.keys():
            uses = attested[form]
            elsewhere = 0 if self._articles_matter else min(uses.singulars, 1)
            odds[form] *= 1 + _ATTESTED * elsewhere + _ATTESTED_BARE * uses.bare
        best = max(odds, key=lambda form: (odds[form], form == adjective))
        return Choice(best, odds[best] / (sum(odds.values()) + of_lacking * (best != adjective)))
