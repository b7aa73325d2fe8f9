"""How a translation is written in its entry: its dictionary form and its letter case."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..lang.casing import has_inner_capital, lower, normal_form
from ..lang.clitics import without_clitics
from ..lang.dictionary_forms import DictionaryForms, Form
from ..lang.lexis import Lexis
from ..lang.phrases import Links, Phrase, Words, words_of
from ..lang.usage import Uses
from ..lang.verb_forms import GAP, VerbForms
from .letter_case import Sighting, TermCase
from .pooling import Translation, as_one
from .terms import Term
from .votes import Use

# What a vote says about the form if it is in capitals, which drop accents, or cut from a compound.
_SHOUTED, _FIRST_PART = 0.2, 0.02
# The term's own spelling needs this share of the votes, or it is merely quoted.
_LOANWORD_SHARE = 0.5


class Speller:
    """Writes phrases in the language of the translations."""

    def __init__(self, lexis: Lexis, forms: DictionaryForms) -> None:
        self.lexis, self._nouns, self._verbs = lexis, forms, VerbForms(lexis)
        self._case = TermCase(lexis.lang, lexis.spellings)
        self.heads_come_last = forms.heads.last_share > 0.5

    def _phrase(self, term: Term, use: Use) -> Phrase:
        """A noun phrase as the text has it, and a verb or an adjective in its dictionary form."""
        text = without_clitics(use.wording.text, self.lexis)
        if term.pos == "VERB":
            return self._verbs.of_verb(text)
        if term.pos == "ADJ":
            return self._verbs.of_adjective(text)
        return Phrase.of(text.partition(GAP)[0], self.lexis.lang)

    def words(self, term: Term, use: Use) -> Words:
        """Those by which the wordings of a term are compared."""
        return self._phrase(term, use).forms

    def _as_word(self, term: Term, use: Use) -> Phrase | None:
        """The phrase, without the linking letter of "Wartungs|plan". None if it is no word."""
        lexis, phrase = self.lexis, self._phrase(term, use)
        if use.wording.is_last_part and not lexis.is_attested(phrase.forms[0]):
            return None
        if not use.wording.is_first_part:
            return phrase
        last = phrase.forms[-1]
        for form in (last, last[:-1]) if len(last) > 4 else (last,):
            is_noun = (
                lexis.lemmas.is_capital_noun(form) or not lexis.lemmas.lexicon.capitalises_nouns
            )
            if form in lexis.counts or (is_noun and lexis.is_word(form)):
                return phrase.inflected({len(phrase.words) - 1: form})
        return None

    def _weighed(self, translation: Translation, term: Term) -> Iterator[tuple[Phrase, Use, float]]:
        own = words_of(term.text, self.lexis.lang)
        for words, uses in translation.forms.items():
            is_quoted = words == own and words != translation.usual
            is_quoted &= sum(use.votes for use in uses) < _LOANWORD_SHARE * translation.votes
            for use in () if is_quoted else uses:
                if phrase := self._as_word(term, use):
                    is_shouted = use.wording.text.isupper() and not term.text.isupper()
                    yield phrase, use, _SHOUTED**is_shouted * _FIRST_PART**use.wording.is_first_part

    def _noun_form(self, term: Term, weighed: list[tuple[Phrase, Use, float]]) -> Form:
        spellings: defaultdict[str, dict[Phrase, float]] = defaultdict(dict)
        numbers: defaultdict[str, Uses] = defaultdict(Uses)
        for phrase, use, weight in weighed:
            key = normal_form(phrase.text, phrase.lang)
            spellings[key][phrase] = spellings[key].get(phrase, 0) + weight * use.votes
            numbers[key] = numbers[key].plus(Uses(*(weight * n for n in use.by_number)))
        variants = {
            max(spellings[key], key=spellings[key].__getitem__): uses
            for key, uses in sorted(numbers.items(), key=lambda item: -sum(item[1]))
        }
        links = Links(*map(sum, zip(*(use.links for _, use, _ in weighed), strict=True)))
        return self._nouns.choose(
            variants, links, term.number, words_of(term.text, self.lexis.lang)
        )

    def spell(self, translation: Translation, term: Term) -> Form | None:
        """None if it is only ever a piece of a compound, and no word by itself."""
        if not (weighed := list(self._weighed(translation, term))):
            return None
        # "Lade" of "Ladestation" is a word, but nothing shows that it means "charging".
        only_starts = " " not in term.text and all(x.wording.is_first_part for _, x, _ in weighed)
        if only_starts and not any(x.forms[0] in self.lexis.counts for x, _, _ in weighed):
            return None
        if term.pos in ("NOUN", "PROPN"):
            form = self._noun_form(term, weighed)
        else:
            votes = Counter[str]()
            for phrase, use, weight in weighed:
                votes[normal_form(phrase.text, phrase.lang)] += use.votes * weight  # type: ignore[assignment]
            best = max(weighed, key=lambda x: votes[normal_form(x[0].text, x[0].lang)])[0]
            form = Form(best, None, 1.0)
        # What a name's translation has inside a sentence is its own, and what a label's has is not.
        is_name = any(word.istitle() and len(word) > 1 for word in term.text.split())
        seen = [
            Sighting(phrase, use.times, use.running, use.inside, use.as_label * (not is_name))
            for phrase, use, _ in weighed
            if not use.wording.is_last_part or phrase.words[0][0].isupper()
        ]
        # German may have a verb or an adjective as a noun or in a name: "beim Klonen".
        plain = Phrase.of(lower(form.phrase.text, self.lexis.lang), self.lexis.lang)
        if (
            form.head is None
            and self.lexis.capital_nouns
            and plain.text in self.lexis.lemmas.lexicon
        ):
            return form._replace(phrase=plain)
        has_acronym = any(map(has_inner_capital, Phrase.of(term.text, "").words))
        is_copy = form.phrase.forms[1:] and form.phrase.forms == words_of(
            term.text, self.lexis.lang
        )
        phrase = self._case.of(
            form.phrase, seen, None if is_copy else form.head, has_acronym=has_acronym
        )
        return form._replace(phrase=phrase)

    def respell(self, term: Term, uses: list[Use]) -> Term:
        """A term of this very language in its dictionary form, by its own occurrences."""
        plain = replace(term, text=term.text * (term.pos == "PROPN"), number="singular")
        if not (form := self.spell(as_one(uses, partial(self.words, term)), plain)):
            return term
        number = "plural" if form.is_plural else "singular"
        return replace(term, text=form.phrase.text, number=number)  # type: ignore[arg-type]
