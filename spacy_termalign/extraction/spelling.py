"""How a translation is written in its entry: its dictionary form and its letter case."""

from collections import defaultdict
from dataclasses import replace
from functools import partial

from ..lang.casing import has_inner_capital, lower, normal_form
from ..lang.clitics import without_clitics
from ..lang.grammar import grammar_of
from ..lang.morphology.text_words import TextWords
from ..lang.phrases import Phrase, Words
from .dictionary_forms import DictionaryForms, Form, Variants
from .letter_case import Sighting, TermCase
from .pooling import Translation, as_one
from .terms import Number, Term
from .votes import GAP, Attestation

Found = list[tuple[Phrase, Attestation]]


def variants_of(found: Found) -> Variants:
    """Group uses by their words, under the commonest spelling. The commonest group comes first."""
    spellings: defaultdict[Words, dict[Phrase, float]] = defaultdict(dict)
    uses: defaultdict[Words, list[Attestation]] = defaultdict(list)
    for phrase, use in found:
        spellings[phrase.forms][phrase] = spellings[phrase.forms].get(phrase, 0) + use.votes
        uses[phrase.forms].append(use)
    ordered = sorted(spellings.items(), key=lambda item: -sum(item[1].values()))
    return {max(own, key=own.__getitem__): uses[forms] for forms, own in ordered}


class Speller:
    """Writes phrases in the language of the translations."""

    def __init__(self, text_words: TextWords) -> None:
        self.text_words, self.forms = text_words, DictionaryForms(text_words)
        self._case = TermCase(text_words.lang, text_words.spellings)

    def _phrase(self, term: Term, use: Attestation) -> Phrase:
        """Return a wording without clitics, and a verb joined with its separated particle."""
        analyser = self.text_words.analyser
        text, _, particle = without_clitics(use.wording.text, self.text_words).partition(GAP)
        if particle and term.pos == "VERB":
            joined = particle + analyser.lemma(normal_form(text, analyser.lang), "VERB")
            text = joined if joined in self.text_words or analyser.known(joined, False) else text
        return Phrase.of(text, analyser.lang)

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
            if form in text_words or text_words.analyser.known(form, True):
                return phrase.inflected({len(phrase.words) - 1: form})
        return None

    def _is_function_word(self, phrase: Phrase) -> bool:
        """A word that always stands beside the translation may have drawn the link: "этот тег"."""
        grammar = grammar_of(phrase.lang)
        is_listed = phrase.text in (*grammar.determiners, *grammar.pronouns, *grammar.adpositions)
        return is_listed and self.text_words.pos(phrase.forms[0]).other > 0.5

    def attested(self, translation: Translation, term: Term) -> Found:
        """Return a translation's uses as words.

        There are none for a function word, or for what is only ever a piece of a compound.
        """
        found = [(phrase, use) for use in translation.uses if (phrase := self._as_word(term, use))]
        # "Lade" of "Ladestation" is a word, but nothing shows that it means "charging".
        only_starts = " " not in term.text and all(use.wording.is_first_part for _, use in found)
        if only_starts and all(x.forms[0] not in self.text_words for x, _ in found):
            return []
        is_function_word = all(self._is_function_word(phrase) for phrase, _ in found)
        return [] if is_function_word and term.pos != "ADJ" else found

    def spell(self, translation: Translation, term: Term) -> Form | None:
        """Return a translation in its dictionary form and letter case, if it is `attested`."""
        if not (found := self.attested(translation, term)):
            return None
        form = self.forms.choose(term, variants_of(found))
        return form._replace(phrase=self._in_own_case(term, form, found))

    def _in_own_case(self, term: Term, form: Form, found: Found) -> Phrase:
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
            and plain.text in text_words.analyser.lexicon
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

    def respell(self, term: Term, uses: list[Attestation]) -> Term:
        """A term of this very language in its dictionary form, by its own occurrences."""
        plain = replace(term, text=term.text if term.pos == "PROPN" else "", number="singular")
        own = as_one(uses, partial(self.words, term))
        if not (form := self.spell(own, plain)):
            return term
        number: Number = "plural" if form.is_plural else "singular"
        return replace(term, text=form.phrase.text, number=number, gender=form.gender)
