"""Which of the entries that were found go into a glossary."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count
from typing import Literal

from ..reporting import TermalignError
from ..settings import check_choice, check_range
from .exclusion import without_known
from .records import Entry
from .review import Review

Status = Literal["accepted", "new"]

# By default, leave out one-off phrases and pairs that are more likely wrong than right.
MIN_COUNT, MIN_SCORE = 2, 0.4


def best_first(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda e: (-e.termhood * e.score, e.source, e.target))


@dataclass(frozen=True)
class Selection:
    """The limits are for entries that nobody has accepted. None leaves one to the default."""

    top: int | None = None
    min_count: int | None = None
    min_score: float | None = None
    exclude: Iterable[str] = ()
    review: Review | None = None
    only: str | None = None
    keep_phrases: bool = False

    def __post_init__(self) -> None:
        if self.top is not None:
            check_range("top", self.top, 1)
        if self.min_score is not None:
            check_range("min_score", self.min_score, 0, 1)
        if self.only is not None:
            check_choice("only", self.only, Status)
            if self.review is None:
                raise TermalignError("Nothing is accepted or new without a review's decisions.")
            limits = {self.top, self.min_count, self.min_score, self.keep_phrases or None}
            if self.only == "accepted" and limits != {None}:
                raise TermalignError("Limits have no effect on accepted entries. Leave them out.")

    def with_defaults(self, min_count: int, min_score: float) -> "Selection":
        if self.only == "accepted":
            return self
        return replace(
            self,
            min_count=min_count if self.min_count is None else self.min_count,
            min_score=min_score if self.min_score is None else self.min_score,
        )

    def of(self, entries: list[Entry], source_lang: str) -> list[Entry]:
        entries = without_known(
            self.review.apply(entries) if self.review else entries, self.exclude, source_lang
        )
        ranks = count(1)

        def passes(entry: Entry) -> bool:
            is_enough = entry.count >= (self.min_count or 0) and entry.score >= (
                self.min_score or 0
            )
            return is_enough and next(ranks) <= (self.top or len(entries))

        return [
            entry
            for entry in entries
            if self.only in (None, entry.status) and (entry.status == "accepted" or passes(entry))
        ]
