"""Counts that span the shards of a corpus.

On a cluster, each worker runs the very same steps on its own stretch of the pairs. Where a step
needs a count of the whole text, it calls a function of this module, which waits for the other
shards. On one machine there is one shard, and these functions give back what they are given.

So all shards must make the same calls in the same order: none may depend on what only one shard
has, be made from `map_in_order`, or be made while a batch of Docs is annotated.
"""

from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from functools import reduce
from operator import add
from typing import Any, Protocol, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ..numeric.arrays import Bools, Longs, summable

Value = TypeVar("Value")

# Multiples of this add up without rounding, as far as 2**29.
_GRAIN = 2.0**-24


class Team(Protocol):
    """One shard's line to the others. Shards are numbered in the order of their pairs."""

    rank: int
    size: int

    def merge(self, value: Value, function: Callable[[list[Value]], Value]) -> Value: ...

    def deal(self, values: Sequence[Value]) -> list[Value]: ...


team: ContextVar[Team | None] = ContextVar("team", default=None)


def place() -> tuple[int, int]:
    """This shard's number, and how many there are."""
    ours = team.get()
    return (ours.rank, ours.size) if ours else (0, 1)


def merged(value: Value, function: Callable[[list[Value]], Value]) -> Value:
    """What the function makes of all shards' values. It must leave a lone value as it is."""
    ours = team.get()
    return ours.merge(value, function) if ours else value


def dealt(values: Iterable[Value]) -> list[Value]:
    """Give each shard one of the values, and return what each gave to this one."""
    ours = team.get()
    return ours.deal(list(values)) if ours else list(values)


def _sum(values: list[Value]) -> Value:
    return cast(Value, reduce(add, cast(list[Any], values)))


def added_up(value: Value) -> Value:
    """The sum of all shards' numbers, arrays, Counters or lists."""
    return merged(value, _sum)


def anywhere(condition: object) -> bool:
    return added_up(int(bool(condition))) > 0


def totals(numbers: NDArray[Any], size: int, weights: NDArray[Any] | None = None) -> NDArray[Any]:
    """`np.bincount`, over all shards."""
    return added_up(np.bincount(numbers, None if weights is None else summable(weights), size))


def numbers_in_whole(count: int) -> tuple[Longs, int]:
    """Number this shard's items after those of the shards before, and count all of them."""
    counts = added_up([count])
    return sum(counts[: place()[0]]) + np.arange(count), sum(counts)


def even_sample(count: int, most: int) -> Bools:
    """Which of this shard's items are among at most so many, spread over the whole corpus."""
    numbers, total = numbers_in_whole(count)
    return np.asarray(numbers % (1 + total // most) == 0)
