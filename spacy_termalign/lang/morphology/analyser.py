"""The readings of a word out of context: its part of speech, lemma and gender, with probabilities.

Candidate lemmas come from the lexicon, from the head of a compound, from lexicon words that end
alike, and from a treebank's suffix edits. The models of `model.py` rank them.
"""

import gc
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from rapidfuzz.distance import Prefix

from ...numeric.arrays import Doubles
from ..casing import lower, normal_form, without_accents
from ..endings import SHORTEST_STEM, Change, can_inflect, change_between, changed
from ..frequencies import RARE, general_frequencies
from ..grammar import changes_of, grammar_of
from ..lexicon import load_lexicon
from .compounds import Compounds
from .model import Classifier, Option, Weights, bucket, suffixes

Pos = Literal["NOUN", "ADJ", "VERB", "OTHER"]
POS: tuple[Pos, ...] = "NOUN", "ADJ", "VERB", "OTHER"
GENDER_VALUES = "masculine", "feminine", "neuter", "common"
UNKNOWN_FORM = ""  # the option that the right form is none of the candidates

_LIKELY_READING = 0.04  # the probability from which a reading counts for `same_word`
_LEMMA_TOO = 0.4  # the least probability that a word which looks like a lemma is one
_LONGEST_ENDINGS = 5  # letters of the shorter of two forms that the other may lack
_UNKNOWN_CUTS, _GUESSED_STEM = range(4), 4  # in letters, without a lexicon or a treebank
_LONGEST_WORD = 60  # longer strings are addresses or code
# Analogies come from this many lexicon entries on either side, in the order of reversed spelling.
# Each further shared letter multiplies an entry's weight.
_NEIGHBOURS, _PER_LETTER, _ANALOGY_LETTERS = 20, 2.5, 6
_CACHE_SIZE = 5_000  # words. Most are asked for again soon or never.


class PosProbabilities(NamedTuple):
    """A value for each of `POS`. `other` is for function words and adverbs."""

    noun: float
    adjective: float
    verb: float
    other: float


class Reading(NamedTuple):
    lemma: str
    pos: Pos
    probability: float


