"""The glossaries of one source in several languages, joined into a termbase."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

from ..reporting import listing, logger
from .exclusion import without_known
from .glossary import BaseGlossary
from .records import Entry, word_class
from .selection import merit

_Key = tuple[str, str]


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

        One that spells it as `term` does is preferred, and then one that a review has accepted.
        """
        return min(
            self.entries.values(), key=lambda e: (e.source != self.term, e.status != "accepted")
        )

    @property
    def is_accepted(self) -> bool:
        return any(entry.status == "accepted" for entry in self.entries.values())


def _edits(glossaries: Mapping[str, BaseGlossary]) -> dict[_Key, _Key]:
    """Map each source term that a review has edited to its new form, for use in all languages."""
    edits, clashing = dict[_Key, _Key](), dict[str, None]()
    for glossary in glossaries.values():
        for found, _, entry in glossary._review.rows if glossary._review else ():
            if (
                entry
                and (new := _key(entry)) != (old := _key(found))
                and edits.setdefault(old, new) != new
            ):
                edits[new], clashing[found.source] = edits[old], None
    if clashing:
        logger.warning(
            "The languages' reviews edit these source terms in different ways, and the first "
            f"holds: {listing(list(clashing), len(clashing))}"
        )
    return edits


def joined(glossaries: Mapping[str, BaseGlossary]) -> list[Concept]:
    """Join glossaries, given by target language, into one concept for each term, best first."""
    entries: defaultdict[_Key, dict[str, Entry]] = defaultdict(dict)
    edits = _edits(glossaries)
    for lang, glossary in glossaries.items():
        for entry in sorted(glossary, key=lambda entry: entry.status != "accepted"):
            entries[edits.get(_key(entry), _key(entry))].setdefault(lang, entry)
    concepts = [Concept(term, own) for (term, _), own in entries.items()]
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
