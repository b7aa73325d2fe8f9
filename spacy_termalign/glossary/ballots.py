"""Occurrences of terms with their translations, condensed so that shards can add them up."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..models.arrays import SPAN, Longs, Records
from ..models.corpus import Side
from ..models.joining import excerpt, join_sides
from ..models.shards import dealt
from ..models.terms.phrases import Spans, number_phrases
from .records import Example

# So many occurrences of each translation are kept, as examples and to look at what surrounds it.
SAMPLE = 20
# `merit` is that as an example. `sums` has the numbers of a `Use`, starting with its count.
BALLOT = np.dtype(
    [
        ("term", "<i8"),
        ("pair", "<i8"),
        ("span", SPAN),
        ("translation", SPAN),
        ("merit", "<f8"),
        ("sums", "<f8", 6),
    ]
)


def _marked(side: Side, pair: int, span: tuple[int, int]) -> tuple[str, tuple[int, int]]:
    first, last = side.tokens.offsets[pair : pair + 2].tolist()
    start, end = first + span[0], first + span[1]
    stop = len(side.text(first, end))
    return side.text(first, last), (stop - len(side.text(start, end)), stop)


@dataclass
class Ballots:
    """BALLOT rows for terms of `side`, whose translations are spans of `other`."""

    side: Side
    other: Side
    rows: Records

    @property
    def translations(self) -> Spans:
        first, spans = self.other.tokens.offsets[self.rows["pair"]], self.rows["translation"]
        return Spans(first + spans["start"], first + spans["end"])

    @property
    def firsts(self) -> Longs:
        """Once condensed, the first row of each term and translation."""
        return np.flatnonzero(self.rows["sums"][:, 0])

    def condensed(self) -> "Ballots":
        """The best few rows of each term and translation, of which the first has all the sums."""
        phrases, examples = number_phrases(self.other, self.translations)
        keys = self.rows["term"] * len(examples.starts) + phrases
        order = np.lexsort((-self.rows["merit"], keys))
        keys = keys[order]
        ranks = np.arange(len(keys)) - keys.searchsorted(keys)
        rows = self.rows[order[ranks < SAMPLE]]
        sums = np.add.reduceat(self.rows["sums"][order], np.flatnonzero(ranks == 0))
        rows["sums"] = 0
        rows["sums"][ranks[ranks < SAMPLE] == 0] = sums
        return Ballots(self.side, self.other, rows)

    def example(self, row: int) -> Example:
        _, pair, span, translation, *_ = self.rows[row].item()
        text, span = _marked(self.side, pair, span)
        other_text, other_span = _marked(self.other, pair, translation)
        return Example(text, other_text, span, other_span)

    def around(self, row: int, margin: int) -> str:
        """A translation, with so many tokens of its segment on either side."""
        _, pair, _, (start, end), *_ = self.rows[row].item()
        first, last = self.other.tokens.offsets[pair : pair + 2].tolist()
        return self.other.text(first + max(start - margin, 0), min(first + end + margin, last))

    def for_sending(self) -> "Ballots":
        rows: Any = self.rows.copy()
        pairs, rows["pair"] = np.unique(rows["pair"], return_inverse=True)
        return Ballots(excerpt(self.side, pairs), excerpt(self.other, pairs), rows)


def collect(for_each_shard: list[Ballots]) -> Ballots:
    """Hand each shard the condensed ballots of its terms, and add up those for this one."""
    own = for_each_shard[0]
    if len(for_each_shard) == 1:
        return own
    parts = dealt(ballots.for_sending() for ballots in for_each_shard)
    rows = np.concatenate([part.rows for part in parts])
    before = np.cumsum([0, *(len(part.side) for part in parts[:-1])])
    rows["pair"] += before.repeat([len(part.rows) for part in parts])
    side = join_sides([part.side for part in parts], own.side.words)
    return Ballots(side, join_sides([p.other for p in parts], own.other.words), rows).condensed()
