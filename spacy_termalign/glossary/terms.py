"""The distinct terms of one side, with their variants merged, named and ranked."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..languages import base_language
from ..models.arrays import Bools, Longs
from ..models.corpus import Side, normal_form
from ..models.terms.phrases import (
    Key,
    Spans,
    key_of,
    learn_bases,
    number_phrases,
    word_keys,
)
from ..models.terms.ranking import termhood, usage_factors, word_specificity
from ..resources import general_frequencies
from .capitals import Capitals


@dataclass(frozen=True)
class Term:
    text: str
    count: int
    termhood: float
    is_inflected: bool  # it never occurs in its base form, like "scissors"


@dataclass
class TermTable:
    """The terms, and for each of their occurrences in the order of `Side.terms`, its details."""

    terms: list[Term]
    by_spelling: dict[str, int]
    bases: dict[str, str]
    spans: Spans
    numbers: Longs  # which term it is
    is_inflected: Bools  # in the plural, say


def spelling(key: Key) -> str:
    """Open, hyphenated and closed compounds are one term: "file name", "filename"."""
    return "".join(key)


def _is_inflected(phrase: list[int], side: Side, keys: list[str]) -> bool:
    """Whether the head is: the last word before any preposition, as in "degrees of freedom"."""
    words = [word for word in phrase if keys[word]] or phrase
    if base_language(side.lang) == "en":
        head = next((a for a, b in pairwise(words) if keys[b] == "of"), words[-1])
        words = [head]
    return any(keys[word] != side.forms[word] for word in words)


def collect_terms(side: Side) -> TermTable:
    assert side.terms is not None
    spans = Spans.from_ragged(side.terms, side)
    bases = learn_bases(side)
    keys = word_keys(side, bases)
    variant_numbers, examples = number_phrases(side, spans)
    variants = examples.texts(side)
    capitals = Capitals(side)
    totals = np.bincount(variant_numbers, minlength=len(variants)).tolist()
    openings = np.bincount(
        variant_numbers, capitals.is_opening[spans.starts], len(variants)
    ).tolist()
    variant_keys = [key_of(words, keys) or ("-",) for words in examples.words(side)]
    inflected = [_is_inflected(words, side, keys) for words in examples.words(side)]
    groups: defaultdict[str, list[int]] = defaultdict(list)
    for number, key in enumerate(variant_keys):
        groups[spelling(key)].append(number)

    def choose_variant(members: list[int]) -> tuple[int, str]:
        members = [n for n in members if not inflected[n]] or members
        uses: Counter[str] = Counter()
        for n in members:
            uses[normal_form(variants[n])] += totals[n]
        usual = max(sorted(uses), key=uses.__getitem__)
        inside: dict[str, float] = defaultdict(float)
        opening: dict[str, float] = defaultdict(float)
        members = [n for n in members if normal_form(variants[n]) == usual]
        for n in members:
            inside[variants[n]] += totals[n] - openings[n]
            opening[variants[n]] += openings[n]
        return min(members, key=variant_keys.__getitem__), capitals.choose(inside, opening)

    by_spelling = {text: number for number, text in enumerate(sorted(groups))}
    chosen = [choose_variant(groups[text]) for text in by_spelling]
    numbers = np.array([by_spelling[spelling(key)] for key in variant_keys], np.int64)
    numbers = numbers[variant_numbers]
    counts = np.bincount(numbers).tolist()
    general = general_frequencies(base_language(side.lang))
    specificity = word_specificity(side, keys, general)
    usage = usage_factors(side, spans, numbers, capitals.is_opening, general)
    scores = termhood([variant_keys[n] for n, _ in chosen], counts, specificity, usage)
    terms = [
        Term(text, count, round(score, 3), inflected[n])
        for (n, text), count, score in zip(chosen, counts, scores, strict=True)
    ]
    is_inflected = np.array(inflected, bool)[variant_numbers]
    return TermTable(terms, by_spelling, bases, spans, numbers, is_inflected)


def rank_terms(side: Side, *, min_count: int, top: int | None) -> list[Term]:
    terms = (term for term in collect_terms(side).terms if term.count >= min_count)
    return sorted(terms, key=lambda term: (-term.termhood, term.text))[:top]
