"""Carrying a reviewer's decisions over to the entries of a later run."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..reporting import counted, logger
from .decisions import Decision
from .exclusion import all_spellings, spellings
from .records import OTHER_SIDE, Entry, SideName, word_class
from .rewording import as_decided


def _may_be_about(decision: Decision, entry: Entry) -> bool:
    """Return whether a decision's part of speech fits an entry.

    A decision without one fits a noun, or any entry that has the decision's translation.
    """
    if word_class(decision.pos) == word_class(entry.pos):
        return True
    side = OTHER_SIDE[entry.side]
    translations = {text.casefold() for text in (entry.translation, *entry.forms(side))}
    return decision.pos is None and getattr(decision.ruling, side).casefold() in translations


def _wording(decision: Decision) -> str:
    """Return the decided term, as the reviewer has edited it if it was accepted."""
    is_accepted = decision.ruling.status == "accepted"
    return getattr(decision.ruling, decision.side) if is_accepted else decision.term


class Reviewed(NamedTuple):
    """An entry before and after a review.

    found: The entry as it was extracted.
    entry: The entry as it goes into the glossary, or None if it is left out.
    """

    found: Entry
    decision: Decision | None
    entry: Entry | None


@dataclass
class Review:
    """Earlier decisions, to be applied to newly extracted entries.

    rows: What `apply` last made of each entry, and of each decision on a term that is absent.
    """

    decisions: list[Decision]
    languages: tuple[str, str]
    rows: list[Reviewed] = field(default_factory=list)

    def _spellings(self, term: str, side: SideName) -> set[str]:
        return spellings(term, self.languages[side == "target"])

    def concerns(self) -> Callable[[str, Iterable[str]], bool] | None:
        """Return a test of whether a term, given with its forms, may have a decision.

        Such a term is wanted whatever the limits. Without any decisions the result is None.
        """
        terms = {(term, d.side) for d in self.decisions for term in (d.term, _wording(d))}
        keys = {key for term, side in terms for key in self._spellings(term, side)}
        langs = {self.languages[side == "target"] for _, side in terms}

        def is_wanted(term: str, forms: Iterable[str]) -> bool:
            return any(not keys.isdisjoint(all_spellings(term, forms, lang)) for lang in langs)

        return is_wanted if terms else None

    def _match(self, entries: list[Entry]) -> tuple[dict[int, Decision], set[int]]:
        """Return the decisions by index in `entries`, and the indices that edits made redundant.

        A term's form may change with the text, or with a release.
        """
        places = {(e.side, e.term, word_class(e.pos)): n for n, e in enumerate(entries)}
        matched = {places[d.subject]: d for d in self.decisions if d.subject in places}
        variants: defaultdict[tuple[SideName, str], list[int]] = defaultdict(list)
        for (side, term, _), n in places.items():
            for key in all_spellings(
                term, entries[n].forms(side), self.languages[side == "target"]
            ):
                variants[side, key].append(n)

        def undecided(term: str, d: Decision) -> list[int]:
            found = {n for key in self._spellings(term, d.side) for n in variants[d.side, key]}
            return sorted(n for n in found if n not in matched and _may_be_about(d, entries[n]))

        absent = [d for d in self.decisions if d.subject not in places]
        for d in absent:
            matched |= dict.fromkeys((undecided(d.term, d) or undecided(_wording(d), d))[:1], d)
        redundant = set[int]()
        for d in self.decisions:
            pos = d.ruling.details.get("pos", d.pos)
            is_renamed = self._spellings(d.term, d.side).isdisjoint(
                self._spellings(_wording(d), d.side)
            )
            if d.ruling.status == "accepted" and (
                is_renamed or word_class(pos) != word_class(d.pos)
            ):
                redundant.update(undecided(_wording(d), replace(d, pos=pos or "NOUN")))
        return matched, redundant

    def _reviewed(self, entries: list[Entry]) -> Iterator[Reviewed]:
        matched, redundant = self._match(entries)
        rows = [(e, matched.get(n)) for n, e in enumerate(entries) if n not in redundant]
        used = {decision.subject for decision in matched.values()}
        for d in self.decisions:
            if d.subject not in used:
                absent = Entry(d.ruling.source, d.ruling.target, 1.0, 0, 0, 0.0, side=d.side)
                rows.append((replace(absent, pos=d.pos or "NOUN"), d))
        for found, decision in rows:
            if decision and decision.ruling.status == "accepted":
                yield Reviewed(found, decision, as_decided(found, decision.ruling))
            else:
                is_open = not decision or (decision.ruling.status == "open" and found.count > 0)
                yield Reviewed(found, decision, replace(found, status="new") if is_open else None)

    def apply(self, entries: list[Entry]) -> list[Entry]:
        """Return the entries as decided: edited, marked accepted or new, and without the rejected.

        They keep their order. Accepted terms that the text lacks come last.
        """
        self.rows = list(self._reviewed(entries))
        if dropped := sum(row.entry is None and row.found.count > 0 for row in self.rows):
            logger.info(f"Left out {counted(dropped, 'rejected term')}.")
        distinct: dict[tuple[str, str, str], Entry] = {}  # edits may have made two the same
        for entry in filter(None, (row.entry for row in self.rows)):
            key = entry.source, entry.target, word_class(entry.pos)
            if key not in distinct or distinct[key].status == "new" != entry.status:
                distinct[key] = entry
        return list(distinct.values())
