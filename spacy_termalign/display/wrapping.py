"""Cutting a long pair into lines, so that a link's two ends are mostly on one of them."""

from collections.abc import Sequence
from itertools import accumulate, product

# A line may end up to this many words early, to cut fewer links.
_SLACK = 6

Cut = tuple[int, int]  # how many words of each side come before it


def _fitting(widths: Sequence[float], room: float) -> int:
    return max(sum(total <= room for total in accumulate(widths)), min(len(widths), 1))


def cuts_of(
    widths: Sequence[Sequence[float]], links: Sequence[tuple[int, int]], room: float
) -> list[Cut]:
    """Return where to break a pair into lines of width `room`, so that few links are cut.

    The first cut is (0, 0), and the last is the end of both sides.

    widths: Those of each side's words, with their gaps.
    """
    cuts, ends = [(0, 0)], (len(widths[0]), len(widths[1]))
    while True:
        first, second = cuts[-1]
        most = [
            at + _fitting(own[at : at + int(room)], room)
            for at, own in zip(cuts[-1], widths, strict=True)
        ]
        if tuple(most) == ends:
            return [*cuts, ends]
        near = [
            (i, j) for i, j in links if i >= first and j >= second and (i < most[0] or j < most[1])
        ]
        # One side fills its line, and the other goes as far as its translation does.
        options = [
            (a, b)
            for a, b in product(range(first, most[0] + 1), range(second, most[1] + 1))
            if (a > max(first, most[0] - _SLACK)) or (b > max(second, most[1] - _SLACK))
        ]
        cuts.append(
            min(options, key=lambda x: (sum((i < x[0]) != (j < x[1]) for i, j in near), -sum(x)))
        )
