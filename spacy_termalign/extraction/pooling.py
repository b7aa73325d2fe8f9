"""Pooling the wordings of a term into its translations."""

from collections import defaultdict
from dataclasses import dataclass, field

from ..lang.endings import differ_in_ending
from ..lang.lemmas import Lemmas
from ..lang.lexis import Lexis
from ..lang.phrases import Words, words_of
from ..lang.word_classes import WordClasses
from .votes import Use

_LIKELY_LEMMA = 0.2
# What a vote for an adjective or a verb counts: "bibliography" is not "библиографический".
_NO_NOUN = 0.3
_COPIED = 0.6  # one for the term itself beside other translations, since it may only be quoted
_FIRST_PART = 0.6  # and one for the first part of a compound, like "Hebe" in "Hebebühne"


@dataclass
class Translation:
    """All the inflected forms of one translation."""

    forms: dict[Words, list[Use]] = field(default_factory=dict)
    votes: float = 0.0
    count: int = 0

    @property
    def usual(self) -> Words:
        """The form of the use with the most votes."""
        return next(iter(self.forms))

    @property
    def uses(self) -> list[Use]:
        return [use for uses in self.forms.values() for use in uses]

    def add(self, words: Words, use: Use) -> None:
        self.forms.setdefault(words, []).append(use)
        self.votes += use.votes * _FIRST_PART**use.wording.is_first_part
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


def as_one(uses: list[Use], lang: str) -> Translation:
    """Wordings that are known to be forms of one phrase."""
    translation = Translation()
    for use in _by_votes(uses):
        translation.add(words_of(use.wording.text, lang), use)
    return translation


def _by_votes(uses: list[Use]) -> list[Use]:
    return sorted(uses, key=lambda use: (-use.votes, use.wording))


def _group_forms(uses: list[Use], lemmas: Lemmas) -> list[Translation]:
    by_start: defaultdict[str, list[Translation]] = defaultdict(list)
    for use in _by_votes(uses):
        words = words_of(use.wording.text, lemmas.lang)
        similar = by_start[words[0][0]]
        for translation in similar:
            if _is_same_phrase(words, translation.usual, lemmas):
                break
        else:
            similar.append(translation := Translation())
        translation.add(words, use)
    return [translation for similar in by_start.values() for translation in similar]


def _ranked(translations: list[Translation]) -> list[Translation]:
    return sorted(translations, key=lambda t: (-round(t.votes, 9), t.usual))


def _as_noun(translation: Translation, classes: WordClasses) -> float:
    """The share of its votes that are for a wording with a noun in it.

    What translates a noun that stands alone is one too, even if it looks like an adjective.
    """
    total = 0.0
    for words, uses in translation.forms.items():
        for use in uses:
            alone = 1 - use.by_number.modifier / use.votes
            total += use.votes * max(c.noun + alone * c.adjective for c in map(classes.of, words))
    return total / sum(use.votes for use in translation.uses)


def pool(term: str, uses: list[Use], lexis: Lexis) -> list[Translation]:
    """A term's translations, best first."""
    translations = _group_forms(uses, lexis.lemmas)
    for translation in translations if lexis.classes.is_learnt else ():
        translation.votes *= min(_NO_NOUN + 2 * _as_noun(translation, lexis.classes), 1)
    for translation in translations if len(translations) > 1 else ():
        translation.votes *= _COPIED ** (translation.usual == words_of(term, lexis.lang))
    return _ranked(translations)
