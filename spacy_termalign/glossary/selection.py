"""Which of the entries that were found go into a glossary, and in which order."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Literal, NamedTuple, get_args

from ..reporting import TermalignError
from ..settings import check_choice, check_range
from .exclusion import without_known
from .records import Entry, PartOfSpeech
from .review import Review

Status = Literal["accepted", "new"]

# By default, leave out one-off phrases and pairs that are more likely wrong than right.
MIN_COUNT, MIN_SCORE = 2, 0.4
# The default list ends here. A list's F-score is best where the cut is at half of that score
# (Lipton, Elkan and Naryanaswamy, 2014), and ours is about 0.5.
MIN_TERMHOOD = 0.25
DEFAULT_LIMITS = MIN_COUNT, MIN_SCORE, MIN_TERMHOOD
# The pair counts at which an entry's merit is halved, and beyond which it grows no more.
_FEW_USES, _MANY_USES = 3, 30


def merit(entry: Entry) -> float:
    """Return the key for ranking: termhood times score, discounted if the pair is rare."""
    uses = min(entry.pair_count, _MANY_USES)
    return entry.termhood * entry.score * uses / (uses + _FEW_USES)


def best_first(entries: list[Entry]) -> list[Entry]:
    """Return the entries sorted by `merit`. An acronym follows its long form."""
    merits: dict[tuple[str, ...], float] = {}
    for entry in entries:
        merits[entry.concept] = max(merits.get(entry.concept, 0), merit(entry))
    return sorted(entries, key=lambda e: (-merits[e.concept], e.concept, -len(e.term), e.target))


def parts_of_speech(names: str | Iterable[str] | None) -> frozenset[str]:
    """Parse and check a user's choice of parts of speech, such as "noun,verb" or a list.

    None stands for all of them.
    """
    if names is None:
        return frozenset(get_args(PartOfSpeech))
    given = ",".join([names] if isinstance(names, str) else names).split(",")
    for name in given:
        check_choice("pos", name.strip().upper(), PartOfSpeech)
    return frozenset(name.strip().upper() for name in given)


class Selected(NamedTuple):
    """The entries of a glossary, and in `past_the_cut` those that only low termhood keeps out."""

    entries: list[Entry]
    past_the_cut: list[Entry]


@dataclass(frozen=True)
class Selection:
    """A user's filters on the entries of a glossary.

    The limits don't apply to entries that a review has accepted. None leaves a limit to its
    default.

    past_the_cut: Whether to collect the entries below `min_termhood` too, in a list of their own.
    """

    top: int | None = None
    min_count: int | None = None
    min_score: float | None = None
    exclude: Iterable[str] = ()
    review: Review | None = None
    only: str | None = None
    keep_phrases: bool = False
    pos: str | Sequence[str] | None = None
    past_the_cut: bool = True
    min_termhood: float = 0.0

    def __post_init__(self) -> None:
        parts_of_speech(self.pos)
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

    def with_defaults(
        self, min_count: int, min_score: float, min_termhood: float = 0.0
    ) -> "Selection":
        """Return a copy with these values for the limits that the user has not set.

        `keep_phrases`, or a `min_score` of 0, turns off the defaults for score and termhood.
        """
        if self.only == "accepted":
            return self
        wants_all = self.keep_phrases or self.min_score == 0
        default_score = 0.0 if wants_all else min_score
        return replace(
            self,
            min_count=min_count if self.min_count is None else self.min_count,
            min_score=default_score if self.min_score is None else self.min_score,
            min_termhood=0.0 if wants_all else min_termhood,
        )

    @property
    def least_termhood_wanted(self) -> float:
        """The termhood below which an entry is not needed, not even past the cut."""
        return 0.0 if self.past_the_cut and self.top is None else self.min_termhood

    def of(self, entries: list[Entry], source_lang: str) -> Selected:
        """Apply the review, the exclusions and the limits to entries that are ranked best first."""
        entries = without_known(
            self.review.apply(entries) if self.review else entries, self.exclude, source_lang
        )
        uses, wanted = Counter[tuple[str, ...]](), parts_of_speech(self.pos)
        for entry in entries:
            uses[entry.concept] += entry.count
        selected, ranks = Selected([], []), count(1)
        for entry in entries:
            if entry.pos not in wanted or self.only not in (None, entry.status):
                continue
            if entry.status == "accepted":
                selected.entries.append(entry)
            elif uses[entry.concept] < (self.min_count or 0) or entry.score < (self.min_score or 0):
                continue
            elif entry.termhood < self.min_termhood:
                if entry.termhood >= self.least_termhood_wanted:
                    selected.past_the_cut.append(entry)
            elif next(ranks) <= (self.top or len(entries)):
                selected.entries.append(entry)
        return selected
