"""Lines of `source ||| target`, as fast_align and eflomal read them."""

from collections.abc import Iterator

from ..files import fault
from ..pairs import Contents, Languages, Segment
from .decoding import TextFile

SEPARATOR = "|||"


def read_bars(file: TextFile, wanted: Languages) -> Contents:
    def segments() -> Iterator[Segment]:
        for number, line in enumerate(file.lines(), 1):
            sides = line.split(SEPARATOR) if line.strip() else ["", ""]
            if len(sides) != 2:
                problem = f"there must be one {SEPARATOR} between source and target"
                raise fault(file.path, number, f"{problem}, not {len(sides) - 1}.")
            yield Segment(number, sides[0].strip(" "), sides[1].strip(" "))

    return Contents(segments())
