"""The dictionary forms of verbs and adjectives. None is written that is not known to be a word."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cached_property

from .endings import LONGEST_ENDING, Change, change_between, changed, suffixes
from .grammar import changes_of, grammar_of
from .phrases import Phrase
from .text_words import TextWords

GAP = " … "  # between a verb and its particle, in a form that the text has
# An adjective that is in no list changes like so many that end alike, and this share of them.
_LEAST_ANALOGIES, _REGULAR = 3, 0.7


class VerbForms:
    """Puts verbs and adjectives into their dictionary form. Words are in normal form."""

    def __init__(self, text_words: TextWords) -> None:
        self._text_words, self._lemmas, self._grammar = (
            text_words,
            text_words.lemmas,
            grammar_of(text_words.lang),
        )

    def _is_infinitive(self, word: str) -> bool:
        return word.endswith(self._grammar.infinitives) or not self._grammar.infinitives

    def infinitive(self, form: str) -> str:
        """Return a verb's infinitive by the lexicon or the text ("rebaser" for "rebasé")."""
        lemma = self._lemmas.listed(form, is_noun=False)
        if self._grammar.prefixes and lemma not in self._text_words.counts:
            return form  # without its vowels, one spelling is a form of many words
        if (
            self._grammar.infinitives
            and self._is_infinitive(form)
            and self._lemmas.lexicon.forms(form, form[:-2])
        ):
            return form  # "schalten" is also a past form of "schelten"
        if lemma and self._is_infinitive(lemma) and (lemma != form or self._grammar.infinitives):
            return lemma
        if lemma and lemma != form:
            return lemma  # a noun that stands for the verb
        stems = (form[: len(form) - n] for n in range(min(LONGEST_ENDING + 1, len(form) - 2)))
        for guess in (stem + ending for stem in stems for ending in self._grammar.infinitives):
            if guess in self._text_words.counts:
                listed = self._lemmas.listed(guess, is_noun=False)
                if not listed or (
                    listed == guess and self._text_words.classes.of(guess).verb > 0.5
                ):
                    return guess
        return form

    def of_verb(self, text: str) -> Phrase:
        """Return a phrase with its verb in the infinitive: "mettre à jour" for "mis à jour"."""
        text, _, particle = text.partition(GAP)
        phrase = Phrase.of(text, self._text_words.lang)
        chances = [self._text_words.classes.of(form).verb for form in phrase.forms]
        number = len(chances) - 1 if " " not in text else chances.index(max(chances))
        verb = self.infinitive(phrase.forms[number])
        if particle and self._text_words.is_word(particle + verb):
            return Phrase.of(particle + verb, phrase.lang)
        return phrase.inflected({number: verb})

    def _adjective_lemma(self, form: str) -> str | None:
        """Return the lexicon's lemma, or None for a participle, whose lemma is a verb."""
        lemma = self._lemmas.listed(form, is_noun=False)
        if not (lemma and self._grammar.infinitives and self._is_infinitive(lemma)):
            return lemma
        is_participle = form.endswith(self._grammar.participles) or len(lemma) > len(form)
        return None if is_participle or self._text_words.classes.of(lemma).verb > 0.5 else lemma

    @cached_property
    def _changes(self) -> Mapping[str, Counter[Change]]:
        """For each ending, how the text's adjectives with it become their lemmas."""
        changes: defaultdict[str, Counter[Change]] = defaultdict(Counter)
        text_words = self._text_words
        for form, chances in zip(
            text_words.vocabulary, text_words.classes.of_all(text_words.vocabulary), strict=True
        ):
            if chances[1] > 0.5 and (lemma := self._adjective_lemma(form)):
                change = change_between(form, lemma)
                for suffix in suffixes(form, LONGEST_ENDING)[max(len(change[0]) - 1, 0) :]:
                    changes[suffix][change] += 1
        return dict(changes)

    def _plain_adjective(self, form: str) -> str:
        if self._grammar.prefixes:
            return form
        # The lexicon may have "manuelle" as a word of its own.
        for plain in changes_of(form, tuple(x[::-1] for x in self._grammar.adjective_forms)):
            if (
                plain in self._text_words.counts
                and self._text_words.classes.of(plain).adjective > 0.5
            ):
                form = plain
        if lemma := self._adjective_lemma(form):
            # A lemma that starts otherwise is another word: Czech "neplatný" is not "platný".
            return lemma if lemma[:2] == form[:2] else form
        verb = self._lemmas.listed(form, is_noun=False)
        for suffix in reversed(suffixes(form, LONGEST_ENDING)):
            changes = self._changes.get(suffix, Counter())
            for change, count in changes.most_common():
                guess = changed(form, change)
                is_form = verb and self._lemmas.listed(guess, is_noun=False) == verb != guess
                is_regular = count >= max(_REGULAR * changes.total(), _LEAST_ANALOGIES)
                is_regular |= guess in self._lemmas.by_analogy(form)
                if is_form or (not verb and (is_regular or guess in self._text_words.counts)):
                    return guess
        return form

    def of_adjective(self, text: str) -> Phrase:
        """Return an adjective, negated or not, in its base form. "En suspens" stays as it is."""
        phrase = Phrase.of(text, self._text_words.lang)
        ends_in_noun = (
            self._text_words.capital_nouns and phrase.words[1:] and phrase.words[-1].istitle()
        )
        if ends_in_noun or (" " in text and phrase.forms[0] not in self._grammar.negations):
            return phrase
        return phrase.inflected({len(phrase.words) - 1: self._plain_adjective(phrase.forms[-1])})
