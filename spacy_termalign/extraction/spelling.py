"""How a translation is written in its entry: its dictionary form and its letter case."""

from collections import defaultdict
from dataclasses import replace
from functools import partial

from ..lang.casing import has_inner_capital, lower, normal_form
from ..lang.clitics import without_clitics
from ..lang.dictionary_forms import DictionaryForms, Form, Number
from ..lang.genders import Gender, Objections, gender_signs
from ..lang.grammar import grammar_of
from ..lang.number import NumberCounts
from ..lang.phrases import Phrase, Words, words_of
from ..lang.text_words import TextWords
from ..lang.verb_forms import GAP, VerbForms
from .letter_case import Sighting, TermCase
from .pooling import Translation, as_one
from .terms import Term
from .votes import Attestation


class Speller:
    """Writes phrases in the language of the translations."""

    def __init__(self, text_words: TextWords, forms: DictionaryForms) -> None:
        self.text_words, self._nouns, self._verbs = text_words, forms, VerbForms(text_words)
        self._case = TermCase(text_words.lang, text_words.spellings)

    def _phrase(self, term: Term, use: Attestation) -> Phrase:
        """A noun phrase as the text has it, and a verb or an adjective in its dictionary form."""
        text = without_clitics(use.wording.text, self.text_words)
        if text.lower() == term.text.lower():  # a copy does not inflect
            return Phrase.of(text, self.text_words.lang)
        if term.pos == "VERB":
            return self._verbs.of_verb(text)
        if term.pos == "ADJ":
            return self._verbs.of_adjective(text)
        return Phrase.of(text.partition(GAP)[0], self.text_words.lang)

    def words(self, term: Term, use: Attestation) -> Words:
        """Return the normal forms by which the wordings of a term are compared."""
        return self._phrase(term, use).forms

    def _as_word(self, term: Term, use: Attestation) -> Phrase | None:
        """The phrase, without the linking letter of "Wartungs|plan". None if it is no word."""
        text_words, phrase = self.text_words, self._phrase(term, use)
        if use.wording.is_last_part and not text_words.is_attested(phrase.forms[0]):
            return None
        if not use.wording.is_first_part:
            return phrase
        last = phrase.forms[-1]
        for form in (last, last[:-1]) if len(last) > 4 else (last,):
            is_noun = (
                text_words.lemmas.is_capital_noun(form)
                or not text_words.lemmas.lexicon.capitalises_nouns
            )
            if form in text_words.counts or (is_noun and text_words.is_word(form)):
                return phrase.inflected({len(phrase.words) - 1: form})
        return None

    def _noun_form(self, term: Term, found: list[tuple[Phrase, Attestation]]) -> Form:
        spellings: defaultdict[str, dict[Phrase, float]] = defaultdict(dict)
        numbers: defaultdict[str, NumberCounts] = defaultdict(NumberCounts)
        for phrase, use in found:
            key = normal_form(phrase.text, phrase.lang)
            spellings[key][phrase] = spellings[key].get(phrase, 0) + use.votes
            numbers[key] = numbers[key].plus(use.by_number)
        variants = {
            max(spellings[key], key=spellings[key].__getitem__): uses
            for key, uses in sorted(numbers.items(), key=lambda item: -sum(item[1]))
        }
        return self._nouns.choose(variants, term.number, words_of(term.text, self.text_words.lang))

    def _is_function_word(self, phrase: Phrase) -> bool:
        """A word that always stands beside the translation may have drawn the link: "этот тег"."""
        grammar = grammar_of(phrase.lang)
        is_listed = phrase.text in (*grammar.determiners, *grammar.pronouns, *grammar.adpositions)
        return is_listed and self.text_words.classes.of(phrase.forms[0]).other > 0.5

    def spell(self, translation: Translation, term: Term) -> Form | None:
        """Return a translation in its dictionary form and its own letter case.

        The result is None for a function word, or for what is only ever a piece of a compound.
        """
        found = [(phrase, use) for use in translation.uses if (phrase := self._as_word(term, use))]
        # "Lade" of "Ladestation" is a word, but nothing shows that it means "charging".
        only_starts = " " not in term.text and all(use.wording.is_first_part for _, use in found)
        if not found or (
            only_starts and all(x.forms[0] not in self.text_words.counts for x, _ in found)
        ):
            return None
        if term.pos != "ADJ" and all(self._is_function_word(phrase) for phrase, _ in found):
            return None
        if term.pos in ("NOUN", "PROPN"):
            form = self._noun_form(term, found)
        else:
            votes: defaultdict[Words, float] = defaultdict(float)
            for phrase, use in found:
                votes[phrase.forms] += use.votes
            form = Form(max(found, key=lambda x: votes[x[0].forms])[0], None, 1.0)
        return form._replace(phrase=self._in_own_case(term, form, found))

    def _in_own_case(
        self, term: Term, form: Form, found: list[tuple[Phrase, Attestation]]
    ) -> Phrase:
        text_words, phrase, own = (
            self.text_words,
            form.phrase,
            Phrase.of(term.text, self.text_words.lang),
        )
        # German may have a verb or an adjective as a noun or in a name: "beim Klonen".
        plain = Phrase.of(lower(phrase.text, text_words.lang), text_words.lang)
        if (
            form.head is None
            and text_words.capital_nouns
            and plain.text in text_words.lemmas.lexicon
        ):
            return plain
        # What a name's translation has inside a sentence is its own, and what a label's has is not.
        is_name = any(word.istitle() and len(word) > 1 for word in own.words)
        seen = [
            Sighting(spelt, use.times, use.running, use.inside, use.as_label * (not is_name))
            for spelt, use in found
            if not use.wording.is_last_part or spelt.words[0][0].isupper()
        ]
        is_copied_phrase = len(own.words) > 1 and phrase.forms == own.forms
        has_acronym = any(map(has_inner_capital, own.words))
        head = None if is_copied_phrase else form.head
        return self._case.of(phrase, seen, head, has_acronym=has_acronym, is_name=is_name)

    def gender(self, translation: Translation, form: Form) -> Gender:
        """Return the gender that the articles and adjectives beside this very form show, or "".

        Other forms don't count, since a noun's cases share no articles.
        """
        signs, phrase = gender_signs(self.text_words.lang), form.phrase
        if not signs or form.head is None or form.is_plural:
            return ""
        uses = [
            use
            for use in translation.uses
            if not use.wording.is_part and words_of(use.wording.text, phrase.lang) == phrase.forms
        ]
        objections: list[Objections] = [
            (x.not_masculine, x.not_feminine, x.not_neuter) for x in uses
        ]
        for number in self._nouns.heads.adjectives(phrase, form.head) if uses else ():
            objections.append(signs.of_adjective(phrase.forms[number], is_own=True))
        return signs.gender(list(map(sum, zip(*objections, strict=True)))) if uses else ""

    def respell(self, term: Term, uses: list[Attestation]) -> Term:
        """A term of this very language in its dictionary form, by its own occurrences."""
        plain = replace(term, text=term.text * (term.pos == "PROPN"), number="singular")
        own = as_one(uses, partial(self.words, term))
        if not (form := self.spell(own, plain)):
            return term
        number: Number = "plural" if form.is_plural else "singular"
        return replace(term, text=form.phrase.text, number=number, gender=self.gender(own, form))
