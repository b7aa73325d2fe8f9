"""The termbase that a text implies: each term's usual translation, and its rivals."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ..glossary.records import Entry
from ..glossary.termbase import ListedTerm
from .translations import TranslationMatcher


class Habit(NamedTuple):
    """term: Its rivals stand as forbidden. share: That of the usual translation among all."""

    term: ListedTerm
    share: float


def _counts(entries: Iterable[Entry]) -> dict[str, Counter[str]]:
    """By source term. An entry that was found on the target side has source terms as rivals."""
    counts = defaultdict[str, Counter[str]](Counter)
    for entry in entries:
        counts[entry.source][entry.target] += entry.pair_count
        for rival in entry.rivals:
            if entry.side == "source":
                counts[entry.source][rival.text] += rival.count
            else:
                counts[rival.text][entry.target] += rival.count
    return counts


def habits(entries: Iterable[Entry], matcher: TranslationMatcher) -> list[Habit]:
    """A rival that holds the usual translation, or is part of it, is the aligner's doing."""

    def are_nested(one: str, other: str) -> bool:
        return any(matcher.find(matcher.segment(a), b) for a, b in ((one, other), (other, one)))

    found = []
    for source, counts in _counts(entries).items():
        (usual, n_usual), *others = counts.most_common()
        rivals = {text: n for text, n in others if not are_nested(usual, text)}
        if usual and n_usual:
            term = ListedTerm(source, (usual,), tuple(rivals))
            found.append(Habit(term, n_usual / (n_usual + sum(rivals.values()))))
    return found