class Analyser:
    """Analyses the words of one language. All words are in their normal form.

    These attributes are cached functions:

    pos(word): The probability of each part of speech.
    lemmas_as(word, pos): The probability of each lemma, given the part of speech.
    lemmas(word): The word and its likely lemmas.
    genders(lemma, context): The probability of each gender, given the features of agreeing words.
    listed(word, is_noun): The lexicon's lemma of this very word, or None.
    known(word, is_noun): That, or else the lemma that a compound's head gives it, or None.
    """

    def __init__(self, lang: str, weights: Weights | None = None) -> None:
        self.lang, self.weights = lang, weights or Weights.load(lang)
        self.lexicon, self.grammar = load_lexicon(lang), grammar_of(lang)
        self._frequencies = general_frequencies(lang)
        # The first form that is listed for a noun without a singular is its lemma.
        plurals, n = self.grammar.plural_only, SHORTEST_STEM if self.grammar.has_cases else None
        firsts = {word[:n]: word for word in reversed(plurals)}
        self._plural_lemmas = {word: firsts[word[:n]] for word in plurals}
        self._pos_model = Classifier(self.weights.models.get("pos", {}), POS)
        cached = lru_cache(_CACHE_SIZE)
        self.pos, self.lemmas_as = cached(self._pos), cached(self._lemmas_as)
        self.lemmas, self.known = cached(self._lemmas), cached(self._known)
        self.listed, self._head_start = self.lexicon.listed, Compounds(self.lexicon, {}).head_start
        self.paradigm, self._inflection = cached(self._paradigm), cached(self._inflection_features)
        self._analogies, self.zipf = cached(self._find_analogies), cached(self._zipf)
        self.genders, self._status = cached(self._genders), cached(self._find_status)

    def __reduce__(self) -> tuple[Callable[[str], "Analyser"], tuple[str]]:
        return analyser_of, (self.lang,)

    def _known(self, word: str, is_noun: bool) -> str | None:
        if is_noun and word in self._plural_lemmas:
            return self._plural_lemmas[word]
        if self.lexicon.is_listed(word) or not (start := self._head_start(word, is_noun)):
            return self.listed(word, is_noun)
        return f"{word[:start]}{self.listed(word[start:], is_noun)}"

    def _paradigm(self, lemma: str, is_noun: bool) -> list[str]:
        """Return the lexicon's forms of a lemma that differ from it only at the end."""
        spelling = self.lexicon.spelling(lemma, is_noun)
        forms = self.lexicon.forms(spelling, spelling[: max(len(lemma) - 3, SHORTEST_STEM)])
        return forms if spelling == lemma else [lower(form, self.lang) for form in forms]

    def looks_like_lemma(self, word: str, is_noun: bool) -> bool:
        """Whether a word or its head has forms of its own, or a suffix that makes nouns."""
        head = word if self.lexicon.is_listed(word) else word[self._head_start(word, is_noun) :]
        return (is_noun and word.endswith(self.grammar.nouns)) or bool(self.paradigm(head, is_noun))

    def _zipf(self, word: str) -> int:
        """Return a word's frequency in half powers of ten above `RARE`, or 0 if it is rarer."""
        frequency = self._frequencies.of(word)
        return 1 + int(2 * math.log10(frequency / RARE)) if frequency else 0

    def _inflection_features(self, lemma: str, is_noun: bool) -> list[str]:
        """Describe how a lemma or its head inflects, which shows its part of speech and gender."""
        head = lemma if self.listed(lemma, is_noun) else lemma[self._head_start(lemma, is_noun) :]
        forms, grammar = self.paradigm(head, is_noun), self.grammar
        short = (change_between(head, form) for form in forms if len(form) <= len(head) + 2)
        # A verb has more forms than most lemmas, however many those have.
        size = (len(forms) * 4 // (self.lexicon.most_noun_forms + 1)).bit_length()
        features = [f"size {size}", *sorted({f"has:{old}>{new}" for old, new in short})]
        if not set(forms).isdisjoint(changes_of(head, grammar.adjective_forms)):
            features.append("adjective forms")
        if grammar.infinitives and lemma.endswith(grammar.infinitives):
            features += "infinitive", f"infinitive, size {size}"
        return features

    def _find_status(self, word: str, is_noun: bool) -> str:
        """Say what the lexicon knows of a word."""
        if (lemma := self.known(word, is_noun)) is None:
            return "unknown" if self.lexicon else "no lexicon"
        kind = "lemma" if lemma == word else "longer lemma" if len(lemma) > len(word) else "form"
        return kind if self.listed(word, is_noun) else f"compound {kind}"

    def pos_features(self, word: str) -> list[str]:
        grammar, zipf = self.grammar, self.zipf(word) // 2
        features = ["", f"frequency {zipf}", f"length {min(len(word), 5)}", f"word:{word}"]
        features += *suffixes(word, 5), f"start:{word[:2]}", f"start:{word[:3]}"
        for name in ("determiners", "adpositions", "conjunctions", "pronouns", "auxiliaries"):
            if word in getattr(grammar, name):
                features.append(name)
        features += (x for x in ("adverbs", "participles") if word.endswith(getattr(grammar, x)))
        lemma = word
        for is_noun in (True, False) if self.lexicon.capitalises_nouns else (False,):
            status = self._status(word, is_noun)
            features.append(f"noun {status}" if is_noun else status)
            if known := self.known(word, is_noun):
                lemma = known
                features.append("edit:{}>{}".format(*change_between(word, known)))
                features += self._inflection(known, is_noun)
        features += f"lemma:{lemma}", *suffixes(lemma, 4, "lemma")
        features += (x for x in ("nouns", "adjectives") if lemma.endswith(getattr(grammar, x)))
        return features

    def priors(self, words: Iterable[str]) -> Doubles:
        """Return (words, POS) probabilities."""
        return self._pos_model.probabilities(map(self.pos_features, words))

    def _pos(self, word: str) -> PosProbabilities:
        return PosProbabilities(*self.priors([word])[0].tolist())

    def _find_analogies(self, backwards: str) -> list[tuple[Change, float]]:
        """Weigh the form-to-lemma changes of the words that end most like this reversed ending."""
        if not self.lexicon:  # any ending may be an inflection
            return [((backwards[:n][::-1], ""), 1) for n in range(len(backwards))]
        weights = defaultdict[Change, float](float)
        place = bisect_left(entries := self.lexicon.backwards, backwards)
        for entry in entries[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS]:
            if shared := Prefix.similarity(backwards, entry):
                other, _, lemma = entry.partition("\t")
                if len((change := change_between(other[::-1], lemma))[0]) <= shared:
                    weights[change] += _PER_LETTER**shared
        return list(weights.items())

    def _by_analogy(self, word: str) -> dict[str, float]:
        changes = self._analogies(word[: -_ANALOGY_LETTERS - 1 : -1])
        changes = [(x, weight) for x, weight in changes if len(word) - len(x[0]) >= SHORTEST_STEM]
        total = sum(weight for _, weight in changes)
        return {changed(word, x): weight / total for x, weight in changes if 20 * weight > total}

    def form_options(
        self,
        word: str,
        candidates: Iterable[str],
        is_noun: bool,
        context: Sequence[str] = (),
        by_analogy: dict[str, float] | None = None,
    ) -> dict[str, list[tuple[str, Sequence[str]]]]:
        """Describe candidates for another form of a word, as options of a model.

        context: Further features, which the edit and the candidate's ending are crossed with.
        """
        status, lemma, zipf = (
            self._status(word, is_noun),
            self.known(word, is_noun),
            self.zipf(word),
        )
        endings, statuses = ["", *suffixes(word, 4), *context], ["", status, *context]
        inflection = self._inflection(lemma, is_noun) if lemma else ()
        own = [status, f"word:{word}", *endings]
        if lemma != word and self.paradigm(word, is_noun):
            own.append("lemma too")
        options: dict[str, list[tuple[str, Sequence[str]]]] = {UNKNOWN_FORM: [("none", statuses)]}
        for form in dict.fromkeys(candidates):
            (old, new), other = change_between(word, form), self.listed(form, is_noun)
            relation = "lemma" if other == form else "unlisted" if other is None else "form"
            relation = f"own {relation}" if lemma and lemma in (form, other) else relation
            features = [
                f"frequency {min(max(self.zipf(form) - zipf, -3), 3)}"
                if self.zipf(form)
                else f"rare, word {zipf // 2}",
                f"analogy {bucket(by_analogy.get(form, 0))}" if by_analogy else "",
                f"{relation}, same" if form == word else f"cut {min(len(old), 4)}",
                "" if form[0] == word[0] else "other start",
            ]
            options[form] = option = [
                (f"edit:{old}>{new}", endings),
                (relation, statuses),
                (status, features),
                ("", (*features, *suffixes(form, 3))),
                (f"end:{form[-2:]}", context),
            ]
            if form == word:
                option.append(("same", own))
            if form == lemma:
                option += ("lexicon", inflection), ("lexicon", endings)
        return options

    def lemma_options(self, word: str, pos: Pos) -> dict[str, list[tuple[str, Sequence[str]]]]:
        is_noun = pos == "NOUN"
        by_analogy = {} if self.listed(word, is_noun) else self._by_analogy(word)
        candidates = [word, *by_analogy, *self.weights.edited(pos, word)]
        if lemma := self.known(word, is_noun):
            # The lexicon drops a prefix that reverses the meaning, as in Czech "neplatný".
            prefix = word[: max(word.find(lemma[:SHORTEST_STEM]), 0)]
            candidates += lemma, prefix + lemma
        return self.form_options(word, candidates, is_noun, by_analogy=by_analogy)

    def _lemmas_as(self, word: str, pos: Pos) -> dict[str, float]:
        if pos == "OTHER" or len(word) > _LONGEST_WORD or not can_inflect(word):
            return {self.listed(word, False) or word if pos == "VERB" else word: 1.0}
        if pos == "NOUN" and word in self._plural_lemmas:
            return {self._plural_lemmas[word]: 1.0}
        found = self.weights.probabilities(pos, self.lemma_options(word, pos))
        # The lexicon has one lemma for a form, though the form may be the lemma of others too.
        if found[word] < _LEMMA_TOO and self.looks_like_lemma(word, pos == "NOUN"):
            rest = (1 - _LEMMA_TOO) / (1 - found[word])
            found = {lemma: rest * p for lemma, p in found.items()} | {word: _LEMMA_TOO}
        return {lemma: p for lemma, p in found.items() if lemma and p > 0.005} or {word: 0.0}

    def lemma(self, word: str, pos: Pos) -> str:
        """Return a word's likeliest lemma as this part of speech."""
        found = self.lemmas_as(word, pos)
        return max(found, key=found.__getitem__)

    def readings(self, word: str) -> list[Reading]:
        """Return a word's likely readings, the likeliest first."""
        found = (
            Reading(lemma, pos, prior * p)
            for pos, prior in zip(POS, self.pos(word), strict=True)
            if prior > _LIKELY_READING
            for lemma, p in self.lemmas_as(word, pos).items()
        )
        likely = (reading for reading in found if reading.probability > _LIKELY_READING)
        return sorted(likely, key=lambda reading: -reading.probability)

    def _lemmas(self, word: str) -> frozenset[str]:
        if not (self.lexicon or self.weights.edits) and can_inflect(word):  # any ending will do
            return frozenset(word[: max(len(word) - n, _GUESSED_STEM)] for n in _UNKNOWN_CUTS)
        likely = (reading.lemma for reading in self.readings(word))
        return frozenset([word, self.known(word, True) or word, *likely])

    def same_word(self, one: str, other: str) -> bool:
        """Whether two words are forms of one, which is when their likely lemmas intersect."""
        if one.casefold() == other.casefold():
            return True
        # The lexicon is far faster to ask than the models, and alone relates unlike stems.
        listed = ({x, self.listed(x, True), self.listed(x, False)} - {None} for x in (one, other))
        if not set.isdisjoint(*listed):
            return True
        stem = Prefix.similarity(without_accents(one), without_accents(other))
        if stem < max(2, min(len(one), len(other)) - _LONGEST_ENDINGS):
            return False
        ones, others = self.lemmas(one), self.lemmas(other)
        # A guessed lemma may keep an accent that only inflection put on the stem.
        if self.lexicon and not (self.lexicon.is_listed(one) and self.lexicon.is_listed(other)):
            ones, others = (frozenset(map(without_accents, x)) for x in (ones, others))
        return not ones.isdisjoint(others)

    def is_infinitive(self, text: str) -> bool:
        """Whether a text, as written, starts with an infinitive. "Fichier" only ends like one."""
        written = text.partition(" ")[0]
        word = normal_form(written, self.lang)
        if not word.endswith(self.grammar.infinitives) or (
            self.lexicon.capitalises_nouns and word != written
        ):
            return False
        pos = self.pos(word)
        rest = 1 - pos.noun if self.lexicon.capitalises_nouns else 1
        return pos.verb > rest / 2 and self.lemmas_as(word, "VERB").get(word, 0) >= _LEMMA_TOO

    def gender_options(self, lemma: str, context: Sequence[str]) -> dict[str, Option]:
        head = lemma[self._head_start(lemma, True) :]
        features = ["bias:", f"word:{lemma}", f"word:{head}", *suffixes(lemma, 5), *context]
        features += (name for name in self._inflection(lemma, True) if ":" in name)
        return {gender: [(gender, features)] for gender in GENDER_VALUES}

    def _genders(self, lemma: str, context: tuple[str, ...] = ()) -> dict[str, float]:
        if not (self.weights.models.get("gender") or self.grammar.masculine):
            return {"common": 1.0}
        return self.weights.probabilities("gender", self.gender_options(lemma, context))


@lru_cache(maxsize=2)  # those of one language pair
def analyser_of(lang: str) -> Analyser:
    return Analyser(lang)


class WordList:
    """A list of words, in which those are found that a word may be a form of."""

    def __init__(self, words: Iterable[str], lang: str) -> None:
        self.words, self._lang = frozenset(words), lang
        self._starts = {without_accents(word[:SHORTEST_STEM]) for word in self.words}

    def find(self, word: str) -> list[str]:
        """Return the listed words that are among a word's likely lemmas, the word included."""
        analyser = analyser_of(self._lang)
        # Most words are far from any listed one, and need no analysis.
        is_near = without_accents(word[:SHORTEST_STEM]) in self._starts
        if is_near or not self.words.isdisjoint(analyser.listed(word, x) for x in (True, False)):
            return sorted(self.words & analyser.lemmas(word))
        return []


def forget_languages() -> None:
    """Free the cached analysers and lexicons, so that a job's languages don't add up in memory."""
    analyser_of.cache_clear()
    load_lexicon.cache_clear()
    gc.collect()  # objects that cache their own methods are in cycles
