"""Counts by key, which add up to the same whatever the order of their parts."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from .arrays import Doubles, Longs, summable

Key = TypeVar("Key", bound=Hashable)


@dataclass
class CountTable(Generic[Key]):
    """Named columns of sums, with a row for each key."""

    keys: list[Key]
    columns: dict[str, Doubles]

    @classmethod
    def of(
        cls, keys: Iterable[Key], numbers: Longs, values: Mapping[str, NDArray[Any]]
    ) -> "CountTable[Key]":
        """Item k has the key of number numbers[k], and adds values[name][k] to each column."""
        rows: dict[Key, int] = {}
        numbers = np.array([rows.setdefault(key, len(rows)) for key in keys], np.int64)[numbers]
        sums = {
            name: np.bincount(numbers, x if x.dtype == bool else summable(x), len(rows))
            for name, x in values.items()
        }
        return cls(list(rows), {name: x.astype(float) for name, x in sums.items()})

    @classmethod
    def add_up(cls, tables: Sequence["CountTable[Key]"]) -> "CountTable[Key]":
        rows: dict[Key, int] = {}
        places = [np.array([rows.setdefault(k, len(rows)) for k in t.keys], int) for t in tables]
        sums = {name: np.zeros(len(rows)) for name in tables[0].columns}
        for table, own in zip(tables, places, strict=True):
            for name, column in table.columns.items():
                sums[name][own] += column
        return cls(list(rows), sums)

    def take(self, rows: Longs) -> "CountTable[Key]":
        """Return a table of these rows."""
        columns = {name: sums[rows] for name, sums in self.columns.items()}
        return CountTable([self.keys[row] for row in rows.tolist()], columns)

    def split(self, groups: Longs, n_groups: int) -> list["CountTable[Key]"]:
        """A table for each group. groups: That of each row."""
        return [self.take(np.flatnonzero(groups == group)) for group in range(n_groups)]

    def __getitem__(self, column: str) -> Doubles:
        return self.columns[column]

    def rows(self, *names: str) -> Iterator[tuple[Key, tuple[float, ...]]]:
        """Yield each key with its values in the named columns."""
        values = zip(*(self.columns[name].tolist() for name in names), strict=True)
        return zip(self.keys, values, strict=True)

    def to_dict(self, *names: str) -> dict[Key, tuple[float, ...]]:
        """Return `rows` as a dict. Equal rows, of which there are many, share one tuple."""
        distinct: dict[tuple[float, ...], tuple[float, ...]] = {}
        return {key: distinct.setdefault(row, row) for key, row in self.rows(*names)}
