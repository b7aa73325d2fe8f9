"""Lines of `source ||| target`, as fast_align and eflomal read them."""

from collections.abc import Iterator

from ..base import PairFormat, Sign
from ..files import fault
from ..pairs import Segment
from .decoding import TextFile

_SEPARATOR = "|||"


class Bars(PairFormat):
    sign = Sign.MOST_LINES

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return file.mostly_has(_SEPARATOR)

    def pairs(self) -> Iterator[Segment]:
        for number, line in enumerate(self.file.lines(), 1):
            sides = line.split(_SEPARATOR) if line.strip() else ["", ""]
            if len(sides) != 2:
                problem = f"there must be one {_SEPARATOR} between source and target"
                raise fault(self.file.path, number, f"{problem}, not {len(sides) - 1}.")
            yield Segment(number, sides[0].strip(" "), sides[1].strip(" "))
