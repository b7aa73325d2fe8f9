"""The form in which a dictionary lists a noun phrase, from the forms that the text has.

The head takes its citation form, adjectives beside it agree, and all other words stay as they are.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Literal, NamedTuple

from .agreement import Agreement, AgreementExample
from .casing import has_inner_capital
from .citation import CitationForms
from .endings import SHORTEST_STEM, can_inflect, change_between, changed
from .grammar import grammar_of
from .noun_lemmas import NounLemmas
from .number import Choice, NumberCounts, NumberModel
from .phrases import Heads, Phrase, Words
from .text_words import TextWords

# What the term itself says of number. "either" is for one that has only one, like "data" or
# "pliers", whose translation may be singular or plural.
Number = Literal["singular", "plural", "either"]

_TRAINING_WORDS = 4000  # the commonest heads are enough to learn the endings from
_LOOKS_PLURAL, _MAY_BE_PLURAL = 0.6, 0.4
_SELDOM = 1 / 3
_SURE = 0.5
_LEAST_EXCESS = 3  # of labels whose head is no lemma, over those whose head is
_PLURAL_DEPENDENT = 0.7  # what is taken off its weight
# What a use says about the words that depend on the head: those of a plural are often plural too.
_TELLING = NumberCounts(bare=2, cited=2, singular=1, cited_plural=0.3, plural=0.2, modifier=0.5)


class FormExample(NamedTuple):
    """A confident translation of a term, as a training example for `DictionaryForms`.

    before: The function word before it, "" if it opens a sentence, or None for any other word.
    head_offset: Where the word that is linked to the term's head ends in the text. It is -1
        for none, and for a term of one word, whose link may go to any word of its translation.
    use: Which of the `NumberCounts` it is.
    """

    text: str
    before: str | None
    head_offset: int
    use: str


class Form(NamedTuple):
    """A phrase in the form to show, and the probability that this is its dictionary form."""

    phrase: Phrase
    head: int | None  # the number of its noun
    confidence: float
    is_plural: bool = False


def _telling(uses: NumberCounts) -> float:
    """Weigh a variant's uses by how well they show the form of the head's dependents."""
    return sum(count * weight for count, weight in zip(uses, _TELLING, strict=True))


class _Analysis(NamedTuple):
    phrase: Phrase
    head: int
    adjectives: list[int]

    @property
    def dependents(self) -> list[str]:
        inflecting = self.head, *self.adjectives
        return [form for n, form in enumerate(self.phrase.forms) if n not in inflecting]


def _by_form(variants: Mapping[Phrase, NumberCounts], number: int) -> dict[str, NumberCounts]:
    """Sum the uses of a phrase's variants by the form of their word at index `number`."""
    forms: dict[str, NumberCounts] = {}
    for phrase, uses in variants.items():
        forms[phrase.forms[number]] = forms.get(phrase.forms[number], NumberCounts()).plus(uses)
    return forms


