"""The distinct terms of one side, with their variants merged, named and ranked."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..lang.casing import normal_form
from ..lang.frequencies import general_frequencies
from ..languages import base_language
from ..models.arrays import Bools, Longs
from ..models.corpus import Side
from ..models.shards import added_up, totals
from ..models.terms.phrases import (
    Key,
    Spans,
    key_of,
    learn_bases,
    number_phrases,
    word_keys,
)
from ..models.terms.ranking import termhood, usage_factors, word_specificity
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


class _Variant(NamedTuple):
    """One way in which a term is written."""

    text: str
    key: Key
    is_inflected: bool


def _count(variants: list[_Variant], numbers: Longs) -> Counter[_Variant]:
    counts: Counter[_Variant] = Counter()
    for variant, count in zip(variants, np.bincount(numbers).tolist(), strict=False):
        counts[variant] += count
    return added_up(counts)


def collect_terms(side: Side) -> TermTable:
    assert side.terms is not None
    spans = Spans.from_ragged(side.terms, side)
    bases = learn_bases(side)
    keys = word_keys(side, bases)
    variant_numbers, examples = number_phrases(side, spans)
    variants = [
        _Variant(text, key_of(words, keys) or ("-",), _is_inflected(words, side, keys))
        for text, words in zip(examples.texts(side), examples.words(side), strict=True)
    ]
    capitals = Capitals(side)
    seen = _count(variants, variant_numbers)
    openings = _count(variants, variant_numbers[capitals.is_opening[spans.starts]])
    groups: defaultdict[str, list[_Variant]] = defaultdict(list)
    for variant in seen:
        groups[spelling(variant.key)].append(variant)

    def choose_variant(members: list[_Variant]) -> _Variant:
        members = [v for v in members if not v.is_inflected] or members
        uses: Counter[str] = Counter()
        for variant in members:
            uses[normal_form(variant.text)] += seen[variant]
        usual = max(sorted(uses), key=uses.__getitem__)
        inside: dict[str, float] = defaultdict(float)
        opening: dict[str, float] = defaultdict(float)
        members = [v for v in members if normal_form(v.text) == usual]
        for variant in members:
            inside[variant.text] += seen[variant] - openings[variant]
            opening[variant.text] += openings[variant]
        key = min(variant.key for variant in members)
        return _Variant(capitals.choose(inside, opening), key, members[0].is_inflected)

    by_spelling = {text: number for number, text in enumerate(sorted(groups))}
    chosen = [choose_variant(groups[text]) for text in by_spelling]
    numbers = np.array([by_spelling[spelling(v.key)] for v in variants], np.int64)[variant_numbers]
    counts = totals(numbers, len(chosen))
    general = general_frequencies(base_language(side.lang))
    specificity = word_specificity(side, keys, general)
    usage = usage_factors(side, spans, numbers, counts, capitals.is_opening, general)
    scores = termhood([variant.key for variant in chosen], counts.tolist(), specificity, usage)
    terms = [
        Term(variant.text, count, round(score, 3), variant.is_inflected)
        for variant, count, score in zip(chosen, counts.tolist(), scores, strict=True)
    ]
    is_inflected = np.array([v.is_inflected for v in variants], bool)[variant_numbers]
    return TermTable(terms, by_spelling, bases, spans, numbers, is_inflected)


def rank_terms(side: Side, *, min_count: int, top: int | None) -> list[Term]:
    terms = (term for term in collect_terms(side).terms if term.count >= min_count)
    return sorted(terms, key=lambda term: (-term.termhood, term.text))[:top]
