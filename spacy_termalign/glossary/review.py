"""Carrying a reviewer's decisions over to the entries of a later run."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from ..reporting import counted, logger
from .exclusion import all_spellings, spellings
from .records import Decision, Entry, PartOfSpeech, SideName, word_class


def translation_of(record: Entry | Decision) -> str:
    return record.target if record.side == "source" else record.source


def _subject(decision: Decision) -> tuple[SideName, str, PartOfSpeech]:
    return decision.side, decision.term, word_class(decision.pos)


def _may_be_about(decision: Decision, entry: Entry) -> bool:
    """One without a part of speech is about a noun, unless it has this very translation."""
    if word_class(decision.pos) == word_class(entry.pos):
        return True
    forms = entry.target_forms if entry.side == "source" else entry.source_forms
    translations = {text.casefold() for text in (translation_of(entry), *forms)}
    return decision.pos is None and translation_of(decision).casefold() in translations


def as_decided(entry: Entry, decision: Decision) -> Entry:
    """The review page has a twin of this, so that its downloads equal the command's files."""
    decided = replace(entry, source=decision.source, target=decision.target, status="accepted")
    decided = replace(decided, synonyms=decision.synonyms, forbidden=decision.forbidden)
    marked = *decision.synonyms, *decision.forbidden
    decided = replace(decided, rivals=tuple(x for x in entry.rivals if x.text not in marked))
    forms = entry.target_forms if entry.side == "source" else entry.source_forms
    if (text := translation_of(decided)) in (translation_of(entry), *forms):
        return decided
    picked = next((rival for rival in entry.rivals if rival.text == text), None)
    return replace(
        decided,
        score=1.0,
        pair_count=picked.count if picked else 0,
        rivals=tuple(rival for rival in decided.rivals if rival is not picked),
        examples=(picked.example,) if picked and picked.example else entry.examples,
    )


@dataclass
class Review:
    """origins: For each accepted entry, the entry as it was found, and its decision."""

    decisions: list[Decision]
    languages: tuple[str, str]
    origins: dict[Entry, tuple[Entry, Decision]] = field(default_factory=dict)

    def _lang(self, side: SideName) -> str:
        return self.languages[side == "target"]

    def concerns(self) -> Callable[[str, Iterable[str]], bool] | None:
        """A test of whether a term with its forms may have been accepted, and so is wanted."""
        accepted = [d for d in self.decisions if d.status == "accepted"]
        keys = {key for d in accepted for key in spellings(d.term, self._lang(d.side))}
        langs = {self._lang(d.side) for d in accepted}

        def is_wanted(term: str, forms: Iterable[str]) -> bool:
            return any(not keys.isdisjoint(all_spellings(term, forms, lang)) for lang in langs)

        return is_wanted if accepted else None

    def _match(self, entries: list[Entry]) -> dict[int, Decision]:
        """By place in `entries`. A term's form may change with the text, or with a release."""
        places = {(e.side, e.term, word_class(e.pos)): n for n, e in enumerate(entries)}
        matched = {places[key]: d for d in self.decisions if (key := _subject(d)) in places}
        variants: defaultdict[tuple[SideName, str], list[int]] = defaultdict(list)
        for (side, term, _), n in places.items():
            forms = entries[n].source_forms if side == "source" else entries[n].target_forms
            for spelling in all_spellings(term, forms, self._lang(side)):
                variants[side, spelling].append(n)
        for d in self.decisions:
            if _subject(d) not in places:
                keys = spellings(d.term, self._lang(d.side))
                free = {n for key in keys for n in variants[d.side, key]} - matched.keys()
                if fitting := [n for n in free if _may_be_about(d, entries[n])]:
                    matched[min(fitting)] = d
        return matched

    def apply(self, entries: list[Entry]) -> list[Entry]:
        """The accepted and the new entries in their order, and then those that the text lacks."""
        matched = self._match(entries)
        rows: list[tuple[Entry, Decision | None]] = [
            (entry, matched.get(n)) for n, entry in enumerate(entries)
        ]
        used = set(matched.values())
        rows += [
            (Entry(d.source, d.target, 1.0, 0, 0, 0.0, side=d.side, pos=d.pos or "NOUN"), d)
            for d in self.decisions
            if d not in used
        ]
        kept = []
        for entry, decision in rows:
            if decision is None:
                kept.append(replace(entry, status="new"))
            elif decision.status == "accepted":
                kept.append(as_decided(entry, decision))
                self.origins[kept[-1]] = entry, decision
        if dropped := sum(d.status == "rejected" for d in used):
            logger.info(f"Left out {counted(dropped, 'rejected term')}.")
        return kept


def latest(decisions: Iterable[Decision]) -> list[Decision]:
    """The last decision on each term. A later round gives an old one its part of speech."""
    last: dict[tuple[SideName, str, PartOfSpeech], Decision] = {}
    for decision in decisions:
        as_noun = _subject(replace(decision, pos=None))
        if last.get(as_noun) == replace(decision, pos=None):
            del last[as_noun]
        last[_subject(decision)] = decision
    return list(last.values())
