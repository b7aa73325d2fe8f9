"""What is known of the words of a text in one language."""

from bisect import bisect_left
from dataclasses import dataclass

from .frequencies import general_frequencies
from .lemmas import Lemmas
from .word_classes import WordClasses

_MOST_ALIKE = 40


@dataclass
class TextWords:
    """The vocabulary of one side of a text, with its lemmas and classes, in normal form.

    vocabulary: Those of the text, in order.
    genders: Those that a pipeline has set.
    capital_nouns: Whether the language writes nouns with a capital.
    counts: How often the text has each word.
    spellings: How often each spelling of a word stands where its letter case is its own.
    """

    lang: str
    vocabulary: list[str]
    lemmas: Lemmas
    classes: WordClasses
    genders: dict[str, str]
    capital_nouns: bool
    counts: dict[str, float]
    spellings: dict[str, float]

    def is_word(self, form: str) -> bool:
        """Return whether the text has the form, or a lemma is known for it or its last part."""
        return form in self.counts or self.lemmas.is_known(form)

    def is_attested(self, form: str) -> bool:
        """Return whether the text, the lexicon or the frequency list has this very form."""
        return form in self.counts or bool(
            self.lemmas.listed(form) or general_frequencies(self.lang).of(form)
        )

    def beginning_with(self, stem: str) -> list[str]:
        """The text's words that start with the stem, in alphabetical order and up to a limit."""
        start = bisect_left(self.vocabulary, stem)
        return [w for w in self.vocabulary[start : start + _MOST_ALIKE] if w.startswith(stem)]
