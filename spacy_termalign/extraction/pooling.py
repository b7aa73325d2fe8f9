"""Grouping the target phrases that a term is linked to, so that inflected forms vote together."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import filterfalse

from ..lang.morphology.analyser import Analyser
from ..lang.phrases import Words
from .votes import Attestation

# With this share of a translation's votes, its negation replaces it. Fewer may be wrong links.
_LEAST_NEGATED_SHARE = 1 / 3


@dataclass
class Translation:
    """All the inflected forms of one translation.

    forms: The attestations of each form, in the order in which they were added. `pool` and
        `as_one` add those with the most votes first.
    votes, count: The votes and the occurrences of all forms together.
    """

    forms: dict[Words, list[Attestation]] = field(default_factory=dict)
    votes: float = 0.0
    count: int = 0

    @property
    def usual(self) -> Words:
        """The words of the first form, which has the attestation with the most votes."""
        return next(iter(self.forms))

    @property
    def uses(self) -> list[Attestation]:
        """The attestations of all forms."""
        return [use for uses in self.forms.values() for use in uses]

    def add(self, words: Words, use: Attestation) -> None:
        """Add an attestation to the form that has these words."""
        self.forms.setdefault(words, []).append(use)
        self.votes += use.votes
        self.count += int(use.times)


def _is_same_phrase(one: Words, other: Words, analyser: Analyser) -> bool:
    if "".join(one) == "".join(other):
        return True
    return len(one) == len(other) and all(map(analyser.same_word, one, other))


def _by_votes(uses: list[Attestation]) -> list[Attestation]:
    return sorted(uses, key=lambda use: (-use.votes, use.wording))


def as_one(uses: list[Attestation], words_of: Callable[[Attestation], Words]) -> Translation:
    """Pool wordings that are known to be forms of one phrase, without comparing them."""
    translation = Translation()
    for use in _by_votes(uses):
        translation.add(words_of(use), use)
    return translation


def pool(
    uses: list[Attestation], words_of: Callable[[Attestation], Words], analyser: Analyser
) -> list[Translation]:
    """Group a term's attestations into translations, and return these with the most votes first.

    Wordings are grouped if they differ only in spacing, or word by word only in inflection. One
    that the term also has with a negation is omitted, since it would reverse the meaning.

    uses: An attestation for each wording that the term is linked to.
    words_of: Gives the words by which a wording is compared with the others.
    analyser: That of the translations' language.
    """
    by_first_letter: defaultdict[str, list[Translation]] = defaultdict(list)
    for use in _by_votes(uses):
        words = words_of(use)
        similar = by_first_letter[words[0][0]]
        for translation in similar:
            if _is_same_phrase(words, translation.usual, analyser):
                break
        else:
            similar.append(translation := Translation())
        translation.add(words, use)
    translations = [translation for similar in by_first_letter.values() for translation in similar]
    negated = [x for x in translations if x.usual[0] in analyser.grammar.negations]

    def lacks_negation(plain: Translation) -> bool:
        """Whether it is what remains where the negation stands apart, as in "is not bound"."""
        rivals = (x for x in negated if x.votes >= _LEAST_NEGATED_SHARE * plain.votes)
        return any(_is_same_phrase(x.usual[1:], plain.usual, analyser) for x in rivals)

    kept = filterfalse(lacks_negation, translations)
    return sorted(kept, key=lambda t: (-round(t.votes, 9), t.usual))
