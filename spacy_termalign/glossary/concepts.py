"""The glossaries of one source in several languages, joined into a termbase."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple

from ..reporting import listing, logger
from .exclusion import without_known
from .glossary import BaseGlossary
from .records import Entry, word_class
from .review import Reviewed, wording_key
from .rewording import is_typed, merged_entry, with_details
from .selection import merit

_Key = tuple[str, str]
_Wording = tuple[str, str, str]


def _key(entry: Entry) -> _Key:
    return entry.source, word_class(entry.pos)


class Concept(NamedTuple):
    """A source term, with its entry in each language that has a sure translation."""

    term: str
    entries: dict[str, Entry]

    @property
    def merit(self) -> float:
        """The key for ranking concepts.

        What many languages translate consistently is likelier to be a term.
        """
        entries = self.entries.values()
        agreement = sum(entry.score for entry in entries)
        return agreement * sum(map(merit, entries))

    @property
    def first(self) -> Entry:
        """The entry that represents the source term.

        One that spells it as `term` does is preferred, and then one that a review has accepted. It
        also gets the source contexts that the reviewers of the other languages have typed.
        """
        entries = self.entries.values()
        first = min(entries, key=lambda e: (e.source != self.term, e.status != "accepted"))
        known = {"", *(example.source for example in first.examples)}
        typed = {
            x.source: replace(x, target="")
            for entry in entries
            for x in entry.examples
            if is_typed(x) and x.source not in known
        }
        return replace(first, examples=(*first.examples, *typed.values())) if typed else first

    @property
    def is_accepted(self) -> bool:
        return any(entry.status == "accepted" for entry in self.entries.values())


def _rows(glossary: BaseGlossary) -> Iterator[tuple[Reviewed, Entry]]:
    rows = glossary._review.rows if glossary._review else ()
    return ((row, row.entry) for row in rows if row.entry)


def _edits(glossaries: Mapping[str, BaseGlossary]) -> dict[_Key, _Key]:
    """Map each source term that a review has edited to its new form, for use in all languages."""
    edits, conflicting = dict[_Key, _Key](), dict[str, None]()
    for glossary in glossaries.values():
        for row, entry in _rows(glossary):
            if (new := _key(entry)) != (old := _key(row.found)) and edits.setdefault(
                old, new
            ) != new:
                conflicting[row.found.source] = None
    if conflicting:
        logger.warning(
            "The languages' reviews edit these source terms in different ways, and the first "
            f"holds: {listing(list(conflicting), len(conflicting))}"
        )
    return edits


def _link(entry: Entry) -> dict[str, str]:
    """Return the acronym and long form as a ruling's details, where "" is the term itself."""
    texts = {"acronym": entry.acronym, "long_form": entry.long_form}
    return {name: "" if text == entry.term else text for name, text in texts.items()}


def _source_details(row: Reviewed, entry: Entry) -> dict[str, Any]:
    """Return what a review has changed about the source term, other than its text."""
    details = row.decision.ruling.details if row.decision and entry.status == "accepted" else {}
    changes = {name: details[name] for name in ("pos", "source_gender") if name in details}
    return changes | _link(entry) if _link(entry) != _link(row.found) else changes


def _one_entry(entries: list[Entry], term: str, edited: Mapping[_Wording, set[str]]) -> Entry:
    """Merge one language's entries of a concept. Further accepted translations become synonyms."""
    first, *rest = sorted(entries, key=lambda e: (e.status != "accepted", e.source != term))
    group, rest = [first], [entry for entry in rest if entry.status == "accepted"]
    for entry in rest:
        if entry.target != first.target:
            entry = replace(
                entry,
                synonyms=tuple(x for x in (entry.target, *entry.synonyms) if x != first.target),
                forbidden=tuple(x for x in entry.forbidden if x != first.target),
                examples=tuple(filter(is_typed, entry.examples)),
                target_forms=(),
                target_gender="",
            )
        group.append(entry)
    return merged_entry(group, [edited[wording_key(entry)] for entry in (first, *rest)])


def joined(glossaries: Mapping[str, BaseGlossary]) -> list[Concept]:
    """Join glossaries, given by target language, into one concept for each term, best first."""
    groups = defaultdict[_Key, dict[str, list[Entry]]](dict)
    details = defaultdict[tuple[_Key, str], dict[str, Any]](dict)
    edited = {lang: defaultdict[_Wording, set[str]](set) for lang in glossaries}
    edits = _edits(glossaries)
    for lang, glossary in glossaries.items():
        keys: dict[_Wording, _Key] = {}
        for row, entry in _rows(glossary):
            key = keys.setdefault(wording_key(entry), edits.get(_key(row.found), _key(entry)))
            details[key, lang] |= _source_details(row, entry)
            if row.decision:
                edited[lang][wording_key(entry)].update(row.decision.ruling.details)
        for entry in glossary:
            groups[keys.get(wording_key(entry), _key(entry))].setdefault(lang, []).append(entry)
    concepts = []
    for key, own in groups.items():
        # A change to the source term holds in each language that has not made one of its own.
        shared = {k: v for lang in reversed([*glossaries]) for k, v in details[key, lang].items()}
        entries = {lang: _one_entry(group, key[0], edited[lang]) for lang, group in own.items()}
        for lang, entry in entries.items():
            if changes := {k: v for k, v in shared.items() if k not in details[key, lang]}:
                entries[lang] = with_details(entry, changes)
        concepts.append(Concept(key[0], entries))
    merits: dict[tuple[str, ...], float] = {}  # an acronym follows its long form
    for concept in concepts:
        merits[concept.first.concept] = max(merits.get(concept.first.concept, 0), concept.merit)
    return sorted(concepts, key=lambda x: (-merits[x.first.concept], x.first.concept, -len(x.term)))


def limited(
    concepts: list[Concept], top: int | None, exclude: Iterable[str], source_lang: str
) -> list[Concept]:
    """Return the `top` best concepts whose source terms are not in `exclude`.

    As in a glossary, accepted terms are kept and do not count towards `top`.
    """
    firsts = [concept.first for concept in concepts]
    new = {entry.source for entry in without_known(firsts, exclude, source_lang)}
    ranks = count(1)
    return [
        concept
        for concept in concepts
        if concept.first.source in new
        and (concept.is_accepted or top is None or next(ranks) <= top)
    ]


@dataclass
class BaseTermbase:
    """Concepts, best first. It can be iterated, indexed and measured like a list."""

    source_lang: str
    concepts: list[Concept] = field(repr=False)
    _glossaries: Mapping[str, BaseGlossary] = field(repr=False, compare=False)

    @property
    def target_langs(self) -> list[str]:
        """The tags of the target languages, in the order of their columns."""
        return list(self._glossaries)

    def glossary(self, lang: str) -> BaseGlossary:
        """Return the bilingual glossary of one target language, in the order of the concepts."""
        entries = [concept.entries[lang] for concept in self if lang in concept.entries]
        return replace(self._glossaries[lang], entries=entries)

    def row(self, concept: Concept) -> list[str | None]:
        """Return a concept's source term, and its translation or None for each target language."""
        entries = map(concept.entries.get, self.target_langs)
        return [concept.term, *((entry.target or None) if entry else None for entry in entries)]

    def __iter__(self) -> Iterator[Concept]:
        return iter(self.concepts)

    def __len__(self) -> int:
        return len(self.concepts)

    def __getitem__(self, index: int) -> Concept:
        return self.concepts[index]
