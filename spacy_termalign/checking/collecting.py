"""Gathering the verdicts of a whole text by term."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..corpus.corpus import DOUBTFUL
from ..glossary.findings import Origin
from ..glossary.records import Example
from .judging import Verdict
from .passes import Judged

_EXAMPLES = 10
_EXAMPLE_LENGTH = 60  # characters, at which one reads best


class CheckedPair(NamedTuple):
    """source, target: As they were tidied. score: The probability that it is a translation."""

    source: str
    target: str
    origin: Origin
    score: float

    @property
    def is_doubtful(self) -> bool:
        """An empty target leaves no doubt."""
        return self.score < DOUBTFUL and bool(self.target.strip())


class Departure(NamedTuple):
    pair: CheckedPair
    verdict: Verdict

    @property
    def used(self) -> str | None:
        return self.verdict.used and self.pair.target[slice(*self.verdict.used)]

    @property
    def is_doubtful(self) -> bool:
        """Whether the pair is at fault, and not the term. A forbidden word is so in any pair."""
        return self.pair.is_doubtful and self.verdict.kind != "forbidden"


@dataclass
class TermUses:
    """examples: A few of the uses that follow the termbase, the most readable first."""

    n_following: int = 0
    examples: list[Example] = field(default_factory=list)
    departures: list[Departure] = field(default_factory=list)

    def add(self, pair: CheckedPair, verdict: Verdict) -> None:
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
    """The uses of each rule's term, and the doubtful pairs."""
    uses, doubtful = defaultdict[int, TermUses](TermUses), []
    for ((source, target), origin), (verdicts, score) in zip(pairs, judged, strict=True):
        pair = CheckedPair(source, target, origin, score)
        for verdict in verdicts:
            uses[verdict.occurrence.rule].add(pair, verdict)
        # A name that is rightly kept may be all that a segment has.
        is_kept = any(
            x.kind is None and x.used == (0, len(target.rstrip(".:!?"))) for x in verdicts
        )
        if pair.is_doubtful and not is_kept:
            doubtful.append(pair)
    return dict(uses), doubtful
