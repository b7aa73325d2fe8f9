"""Picking the pairs that show each entry's translation best."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Indel

from ..corpus.partitions import Outputs, Partitioned
from ..corpus.vocabulary import string_ids
from ..glossary.records import MOST_EXAMPLES, Entry, Example
from ..numeric.arrays import Longs, Records
from ..numeric.tally import Tally, mix
from .candidates import TermIndex
from .scoring import Decided
from .votes import Votes, Wording

# Segments that share so much of their text count as one, so a few more are looked at.
_ALIKE = 0.75
_CANDIDATES = 3 * MOST_EXAMPLES
# Examples read best at about this many tokens.
_EXAMPLE_TOKENS = 12

# `translation` is 0 for a term's own, and then counts its rivals. `rank` is that of the wording.
_CANDIDATE = np.dtype(
    [
        ("term", "<i8"),
        *[(name, "<i4") for name in ("translation", "rank")],
        ("demerit", "<f8"),
        *[(name, "<i4") for name in ("partition", "occurrence")],
    ]
)


class Quoted(NamedTuple):
    """An example for one of a term's translations. place: Its place in the shortlist."""

    place: int
    term: int
    translation: int
    example: Example


def _wording_ids(wordings: Iterable[Wording]) -> Longs:
    return string_ids(f"{x.text} {x.is_last_part} {x.is_first_part}" for x in wordings)


def shown_wordings(decided: Mapping[int, Decided]) -> Tally:
    """For each term with a wording that its entry shows, that translation and the wording's rank.

    They are in the upper and the lower half of one number, which is 1 more so that none is 0.
    """
    rows = [
        (term, wording, (translation << 32 | rank) + 1)
        for term, (_, translations) in decided.items()
        for translation, wordings in enumerate(translations)
        for rank, wording in enumerate(wordings)
    ]
    terms, numbers = (np.array([row[k] for row in rows], np.int64) for k in (0, 2))
    return Tally.of(mix(terms, _wording_ids(row[1] for row in rows)), numbers)


class _Shortlist(NamedTuple):
    """The best few occurrences for each translation of each term, in order."""

    rows: Records

    @classmethod
    def of(cls, rows: Records) -> "_Shortlist":
        slots = mix(rows["term"], rows["translation"])
        order = np.lexsort((rows["demerit"], rows["rank"], slots))
        rows, slots = rows.take(order), slots[order]
        places = np.arange(len(rows)) - slots.searchsorted(slots)
        return cls(rows[places < np.where(rows["translation"] == 0, _CANDIDATES, 1)])

    @classmethod
    def add_up(cls, parts: Sequence["_Shortlist"]) -> "_Shortlist":
        return cls.of(np.concatenate([part.rows for part in parts]))


def _shortlist(shown: Tally, votes: Votes, partition: int) -> _Shortlist:
    found, (wordings, numbers) = votes.found, votes.wordings
    rows = np.empty(len(found), _CANDIDATE)
    rows["term"], rows["partition"], rows["occurrence"] = votes.terms[found], partition, found
    both = shown.of_keys(mix(rows["term"], _wording_ids(wordings)[numbers])) - 1
    rows["translation"], rows["rank"] = both >> 32, both & 0x7FFFFFFF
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


def _quote_for_groups(index: TermIndex, votes: Votes, own: tuple[Records, Longs]) -> Outputs:
    """own: This partition's rows of the shortlist, and their places in it."""
    rows, places = own
    columns = places.tolist(), rows["term"].tolist(), rows["translation"].tolist()
    quoted = map(Quoted, *columns, _quote(votes, rows["occurrence"]))
    groups: list[list[Quoted]] = [[] for _ in range(index.n_groups)]
    for group, item in zip(index.groups_of(rows["term"]).tolist(), quoted, strict=True):
        groups[group].append(item)
    return None, None, groups


def quote_examples(
    shown: Tally, votes: Partitioned[Votes], index: TermIndex
) -> Partitioned[list[Quoted]]:
    """Return the best examples for each group of terms. One pass picks, and a second one quotes.

    shown: The sum of `shown_wordings`.
    """
    rows = votes.add_up(partial(_shortlist, shown), range(len(votes))).rows
    order = np.argsort(rows["partition"], kind="stable")
    places = np.split(order, rows["partition"][order].searchsorted(np.arange(1, len(votes))))
    return votes.run(partial(_quote_for_groups, index), ((rows[x], x) for x in places))[2]


def with_examples(decided: Mapping[int, Decided], quoted: list[Quoted]) -> dict[int, Entry]:
    """Return the entries of one group by their ids, with the examples that were quoted for it."""
    best: defaultdict[tuple[int, int], list[Example]] = defaultdict(list)
    for _, term, translation, example in sorted(quoted):
        best[term, translation].append(example)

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
        for term, (entry, _) in decided.items()
    }
