"""Counts of events that are known by a number, such as a hash."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..execution.shards import merged
from .arrays import Ints, Longs

# Saved models hold these hashes, so a change to them needs a new format version.
_MIX = -7046029254386353131


def mix(key: Longs | Ints, addition: Longs | Ints | int) -> Longs:
    """A hash of both."""
    mixed = (key.astype(np.int64) + 2) * _MIX
    return np.asarray((mixed ^ (mixed >> 29)) + addition)


class Tally(NamedTuple):
    """In order of the keys."""

    keys: Longs
    counts: NDArray[Any]

    @classmethod
    def of(cls, keys: Longs, weights: NDArray[Any]) -> "Tally":
        distinct, numbers = np.unique(keys, return_inverse=True)
        return cls(distinct, np.bincount(numbers, weights, len(distinct)).astype(weights.dtype))

    @classmethod
    def add_up(cls, tallies: list["Tally"]) -> "Tally":
        nothing = cls(np.empty(0, np.int64), np.empty(0, np.int64))
        return cls.of(*map(np.concatenate, zip(nothing, *tallies, strict=True)))

    def of_all_shards(self) -> "Tally":
        return merged(self, Tally.add_up)

    def without_singles(self) -> "Tally":
        """One sighting is the token's own, so it says nothing."""
        return Tally(self.keys[self.counts > 1], self.counts[self.counts > 1])

    def of_keys(self, keys: Longs) -> Longs:
        """How often each event was seen."""
        if len(self.keys) == 0:
            return np.zeros(len(keys), np.int64)
        places = np.searchsorted(self.keys, keys).clip(max=len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.counts[places], 0)

    def others(self, keys: Longs) -> Longs:
        """How often each event was seen, apart from once."""
        return np.maximum(self.of_keys(keys) - 1, 0)
