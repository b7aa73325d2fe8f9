"""What reviewers have decided, and making one list of the decisions in several files.

The review page merges a file that it loads by the same rules, in `histories.js`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Any, Literal

from ..reporting import counted, listing, logger
from .records import SIDES, PartOfSpeech, SideName, word_class

# What else a reviewer may change in an entry. `contexts` lists pairs of texts, and the others are
# the entry's fields.
DETAILS = (
    *("pos", "acronym", "long_form", "source_gender", "target_gender"),
    *("definition", "note", "contexts"),
)
Subject = tuple[SideName, str, PartOfSpeech]


@dataclass(frozen=True)
class Ruling:
    """A reviewer's verdict on an entry, with its wording. "open" takes back an earlier one.

    details: Those of `DETAILS` that the reviewer has changed.
    """

    status: Literal["accepted", "rejected", "open"]
    source: str
    target: str
    synonyms: tuple[str, ...] = ()
    forbidden: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Decision:
    """The rulings on the term that was found on one side.

    pos: As it was found. None for a decision from the time when every entry was taken for a noun.
    rulings: The last one holds. Those before it show what its reviewer knew and replaced.
    """

    term: str
    side: SideName
    pos: PartOfSpeech | None
    rulings: tuple[Ruling, ...]

    @property
    def ruling(self) -> Ruling:
        return self.rulings[-1]

    @property
    def subject(self) -> Subject:
        return self.side, self.term, word_class(self.pos)


def _n_known(history: Sequence[Ruling], other: Sequence[Ruling]) -> int:
    """Return the length of the longest prefix of `other` that is a subsequence of `history`."""
    rest = iter(history)
    return len(list(takewhile(lambda ruling: ruling in rest, other)))


def _follows(later: Sequence[Ruling], earlier: Sequence[Ruling]) -> bool:
    return _n_known(later, earlier) == len(earlier)


def _last_shared(history: Sequence[Ruling], other: Sequence[Ruling]) -> Ruling | None:
    """Return the last ruling of `history` that `other` has too. Repetitions count separately."""
    unused, last = list(other), None
    for ruling in history:
        if ruling in unused:
            unused.remove(last := ruling)
    return last


def _base(first: Sequence[Ruling], second: Sequence[Ruling]) -> Ruling | None:
    """Return the latest ruling from which both histories descend."""
    # An open ruling at the start is no decision. It records the wording that was found.
    starts = [x[0] for x in (first, second) if x[0].status == "open"]
    found = starts[0] if starts and starts[0] == starts[-1] else None
    first, second = (x[1:] if x[0].status == "open" else x for x in (first, second))
    if (last := _last_shared(first, second)) == _last_shared(second, first):
        return last or found
    shared = list(takewhile(lambda x: x[0] == x[1], zip(first, second, strict=False)))
    return shared[-1][0] if shared else found


def _parts(ruling: Ruling) -> dict[str, Any]:
    """Split a ruling into the parts that two reviewers can change without a conflict."""
    marks = ruling.synonyms, ruling.forbidden
    return {"source": ruling.source, "target": ruling.target, "marks": marks, **ruling.details}


def _combined(base: Ruling | None, first: Ruling, second: Ruling) -> tuple[Ruling, bool]:
    """Merge two rulings three-way against their base, and say whether they conflict.

    In a conflict the second wins.
    """
    if first.status != second.status:
        status = base.status if base else "open"
        for one, other in ((first, second), (second, first)):
            if one == base or one.status == status != "accepted":
                return other, False
        return second, True
    if first.status != "accepted":
        return second, False
    old, ours, theirs = _parts(base) if base else {}, _parts(first), _parts(second)
    merged, conflicts = dict[str, Any](), False
    for name in (*SIDES, "marks", *DETAILS):
        before, one_value, other_value = (x.get(name) for x in (old, ours, theirs))
        merged[name] = one_value if other_value == before else other_value
        conflicts |= one_value not in (before, merged[name])
    synonyms, forbidden = merged["marks"]
    if any(
        merged[side] in (*synonyms, *forbidden) and ours[side] != theirs[side] for side in SIDES
    ):  # One picked the translation that the other marked.
        return replace(second, details=_details(merged)), True
    wording = merged["source"], merged["target"], synonyms, forbidden
    return Ruling("accepted", *wording, _details(merged)), conflicts


def _details(parts: Mapping[str, Any]) -> dict[str, Any]:
    return {name: parts[name] for name in DETAILS if parts[name] is not None}


def _merged(first: Sequence[Ruling], second: Sequence[Ruling]) -> tuple[Sequence[Ruling], bool]:
    """Merge two histories into one that follows both, and say whether they conflict."""
    if _follows(second, first):
        return second, False
    if _follows(first, second):
        return first, False
    ruling, conflicts = _combined(_base(first, second), first[-1], second[-1])
    history = [*first, *second[_n_known(first, second) :]]
    return history if ruling == history[-1] else [*history, ruling], conflicts


def _with_parts_of_speech(decisions: Sequence[Decision]) -> Iterable[Decision]:
    """Give a decision without a part of speech that of a later one which continues it."""
    known: dict[tuple[str, str], list[Decision]] = {}
    for decision in decisions:
        if decision.pos:
            known.setdefault((decision.side, decision.term), []).append(decision)
    for decision in decisions:
        later = () if decision.pos else known.get((decision.side, decision.term), ())
        pos = next((x.pos for x in later if _follows(x.rulings, decision.rulings)), decision.pos)
        yield replace(decision, pos=pos)


def merge_decisions(decisions: Iterable[Decision]) -> list[Decision]:
    """Merge the decisions of several reviews into one for each term.

    A change wins over what it replaced, in whatever order they come. In a real conflict the last
    one wins, with a warning.
    """
    merged: dict[Subject, Decision] = {}
    conflicting: dict[str, None] = {}
    for decision in _with_parts_of_speech(list(decisions)):
        if earlier := merged.get(decision.subject):
            rulings, conflicts = _merged(earlier.rulings, decision.rulings)
            decision = replace(decision, pos=earlier.pos or decision.pos, rulings=tuple(rulings))
            if conflicts:
                conflicting[decision.term] = None
        merged[decision.subject] = decision
    if conflicting:
        logger.warning(
            f"The reviews disagree on {counted(len(conflicting), 'term')}, where the last file "
            f"holds: {listing(list(conflicting), len(conflicting))}"
        )
    return list(merged.values())
