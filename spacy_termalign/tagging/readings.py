"""What a word may be, as far as the lexicon and its ending can tell without a context."""

from collections.abc import Mapping, Set
from functools import lru_cache
from typing import NamedTuple

from ..lang.grammar import changes_of, grammar_of
from ..lang.inflections import Inflections
from ..lang.lemmas import Lemmas
from ..lang.lexicon import load_lexicon

# The odds of a class that a word most likely has, of one that it may have, and of any other.
_LIKELY, _POSSIBLE, _UNLIKELY = 1.0, 0.15, 0.003
_CACHED_LEMMAS = 30_000
_LONGEST_VERB_ENDING = 2  # of a verb form that looks like a noun: "stampa", "affiche"


class Odds(NamedTuple):
    """A weight for each open class. `noun` is the dictionary form, and `other` is for adverbs."""

    noun: float
    inflected_noun: float
    adjective: float
    verb: float
    other: float


class Reading(NamedTuple):
    """A word's possible classes, its lemma as an inflected noun, and its lemma otherwise."""

    odds: Odds
    noun_lemma: str
    lemma: str


def _ending_length(word: str, endings: tuple[str, ...]) -> int:
    return max((len(x) for x in endings if word.endswith(x) and len(word) > len(x) + 1), default=0)


class Readings:
    """Analyses words out of context. All words are in their normal form.

    counts: How often the text has each word. stop_words: Those among them.
    """

    def __init__(self, lang: str, counts: Mapping[str, int], stop_words: Set[str]) -> None:
        self._lang, self._counts, self._stop_words = lang, counts, stop_words
        self._grammar, self._lemmas = grammar_of(lang), Lemmas(lang, load_lexicon(lang), {})
        self._inflections = Inflections(lang)
        self._is_verb = lru_cache(_CACHED_LEMMAS)(self._looks_like_verb)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Readings, (self._lang, self._counts, self._stop_words)

    def _looks_like_verb(self, lemma: str) -> bool:
        as_noun = _ending_length(lemma, self._grammar.nouns)
        looks_nominal = as_noun > _ending_length(lemma, self._grammar.infinitives)
        return not looks_nominal and self._inflections.is_infinitive(lemma)

    def _may_be_verb(self, form: str) -> bool:
        """Whether a verb has this stem. The lexicon's one lemma for a form is rather a noun's."""
        stems = (form[: len(form) - n] for n in range(_LONGEST_VERB_ENDING + 1))
        infinitives = (stem + ending for stem in stems for ending in self._grammar.infinitives)
        return any(word in self._lemmas.lexicon and self._is_verb(word) for word in infinitives)

    def _is_adjective(self, lemma: str) -> bool:
        grammar = self._grammar
        if self._inflections.has_adjective_forms(lemma):
            return _ending_length(lemma, grammar.nouns) < 3
        return _ending_length(lemma, grammar.adjectives) > _ending_length(lemma, grammar.nouns)

    def _classes(self, form: str, lemma: str) -> dict[str, float]:
        """Return the odds of the classes that the word may well have."""
        grammar, lexicon = self._grammar, self._lemmas.lexicon
        if form in grammar.plural_only:
            return {"noun": _LIKELY}
        if _ending_length(form, grammar.adverbs) and lemma == form:
            return {"other": _LIKELY, "noun": _POSSIBLE}
        if self._is_verb(lemma):
            if changes_of(form, grammar.verbal_nouns):
                return {"noun": _LIKELY}
            if lemma != form and form.endswith(grammar.participles):
                return {"verb": _LIKELY, "adjective": _LIKELY, "noun": _POSSIBLE}
            # An unknown word may only end like an infinitive: "Writer".
            return {"verb": _LIKELY, "noun": _POSSIBLE / 3 if form in lexicon else _LIKELY}
        if self._is_adjective(lemma):
            return {"adjective": _LIKELY, "noun": _POSSIBLE}
        if _ending_length(lemma, grammar.nouns):
            return {"noun": _LIKELY}
        if lemma == form and self._lemmas.paradigm(form, is_noun=False) == [form]:
            return {"noun": _LIKELY, "other": _POSSIBLE, "adjective": _POSSIBLE / 3}
        verb = _POSSIBLE if self._may_be_verb(form) else _UNLIKELY
        return {"noun": _LIKELY, "adjective": _POSSIBLE / 3, "verb": verb}

    def _noun_lemma(self, form: str) -> str:
        """The lexicon's, unless the text has another that fits and lacks that one."""
        grammar, lemmas = self._grammar, self._lemmas
        if form in grammar.plural_only or not (grammar.has_cases or grammar.singulars(form)):
            return form
        lemma = lemmas.likeliest(form) or form
        if not lemmas.lexicon.capitalises_nouns and self._is_verb(lemma):
            lemma = next(iter(changes_of(form, grammar.verbal_nouns)), form)
        if lemma in self._counts and (lemma != form or lemmas.is_lemma_too(form)):
            return lemma
        guesses = [
            *grammar.singulars(form),
            *(lemmas.by_analogy(form) if grammar.has_cases else ()),
        ]
        attested = (x for x in guesses if x in self._counts and lemmas.known(x) in (x, None))
        nouns = (x for x in attested if x != form and not self._is_verb(x))
        return max(nouns, key=self._counts.__getitem__, default=lemma)

    def of(self, form: str) -> Reading:
        """Return the odds of each open class for a word, and its lemmas."""
        lemmas, noun_lemma = self._lemmas, self._noun_lemma(form)
        lemma = lemmas.listed(form, is_noun=False) or lemmas.likeliest(form) or form
        classes = self._classes(form, lemma)
        if lemmas.lexicon.capitalises_nouns:
            # The lexicon has a noun and its look-alike apart, and letter case will choose.
            is_noun = lemmas.is_capital_noun(form)
            classes = classes if form in lemmas.lexicon or not is_noun else {}
            is_listed = form in lemmas.lexicon
            classes["other"] = max(classes.get("noun", 0) * is_listed, _UNLIKELY)
            classes["noun"] = _LIKELY if is_noun or not is_listed else _UNLIKELY
        if form in self._stop_words:
            classes["other"] = _LIKELY
        noun, *others = (classes.get(x, _UNLIKELY) for x in ("noun", "adjective", "verb", "other"))
        inflected = self._inflected_share(form, noun_lemma)
        return Reading(Odds(noun * (1 - inflected), noun * inflected, *others), noun_lemma, lemma)

    def _inflected_share(self, form: str, lemma: str) -> float:
        """Return the probability that a noun is an inflected form of `lemma`, and no lemma itself.

        Italian "file" is listed as a plural, but a text that has it often would have "fila".
        """
        if lemma == form:
            return 0.0
        if self._lemmas.is_lemma_too(form):
            return 0.5
        if self._grammar.has_cases and self._lemmas.known(form) == lemma:
            return 1.0  # no article could say otherwise, and an object may stand like a subject
        return 0.98 if lemma in self._counts else 0.5 if form in self._counts else 0.8
