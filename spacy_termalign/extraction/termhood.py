"""Termhood: the probability that a word or a phrase is a term of the field.

It is a logistic regression over features that name no word, language or field. Its weights are in
`data/models`, and `scripts/fit_models.py` fits them.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from functools import cache
from itertools import chain

import numpy as np

from ..corpus.vocabulary import Vocabulary, string_ids
from ..lang.casing import has_inner_capital
from ..lang.frequencies import general_frequencies
from ..lang.grammar import grammar_of
from ..numeric.arrays import Bools, Doubles, Longs, Records, is_among, offsets_from, ranges
from ..numeric.counts import Counts, mix
from ..numeric.logistic import Logistic
from ..resources import DATA
from ..terms.parts_of_speech import ADJECTIVE, NOUN, VERB
from ..terms.phrases import Key, Spans, key_ids, run_ids, word_keys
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


def count_nesting(keys: list[Key], counts: Longs) -> tuple[Counts, Counts]:
    """Count which terms stand inside which others, however rare and whatever their part of speech.

    Returns the count of each key, labelled with the ids of a phrase's first and last word. And for
    each key with each of its parts, the key's count, labelled with the part's id.
    """
    words, (firsts, lasts) = key_ids(keys)
    ids, is_phrase = run_ids(words, Spans(firsts, lasts)), lasts - firsts > 1
    edges = np.column_stack([words[firsts], words[lasts - 1]]) * is_phrase[:, None]
    holders = np.arange(len(keys)).repeat(lasts - firsts)
    starts = np.arange(len(words))
    n_parts = lasts[holders] - starts - (starts == firsts[holders])
    parts = run_ids(words, Spans(starts.repeat(n_parts), ranges(starts + 1, n_parts)))
    holders = holders.repeat(n_parts)
    # A key that has one part twice counts once for it.
    _, once = np.unique(mix(holders, parts), return_index=True)
    holders, parts = holders[once], parts[once]
    return Counts.of(ids, counts, edges), Counts.of(
        mix(ids[holders], parts), counts[holders], parts
    )


class TermFeatures:
    """Describes the terms of one text, by what the whole of it shows."""

    def __init__(self, nesting: tuple[Counts, Counts], side: Vocabulary, known: TermWords) -> None:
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
        self._verb_lemmas = known.verb_lemmas
        terms, (_, holder_counts, parts) = nesting
        self._n_phrases = Counts(*np.unique(terms.labels, return_counts=True))
        own = terms.get(parts)
        self._fragments = parts[(own > 0) & (holder_counts / own.clip(1) > _NEARLY_ALWAYS)]

    def are_fragments(self, variants: Sequence[Variant]) -> Bools:
        """Whether each nearly always stands inside one and the same longer term."""
        return is_among(run_ids(*key_ids([x.key for x in variants])), self._fragments)

    def of(
        self, variants: Sequence[Variant], counts: Doubles, contexts: Mapping[str, Records]
    ) -> dict[str, Records]:
        """Return the features of some terms, each with a value for every one.

        contexts: The share of each term's occurrences in each of `count_contexts`.
        """
        grammar, texts = self._grammar, [x.text for x in variants]
        content = [[w for w in x.key if w not in self._function_words] or x.key for x in variants]
        words, lengths = list(chain(*content)), np.array(list(map(len, content)))
        firsts = offsets_from(lengths)[:-1]

        def mean(values: Iterable[float]) -> Doubles:
            return np.asarray(np.add.reduceat(np.fromiter(values, float), firsts) / lengths)

        def share_in(listed: Container[str]) -> Doubles:
            return mean(word in listed for word in words)

        by_word = np.log1p([self._weirdness.get(word, 0) for word in words])
        # Any name is far more frequent where it occurs than in general, so that says nothing.
        least, most = (
            extreme.reduceat(by_word, firsts) * (1 - contexts["name"])
            for extreme in (np.minimum, np.maximum)
        )
        classes, log_counts = np.array([x.word_class for x in variants]), np.log(counts)
        is_phrase, is_fragment = lengths > 1, self.are_fragments(variants)
        is_acronym = np.array([has_inner_capital(text) and " " not in text for text in texts])
        is_unknown = ~is_acronym & (share_in(self._listed) < 1)
        is_graded = np.array([bool(_GRADE.search(text)) for text in texts])
        verbs = [self._verb_lemmas.get(own[0], own[0]) for own in content]
        general = grammar.modifiers | grammar.vague
        has_general = [  # unless it is bound to the next word, as in "low-voltage"
            any(word in general and f"{word}-" not in text.lower() for word in own)
            for text, own in zip(texts, content, strict=True)
        ]
        n_phrases = self._n_phrases.get(string_ids(own[0] for own in content))
        return {
            "count": log_counts,
            "count_of_phrase": log_counts * is_phrase,
            "count_of_name": log_counts * contexts["name"],
            "count_of_acronym": log_counts * is_acronym,
            "phrase": is_phrase,
            "verb": classes == VERB,
            "adjective": classes == ADJECTIVE,
            "weirdness_of_word": most * ~is_phrase,
            "least_weirdness_in_phrase": least.clip(max=_WEIRD_ENOUGH) * is_phrase,
            "phrases_with_word": np.log1p(n_phrases) * ~is_phrase,
            "word_length": np.log(mean(map(len, words))),
            "symbol": ~is_acronym
            & ~is_graded
            & (mean(len(x) < 3 and x.isascii() for x in words) > 0),
            "weirdness_among_unknown": is_unknown * contexts["unknown_neighbours"] * most,
            "link": np.array([not grammar.links.isdisjoint(x.key) for x in variants]),
            "general_modifier": np.array(has_general),
            "general_verb": (classes != NOUN)
            & np.array([x in grammar.general_verbs for x in verbs]),
            "fragment_of_phrase": is_phrase & is_fragment,
            "fragment_word": ~is_phrase & is_fragment,
            "general_noun": share_in(grammar.general_nouns),
            "everyday_noun": share_in(grammar.everyday_nouns),
            **{name: x for name, x in contexts.items() if name not in _ONLY_COMBINED},
        }
