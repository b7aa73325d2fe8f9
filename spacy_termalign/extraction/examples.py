"""Picking the pairs that show each entry's translation best."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Indel

from ..corpus.partitions import Partitioned
from ..glossary.records import MOST_EXAMPLES, Entry, Example
from ..numeric.arrays import Longs, Records
from .votes import Votes, Wording

# Segments that share so much of their text count as one, so a few more are looked at.
_ALIKE = 0.75
_CANDIDATES = 3 * MOST_EXAMPLES
# Examples read best at about this many tokens.
_EXAMPLE_TOKENS = 12

# `translation` is 0 for a term's own, and then counts its rivals. `rank` is that of the wording.
_CANDIDATE = np.dtype(
    [
        *[(name, "<i4") for name in ("term", "translation", "rank")],
        ("demerit", "<f8"),
        *[(name, "<i4") for name in ("partition", "occurrence")],
    ]
)
_UNWANTED = -1, 0

# For a term with a wording, the number of that translation and the wording's rank in it.
Wanted = Mapping[tuple[int, Wording], tuple[int, int]]


class _Shortlist(NamedTuple):
    """The best few occurrences for each translation of each term, in order."""

    rows: Records

    @classmethod
    def of(cls, rows: Records) -> "_Shortlist":
        slots = rows["term"].astype(np.int64) << 8 | rows["translation"]
        order = np.lexsort((rows["demerit"], rows["rank"], slots))
        rows, slots = rows.take(order), slots[order]
        places = np.arange(len(rows)) - slots.searchsorted(slots)
        return cls(rows[places < np.where(rows["translation"] == 0, _CANDIDATES, 1)])

    @classmethod
    def add_up(cls, parts: Sequence["_Shortlist"]) -> "_Shortlist":
        return cls.of(np.concatenate([part.rows for part in parts]))


def _shortlist(wanted: Wanted, votes: Votes, partition: int) -> _Shortlist:
    found, (keys, numbers) = votes.found, votes.keys
    rows = np.empty(len(found), _CANDIDATE)
    table = np.array([wanted.get(key, _UNWANTED) for key in keys], np.int64).reshape(-1, 2)
    rows["translation"], rows["rank"] = table[numbers].T
    rows["term"], rows["partition"], rows["occurrence"] = votes.terms[found], partition, found
    lengths = votes.links.side.tokens.lengths[votes.links.pairs[found]]
    misfit = np.abs(np.log(lengths / _EXAMPLE_TOKENS)) + votes.is_plural[found]
    rows["demerit"] = (misfit / 5 - (votes.weights * votes.scores)[found]).round(6)
    return _Shortlist.of(rows[rows["translation"] >= 0])


def _quote(votes: Votes, occurrences: Longs) -> list[Example]:
    links = votes.links
    bounds = [side.tokens.offsets.tolist() for side in (links.side, links.other)]

    @cache
    def segments(pair: int) -> tuple[str, str]:
        ours, theirs = (offsets[pair : pair + 2] for offsets in bounds)
        return links.side.text(*ours), links.other.text(*theirs)

    examples = []
    columns = links.pairs, *links.terms, links.rows[["start", "end", "lead", "trail"]]
    for pair, start, end, found in zip(*(x[occurrences].tolist() for x in columns), strict=True):
        span = links.side.characters(bounds[0][pair], start, end)
        start, end = links.other.characters(bounds[1][pair], *found[:2])
        examples.append(Example(*segments(pair), span, (start + found[2], end - found[3])))
    return examples


def _are_alike(one: Example, other: Example) -> bool:
    sides = (one.source, other.source), (one.target, other.target)
    return any(Indel.normalized_similarity(a.lower(), b.lower()) >= _ALIKE for a, b in sides)


def with_examples(
    entries: Mapping[int, Entry], wanted: Wanted, votes: Partitioned[Votes]
) -> dict[int, Entry]:
    """The entries are by the number of their term. One pass picks, and a second one quotes."""
    rows = votes.add_up(partial(_shortlist, wanted), range(len(votes))).rows
    order = np.argsort(rows["partition"], kind="stable")
    bounds = rows["partition"][order].searchsorted(np.arange(1, len(votes)))
    quoted = votes.add_up(_quote, np.split(rows["occurrence"][order], bounds))
    best: defaultdict[tuple[int, int], list[Example]] = defaultdict(list)
    for slot, place in zip(rows[["term", "translation"]].tolist(), order.argsort(), strict=True):
        best[slot].append(quoted[place])

    def distinct(term: int) -> tuple[Example, ...]:
        kept: list[Example] = []
        for example in best[term, 0]:
            if len(kept) < MOST_EXAMPLES and not any(_are_alike(example, x) for x in kept):
                kept.append(example)
        return tuple(kept)

    return {
        term: replace(
            entry,
            examples=distinct(term),
            rivals=tuple(
                replace(rival, example=best[term, n][0]) for n, rival in enumerate(entry.rivals, 1)
            ),
        )
        for term, entry in entries.items()
    }
