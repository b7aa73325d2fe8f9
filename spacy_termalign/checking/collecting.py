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
