"""The passes of a check, which find the terms and judge them; and their verdicts by term."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..corpus.corpus import DOUBTFUL, Corpus
from ..glossary.findings import Origin
from ..glossary.records import Example
from ..terms.parts_of_speech import is_participle, pos_posterior
from .aligned_pair import AlignedPair
from .judging import Judge, Verdict
from .terms import Occurrence, TermMatcher

_EXAMPLES = 10
_EXAMPLE_LENGTH = 60  # characters, at which one reads best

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
    classes = pos_posterior(corpus.source), is_participle(corpus.source)
    return [
        Judged(list(judge.verdicts(AlignedPair(corpus, classes, n, *pair), found)), score)
        for n, (pair, found, score) in enumerate(zip(pairs, occurrences, scores, strict=True))
    ]


class CheckedPair(NamedTuple):
    """A pair that was checked.

    source, target: The texts without markup. `origin` has them as the file does.
    score: The probability that it is a translation.
    """

    source: str
    target: str
    origin: Origin
    score: float

    @property
    def is_doubtful(self) -> bool:
        """Whether the target is unlikely to be a translation. An empty one is just missing."""
        return self.score < DOUBTFUL and bool(self.target.strip())


class Departure(NamedTuple):
    """One use of a term that does not follow the termbase, with its pair."""

    pair: CheckedPair
    verdict: Verdict

    @property
    def used(self) -> str | None:
        """The text that stands in place of the expected translation, or None."""
        return self.verdict.used and self.pair.target[slice(*self.verdict.used)]

    @property
    def is_doubtful(self) -> bool:
        """Whether the pair is at fault, and not the term. A forbidden word counts in any pair."""
        return self.pair.is_doubtful and self.verdict.kind != "forbidden"


@dataclass
class TermUses:
    """All uses of one term: a count of those that follow the termbase, and the others in full.

    examples: A few of the uses that follow the termbase, the most readable first.
    """

    n_following: int = 0
    examples: list[Example] = field(default_factory=list)
    departures: list[Departure] = field(default_factory=list)

    def add(self, pair: CheckedPair, verdict: Verdict) -> None:
        """Record one use, as a departure or as one that follows the termbase."""
        if verdict.kind:
            self.departures.append(Departure(pair, verdict))
            return
        self.n_following += 1
        if verdict.used and not pair.is_doubtful:
            self.examples.append(Example(*pair[:2], verdict.occurrence.span, verdict.used))
            self.examples.sort(key=lambda example: abs(len(example.source) - _EXAMPLE_LENGTH))
            del self.examples[_EXAMPLES:]


def collect(
    pairs: Iterable[tuple[tuple[str, str], Origin]], judged: Iterable[Judged]
) -> tuple[dict[int, TermUses], list[CheckedPair]]:
    """Group the verdicts by the index of their rule, and list the doubtful pairs.

    pairs: The tidied texts and the origin of each pair, in the order of `judged`.
    """
    uses, doubtful = defaultdict[int, TermUses](TermUses), []
    for ((source, target), origin), (verdicts, score) in zip(pairs, judged, strict=True):
        pair = CheckedPair(source, target, origin, score)
        for verdict in verdicts:
            uses[verdict.occurrence.rule].add(pair, verdict)
        # A target that is just an allowed term, such as an untranslated name, is not doubtful.
        is_kept = any(
            x.kind is None and x.used == (0, len(target.rstrip(".:!?"))) for x in verdicts
        )
        if pair.is_doubtful and not is_kept:
            doubtful.append(pair)
    return dict(uses), doubtful
