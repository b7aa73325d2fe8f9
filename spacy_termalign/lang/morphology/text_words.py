"""The words of one text: the analyser's priors, joined with what the text shows."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...numeric.arrays import Doubles
from ..frequencies import general_frequencies
from .analyser import Analyser, Pos, PosProbabilities

# The share of a noun's lemma probability that a pipeline's lemma gets, with and without a lexicon.
_PIPELINE_SHARE, _PIPELINE_SHARE_ALONE = 0.5, 0.9


@dataclass
class TextWords:
    """The vocabulary of one side of a text, in normal form.

    capital_nouns: Whether the language writes nouns with a capital.
    rows: For each word, its row in the two arrays.
    counts: How often the text has each word.
    spellings: How often each spelling of a word stands where its letter case is its own.
    tagged_lemmas: The lemmas that a pipeline has given to nouns.
    posteriors: The parts of speech of each word, given the text.
    """

    analyser: Analyser
    capital_nouns: bool
    rows: Mapping[str, int]
    counts: Doubles
    spellings: Mapping[str, float]
    tagged_lemmas: Mapping[str, str]
    posteriors: Doubles

    def __contains__(self, word: str) -> bool:
        return word in self.rows

    def count(self, word: str) -> float:
        return self.counts.item(self.rows[word]) if word in self.rows else 0

    @property
    def lang(self) -> str:
        return self.analyser.lang

    def pos(self, word: str) -> PosProbabilities:
        """Return a word's parts of speech. One that the text lacks has only its prior."""
        if (row := self.rows.get(word)) is None:
            return self.analyser.pos(word)
        return PosProbabilities(*self.posteriors[row].tolist())

    def lemmas_as(self, word: str, pos: Pos) -> dict[str, float]:
        """Return the probability of each lemma, given the part of speech."""
        found = self.analyser.lemmas_as(word, pos)
        if pos != "NOUN" or not (tagged := self.tagged_lemmas.get(word)):
            return found
        share = _PIPELINE_SHARE if self.analyser.lexicon else _PIPELINE_SHARE_ALONE
        mixed = {lemma: (1 - share) * p for lemma, p in found.items()}
        return mixed | {tagged: share + mixed.get(tagged, 0)}

    def is_attested(self, word: str) -> bool:
        """Return whether the text, the lexicon or the frequency list has this very form."""
        is_listed = word in self.rows or self.analyser.lexicon.is_listed(word)
        return is_listed or general_frequencies(self.lang).of(word) > 0
