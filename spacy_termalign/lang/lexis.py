"""What is known of the words of a text in one language."""

from dataclasses import dataclass

from .lemmas import Lemmas
from .word_classes import WordClasses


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
        return form in self.cases or self.lemmas.known(form) is not None
