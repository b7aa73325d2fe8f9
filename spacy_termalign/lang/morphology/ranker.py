"""The dictionary forms that a noun phrase may have, with their probabilities.

One model finds the head, which takes its lemma. A second says which of the other words agree with
it, and whether the head keeps a marker that its dependent calls for, as in Turkish "dosya adı". A
third gives the form of each agreeing word for the head's gender. All other words stay as they are.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from ..casing import has_inner_capital
from ..endings import can_inflect, change_between
from ..phrases import Phrase, Words
from .analyser import Analyser, PosProbabilities
from .model import Option, bucket, suffixes

_LEAST = 0.03  # less likely heads, lemmas, genders and forms are not followed up
_LONGEST_PHRASE = 8  # words
_LONGEST_ENDING = 2  # letters by which an agreeing form may differ from its lemma
_CACHE_SIZE = 4_000


class Citation(NamedTuple):
    """One way to cite a phrase: its words' forms, the index of its head, and that one's gender."""

    forms: Words
    head: int
    gender: str


def _shape(phrase: Phrase, n: int) -> str:
    word = phrase.words[n]
    if not word.isalpha() or (has_inner_capital(word) and not phrase.text.isupper()):
        return "symbol"
    return "lower" if word.islower() else "capital" if n else "first capital"


def _likely(probabilities: Mapping[str, float]) -> list[tuple[str, float]]:
    return [(key, p) for key, p in probabilities.items() if key and p > _LEAST]


class Ranker:
    """Ranks the dictionary forms of noun phrases in one language.

    pos: Gives a word's parts of speech. By default it is the analyser's, which ignores the text.
    """

    def __init__(
        self, analyser: Analyser, pos: Callable[[str], PosProbabilities] | None = None
    ) -> None:
        self.analyser, self._pos = analyser, pos or analyser.pos
        self._order = analyser.grammar.word_order
        self._forms = lru_cache(_CACHE_SIZE)(self._form_probabilities)
        self._features = lru_cache(_CACHE_SIZE)(self._describe_word)

    def _describe_word(self, form: str, shape: str, is_hyphenated: bool) -> list[str]:
        pos = self._pos(form)
        features = [f"{name} {bucket(p)}" for name, p in zip(pos._fields, pos, strict=True)]
        features += shape, "hyphen" if is_hyphenated else "no hyphen"
        features.append("lemma" if self.analyser.known(form, True) == form else "no lemma")
        return features + suffixes(form, 3)

    def _describe(self, phrase: Phrase) -> list[list[str]]:
        """Return the features of each word that don't depend on which is the head."""
        words = enumerate(phrase.forms)
        return [
            self._features(form, _shape(phrase, n), phrase.is_hyphenated(n)) for n, form in words
        ]

    def head_options(self, phrase: Phrase) -> dict[int, Option]:
        words, options = self._describe(phrase), dict[int, Option]()
        pos = list(map(self._pos, phrase.forms))
        for n, own in enumerate(words):
            place = "first" if n == 0 else "last" if n == len(words) - 1 else "inner"
            before, after = pos[:n], pos[n + 1 :]
            around = [
                place,
                f"noun before {bucket(max((x.noun for x in before), default=0))}",
                f"noun after {bucket(max((x.noun for x in after), default=0))}",
                f"function word before {bucket(max((x.other for x in before), default=0))}",
            ]
            options[n] = [
                ("", own),
                (f"{place} {self._order}", own),
                (f"around {self._order}", around),
                (f"previous {self._order}", words[n - 1] if before else ()),
                (f"next {self._order}", words[n + 1] if after else ()),
            ]
        return options

    def role_options(self, phrase: Phrase, head: int) -> list[dict[bool, Option]]:
        """For each word, whether it agrees with the head or, for that, keeps a marker."""
        words, options = self._describe(phrase), list[dict[bool, Option]]()
        ending = phrase.forms[head][-2:]
        for n, (own, form) in enumerate(zip(words, phrase.forms, strict=True)):
            place = f"{'head' if n == head else 'before' if n < head else 'after'} {self._order}"
            between = list(map(self._pos, phrase.forms[min(n, head) + 1 : max(n, head)]))
            relation = [
                "",
                f"function word between {bucket(max((x.other for x in between), default=0))}",
                f"noun between {bucket(max((x.noun for x in between), default=0))}",
                "same ending" if form[-1] == ending[-1] else "other ending",
                f"endings:{form[-2:]} {ending}",
                f"endings:{form[-2:]} {ending[-1]}",
            ]
            option = [
                (place, own + relation),
                ("head" if n == head else "dependent", own + relation),
                (f"{place}, head", words[head]),
                (f"{place}, previous", words[n - 1] if n else ["none"]),
                (f"{place}, next", words[n + 1] if n + 1 < len(words) else ["none"]),
            ]
            options.append({False: [], True: option})
        return options

    def form_options(self, model: str, word: str, context: Words) -> Mapping[str, Option]:
        """Describe the forms that a word may take, by the model "agreement" or "marker".

        context: The head's gender, its lemma's last letter, and whether it changed.
        """
        analyser, (gender, letter, change) = self.analyser, context
        candidates = [word, *analyser.weights.edited(model, word)]
        lemma = analyser.known(word, model == "marker") or word
        for form in (lemma, *analyser.paradigm(lemma, model == "marker")):
            if max(map(len, change_between(lemma, form))) <= _LONGEST_ENDING:
                candidates.append(form)
        features = [change, f"gender:{gender}", *suffixes(word, 3, f"{gender}")]
        options = analyser.form_options(word, candidates, False, features)
        for form, option in options.items():
            option.append(("rhyme" if form[-1:] == letter else "no rhyme", ["", self._order]))
            if lemma != word:
                option.append(("from lemma:{}>{}".format(*change_between(lemma, form)), features))
        return options

    def _form_probabilities(self, model: str, word: str, context: Words) -> dict[str, float]:
        if not can_inflect(word):
            return {word: 1.0}
        return self.analyser.weights.probabilities(model, self.form_options(model, word, context))

    def _heads(self, phrase: Phrase) -> Iterator[tuple[int, float, list[float]]]:
        """Yield each likely head, its probability, and each word's by the model of roles."""
        if len(phrase.words) == 1:
            yield 0, 1.0, [0.0]
            return
        probabilities = self.analyser.weights.probabilities
        for head, p in probabilities("head", self.head_options(phrase)).items():
            if p > _LEAST:
                roles = self.role_options(phrase, head)
                yield head, p, [probabilities("role", options)[True] for options in roles]

    def _lemmas_and_genders(
        self,
        forms: Words,
        head: int,
        agreeing: Sequence[int],
        lemmas: Mapping[str, float],
        gender_odds: Mapping[str, float],
    ) -> dict[tuple[str, str], float]:
        """Return the probability of each lemma and gender, given the articles and adjectives.

        These may favour one lemma over another: Polish "nowa lista" is no form of "list".
        """
        joint, likely = {}, _likely(lemmas)
        for lemma, p_lemma in likely:
            prior = self.analyser.genders(lemma)
            signs = agreement_signs(forms, head, lemma, agreeing)
            posterior = self.analyser.genders(lemma, tuple(signs)) if signs else prior
            # The signs' likelihood ratio is greatest for the gender that they point to.
            fit = 1 / max(posterior[gender] / p for gender, p in prior.items())
            for gender, p in posterior.items():
                joint[lemma, gender] = p_lemma * fit * p * gender_odds.get(gender, 1)
        scale = sum(p for _, p in likely) / sum(joint.values()) if joint else 0
        return {key: scale * p for key, p in joint.items()}

    def citations(
        self,
        phrase: Phrase,
        lemmas: Callable[[str], Mapping[str, float]],
        gender_odds: Mapping[str, float],
    ) -> dict[Citation, float]:
        """Return the likely ways to cite a noun phrase, with their probabilities.

        lemmas: Gives the lemmas of a word that is the head.
        gender_odds: What the text says for each gender.
        """
        found, forms = defaultdict[Citation, float](float), phrase.forms
        for head, p_head, roles in self._heads(phrase) if len(forms) <= _LONGEST_PHRASE else ():
            if forms[head] in self.analyser.grammar.plural_only:
                roles = [0.0] * len(roles)  # only agreement with a singular was learnt
            agreeing = [n for n, p in enumerate(roles) if p > 0.5 and n != head]
            joint = self._lemmas_and_genders(
                forms, head, agreeing, lemmas(forms[head]), gender_odds
            )
            for (lemma, gender), p_lemma in joint.items():
                if p_lemma > _LEAST:
                    context = agreement_context(forms[head], lemma, gender)
                    choices = []
                    for n, (form, p_role) in enumerate(zip(forms, roles, strict=True)):
                        own = {lemma if n == head else form: 1 - p_role}
                        model = "marker" if n == head else "agreement"
                        for x, p in (
                            self._forms(model, form, context).items() if p_role > _LEAST else ()
                        ):
                            own[x] = own.get(x, 0) + p_role * p
                        choices.append(_likely(own))
                    for chosen in product(*choices):
                        words, shares = zip(*chosen, strict=True)
                        p = p_head * p_lemma * math.prod(shares)
                        found[Citation(words, head, gender)] += p
        return found


def agreement_signs(forms: Words, head: int, lemma: str, agreeing: Sequence[int]) -> list[str]:
    """Return the features by which the words that agree with a head show its gender."""
    edit = "{}>{}".format(*change_between(forms[head], lemma))
    signs = [sign for n in agreeing[:1] for sign in suffixes(forms[n], 3, "with")]
    return signs + [f"{sign} {edit}" for sign in signs[:2]]


def agreement_context(head: str, lemma: str, gender: str) -> Words:
    return gender, lemma[-1], "head stays" if head == lemma else "head changes"
