"""Adding up what a pass has counted in each partition."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any, TypeVar

Counts = TypeVar("Counts")


def add_up(parts: Sequence[Counts]) -> Counts:
    """The sum of numbers, arrays, Counters, lists or tuples of these. The parts stay as they are.

    A type with a class method `add_up` is left to that. None is the count of a pass that has none.
    Every such sum is exact, so that it does not depend on how neighbouring parts are grouped.
    """
    values: Any = parts
    first = total = values[0]
    if first is None or len(values) == 1:
        pass
    elif hasattr(first, "add_up"):
        total = first.add_up(values)
    elif isinstance(first, tuple):
        total = tuple(map(add_up, zip(*values, strict=True)))
    elif isinstance(first, list):
        total = list(chain.from_iterable(values))
    elif isinstance(first, Counter):
        total = Counter()
        for value in values:
            total.update(value)
    else:
        total = sum(values[1:], first)
    result: Counts = total
    return result
