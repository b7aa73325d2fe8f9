"""Termhood: the probability that a word or a phrase is a term of the field.

It is a logistic regression over features that name no word, language or field. Its weights are in
`data/models`, and `scripts/fit_models.py` fits them.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..corpus.vocabulary import Vocabulary, string_ids
from ..lang.casing import has_inner_capital
from ..lang.frequencies import general_frequencies
from ..lang.grammar import grammar_of
from ..numeric.arrays import Bools, Longs
from ..numeric.logistic import Logistic
from ..numeric.sums import add_up
from ..numeric.tally import Tally
from ..resources import DATA
from ..terms.parts_of_speech import ADJECTIVE, NOUN, VERB
from ..terms.phrases import Key, word_keys
from .occurrences import Variant
from .term_words import TermWords

MODEL_FILE = DATA / "models" / "termhood.json"
_ONLY_COMBINED = "name", "unknown_neighbours"  # contexts that say nothing by themselves
_GRADE = re.compile(r"[a-z]{3} [A-Z]\b|\b[A-Z] [a-z]{3}")  # "vitamin A" and "T cell" hold no symbol
_NEARLY_ALWAYS = 0.9
_WEIRD_ENOUGH = 3  # a logarithm; past it, a phrase has no ordinary word


@cache
def termhood_model() -> Logistic:
    return Logistic.from_disk(MODEL_FILE)


def _key_ids(keys: Iterable[Key]) -> Longs:
    return string_ids(map("\t".join, keys))


class Nesting(NamedTuple):
    """Which terms stand inside which others, however rare and whatever their part of speech.

    terms: The count of each key, by its id.
    parts, holder_counts: The id of each part of a term, and beside it the count of that term.
    n_phrases: For each word, how many terms of several words start or end with it.
    """

    terms: Tally
    parts: Longs
    holder_counts: Longs
    n_phrases: Counter[str]

    @classmethod
    def of(cls, counts: Mapping[Key, int]) -> "Nesting":
        """counts: Those of some of the terms. The results for all of them add up."""
        parts = [
            (key[start:end], count)
            for key, count in counts.items()
            for start, end in combinations(range(len(key) + 1), 2)
            if end - start < len(key)
        ]
        return cls(
            Tally.of(_key_ids(counts), np.fromiter(counts.values(), np.int64)),
            _key_ids(part for part, _ in parts),
            np.array([count for _, count in parts], np.int64),
            Counter(word for key in counts if key[1:] for word in (key[0], key[-1])),
        )

    @classmethod
    def add_up(cls, parts: Sequence["Nesting"]) -> "Nesting":
        terms, ids, counts, n_phrases = zip(*parts, strict=True)
        return cls(add_up(terms), np.concatenate(ids), np.concatenate(counts), add_up(n_phrases))

    def fragments(self) -> Longs:
        """The sorted ids of the keys that nearly always stand inside one and the same term."""
        own = self.terms.of_keys(self.parts)
        return np.unique(
            self.parts[(own > 0) & (self.holder_counts / own.clip(1) > _NEARLY_ALWAYS)]
        )


class TermFeatures:
    """Describes the terms of one text, by what the whole of it shows."""

    def __init__(self, nesting: Nesting, side: Vocabulary, known: TermWords) -> None:
        self._grammar = grammar_of(side.lang)
        n_tokens = int(side.counts.sum())
        counts, self._function_words = Counter[str](), set()
        forms: defaultdict[str, set[str]] = defaultdict(set)
        columns = word_keys(side, known.bases), side.words, side.forms, side.counts.tolist()
        for base, word, form, count in zip(*columns, strict=True):
            for lemma in {base, known.verb_lemmas.get(form, base)}:
                counts[lemma] += count
                forms[lemma].update((form, lemma))
            if word.tag in ("ADP", "DET", "CCONJ"):
                self._function_words.add(base)
        general = general_frequencies(side.lang)
        # How many times as frequent as in general each word is (Ahmad et al., 1999).
        self._weirdness = {w: general.excess(forms[w], n / n_tokens) for w, n in counts.items()}
        self._listed = {word for word in counts if any(map(general.of, forms[word]))}
        self._n_phrases, self._fragments = nesting.n_phrases, nesting.fragments()
        self._verb_lemmas = known.verb_lemmas

    def are_fragments(self, keys: Iterable[Key]) -> Bools:
        """Whether each nearly always stands inside one and the same longer term."""
        return np.isin(_key_ids(keys), self._fragments)

    def of(
        self, variant: Variant, count: int, contexts: Mapping[str, float], *, is_fragment: bool
    ) -> dict[str, float]:
        """contexts: The share of the term's occurrences in each of `count_contexts`."""
        key, grammar = variant.key, self._grammar
        words = [word for word in key if word not in self._function_words] or list(key)
        # Any name is far more frequent where it occurs than in general, so that says nothing.
        weirdness = [math.log1p(self._weirdness.get(x, 0)) * (1 - contexts["name"]) for x in words]
        is_phrase, is_verb = len(words) > 1, variant.word_class == VERB
        is_acronym = has_inner_capital(variant.text) and " " not in variant.text
        is_unknown = not is_acronym and not self._listed.issuperset(words)
        verb = self._verb_lemmas.get(words[0], words[0])
        is_graded = bool(_GRADE.search(variant.text))
        unbound = [
            word for word in words if f"{word}-" not in variant.text.lower()
        ]  # "low-voltage"

        def share_in(listed: Set[str]) -> float:
            return sum(word in listed for word in words) / len(words)

        return {
            "count": math.log(count),
            "count_of_phrase": math.log(count) * is_phrase,
            "count_of_name": math.log(count) * contexts["name"],
            "count_of_acronym": math.log(count) * is_acronym,
            "phrase": is_phrase,
            "verb": is_verb,
            "adjective": variant.word_class == ADJECTIVE,
            "weirdness_of_word": max(weirdness) * (not is_phrase),
            "least_weirdness_in_phrase": min(*weirdness, _WEIRD_ENOUGH) * is_phrase,
            "phrases_with_word": math.log1p(self._n_phrases[words[0]]) * (not is_phrase),
            "word_length": math.log(sum(map(len, words)) / len(words)),
            "symbol": not is_acronym
            and any(len(x) < 3 and x.isascii() for x in words)
            and not is_graded,
            "weirdness_among_unknown": is_unknown * contexts["unknown_neighbours"] * max(weirdness),
            "link": not grammar.links.isdisjoint(key),
            "general_modifier": any(x in grammar.modifiers or x in grammar.vague for x in unbound),
            "general_verb": variant.word_class != NOUN and verb in grammar.general_verbs,
            "fragment_of_phrase": is_phrase and is_fragment,
            "fragment_word": not is_phrase and is_fragment,
            "general_noun": share_in(grammar.general_nouns),
            "everyday_noun": share_in(grammar.everyday_nouns),
            **{name: x for name, x in contexts.items() if name not in _ONLY_COMBINED},
        }
