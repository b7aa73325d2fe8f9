"""A hash table from two ids to a count, which compiled code can read."""

from typing import Any, NamedTuple

import numpy as np

from .arrays import Floats, Ints, Longs, offsets_from
from .kernel import kernel

_FREE = -1
# Fibonacci hashing: 2^64 over the golden ratio, as a signed number.
_MULTIPLIER = -7046029254386353131


class PairTable(NamedTuple):
    """Several open-addressing tables, one for each level, laid end to end."""

    starts: Longs  # (levels + 1,) each level's size is a power of two
    keys: Longs
    values: Floats


@kernel
def find_slot(keys: Longs, start: int, mask: int, row: int, column: int) -> int:
    """The slot that holds a pair, or the free slot, of value 0, where it would go."""
    key = (np.int64(row) << 32) | column
    slot = (key * _MULTIPLIER >> 32) & mask
    while keys[np.uint64(start + slot)] != key and keys[np.uint64(start + slot)] != _FREE:
        slot = (slot + 1) & mask
    return int(start + slot)


@kernel
def _fill(table: PairTable, level: int, rows: Ints, columns: Ints, values: Floats) -> None:
    start = table.starts[level]
    mask = table.starts[level + 1] - start - 1
    for k in range(len(values)):
        slot = find_slot(table.keys, start, mask, rows[k], columns[k])
        table.keys[slot] = (np.int64(rows[k]) << 32) | columns[k]
        table.values[slot] = values[k]


def build_table(matrices: list[Any]) -> PairTable:
    """Make a level of each sparse matrix, at most half full."""
    starts = offsets_from([2 << int(matrix.nnz).bit_length() for matrix in matrices])
    table = PairTable(starts, np.full(starts[-1], _FREE), np.zeros(starts[-1], np.float32))
    for level, matrix in enumerate(matrices):
        entries = matrix.tocoo()
        rows, columns = entries.row.astype(np.int32), entries.col.astype(np.int32)
        _fill(table, level, rows, columns, entries.data.astype(np.float32))
    return table
