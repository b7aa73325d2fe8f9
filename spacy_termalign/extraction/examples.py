"""Picking the pairs that show each entry's translation best."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from rapidfuzz.distance import Indel

from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..glossary.records import MOST_EXAMPLES, Entry, Example
from ..numeric.arrays import Longs, Records
from ..numeric.counts import Counts, mix
from .scoring import Decided
from .votes import wording_ids

# Segments that share so much of their text count as one, so a few more are looked at.
_ALIKE = 0.75
_CANDIDATES = 3 * MOST_EXAMPLES


def shortlist(decided: Mapping[int, Decided], pointers: Records) -> tuple[Records, Longs]:
    """Return the best POINTER rows for each translation that an entry shows, in order.

    Also returns each row's translation, which is 0 for the entry's own and then counts its rivals.
    """
    shown = [
        (term, translation, rank, wording)
        for term, (_, translations) in decided.items()
        for translation, wordings in enumerate(translations)
        for rank, wording in enumerate(wordings)
    ]
    terms, translations, ranks = np.array([row[:3] for row in shown], np.int64).reshape(-1, 3).T
    index = Counts.of(mix(terms, wording_ids(row[3] for row in shown)), np.arange(len(shown)) + 1)
    rows = index.get(mix(pointers["term"], pointers["wording"])) - 1
    pointers, rows = pointers[rows >= 0], rows[rows >= 0]
    slots = mix(terms, translations)[rows]
    order = np.lexsort((pointers["demerit"], ranks[rows], slots))
    places = np.arange(len(order)) - slots[order].searchsorted(slots[order])
    kept = order[places < np.where(translations[rows[order]] == 0, _CANDIDATES, 1)]
    return pointers[kept], translations[rows[kept]]


def _quote(k: int, corpus: Corpus, pairs: Longs) -> list[tuple[str, str]]:
    """Return the text of some pairs, with that of side k first."""
    sides = corpus.sides[k], corpus.sides[1 - k]
    ours, theirs = (x.texts(x.tokens.offsets[pairs], x.tokens.offsets[pairs + 1]) for x in sides)
    return list(zip(ours, theirs, strict=True))


def _are_alike(one: Example, other: Example) -> bool:
    sides = (one.source, other.source), (one.target, other.target)
    return any(Indel.normalized_similarity(a.lower(), b.lower()) >= _ALIKE for a, b in sides)


def with_examples(
    corpus: PartitionedCorpus,
    k: int,
    entries: Mapping[int, Entry],
    shortlists: Sequence[tuple[Records, Longs]],
) -> dict[int, Entry]:
    """Return the entries of side k's terms with their examples, which one pass fetches."""
    pointers, translations = map(np.concatenate, zip(*shortlists, strict=True))
    places = pointers["partition"].astype(np.int64) << 32 | pointers["pair"]
    places, numbers = np.unique(places, return_inverse=True)
    pairs = np.split(places & 0xFFFFFFFF, places.searchsorted(np.arange(1, len(corpus)) << 32))
    texts = corpus.add_up(partial(_quote, k), pairs)
    kept: defaultdict[tuple[int, int], list[Example]] = defaultdict(list)
    columns = pointers["term"], translations, numbers, pointers["spans"]
    for term, translation, number, spans in zip(*(x.tolist() for x in columns), strict=True):
        if len(own := kept[term, translation]) < MOST_EXAMPLES:
            source, target = texts[number]
            example = Example(source, target, tuple(spans[0]), tuple(spans[1]))
            if not any(_are_alike(example, other) for other in own):
                own.append(example)
    return {
        term: replace(
            entry,
            examples=tuple(kept[term, 0]),
            rivals=tuple(
                replace(x, example=kept[term, n][0]) for n, x in enumerate(entry.rivals, 1)
            ),
        )
        for term, entry in entries.items()
    }
