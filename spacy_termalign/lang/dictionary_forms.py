"""The form in which a dictionary lists a noun phrase, from the forms that the text has.

The head takes its citation form, adjectives beside it agree, and all other words stay as they are.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from .agreement import Agreement, Sighting
from .lemmas import Lemmas
from .nouns import Choice, Nouns, Uses
from .phrases import Heads, Phrase, Words
from .word_classes import WordClasses

# What the term itself says of number. "either" is for one that has only one, like "data" or
# "pliers", whose translation may be singular or plural.
Number = Literal["singular", "plural", "either"]

_LOOKS_PLURAL = 0.6
_PLURAL_DEPENDENT = 0.7  # what is taken off its weight
# What a use says about the words that depend on the head: those of a plural are often plural too.
_TELLING = Uses(bare=2, cited=2, singular=1, cited_plural=0.3, plural=0.2, modifier=0.5)


class Example(NamedTuple):
    """A sure translation of a term, from which the language's ways are learnt.

    before: The function word before it, "" if it opens a sentence, or None for any other word.
    head_offset: Where the word that is linked to the term's head ends in the text, or -1.
    use: Which of the `Uses` it is.
    """

    text: str
    before: str | None
    head_offset: int
    use: str


class Form(NamedTuple):
    """A phrase in the form to show, and the probability that this is its dictionary form."""

    phrase: Phrase
    head: int
    confidence: float
    is_plural: bool = False


def _telling(uses: Uses) -> float:
    return sum(count * weight for count, weight in zip(uses, _TELLING, strict=True))


class DictionaryForms:
    """vocabulary: The text's normal forms, in order. genders: Those that a pipeline gave them."""

    def __init__(
        self,
        examples: Mapping[Example, int],
        vocabulary: Sequence[str],
        lemmas: Lemmas,
        classes: WordClasses,
        *,
        capital_nouns: bool,
        genders: Mapping[str, str],
    ) -> None:
        self._classes, self._lemmas = classes, lemmas
        phrases = {e: Phrase.of(e.text, lemmas.lang) for e in sorted(examples, key=str)}
        phrases = {e: phrase for e, phrase in phrases.items() if phrase.words}
        linked = ((p, p.word_at(e.head_offset)) for e, p in phrases.items() if e.head_offset >= 0)
        self.heads = Heads(classes, capital_nouns, (x for x in linked if len(x[0].words) > 1))
        heads = {e: self.heads.of(phrase) for e, phrase in phrases.items()}
        uses: defaultdict[str, list[float]] = defaultdict(lambda: [0.0] * len(Uses._fields))
        for example, phrase in phrases.items():
            uses[phrase.forms[heads[example]]][Uses._fields.index(example.use)] += examples[example]
        self.nouns = Nouns({f: Uses(*n) for f, n in uses.items()}, vocabulary, lemmas, classes)
        sightings: Counter[Sighting] = Counter()
        self._dependents: defaultdict[str, Counter[str]] = defaultdict(Counter)
        cited: Counter[tuple[bool, bool]] = Counter()
        for example, phrase in phrases.items():
            form, adjectives = (
                phrase.forms[heads[example]],
                self.heads.adjectives(phrase, heads[example]),
            )
            is_cited, is_plural = example.use in ("bare", "cited"), "plural" in example.use
            known = self.nouns.known_lemma(form)
            if known and is_cited and not is_plural:
                cited[self._has_dependents(phrase, adjectives), known == form] += 1
            if example.use == "modifier":
                continue
            if not is_plural and len(phrase.words) == 2 and not adjectives:
                dependent = phrase.forms[1 - heads[example]]
                self._dependents[lemmas.likeliest(dependent) or dependent][dependent] += 1
            if not is_plural and (lemma := known or (form if is_cited else None)):
                for adjective in [phrase.forms[n] for n in adjectives] or [None]:
                    sightings[Sighting(lemma, form, adjective, example.before)] += examples[example]
        # In Turkish "dosya adı", a dependent noun gives the head an ending that must stay.
        self._marks_heads = cited[True, False] > cited[True, True] + 5
        adjectives_ = [form for form in vocabulary if classes.of(form).adjective > 0.5]
        self._agreement = Agreement(sightings, adjectives_, lemmas, genders)

    def _has_dependents(self, phrase: Phrase, adjectives: list[int]) -> bool:
        return len(phrase.words) > 1 + len(adjectives)

    def choose(self, variants: Mapping[Phrase, Uses], number: Number) -> Form:
        """variants: The forms of one phrase, with their uses, the commonest first."""
        frame = max(variants, key=lambda phrase: _telling(variants[phrase]))
        variants = {p: uses for p, uses in variants.items() if len(p.words) == len(frame.words)}
        head = self.heads.of(frame, *variants)
        adjectives = self.heads.adjectives(frame, head, *variants)
        forms = _by_form(variants, head)
        plural = number == "plural"
        plural |= number == "either" and self._is_plural(forms)
        is_marked = self._marks_heads and self._has_dependents(frame, adjectives)
        if keeps_form := plural or is_marked or not self._classes.is_learnt:
            if number == "either" and plural:
                forms.update({form: uses.as_plurals() for form, uses in forms.items()})
            noun, adjectives = self.nouns.attested(forms, plural=plural), []
        else:
            noun = self.nouns.lemma(forms)
        fitting = [phrase for phrase in variants if phrase.forms[head] == noun.form]
        frame = max(fitting or [frame], key=lambda phrase: _telling(variants[phrase]))
        choices: dict[int, Choice] = {head: noun}
        for n in adjectives:
            attested = _by_form({phrase: variants[phrase] for phrase in fitting}, n)
            choices[n] = self._agreement.form(frame.forms[n], noun.form, attested)
        if not keeps_form and self.nouns.has_lemmas:
            frame = self._with_usual_dependents(variants, set(choices))
        phrase = frame.inflected({n: choice.form for n, choice in choices.items()})
        confidence = min(choice.confidence for choice in choices.values())
        stays_plural = bool(fitting) and not forms[noun.form].singulars
        stays_plural &= self.nouns.plural_chance({noun.form: Uses(1)}) > _LOOKS_PLURAL
        return Form(phrase, head, confidence, plural or stays_plural)

    def _is_plural(self, forms: Mapping[str, Uses]) -> bool:
        """Like "Daten": its forms look plural, and the text hardly has the singular for the term."""
        total = sum(map(sum, forms.values()))
        singulars = (
            f for f in forms if self.nouns.plural_chance({f: forms[f]}) < 1 - _LOOKS_PLURAL
        )
        as_lemma = sum(sum(forms[f]) for f in singulars if self._lemmas.likeliest(f) == f)
        return (
            self.nouns.plural_chance(forms) > _LOOKS_PLURAL - 0.2 * (not as_lemma)
            and as_lemma < total / 3
        )

    def _with_usual_dependents(
        self, variants: Mapping[Phrase, Uses], inflecting: set[int]
    ) -> Phrase:
        """A variant whose other words are in the forms that they have beside a singular."""

        def others(phrase: Phrase) -> Words:
            return tuple(form for n, form in enumerate(phrase.forms) if n not in inflecting)

        weights: defaultdict[Words, float] = defaultdict(float)
        for phrase, uses in variants.items():
            weights[others(phrase)] += _telling(uses)
        for words in weights if len(weights) > 1 else ():
            weights[words] *= 1 - _PLURAL_DEPENDENT * self.nouns.plural_chance(
                dict.fromkeys(words, Uses(1))
            )
        best = max(variants, key=lambda phrase: weights[others(phrase)])
        if (
            len(best.words) != 2
            or len(inflecting) != 1
            or any(u.singulars for u in variants.values())
        ):
            return best
        # "Типы полей" has a plural of "поле" only because its head is one.
        [dependent] = others(best)
        usual = self._dependents.get(self._lemmas.likeliest(dependent) or dependent)
        return best.inflected({1 - min(inflecting): usual.most_common(1)[0][0]}) if usual else best


def _by_form(variants: Mapping[Phrase, Uses], number: int) -> dict[str, Uses]:
    """The forms of one of their words."""
    forms: dict[str, Uses] = {}
    for phrase, uses in variants.items():
        forms[phrase.forms[number]] = forms.get(phrase.forms[number], Uses()).plus(uses)
    return forms
