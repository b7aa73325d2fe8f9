"""The passes of a check: one finds the terms before the text is aligned, and one judges."""

from collections.abc import Sequence
from typing import NamedTuple

from ..corpus.corpus import Corpus
from .aligned_pair import AlignedPair
from .judging import Judge, Verdict
from .terms import Occurrence, TermMatcher

Texts = Sequence[tuple[str, str]]


class Judged(NamedTuple):
    """The verdicts on one pair's terms, and the probability that the pair is a translation."""

    verdicts: list[Verdict]
    score: float


def find_occurrences(matcher: TermMatcher, pairs: Texts) -> list[list[Occurrence]]:
    """Return the termbase's terms that occur in the source of each pair of a partition."""
    return [matcher.find(source) for source, _ in pairs]


def judge_pairs(
    judge: Judge, corpus: Corpus, pairs: Texts, occurrences: Sequence[Sequence[Occurrence]]
) -> list[Judged]:
    """Judge the terms of each pair of an aligned partition.

    occurrences: What `find_occurrences` gave for the same pairs.
    """
    scores = [1.0] * len(pairs) if corpus.pair_scores is None else corpus.pair_scores.tolist()
    return [
        Judged(list(judge.verdicts(AlignedPair(corpus, n, *pair), found)), score)
        for n, (pair, found, score) in enumerate(zip(pairs, occurrences, scores, strict=True))
    ]
