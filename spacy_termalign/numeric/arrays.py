"""Array types, and the ragged table in which everything about a corpus is kept."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Records = NDArray[Any]
Item = TypeVar("Item", bound=np.generic)

# Two tokens of a pair, each by its position in its own segment.
LINK = np.dtype([("source", "<i4"), ("target", "<i4"), ("score", "<f4")])
# Tokens [start, end) of a segment.
SPAN = np.dtype([("start", "<i4"), ("end", "<i4")])
# A term's span on the other side, empty if it has none. `exact` is false where the search for
# it was cut short. Where it is part of a compound, `lead` characters of its first token and `trail`
# characters of its last belong to something else.
TRANSLATION = np.dtype(
    [*SPAN.descr, ("score", "<f4"), ("exact", "?"), ("lead", "<i4"), ("trail", "<i4")]
)

# A sentence or clause of side 0 or 1, in the bead of that number. Source rows come first.
MEMBER = np.dtype([*[(name, "<i4") for name in ("bead", "side", "start", "end")], ("score", "<f4")])
# Expected counts are summed as whole multiples of 1/COUNT_UNITS, so their order cannot matter.
COUNT_UNITS = 4096
# Multiples of this add up without rounding, as far as 2**29.
_GRAIN = 2.0**-24
# Large enough to hide Python's share of the work, small enough for the processor's cache.
BATCH_PAIRS = 512
# Multiplying by this loses no bit of a hash.
_ODD = np.uint64(0x9E3779B97F4A7C15)


def batches(n_pairs: int, size: int = BATCH_PAIRS) -> list[slice]:
    """Return the slices that cut so many items into runs of `size`."""
    return [slice(start, min(start + size, n_pairs)) for start in range(0, n_pairs, size)]


def summable(values: NDArray[Any]) -> Doubles:
    """The values, rounded up a little so that their sum is the same in any order."""
    return np.asarray(np.ceil(values.astype(float) / _GRAIN) * _GRAIN)


def pack(numbers: NDArray[np.integer[Any]]) -> bytes:
    """Return whole numbers as the little-endian bytes in which they are saved."""
    return numbers.astype("<i8").tobytes()


def unpack(data: bytes) -> Longs:
    """Read the numbers that `pack` has saved."""
    return np.frombuffer(data, "<i8").astype(np.int64)


def of_previous(values: NDArray[Item]) -> NDArray[Item]:
    """For each token the value of the one before. The first gets the last one's."""
    return np.concatenate((values[-1:], values[:-1]))


def of_next(values: NDArray[Item]) -> NDArray[Item]:
    """For each token the value of the one after. The last gets the first one's."""
    return np.concatenate((values[1:], values[:1]))


def ranges(starts: NDArray[Any], lengths: NDArray[Any]) -> Longs:
    """All the ranges [start, start + length), one after the other."""
    offsets = offsets_from(lengths)
    return np.asarray(np.repeat(starts - offsets[:-1], lengths) + np.arange(offsets[-1]))


def is_among(values: Longs, others: Longs) -> Bools:
    """As `np.isin`, which is slower for hashes."""
    others = np.sort(others)
    return np.asarray(others.searchsorted(values, "right") > others.searchsorted(values))


def number_rows(hashes: NDArray[np.uint64]) -> tuple[Longs, Longs]:
    """Find the equal rows of (rows, columns) hashes.

    Returns the first row of each kind, and for every row the number of its kind.
    """
    mixed = hashes[:, 0]
    for column in hashes.T[1:]:
        mixed = (mixed ^ mixed >> 29) * _ODD + column
    _, numbers = np.unique(mixed, return_inverse=True)
    firsts = np.empty(numbers.max(initial=-1) + 1, np.int64)
    firsts[numbers[::-1]] = np.arange(len(numbers))[::-1]  # the first is set last
    return firsts, numbers


