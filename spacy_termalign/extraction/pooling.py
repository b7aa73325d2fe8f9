"""Pooling the wordings of a term into its translations."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from ..lang.endings import differ_in_ending
from ..lang.lemmas import Lemmas
from ..lang.phrases import Words
from .votes import Attestation

_LIKELY_LEMMA = 0.2


@dataclass
class Translation:
    """All the inflected forms of one translation, the one with the most votes first."""

    forms: dict[Words, list[Attestation]] = field(default_factory=dict)
    votes: float = 0.0
    count: int = 0

    @property
    def usual(self) -> Words:
        """The words of the form with the most votes."""
        return next(iter(self.forms))

    @property
    def uses(self) -> list[Attestation]:
        return [use for uses in self.forms.values() for use in uses]

    def add(self, words: Words, use: Attestation) -> None:
        self.forms.setdefault(words, []).append(use)
        self.votes += use.votes
        self.count += int(use.times)


def _possible_lemmas(form: str, lemmas: Lemmas) -> set[str]:
    if known := lemmas.known(form):
        return {form, known}
    return {form, *(w for w, chance in lemmas.by_analogy(form).items() if chance > _LIKELY_LEMMA)}


def are_forms_of_one(one: str, other: str, lemmas: Lemmas) -> bool:
    if one == other or differ_in_ending(one, other):
        return True
    is_near = one[0] == other[0]  # which saves most look-ups
    return is_near and not _possible_lemmas(one, lemmas).isdisjoint(_possible_lemmas(other, lemmas))


def _is_same_phrase(one: Words, other: Words, lemmas: Lemmas) -> bool:
    if "".join(one) == "".join(other):
        return True
    pairs = zip(one, other, strict=False)
    return len(one) == len(other) and all(are_forms_of_one(a, b, lemmas) for a, b in pairs)


def _by_votes(uses: list[Attestation]) -> list[Attestation]:
    return sorted(uses, key=lambda use: (-use.votes, use.wording))


def as_one(uses: list[Attestation], words_of: Callable[[Attestation], Words]) -> Translation:
    """Pool wordings that are known to be forms of one phrase, without comparing them."""
    translation = Translation()
    for use in _by_votes(uses):
        translation.add(words_of(use), use)
    return translation


def pool(
    uses: list[Attestation], words_of: Callable[[Attestation], Words], lemmas: Lemmas
) -> list[Translation]:
    """A term's translations, the one with the most votes first.

    words_of: Gives the words by which a wording is compared with the others.
    """
    by_start: defaultdict[str, list[Translation]] = defaultdict(list)
    for use in _by_votes(uses):
        words = words_of(use)
        similar = by_start[words[0][0]]
        for translation in similar:
            if _is_same_phrase(words, translation.usual, lemmas):
                break
        else:
            similar.append(translation := Translation())
        translation.add(words, use)
    translations = (translation for similar in by_start.values() for translation in similar)
    return sorted(translations, key=lambda t: (-round(t.votes, 9), t.usual))
