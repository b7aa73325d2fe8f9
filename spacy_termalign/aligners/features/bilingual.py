"""Lists of words or phrases that translate each other, and the cells where both stand in a pair."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import chain, count
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...corpus.corpus import Corpus
from ...numeric.arrays import LINK, Longs, Ragged, batches, make_links, offsets_from, ranges

_BATCH_PAIRS = 4096

# A source, its translation, and how sure that is, from 0 to 1.
Entry = tuple[str, str, float]
# For each distinct word of a side, the spellings under which a list may have it.
Spellings = Sequence[Sequence[str]]


class _Matches(NamedTuple):
    pairs: Longs
    starts: Longs  # within the segment
    lengths: Longs
    phrases: Longs


def _expand(groups: Sequence[Sequence[int]], numbers: Longs) -> tuple[Longs, Longs]:
    """One row for each member of each numbered group: its place in `numbers`, and the member."""
    offsets = offsets_from(list(map(len, groups)))
    members = np.fromiter(chain.from_iterable(groups), np.int64)
    sizes = np.diff(offsets)[numbers]
    return np.repeat(np.arange(len(numbers)), sizes), members[ranges(offsets[numbers], sizes)]


class _Phrases:
    """Phrases are compared without their spaces, so that no tokenizer can come between."""

    def __init__(self, phrases: list[str], *, single_words: bool) -> None:
        self.sorted, self._single_words = sorted(set(phrases)), single_words
        self.numbers = {phrase: n for n, phrase in enumerate(self.sorted)}

    def _begins_one(self, text: str) -> bool:
        place = bisect_left(self.sorted, text)
        return place < len(self.sorted) and self.sorted[place].startswith(text)

    def find(self, tokens: Ragged, spellings: Spellings) -> _Matches:
        """Grow every token into longer runs, for as long as they begin a phrase."""
        starts, texts, found = np.arange(len(tokens.rows)), [""], []
        states, pairs = np.zeros_like(starts), tokens.pairs
        for length in count(1):
            keys = states << 32 | tokens.rows[starts + length - 1]
            distinct, numbers = np.unique(keys, return_inverse=True)
            longer: dict[str, int] = {}
            successors = [
                [
                    longer.setdefault(text, len(longer))
                    for spelling in spellings[key & 0xFFFFFFFF]
                    if self._begins_one(text := texts[key >> 32] + spelling)
                ]
                for key in distinct.tolist()
            ]
            rows, states = _expand(successors, numbers)
            starts, texts = starts[rows], list(longer)
            phrases = np.array([self.numbers.get(text, -1) for text in texts], np.int64)[states]
            whole = starts[phrases >= 0]
            found.append((whole, np.full_like(whole, length), phrases[phrases >= 0]))
            has_room = starts + length < tokens.offsets[pairs[starts] + 1]
            starts, states = starts[has_room], states[has_room]
            if self._single_words or not len(starts):
                break
        starts, lengths, phrases = map(np.concatenate, zip(*found, strict=True))
        return _Matches(pairs[starts], starts - tokens.offsets[pairs[starts]], lengths, phrases)


class BilingualList:
    """A bilingual dictionary, indexed for finding its entries in sentence pairs.

    single_words: Whether to match only single tokens, and no phrases.
    """

    def __init__(self, entries: Sequence[Entry], *, single_words: bool) -> None:
        texts = [[str(entry[k]).replace(" ", "") for entry in entries] for k in (0, 1)]
        self._phrases = [_Phrases(side, single_words=single_words) for side in texts]
        source, target = (phrases.numbers for phrases in self._phrases)
        cells = {
            (source[e], target[f]): entry[2] for e, f, entry in zip(*texts, entries, strict=True)
        }
        places = np.array(list(cells), np.int64).reshape(-1, 2).T
        self._table = sparse.csr_array(
            (list(cells.values()), tuple(places)), shape=(len(source), len(target))
        )

    def cells(self, corpus: Corpus, spellings: Sequence[Spellings]) -> Ragged:
        """Return LINK rows between all tokens of an entry, wherever a pair has both its sides."""
        parts = []
        for pairs in batches(len(corpus), _BATCH_PAIRS):
            source, target = (
                self._phrases[k].find(side.tokens.part(pairs), spellings[k])
                for k, side in enumerate(corpus.sides)
            )
            parts.append(self._join(source, target, pairs.stop - pairs.start))
        return Ragged.concatenate(parts, LINK)

    def _join(self, source: _Matches, target: _Matches, n_pairs: int) -> Ragged:
        wanted = self._table[source.phrases].tocoo()
        keys = target.pairs << 32 | target.phrases
        order = np.argsort(keys)
        sought = source.pairs[wanted.row] << 32 | wanted.col
        low, high = (keys[order].searchsorted(sought, end) for end in ("left", "right"))
        hits = np.repeat(np.arange(len(sought)), high - low)
        left, right, scores = wanted.row[hits], order[ranges(low, high - low)], wanted.data[hits]
        sizes = source.lengths[left] * target.lengths[right]
        within = ranges(np.zeros_like(sizes), sizes)
        left, right, scores = (np.repeat(column, sizes) for column in (left, right, scores))
        i, j = np.divmod(within, target.lengths[right])
        cells = np.stack([source.pairs[left], source.starts[left] + i, target.starts[right] + j])
        # Entries may overlap. A cell takes the surest.
        order = np.lexsort((-scores, *cells[::-1]))
        order = order[np.diff(cells[:, order], prepend=-1).any(axis=0)]
        pairs, i, j = cells[:, order]
        return make_links(pairs.searchsorted(np.arange(n_pairs + 1)), i, j, scores[order])