class DictionaryForms:
    """Puts noun phrases into their dictionary form, by what it learns from one text.

    examples: Translations from that text, with their counts.
    """

    def __init__(self, examples: Mapping[FormExample, int], text_words: TextWords) -> None:
        self._lemmas, self._classes = text_words.lemmas, text_words.classes
        self._grammar = grammar_of(text_words.lang)
        phrases = {e: Phrase.of(e.text, text_words.lang) for e in sorted(examples, key=str)}
        phrases = {example: phrase for example, phrase in phrases.items() if phrase.words}
        linked = ((p, p.word_at(e.head_offset)) for e, p in phrases.items() if e.head_offset >= 0)
        self.heads = Heads(
            text_words.classes,
            text_words.capital_nouns,
            (x for x in linked if x[0].words[1:]),
            is_head_first=self._grammar.is_head_first,
        )
        analyses = {example: self._analyse(phrase) for example, phrase in phrases.items()}
        uses: defaultdict[str, NumberCounts] = defaultdict(NumberCounts)
        for example, (phrase, head, _) in analyses.items():
            form = phrase.forms[head]
            uses[form] = uses[form].plus(NumberCounts(**{example.use: examples[example]}))
        commonest = sorted(uses, key=lambda form: (-sum(uses[form]), form))[:_TRAINING_WORDS]
        self._numbers = NumberModel({form: uses[form] for form in commonest}, text_words.lemmas)
        self._noun_lemmas = NounLemmas(self._numbers, text_words)
        self._citation = CitationForms(self._numbers, self._noun_lemmas, text_words)
        # Without its vowels, one spelling is a form of many words, and the lexicon names just one.
        is_abjad = bool(self._grammar.prefixes)
        self._can_inflect = (
            text_words.classes.is_learnt and self._citation.has_lemmas and not is_abjad
        )
        singulars = {e: a for e, a in analyses.items() if NumberCounts(**{e.use: 1}).singulars}
        self._agreement = Agreement(self._sightings(singulars, examples), text_words)
        self._marking = self._marking_dependents(
            a for e, a in singulars.items() if e.use in ("bare", "cited")
        )
        # The forms that each lemma has as the one dependent of a singular.
        self._dependents: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for analysis in singulars.values():
            if len(analysis.phrase.words) == 2 and not analysis.adjectives:
                [form] = analysis.dependents
                self._dependents[self._lemmas.likeliest(form) or form][form] += 1

    def _analyse(self, phrase: Phrase) -> _Analysis:
        head = self.heads.of(phrase)
        return _Analysis(phrase, head, self.heads.adjectives(phrase, head))

    def _sightings(
        self, singulars: Mapping[FormExample, _Analysis], counts: Mapping[FormExample, int]
    ) -> Counter[AgreementExample]:
        sightings: Counter[AgreementExample] = Counter()
        for example, (phrase, head, adjectives) in singulars.items():
            form = phrase.forms[head]
            lemma = form if example.use == "bare" else self._noun_lemmas.of(form)
            if lemma:
                beside: list[str | None] = [phrase.forms[n] for n in adjectives]
                for adjective in beside or [None]:
                    sightings[AgreementExample(lemma, form, adjective, example.before)] += counts[
                        example
                    ]
        return sightings

    def _kind_of_dependent(self, analysis: _Analysis) -> str:
        if not analysis.dependents:
            return "none"
        form = analysis.dependents[0 if analysis.head == 0 else -1]
        if analysis.phrase.is_hyphenated(analysis.head - 1) or len(form) < SHORTEST_STEM:
            return "bound"
        return "plain" if self._lemmas.known(form) in (form, None) else "inflected"

    def _marking_dependents(self, labels: Iterable[_Analysis]) -> set[str]:
        """Find the kinds of dependent beside which a head is inflected even in a label.

        That ending must stay: "dosya adı", "mărimea fontului".
        """
        excess: Counter[str] = Counter()
        for analysis in labels:
            form = analysis.phrase.forms[analysis.head]
            if lemma := self._noun_lemmas.of(form):
                excess[self._kind_of_dependent(analysis)] += -1 if lemma == form else 1
        return {kind for kind, n in excess.items() if n >= _LEAST_EXCESS} - {"none"}

    def choose(self, variants: Mapping[Phrase, NumberCounts], number: Number, own: Words) -> Form:
        """Return the dictionary form of a phrase, with the confidence in it.

        variants: The forms of one phrase, with their uses, the commonest first.
        number: That of the term which the phrase translates.
        own: The words of the term, which are their own lemmas where the translation copies them.
        """
        frame = max(variants, key=lambda phrase: _telling(variants[phrase]))
        variants = {p: uses for p, uses in variants.items() if len(p.words) == len(frame.words)}
        head = self.heads.of(frame, *variants)
        adjectives = self.heads.adjectives(frame, head, *variants)
        if frame.forms[head] in own:  # a copy of the term does not inflect
            adjectives = [n for n in adjectives if frame.forms[n] not in own]
        analysis = _Analysis(frame, head, adjectives)
        forms = _by_form(variants, head)
        if number == "either" and self._is_plural(forms):
            number, forms = "plural", {form: uses.as_plurals() for form, uses in forms.items()}
        is_marked = self._kind_of_dependent(analysis) in self._marking
        noun = self._numbers.best_attested(forms, plural=number == "plural")
        fitting = (phrase for phrase in variants if phrase.forms[head] == noun.form)
        phrase = max(fitting, key=lambda p: (variants[p].bare > 0, _telling(variants[p])))
        if number != "plural" and not is_marked and self._can_inflect:
            copies = [
                form for form in forms if form in own and frame.forms[head] in (form, f"{form}s")
            ]
            copies += [frame.forms[head]] * has_inner_capital(frame.words[head])
            lemma = Choice(copies[0], 1.0) if copies else self._citation.choose(forms)
            built, lemma = self._around(lemma, analysis, variants)
            is_attested = any(built.forms == variant.forms for variant in variants)
            # What the text does not have must be sure, or the text's own form stays.
            if is_attested or (
                lemma.confidence > _SURE and self._is_understood(analysis, lemma.form, variants)
            ):
                phrase, noun = built, lemma
            else:
                noun = Choice(noun.form, min(noun.confidence, lemma.confidence, 0.5))
        elif number == "plural":
            endings = {n: self._agreement.plural(phrase.forms[n]) for n in analysis.adjectives}
            phrase = phrase.inflected(endings)
        stays_plural = (
            can_inflect(noun.form) and noun.form in forms and not forms[noun.form].singulars
        )
        stays_plural = stays_plural and self._numbers.plural_chance(noun.form) > _LOOKS_PLURAL
        return Form(phrase, head, noun.confidence, number == "plural" or stays_plural)

    def _is_understood(self, analysis: _Analysis, noun: str, variants: Collection[Phrase]) -> bool:
        """Whether each word's part in the phrase is clear, so that a new head breaks nothing."""
        phrase, head, adjectives = analysis
        is_lemma = self._noun_lemmas.of(noun) in (noun, None) or self._lemmas.is_lemma_too(noun)
        if adjectives and not is_lemma:
            return False
        # What changes while the head does not is no adjective of it: "панель/панели инструментов".
        others = [x.forms for x in variants if x.forms[head] == phrase.forms[head] != noun]
        if len(others) == len(variants) and any(
            x[n] != phrase.forms[n] for x in others for n in adjectives
        ):
            return False
        for number, form in enumerate(phrase.forms):
            chances, word = self._classes.of(form), phrase.words[number]
            if number == head or phrase.is_hyphenated(number) or not word[1:].islower():
                continue
            if number in adjectives:
                if chances.adjective < 0.5 and not form.endswith(self._grammar.participles):
                    return False
            elif number < head:
                if self._grammar.is_head_first:
                    return False
            elif form in self._grammar.negations or chances.adjective + chances.verb > 0.5:
                # It agrees with the head, unless it can be in another case: "дыхательных путей".
                return self._grammar.has_cases
            else:
                # What follows a preposition or a noun depends on that. With cases, a noun in its
                # dictionary form does not, and is likelier the head: "dialogové okno".
                is_plain_noun = chances.noun > 0.5 and self._lemmas.listed(form) == form == word
                return not (
                    is_plain_noun and self._grammar.has_cases and noun != phrase.forms[head]
                )
        return True

    def _around(
        self, noun: Choice, analysis: _Analysis, variants: Mapping[Phrase, NumberCounts]
    ) -> tuple[Phrase, Choice]:
        """The phrase with this form of its head, and the head with the confidence in all of it."""
        frame, head, adjectives = analysis
        fitting = {p: uses for p, uses in variants.items() if p.forms[head] == noun.form}
        frame = max(fitting or [frame], key=lambda phrase: _telling(variants[phrase]))
        is_plural = not any(uses.singulars or uses.modifier for uses in variants.values())
        followers = self._followers(frame, head, noun.form)
        choices = {head: noun} | {n: Choice(form, 1.0) for n, form in followers.items()}
        for n in adjectives:
            attested = (
                {followers[n]: NumberCounts(singular=1)} if n in followers else _by_form(fitting, n)
            )
            choices[n] = self._agreement.form(frame.forms[n], noun.form, attested)
        singulars = {phrase: uses for phrase, uses in fitting.items() if uses.singulars}
        frame = self._usual_frame(singulars or variants, set(choices))
        if is_plural and len(frame.words) == 2 and len(choices) == 1:
            choices[1 - head] = Choice(self._beside_singular(frame.forms[1 - head]), 1.0)
        phrase = frame.inflected({n: choice.form for n, choice in choices.items()})
        return phrase, Choice(noun.form, min(choice.confidence for choice in choices.values()))

    def _followers(self, plural: Phrase, head: int, singular: str) -> dict[int, str]:
        """The words after the head that lose the same plural ending: "colonnes cibles"."""
        change, found = change_between(plural.forms[head], singular), {}
        if not change[0] or self._numbers.plural_chance(plural.forms[head]) < _LOOKS_PLURAL:
            return {}
        for number in range(head + 1, len(plural.words)):
            old = plural.forms[number]
            new = changed(old, change)
            is_alike = plural.gaps[number] == " " and old.endswith(change[0]) and can_inflect(new)
            is_word = self._lemmas.is_known(new) or self._lemmas.likeliest(old) == new
            if not (is_alike and is_word) or has_inner_capital(plural.words[number]):
                break
            if self._numbers.plural_chance(new) > self._numbers.plural_chance(old):
                break  # "страницы" is a genitive, and "страниц" its plural
            found[number] = new
        return found

    def _is_plural(self, forms: Mapping[str, NumberCounts]) -> bool:
        """Whether a noun is used as a plural only, like "Daten"."""
        as_lemma = sum(
            sum(uses)
            for form, uses in forms.items()
            if self._lemmas.likeliest(form) == form and self._numbers.plural_chance(form) < 0.5
        )
        if not as_lemma and any(map(self._lemmas.is_lemma_too, forms)):
            return True  # the lexicon lists the plural as a word of its own: "данные"
        least = _LOOKS_PLURAL if as_lemma else _MAY_BE_PLURAL
        is_seldom_singular = as_lemma < _SELDOM * sum(map(sum, forms.values()))
        return is_seldom_singular and self._numbers.mean_plural_chance(forms) > least

    def _usual_frame(self, variants: Mapping[Phrase, NumberCounts], inflecting: set[int]) -> Phrase:
        """A variant whose other words are in the forms that they most often have."""

        def others(phrase: Phrase) -> Words:
            return tuple(form for n, form in enumerate(phrase.forms) if n not in inflecting)

        weights: defaultdict[Words, float] = defaultdict(float)
        for phrase, uses in variants.items():
            weights[others(phrase)] += _telling(uses)
        for words in weights if len(weights) > 1 else ():
            weights[words] *= 1 - _PLURAL_DEPENDENT * self._numbers.plural_chance(*words)
        return max(variants, key=lambda phrase: weights[others(phrase)])

    def _beside_singular(self, dependent: str) -> str:
        """Return the form that a dependent noun takes once its head is made singular.

        In "типы полей", the plural of "поле" is there only because the head is one.
        """
        lemma = self._lemmas.likeliest(dependent) or dependent
        usual = [
            form
            for form, _ in self._dependents.get(lemma, Counter()).most_common()
            if form != lemma
        ]
        is_plural = self._numbers.plural_chance(dependent) > _LOOKS_PLURAL
        return usual[0] if usual and is_plural else dependent
