"""Picking the pairs that show each entry's translation best."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from ..corpus.side import Side
from ..glossary.records import Entry, Example
from ..numeric.arrays import Longs
from .votes import Votes, Wording

_MOST_EXAMPLES = 3
# A repeated segment counts once, so a few more are looked at.
_CANDIDATES = 2 * _MOST_EXAMPLES
# Examples read best at about this many tokens.
_EXAMPLE_TOKENS = 12


class Slot(NamedTuple):
    """The translation of a term, as number 0, or one of its rivals."""

    term: int
    translation: int


class Candidate(NamedTuple):
    """In the order of these fields, the best comes first."""

    slot: Slot
    rank: int  # of its wording
    demerit: float
    pair: int
    example: Example


def _offsets(side: Side, first: int, start: int, end: int) -> tuple[int, int]:
    stop = len(side.text(first, end))
    return stop - len(side.text(start, end)), stop


def find_examples(
    votes: Votes, wanted: Mapping[tuple[int, Wording], tuple[Slot, int]], pair_numbers: Longs
) -> list[Candidate]:
    """The best few for each slot.

    wanted: For a term with a wording, its slot and its rank there.
    pair_numbers: Those that the pairs have in the whole text.
    """
    links, (keys, numbers) = votes.links, votes.keys
    table = [(*wanted[key][0], wanted[key][1]) if key in wanted else (-1, 0, 0) for key in keys]
    terms, translations, ranks = np.array(table, np.int64).reshape(-1, 3)[numbers].T
    found, pairs = votes.found, links.pairs[votes.found]
    misfit = np.abs(np.log(links.side.tokens.lengths[pairs] / _EXAMPLE_TOKENS))
    demerits = (
        (misfit + votes.is_plural[found]) / 5 - (votes.weights * votes.scores)[found]
    ).round(6)
    order = np.lexsort((demerits, ranks, translations, terms))
    slots = (terms << 8 | translations)[order]
    places = np.arange(len(order)) - slots.searchsorted(slots)
    most = np.where(translations[order] == 0, _CANDIDATES, 1)

    @cache
    def segments(pair: int) -> list[tuple[int, str]]:
        bounds = [s.tokens.offsets[pair : pair + 2].tolist() for s in (links.side, links.other)]
        return [
            (a, s.text(a, b)) for s, (a, b) in zip((links.side, links.other), bounds, strict=True)
        ]

    candidates = []
    for k in order[(slots >= 0) & (places < most)].tolist():
        (first, text), (other_first, other_text) = segments(int(pairs[k]))
        start, end, _, _, lead, trail = links.rows[found[k]].item()
        span = _offsets(links.side, first, links.terms.starts[found[k]], links.terms.ends[found[k]])
        start, end = _offsets(links.other, other_first, start, end)
        example = Example(text, other_text, span, (start + lead, end - trail))
        slot, pair = Slot(int(terms[k]), int(translations[k])), int(pair_numbers[pairs[k]])
        candidates.append(Candidate(slot, int(ranks[k]), float(demerits[k]), pair, example))
    return candidates


def with_examples(entries: Mapping[int, Entry], found: Iterable[Candidate]) -> dict[int, Entry]:
    """The entries are by the number of their term."""
    best: defaultdict[Slot, list[Example]] = defaultdict(list)
    for candidate in sorted(found, key=lambda candidate: candidate[:-1]):
        best[candidate.slot].append(candidate.example)

    def distinct(slot: Slot) -> tuple[Example, ...]:
        by_source: dict[str, Example] = {}
        for example in best[slot][:_CANDIDATES]:
            by_source.setdefault(example.source, example)
        return tuple(by_source.values())[:_MOST_EXAMPLES]

    return {
        term: replace(
            entry,
            examples=distinct(Slot(term, 0)),
            rivals=tuple(
                replace(rival, example=best[Slot(term, n)][0])
                for n, rival in enumerate(entry.rivals, 1)
            ),
        )
        for term, entry in entries.items()
    }