def offsets_from(lengths: Sequence[int] | NDArray[np.integer[Any]]) -> Longs:
    """Return where each run of these lengths starts, and last where all of them end."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


class Ragged(NamedTuple):
    """Rows grouped by pair: those of pair n are rows[offsets[n] : offsets[n + 1]]."""

    offsets: Longs
    rows: Records

    @classmethod
    def empty(cls, n_pairs: int, dtype: np.dtype[Any]) -> "Ragged":
        """Make a table in which no pair has a row."""
        return cls(np.zeros(n_pairs + 1, np.int64), np.empty(0, dtype))

    @classmethod
    def from_arrays(cls, groups: Sequence[Records], dtype: np.dtype[Any]) -> "Ragged":
        """Make a table from an array of rows for each pair."""
        # Joining bytes is far faster than concatenating many small structured arrays.
        rows = np.frombuffer(bytearray().join(group.tobytes() for group in groups), dtype)
        return cls(offsets_from([len(group) for group in groups]), rows)

    @classmethod
    def concatenate(cls, parts: Sequence["Ragged"], dtype: np.dtype[Any]) -> "Ragged":
        """Make a table of the pairs of all parts, one part after the other."""
        parts = [cls.empty(0, dtype), *parts]
        lengths = np.concatenate([part.lengths for part in parts])
        return cls(offsets_from(lengths), np.concatenate([part.rows for part in parts]))

    @classmethod
    def merge(cls, tables: Sequence["Ragged"]) -> "Ragged":
        """Each pair's rows from all of the tables, which cover the same pairs."""
        if len(tables) == 1:
            return tables[0]
        pairs = np.concatenate([table.pairs for table in tables])
        rows = np.concatenate([table.rows for table in tables])
        offsets = np.sum([table.offsets for table in tables], axis=0)
        return cls(offsets, rows.take(np.argsort(pairs, kind="stable")))

    @property
    def pairs(self) -> Longs:
        """The pair of each row."""
        return self.spread(np.arange(len(self.offsets) - 1))

    @property
    def lengths(self) -> Longs:
        """The number of rows of each pair."""
        return self.offsets[1:] - self.offsets[:-1]

    def of(self, pair: int) -> Records:
        """Return the rows of one pair."""
        return self.rows[self.offsets[pair] : self.offsets[pair + 1]]

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """Repeat each pair's value for every row of that pair."""
        return values.repeat(self.lengths, axis=0)

    def part(self, pairs: slice) -> "Ragged":
        """Return the table of a run of pairs."""
        offsets = self.offsets[pairs.start : pairs.stop + 1]
        return Ragged(offsets - offsets[0], self.rows[offsets[0] : offsets[-1]])

    def pick(self, pairs: Bools) -> "Ragged":
        """Return the table of the marked pairs."""
        return Ragged(offsets_from(self.lengths[pairs]), self.rows[self.spread(pairs)])

    def where(self, keep: Bools) -> "Ragged":
        """Return the table of all pairs, with only the marked rows."""
        kept = np.flatnonzero(keep)
        return Ragged(np.searchsorted(kept, self.offsets), self.rows.take(kept, axis=0))


def best_partners(tokens: Longs, partners: Longs, scores: Records, n_tokens: int) -> Longs:
    """Return for each token the partner of its strongest link, or -1.

    Link k joins tokens[k] and partners[k], with scores[k].
    """
    best, highest = np.full(n_tokens, -1), np.full(n_tokens, -np.inf, scores.dtype)
    np.maximum.at(highest, tokens, scores)
    is_best = scores == highest[tokens]
    best[tokens[is_best]] = partners[is_best]
    return best


def make_links(offsets: Longs, source: Records, target: Records, score: Records) -> Ragged:
    """Make a table of LINK rows from its three columns."""
    rows = np.empty(len(score), LINK)
    rows["source"], rows["target"], rows["score"] = source, target, score
    return Ragged(offsets, rows)
