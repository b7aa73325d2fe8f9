"""Carrying a reviewer's decisions over to the entries of a later run.

The review page has the same rules in `review.js`. Change the two together.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..reporting import counted, logger
from .decisions import Decision, Subject
from .exclusion import all_spellings, spellings
from .records import OTHER_SIDE, Entry, PartOfSpeech, SideName, word_class
from .rewording import as_decided, merged_entry


def wording_key(entry: Entry) -> tuple[str, str, PartOfSpeech]:
    """Return what equal entries have in common."""
    return entry.source, entry.target, word_class(entry.pos)


def _subject(entry: Entry) -> Subject:
    return entry.side, entry.term, word_class(entry.pos)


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


def _absent_entry(decision: Decision) -> Entry:
    """Return a placeholder for a decided term that the text lacks."""
    ruling, side = decision.ruling, decision.side
    texts = (decision.term, ruling.target) if side == "source" else (ruling.source, decision.term)
    return Entry(*texts, 1.0, 0, 0, 0.0, side=side, pos=decision.pos or "NOUN")


def _without_rejected_link(entry: Entry, rejected: set[Subject]) -> Entry:
    """Clear an entry's acronym and long form if the one that is not its term was rejected."""
    other = entry.long_form if entry.term == entry.acronym else entry.acronym
    if (entry.side, other, word_class(entry.pos)) in rejected:
        return replace(entry, acronym="", long_form="")
    return entry


class Reviewed(NamedTuple):
    """An entry before and after a review.

    found: The entry as it was extracted, or a placeholder if the term `is_absent` from the text.
    entry: The entry as decided, before equal ones are merged, or None if it is left out.
    """

    found: Entry
    decision: Decision | None
    entry: Entry | None
    is_absent: bool = False


def _merged(rows: list[Reviewed]) -> list[Entry]:
    """Return the entries of the rows, with those that are equal merged into one."""
    groups = defaultdict[tuple[str, ...], list[tuple[int, Entry]]](list)
    for n, row in enumerate(rows):
        if row.entry:
            groups[wording_key(row.entry)].append((n, row.entry))
    merged: dict[int, Entry] = {}
    for group in groups.values():
        if not (accepted := {n: entry for n, entry in group if entry.status == "accepted"}):
            merged.update(group[:1])
            continue
        # These fields belong to one side, and an entry has no place for those of the other.
        sides = {x.side for x in accepted.values() if x.synonyms or x.forbidden or x.acronym}
        # An entry that was found under this very term has the counts that are true of it.
        order = sorted(
            accepted, key=lambda n: rows[n].is_absent or rows[n].found.term != accepted[n].term
        )
        for side in sides or {accepted[order[0]].side}:
            own = [n for n in order if accepted[n].side == side]
            own += (n for n in order if accepted[n].side not in {side, *sides})
            edited = [d.ruling.details for n in own if (d := rows[n].decision)]
            merged[own[0]] = merged_entry([accepted[n] for n in own], edited)
    return [merged[n] for n in sorted(merged)]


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

    def _finder(self, entries: list[Entry]) -> Callable[[str, Decision], list[int]]:
        """Return a search for the indices of the entries that a spelling of a term may mean."""
        index = defaultdict[tuple[SideName, str], list[int]](list)
        for n, entry in enumerate(entries):
            lang = self.languages[entry.side == "target"]
            for key in all_spellings(entry.term, entry.forms(entry.side), lang):
                index[entry.side, key].append(n)

        def find(term: str, d: Decision) -> list[int]:
            found = {n for key in self._spellings(term, d.side) for n in index[d.side, key]}
            return sorted(n for n in found if _may_be_about(d, entries[n]))

        return find

    def _reviewed(self, entries: list[Entry]) -> Iterator[Reviewed]:
        find = self._finder(entries)
        # Sorted, so that the order of the files does not matter.
        decisions = {d.subject: d for d in sorted(self.decisions, key=lambda d: d.subject)}
        matched = {n: d for n, x in enumerate(entries) if (d := decisions.get(_subject(x)))}
        exact, absent = {d.subject for d in matched.values()}, list[Decision]()
        # A term's form may change with the text, or with a release.
        for d in (d for subject, d in decisions.items() if subject not in exact):
            if free := [n for n in find(d.term, d) if n not in matched]:
                matched[free[0]] = d
            else:
                absent.append(d)
        statuses = {n: d.ruling.status for n, d in matched.items()}
        rejected = {subject for subject, d in decisions.items() if d.ruling.status == "rejected"}
        rejected |= {_subject(entries[n]) for n, x in statuses.items() if x == "rejected"}

        def displaced_by(d: Decision) -> list[int]:
            """An edited term also stands for the open entries that have its new wording."""
            term, pos = _wording(d), word_class(d.ruling.details.get("pos", d.pos))
            is_same = self._spellings(d.term, d.side) & self._spellings(term, d.side)
            if d.ruling.status != "accepted" or (is_same and pos == word_class(d.pos)):
                return []
            return [n for n in find(term, replace(d, pos=pos)) if statuses.get(n, "open") == "open"]

        def decided(found: Entry, d: Decision | None) -> Entry | None:
            found = _without_rejected_link(found, rejected)
            if d and d.ruling.status == "accepted":
                return as_decided(found, d.ruling)
            is_open = not d or d.ruling.status == "open"
            return replace(found, status="new") if is_open else None

        displaced = {n for d in decisions.values() for n in displaced_by(d)}
        rows = [
            (n, Reviewed(x, matched.get(n), None if n in displaced else decided(x, matched.get(n))))
            for n, x in enumerate(entries)
        ]
        for d in absent:  # It takes the place, counts and contexts of an entry that it displaces.
            n, placeholder = next(iter(displaced_by(d)), len(entries)), _absent_entry(d)
            origin = entries[n] if n < len(entries) else placeholder
            entry = decided(origin, d) if d.ruling.status == "accepted" else None
            rows.append((n, Reviewed(placeholder, d, entry, is_absent=True)))
        return (row for _, row in sorted(rows, key=lambda item: item[0]))

    def apply(self, entries: list[Entry]) -> list[Entry]:
        """Return the entries as decided: edited, marked accepted or new, and without the rejected.

        They keep their order, and those that become equal are merged. Accepted terms that the text
        lacks come last, sorted.
        """
        self.rows = list(self._reviewed(entries))
        decisions = (row.decision for row in self.rows if row.found.count)
        if dropped := sum(d.ruling.status == "rejected" for d in decisions if d):
            logger.info(f"Left out {counted(dropped, 'rejected term')}.")
        return _merged(self.rows)
