"""Sums by a 64-bit key, such as a hash. They are the same whatever the order of their parts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints, Longs, Records, summable

# Saved models hold these hashes, so a change to them needs a new format version.
_MIX = -7046029254386353131
_NO_LABELS = np.empty(0, bool)


def mix(key: Longs | Ints, addition: Longs | Ints | int) -> Longs:
    """A hash of both."""
    mixed = (key.astype(np.int64) + 2) * _MIX
    return np.asarray((mixed ^ (mixed >> 29)) + addition)


def as_labels(items: Iterable[object]) -> Records:
    """Return an array of objects. Strings and plain tuples are the fastest to pickle."""
    return np.fromiter(items, object)


class Counts(NamedTuple):
    """Distinct keys in ascending order, each with a row.

    sums: For each key a number, or a record of floats.
    labels: What each key stands for, or nothing if that need not be known.
    """

    keys: Longs
    sums: Records
    labels: Records = _NO_LABELS

    @classmethod
    def of(cls, keys: NDArray[Any], values: Records, labels: Records = _NO_LABELS) -> "Counts":
        """Sum the values of equal keys, and keep one of their labels."""
        return cls._in_order(np.argsort(keys), keys, values, labels)

    @classmethod
    def of_columns(
        cls,
        keys: Longs,
        numbers: Longs,
        columns: Mapping[str, NDArray[Any]],
        labels: Records = _NO_LABELS,
    ) -> "Counts":
        """Item k has the key and the label of number numbers[k], and adds to each column."""
        sums = np.empty(len(keys), [(name, float) for name in columns])
        for name, x in columns.items():
            sums[name] = np.bincount(numbers, x if x.dtype == bool else summable(x), len(keys))
        return cls.of(keys, sums, labels)

    @classmethod
    def add_up(cls, parts: Sequence["Counts"]) -> "Counts":
        keys, sums, labels = map(np.concatenate, zip(*parts, strict=True))
        # A stable sort merges the parts' runs.
        return cls._in_order(np.argsort(keys, kind="stable"), keys, sums, labels)

    @classmethod
    def _in_order(cls, order: Longs, keys: Any, values: Any, labels: Records) -> "Counts":
        keys = keys[order].astype(np.int64, copy=False)
        firsts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1])[: len(keys)])
        plain = as_matrix(values) if values.dtype.names else values
        sums = np.add.reduceat(plain[order], firsts, dtype=plain.dtype).ravel().view(values.dtype)
        return cls(keys[firsts], sums, labels[order[firsts]] if len(labels) else labels)

    def take(self, rows: NDArray[Any]) -> "Counts":
        """Return the marked rows."""
        return Counts(
            self.keys[rows], self.sums[rows], self.labels[rows] if len(self.labels) else self.labels
        )

    def split(self, groups: Longs, n_groups: int) -> list["Counts"]:
        """Return the rows of each group. groups: That of each row."""
        return [self.take(np.flatnonzero(groups == group)) for group in range(n_groups)]

    def items(self) -> Iterator[tuple[Any, Any]]:
        """Yield each sum with its label."""
        return zip(self.sums.tolist(), self.labels.tolist(), strict=True)

    def to_array(self, size: int) -> NDArray[Any]:
        """Return the sum of each key from 0 to `size`."""
        sums = np.zeros(size, self.sums.dtype)
        sums[self.keys] = self.sums
        return sums

    def get(self, keys: Longs) -> Records:
        """Return the sum of each key, which is 0 for one that is absent."""
        found = np.zeros(len(keys), self.sums.dtype)
        if len(self.keys):
            # Searches in the order of the keys stay within the processor's cache.
            order = np.argsort(keys)
            places = np.minimum(self.keys.searchsorted(keys[order]), len(self.keys) - 1)
            is_found = self.keys[places] == keys[order]
            found[order[is_found]] = self.sums[places[is_found]]
        return found

    def others(self, keys: Longs) -> Longs:
        """Return how often each event was seen, not counting the occurrence that asks."""
        return np.asarray(np.maximum(self.get(keys) - 1, 0))


def as_matrix(records: Records) -> NDArray[np.float64]:
    """View records of floats as (rows, fields)."""
    return records.view(np.float64).reshape(-1, len(records.dtype.names or ()))
