"""Termhood: the probability that a word or a phrase is a term of the field.

It is a logistic regression over features that name no word, language or field. Its weights are in
`data/models`, and `scripts/fit_models.py` fits them.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Set
from functools import cache

from ..corpus.vocabulary import Vocabulary
from ..lang.casing import has_inner_capital
from ..lang.frequencies import general_frequencies
from ..lang.grammar import grammar_of
from ..numeric.logistic import Logistic
from ..resources import DATA
from ..terms.phrases import Key, word_keys
from ..terms.retagging import ADJECTIVE, NOUN, VERB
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


def _nested_shares(counts: Mapping[Key, int]) -> dict[Key, float]:
    """For each term inside a longer one, the share of its uses that the commonest of those has."""
    shares: dict[Key, float] = {}
    for key, count in counts.items():
        size = len(key)
        for part in (key[a:b] for a in range(size) for b in range(a + 1, size + 1) if b - a < size):
            if part in counts:
                shares[part] = max(shares.get(part, 0), min(count / counts[part], 1))
    return shares


class TermFeatures:
    """Describes the terms of one text.

    terms: The counts of all terms, however rare, and whatever their part of speech.
    """

    def __init__(self, terms: Mapping[Key, int], side: Vocabulary, known: TermWords) -> None:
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
        self._n_phrases = Counter(word for key in terms if key[1:] for word in (key[0], key[-1]))
        self._nested_shares, self._verb_lemmas = _nested_shares(terms), known.verb_lemmas

    def is_fragment(self, key: Key) -> bool:
        return self._nested_shares.get(key, 0) > _NEARLY_ALWAYS

    def of(self, variant: Variant, count: int, contexts: Mapping[str, float]) -> dict[str, float]:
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
            "fragment_of_phrase": is_phrase and self.is_fragment(key),
            "fragment_word": not is_phrase and self.is_fragment(key),
            "general_noun": share_in(grammar.general_nouns),
            "everyday_noun": share_in(grammar.everyday_nouns),
            **{name: x for name, x in contexts.items() if name not in _ONLY_COMBINED},
        }
