"""Two files in which each line translates the same line of the other."""

from ...reporting import TermalignError, counted
from ..files import fault
from ..pairs import Contents, Languages, Segment
from ..unread import UNKNOWN_STRUCTURE, are_keyed_lines
from .decoding import TextFile


def read_parallel(source: TextFile, target: TextFile, wanted: Languages) -> Contents:
    sources, targets = list(source.lines()), list(target.lines())
    if are_keyed_lines(sources, targets):
        raise fault(source.path, None, UNKNOWN_STRUCTURE)
    for longer, shorter in ((sources, targets), (targets, sources)):
        while len(longer) > len(shorter) and not longer[-1].strip():
            longer.pop()
    if len(sources) != len(targets):
        raise TermalignError(
            f"{source.path} has {counted(len(sources), 'line')} and {target.path} has "
            f"{len(targets):,}. Line-parallel files must have the same number. To align two "
            "documents, use 'termalign sentences'."
        )
    pairs = zip(sources, targets, strict=True)
    return Contents(Segment(number, *pair) for number, pair in enumerate(pairs, 1))
