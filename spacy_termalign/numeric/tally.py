"""Counts of events that are known by a number, such as a hash."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints, Longs

# Saved models hold these hashes, so a change to them needs a new format version.
_MIX = -7046029254386353131


def mix(key: Longs | Ints, addition: Longs | Ints | int) -> Longs:
    """A hash of both."""
    mixed = (key.astype(np.int64) + 2) * _MIX
    return np.asarray((mixed ^ (mixed >> 29)) + addition)


class Tally(NamedTuple):
    """Distinct keys in ascending order, and the count of each."""

    keys: Longs
    counts: NDArray[Any]

    @classmethod
    def of(cls, keys: NDArray[Any], weights: NDArray[Any]) -> "Tally":
        """Sum the weights of equal keys."""
        return cls._in_order(keys, weights, np.argsort(keys))

    @classmethod
    def add_up(cls, tallies: Sequence["Tally"]) -> "Tally":
        keys, counts = map(np.concatenate, zip(*tallies, strict=True))
        return cls._in_order(keys, counts, np.argsort(keys, kind="stable"))  # this merges runs

    @classmethod
    def _in_order(cls, keys: NDArray[Any], weights: NDArray[Any], order: Longs) -> "Tally":
        keys = keys[order].astype(np.int64, copy=False)
        firsts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1])[: len(keys)])
        return cls(keys[firsts], np.add.reduceat(weights[order], firsts, dtype=weights.dtype))

    def to_array(self, size: int) -> NDArray[Any]:
        """The count of each key from 0 to `size`."""
        counts = np.zeros(size, self.counts.dtype)
        counts[self.keys] = self.counts
        return counts

    def without_singles(self) -> "Tally":
        """Drop the events that were seen once, which `others` would give as 0 anyway."""
        return Tally(self.keys[self.counts > 1], self.counts[self.counts > 1])

    def of_keys(self, keys: Longs) -> Longs:
        """How often each event was seen."""
        if len(self.keys) == 0:
            return np.zeros(len(keys), np.int64)
        # Searches in the order of the keys stay within the processor's cache.
        order, places = np.argsort(keys), np.empty(len(keys), np.int64)
        places[order] = np.searchsorted(self.keys, keys[order]).clip(max=len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.counts[places], 0)

    def others(self, keys: Longs) -> Longs:
        """Return how often each event was seen, not counting the occurrence that asks."""
        return np.maximum(self.of_keys(keys) - 1, 0)
