"""A hash table from two ids to a count, which compiled code can read."""

from typing import Any, NamedTuple

import numpy as np

from ..numeric.arrays import Bools, Floats, Ints, Longs, offsets_from
from ..numeric.kernel import kernel

FREE = -1  # the key of an empty slot
# Fibonacci hashing: 2^64 over the golden ratio, as a signed number.
_MULTIPLIER = -7046029254386353131


class PairTable(NamedTuple):
    """Several hash tables with linear probing, laid end to end. Each is called a level.

    The word aligners have a level for each length of stem, and a last one for whole words.
    """

    starts: Longs  # (levels + 1,) each level's first slot; its size is a power of two
    keys: Longs  # (slots,) from `pair_key`, or FREE
    values: Floats  # (slots,) 0 in a free slot
    # A Bloom filter with one hash for level 0, of eight flags a slot. Most pairs are absent, and an
    # unset flag shows that without probing, whose branches the processor often mispredicts.
    hints: Bools


@kernel
def pair_key(row: int, column: int) -> int:
    """Pack two non-negative 32-bit ids into one 64-bit key."""
    return (np.int64(row) << 32) | np.int64(column)  # type: ignore[return-value]


@kernel
def key_hash(key: int, size: int) -> np.uint64:
    """Return the key's first slot to try among `size` slots, which must be a power of two."""
    return np.uint64((key * _MULTIPLIER >> 32) & (size - 1))


@kernel
def _fill(table: PairTable, level: int, rows: Ints, columns: Ints, values: Floats) -> None:
    start, end = table.starts[level], table.starts[level + 1]
    for k in range(len(values)):
        key = pair_key(rows[k], columns[k])
        slot = start + np.int64(key_hash(key, end - start))
        while table.keys[slot] != FREE:
            slot = slot + 1 if slot + 1 < end else start
        table.keys[slot], table.values[slot] = key, values[k]
        if level == 0:
            table.hints[key_hash(key, len(table.hints))] = True


def build_table(matrices: list[Any]) -> PairTable:
    """Return a table with a level for each SciPy sparse matrix, mapping (row, column) to value.

    Each level is at most half full, which keeps probing short.
    """
    starts = offsets_from([2 << int(matrix.nnz).bit_length() for matrix in matrices])
    keys, values = np.full(starts[-1], FREE), np.zeros(starts[-1], np.float32)
    table = PairTable(starts, keys, values, np.zeros(8 * starts[1], bool))
    for level, matrix in enumerate(matrices):
        entries = matrix.tocoo()
        rows, columns = entries.row.astype(np.int32), entries.col.astype(np.int32)
        _fill(table, level, rows, columns, entries.data.astype(np.float32))
    return table
