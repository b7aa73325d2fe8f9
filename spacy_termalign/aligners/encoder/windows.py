"""Cutting texts into what an encoder can take at once, and grouping those windows by length."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil
from typing import NamedTuple

# Neighbouring windows share this much, so that a subword at a seam has context on both sides.
_OVERLAP = 0.25


class Window(NamedTuple):
    """The encoder reads subwords [start, end) of a text, and those in [first, last) are kept."""

    text: int
    start: int
    end: int
    first: int
    last: int


def cover(text: int, length: int, size: int) -> list[Window]:
    """Cut a text into overlapping windows of at most `size`, which keep each subword once."""
    if length <= size:
        return [Window(text, 0, length, 0, length)] if length else []
    steps = ceil((length - size) / max(1, int(size * (1 - _OVERLAP))))
    starts = [(length - size) * n // steps for n in range(steps + 1)]
    seams = [0, *((a + size + b) // 2 for a, b in pairwise(starts)), length]
    return [Window(text, a, a + size, *seams[n : n + 2]) for n, a in enumerate(starts)]


def by_length(windows: Sequence[Window], most_subwords: int) -> list[list[Window]]:
    """Group the windows into batches that need little padding, the longest first."""
    batches: list[list[Window]] = []
    width = most_subwords
    for window in sorted(windows, key=lambda window: window.start - window.end):
        if not batches or width * (len(batches[-1]) + 1) > most_subwords:
            batches.append([])
            width = window.end - window.start
        batches[-1].append(window)
    return batches
