"""What reviewers have decided, and making one list of the decisions in several files."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Any, Literal

from ..reporting import counted, listing, logger
from .records import PartOfSpeech, SideName, word_class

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


def _follows(later: Sequence[Ruling], earlier: Sequence[Ruling]) -> bool:
    """Whether all of the earlier rulings are among the later ones, in their order."""
    rest = iter(later)
    return all(ruling in rest for ruling in earlier)


def _parts(ruling: Ruling) -> dict[str, Any]:
    """Split a ruling into the parts that two reviewers can change without a conflict."""
    translations = ruling.source, ruling.target, ruling.synonyms, ruling.forbidden
    return {"wording": translations, **ruling.details}


def _combined(base: Ruling | None, first: Ruling, second: Ruling) -> tuple[Ruling, bool]:
    """Merge two rulings three-way against their base, and say whether they conflict.

    In a conflict the second wins.
    """
    if first.status != second.status:
        return second, True
    if first.status != "accepted":
        return second, False
    old, ours, theirs = _parts(base) if base else {}, _parts(first), _parts(second)
    changes = [
        {name: x.get(name) for name in x.keys() | old.keys() if x.get(name) != old.get(name)}
        for x in (ours, theirs)
    ]
    clashes = any(changes[1].get(name, value) != value for name, value in changes[0].items())
    merged: dict[str, Any] = old | changes[0] | changes[1]
    details = {name: merged[name] for name in DETAILS if merged.get(name) is not None}
    source, target, synonyms, forbidden = merged["wording"]
    return Ruling("accepted", source, target, synonyms, forbidden, details), clashes


def _merged(first: Sequence[Ruling], second: Sequence[Ruling]) -> tuple[Sequence[Ruling], bool]:
    """Merge two histories of rulings, and say whether they conflict.

    The review page does the same in `decision_files.js`, for a file that it loads.
    """
    if _follows(second, first):
        return second, False
    if _follows(first, second):
        return first, False
    shared = [a for a, _ in takewhile(lambda x: x[0] == x[1], zip(first, second, strict=False))]
    # A first change of wording has what was found before it, as an open ruling.
    found = (rulings[0] for rulings in (first, second) if rulings[0].status == "open")
    ruling, clashes = _combined(shared[-1] if shared else next(found, None), first[-1], second[-1])
    return [*first, *second[len(shared) :], *[ruling] * (ruling != second[-1])], clashes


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
    clashing: dict[str, None] = {}
    for decision in _with_parts_of_speech(list(decisions)):
        if earlier := merged.get(decision.subject):
            rulings, clashes = _merged(earlier.rulings, decision.rulings)
            decision = replace(decision, pos=decision.pos or earlier.pos, rulings=tuple(rulings))
            clashing |= dict.fromkeys([decision.term] * clashes)
        merged[decision.subject] = decision
    if clashing:
        logger.warning(
            f"The reviews disagree on {counted(len(clashing), 'term')}, where the last file holds: "
            f"{listing(list(clashing), len(clashing))}"
        )
    return list(merged.values())
