"""How a translation is written in its entry: its dictionary form and its letter case."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ..lang.casing import capitalise, has_inner_capital, lower, normal_form
from ..lang.dictionary_forms import DictionaryForms, Form
from ..lang.lexis import Lexis
from ..lang.phrases import Links, Phrase
from ..lang.usage import Uses
from .pooling import Translation, as_one
from .terms import Term
from .votes import Use

# What a vote says about the form if it is in capitals, which drop accents, or cut from a compound.
_SHOUTED, _FIRST_PART = 0.2, 0.02
# The term's own spelling needs this share of the votes, or it is merely quoted.
_LOANWORD_SHARE = 0.5
# The confidence in a piece of a compound that is no word that we know, and in one that is, but
# never stands by itself in the text.
_NO_WORD, _NEVER_FREE = 0.05, 0.3
_ATTESTED = 0.2  # the least in a whole word, whose entry is worth showing even in the wrong form
_LONGEST_ACRONYM, _LONGEST_UNIT = 4, 2
_LIKELY = 0.5


class Speller:
    def __init__(self, lexis: Lexis, forms: DictionaryForms) -> None:
        self.lexis, self._forms = lexis, forms
        self.heads_come_last = forms.heads.last_share > 0.5

    def _as_word(self, use: Use) -> Phrase | None:
        """The phrase, without the linking letter of "Wartungs|plan". None if it is no word."""
        lexis, phrase = self.lexis, Phrase.of(use.wording.text, self.lexis.lang)
        if use.wording.is_last_part and not lexis.is_word(phrase.forms[0]):
            return None
        if not use.wording.is_first_part:
            return phrase
        last = phrase.forms[-1]
        for form in (last, last[:-1]) if len(last) > _LONGEST_ACRONYM else (last,):
            is_noun = (
                lexis.lemmas.is_capital_noun(form) or not lexis.lemmas.lexicon.capitalises_nouns
            )
            if form in lexis.cases or (is_noun and lexis.is_word(form)):
                return phrase.inflected({len(phrase.words) - 1: form})
        return None

    def _weighed(self, translation: Translation, term: Term) -> Iterator[tuple[Phrase, Use, float]]:
        own = Phrase.of(term.text, self.lexis.lang).forms
        for words, uses in translation.forms.items():
            is_quoted = words == own and words != translation.usual
            is_quoted &= sum(use.votes for use in uses) < _LOANWORD_SHARE * translation.votes
            for use in () if is_quoted else uses:
                if phrase := self._as_word(use):
                    is_shouted = use.wording.text.isupper() and not term.text.isupper()
                    yield phrase, use, _SHOUTED**is_shouted * _FIRST_PART**use.wording.is_first_part

    def spell(self, translation: Translation, term: Term) -> Form:
        spellings: defaultdict[str, dict[Phrase, float]] = defaultdict(dict)
        numbers: defaultdict[str, Uses] = defaultdict(Uses)
        for phrase, use, weight in self._weighed(translation, term):
            key = normal_form(phrase.text, phrase.lang)
            spellings[key][phrase] = spellings[key].get(phrase, 0) + weight * use.votes
            numbers[key] = numbers[key].plus(Uses(*(weight * n for n in use.by_number)))
        variants = {
            max(spellings[key], key=spellings[key].__getitem__): uses
            for key, uses in sorted(numbers.items(), key=lambda item: -sum(item[1]))
        }
        if variants:
            links = Links(*map(sum, zip(*(use.links for use in translation.uses), strict=True)))
            own = Phrase.of(term.text, self.lexis.lang).forms
            form = self._forms.choose(variants, links, term.number, own)
            form = form._replace(confidence=max(form.confidence, _ATTESTED))
        else:
            form = Form(Phrase.of(translation.uses[0].wording.text, self.lexis.lang), 0, _NO_WORD)
        is_free = form.phrase.forms[-1] in self.lexis.cases
        if all(use.wording.is_first_part for use in translation.uses) and not is_free:
            form = form._replace(confidence=form.confidence * _NEVER_FREE)
        words = tuple(self._cased(form, n, term) for n in range(len(form.phrase.words)))
        return form._replace(phrase=form.phrase._replace(words=words))

    def respell(self, term: Term, uses: list[Use]) -> Term:
        """A term of this very language in its dictionary form, by its own occurrences."""
        if not uses:
            return term
        form = self.spell(as_one(uses, self.lexis.lang), replace(term, text="", number="singular"))
        return replace(
            term, text=form.phrase.text, number="plural" if form.is_plural else "singular"
        )

    def _cased(self, form: Form, number: int, term: Term) -> str:
        """A word as it is written where no heading, label or sentence start gives it a capital."""
        lexis, phrase, own = self.lexis, form.phrase, Phrase.of(term.text, "")
        word = phrase.words[number]
        copied = dict(zip(own.forms, own.words, strict=True)).get(word.lower())
        if copied and (has_inner_capital(copied) or len(copied) <= _LONGEST_UNIT):
            return word if has_inner_capital(word) else copied
        if len(own.words) > 1 and phrase.forms == own.forms and phrase.text == term.text:
            return word  # a command or a name
        # A foreign word keeps its own rules of case.
        plain = word.lower() if copied else lower(word, phrase.lang)
        if has_inner_capital(word) or len(word) == 1:
            if not self._is_shouted(word, plain, own):
                return word
            word = capitalise(plain, phrase.lang)
        if lexis.capital_nouns:
            return self._with_capital_nouns(form, number, word, plain)
        if word == plain or copied:
            return plain if copied and copied.islower() else word
        n_upper, n_lower = lexis.cases.get(phrase.forms[number], (0, 0))
        lexicon = lexis.lemmas.lexicon
        is_listed_name = word in lexicon and plain not in lexicon and not n_lower
        is_part_of_name = term.is_name and (len(phrase.words) > 1 or not n_lower)
        return word if n_upper > n_lower + 1 or is_listed_name or is_part_of_name else plain

    def _is_shouted(self, word: str, plain: str, term: Phrase) -> bool:
        """Whether a word in capitals is an ordinary one, and no acronym."""
        if not word.isupper() or len(word) == 1 or any(map(has_inner_capital, term.words)):
            return False
        has_lower = self.lexis.cases.get(plain, (0, 0))[1] > 0
        return has_lower or (
            len(word) > _LONGEST_ACRONYM and self.lexis.lemmas.known(plain) is not None
        )

    def _with_capital_nouns(self, form: Form, number: int, word: str, plain: str) -> str:
        """The head has a capital even if it was cut from a compound, and adjectives have none."""
        phrase, lemmas = form.phrase, self.lexis.lemmas
        if number == form.head and not phrase.is_hyphenated(number - 1):
            is_noun = self.lexis.classes.of(phrase.forms[number]).noun > _LIKELY
            is_noun |= len(phrase.words) == 1 and lemmas.is_capital_noun(plain)
            return capitalise(word, phrase.lang) if is_noun else word
        if number > form.head or phrase.is_hyphenated(number):
            return word
        is_adjective = self._forms.heads.is_adjective(phrase, number)
        is_adjective |= lemmas.listed(plain) is not None and not lemmas.is_capital_noun(plain)
        return plain if is_adjective or self.lexis.cases.get(plain, (0, 0))[1] else word
