"""Adding up what a pass has counted in each partition."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, TypeVar, cast

Sums = TypeVar("Sums")


def add_up(parts: Sequence[Sums]) -> Sums:
    """The sum of numbers, arrays, Counters, lists or tuples of these. The parts stay as they are.

    A type with a class method `add_up` is left to that. None is the count of a pass that has none.
    Every such sum is exact, so that it does not depend on how neighbouring parts are grouped.
    """
    values: Any = parts
    first = values[0]
    if first is None or len(values) == 1:
        return parts[0]
    if hasattr(first, "add_up"):
        total = first.add_up(values)
    elif isinstance(first, tuple):
        total = tuple(map(add_up, zip(*values, strict=True)))
    else:
        total = (
            list(chain.from_iterable(values)) if isinstance(first, list) else sum(values[1:], first)
        )
    return cast(Sums, total)
