"""What is known of the words of a text in one language."""

from bisect import bisect_left
from dataclasses import dataclass

from .lemmas import Lemmas
from .word_classes import WordClasses

_MOST_ALIKE = 40


@dataclass
class Lexis:
    """All words are in their normal form.

    vocabulary: Those of the text, in order.
    genders: Those that a pipeline has set.
    capital_nouns: Whether the language writes nouns with a capital.
    cases: How often each word has a capital of its own, and how often none at all.
    """

    lang: str
    vocabulary: list[str]
    lemmas: Lemmas
    classes: WordClasses
    genders: dict[str, str]
    capital_nouns: bool
    cases: dict[str, tuple[float, ...]]

    def is_word(self, form: str) -> bool:
        return form in self.cases or self.lemmas.is_known(form)

    def beginning_with(self, stem: str) -> list[str]:
        """The first few words of the text that do."""
        start = bisect_left(self.vocabulary, stem)
        return [w for w in self.vocabulary[start : start + _MOST_ALIKE] if w.startswith(stem)]
