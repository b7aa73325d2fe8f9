"""The lexicon's lemmas, as far as they hold for the nouns of one text.

The lexicon has one lemma for each form, whatever its part of speech, and some of its lists trace a
derived word to its root: Polish "formatowania" (of formatting) to the verb "formatować", and
Turkish "düğme" (button) to "düğ" (to knot).
"""

from collections import defaultdict

from .number import NumberModel
from .text_words import TextWords

_VERB = 0.8  # from this probability, a lemma is taken for a verb
# A stem is so many letters longer than its supposed lemma, and takes so many endings.
_DERIVING_LETTERS, _LEAST_ENDINGS = 2, 3


class NounLemmas:
    """Corrects the lexicon's lemmas for the nouns of a text. Words are in normal form."""

    def __init__(self, numbers: NumberModel, text_words: TextWords) -> None:
        self._numbers, self._text_words, self._lemmas = numbers, text_words, text_words.lemmas
        # For a lemma of the lexicon, the nouns that the text shows to be words of their own.
        self._derived: defaultdict[str, list[str]] = defaultdict(list)
        for form in numbers.examples:
            lemma = self._lemmas.known(form)
            if lemma and self._is_stem(form, lemma):
                self._derived[lemma].append(form)

    def _is_verb(self, lemma: str) -> bool:
        return self._text_words.classes.of(lemma).verb > _VERB

    def _is_stem(self, form: str, lemma: str) -> bool:
        """Whether the text adds several endings to a singular, and never has its supposed lemma."""
        if len(form) < len(lemma) + _DERIVING_LETTERS or lemma in self._text_words.counts:
            return False
        longer = self._text_words.beginning_with(form)[1:]
        n_endings = sum(self._lemmas.known(word) in (lemma, form) for word in longer)
        return bool(self._numbers.examples[form].singulars) and n_endings >= _LEAST_ENDINGS

    def of(self, form: str) -> str | None:
        """Return a noun's lemma, or None if the lexicon lacks it or traces it to a verb."""
        if (lemma := self._lemmas.known(form)) is None:
            return None
        if nouns := [noun for noun in self._derived.get(lemma, ()) if form.startswith(noun[:-1])]:
            return min(nouns, key=lambda noun: (not form.startswith(noun), len(noun)))
        return None if lemma != form and self._is_verb(lemma) else lemma
