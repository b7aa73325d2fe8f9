"""The M step: from expected counts, which are all that is saved, to the tables of the E step."""

from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints, Longs
from ..corpus import Side
from ..features.stems import stem_levels
from ..pair_table import build_table
from .forward_backward import COUNT_UNITS, STAY, WINDOW
from .soft_links import SideModel

# The most frequent words learn their own jumps. All others share a class, and the start has one.
OWN_JUMP_CLASSES = 300
JUMP_SHAPE = (2, OWN_JUMP_CLASSES + 2, WINDOW)
# Pseudo-counts that draw a class's jumps, and a word's rate of going unlinked, to the average.
_JUMP_SMOOTHING = 30.0
_NULL_SMOOTHING = 2.0
# The emission ratio of nothing, for a word that goes unlinked as often as the average one.
NULL_RATIO = 0.07


@dataclass
class Counts:
    """Expected counts. They are whole numbers, so parts of a corpus add up exactly."""

    words: tuple[Longs, Longs]  # how often each word of either side was seen
    links: Any  # sparse (source words, target words), in 1/COUNT_UNITS
    jumps: Longs  # JUMP_SHAPE, in 1/COUNT_UNITS

    @classmethod
    def zeros(cls, n_source: int, n_target: int) -> "Counts":
        words = np.zeros(n_source, np.int64), np.zeros(n_target, np.int64)
        links = sparse.csr_array((n_source, n_target), dtype=np.int64)
        return cls(words, links, np.zeros(JUMP_SHAPE, np.int64))


class Vocabulary:
    """The words of one side, most frequent first, and the stems that they share."""

    def __init__(self, forms: list[str], stem_lengths: tuple[int, ...]) -> None:
        self.forms, self.stem_lengths = forms, stem_lengths
        levels = stem_levels(forms, stem_lengths)
        self._ids = [{key: n for n, key in enumerate(dict.fromkeys(keys))} for keys in levels]
        self._stems = self._look_up(levels)

    @classmethod
    def from_side(cls, side: Side, stem_lengths: tuple[int, ...]) -> "Vocabulary":
        totals = dict.fromkeys(sorted(side.forms), 0)
        counts = side.counts
        for form, count in zip(side.forms, counts.tolist(), strict=True):
            totals[form] -= count
        return cls(sorted(totals, key=totals.__getitem__), stem_lengths)

    def __len__(self) -> int:
        return len(self.forms)

    def _look_up(self, levels: list[list[str]]) -> Ints:
        columns = [
            np.fromiter(map(ids.get, keys, repeat(-1)), np.int32, len(keys))
            for ids, keys in zip(self._ids, levels, strict=True)
        ]
        return np.stack(columns, axis=1)

    def stems_of(self, side: Side) -> Ints:
        """(words of the side, levels): the ids of their stems and last their own, or -1."""
        words = np.fromiter(map(self._ids[-1].get, side.forms, repeat(-1)), np.int32)
        stems = np.empty((len(words), len(self._ids)), np.int32)
        stems[words >= 0] = self._stems[words[words >= 0]]
        unknown = [side.forms[k] for k in np.flatnonzero(words < 0).tolist()]
        stems[words < 0] = self._look_up(stem_levels(unknown, self.stem_lengths))
        return stems

    @cached_property
    def groupings(self) -> list[Any]:
        """For each level, the sparse (words, stems) matrix that sums words by stem."""
        ones, starts = np.ones(len(self), np.int64), np.arange(len(self) + 1)
        return [
            sparse.csr_array((ones, stems.copy(), starts), shape=(len(self), len(ids)))
            for stems, ids in zip(self._stems.T, self._ids, strict=True)
        ]


class Parameters:
    def __init__(self, vocabularies: tuple[Vocabulary, Vocabulary], counts: Counts) -> None:
        self.vocabularies, self.counts = vocabularies, counts
        source, target = (vocabulary.groupings for vocabulary in vocabularies)
        by_stem = [
            left.T.tocsr() @ counts.links @ right
            for left, right in zip(source[:-1], target[:-1], strict=True)
        ]
        self.table = build_table([links / COUNT_UNITS for links in [*by_stem, counts.links]])
        # Each array ends with the value for an unknown word, whose id is -1.
        self._seen = [
            [np.append(grouping.T @ words, 0) for grouping in groupings]
            for groupings, words in zip((source, target), counts.words, strict=True)
        ]
        self._null = [self._estimate_null(side) for side in (0, 1)]
        self._jumps = [self._estimate_jumps(side) for side in (0, 1)]

    def _estimate_null(self, side: int) -> Floats:
        seen = self.counts.words[side]
        unlinked = np.maximum(seen - self.counts.links.sum(axis=1 - side) / COUNT_UNITS, 0)
        average = (unlinked.sum() + 1) / (seen.sum() + 1)
        ratio = (unlinked / average + _NULL_SMOOTHING) / (seen + _NULL_SMOOTHING)
        return np.asarray(np.append(ratio, 1) * NULL_RATIO, np.float32)

    def _estimate_jumps(self, side: int) -> Floats:
        counts = self.counts.jumps[side] / COUNT_UNITS
        weights = counts + _JUMP_SMOOTHING * self.average_jumps(side)
        return np.asarray(weights, np.float32)

    def average_jumps(self, side: int) -> Floats:
        """(WINDOW,) the distribution of jumps after any word."""
        # Before there are counts: one word ahead is likeliest.
        prior = 0.6 ** np.abs(np.arange(WINDOW) - STAY - 1.0)
        prior[STAY] /= 2
        prior[[0, -1]] = 0.1
        weights = self.counts.jumps[side].sum(axis=0) / COUNT_UNITS + _JUMP_SMOOTHING * prior
        return np.asarray(weights / weights.sum(), np.float32)

    def view(self, side: int, text: Side, stems: Ints) -> SideModel:
        """How the model sees a text, given `Vocabulary.stems_of(text)`."""
        counts = [seen[ids] for seen, ids in zip(self._seen[side], stems.T, strict=True)]
        words = stems[:, -1]
        return SideModel(
            text.tokens,
            stems,
            np.stack(counts, axis=1).astype(np.float32),
            self._null[side][words],
            np.where(words < 0, OWN_JUMP_CLASSES, np.minimum(words, OWN_JUMP_CLASSES)),
            self._jumps[side],
            float(self.counts.words[side].sum()),
        )
