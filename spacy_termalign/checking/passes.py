"""The two passes of a check: one marks the terms before the text is aligned, and one judges."""

from collections.abc import Sequence

from ..corpus.corpus import Corpus
from .aligned_pair import AlignedPair
from .judging import Judge, Verdict
from .terms import Occurrence, TermMatcher

Texts = Sequence[tuple[str, str]]


def find_occurrences(matcher: TermMatcher, pairs: Texts) -> list[list[Occurrence]]:
    return [matcher.find(source) for source, _ in pairs]


def judge_pairs(
    judge: Judge, corpus: Corpus, pairs: Texts, occurrences: Sequence[Sequence[Occurrence]]
) -> list[list[Verdict]]:
    return [
        list(judge.verdicts(AlignedPair(corpus, n, *pair), found)) if found else []
        for n, (pair, found) in enumerate(zip(pairs, occurrences, strict=True))
    ]
