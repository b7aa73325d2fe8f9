"""Java's .properties files."""

from collections.abc import Iterator

import javaproperties

from ..base import StringsFormat
from ..files import fault
from ..inline.escapes import with_whole_characters
from ..text.decoding import TextFile
from .resources import Resource, Resources


def _logical_lines(file: TextFile) -> Iterator[tuple[int, str]]:
    """Yield each line with its continuations joined on, after its line number.

    `javaproperties` would take quadratic time to join them, and does not count lines.
    """
    held: list[str] = []
    for number, line in enumerate([*file.lines(), ""], 1):
        line = line.lstrip(" \t\f")
        is_comment = not held and line.startswith(("#", "!"))
        is_continued = not is_comment and (len(line) - len(line.rstrip("\\"))) % 2
        held.append(line[:-1] if is_continued else line)
        if not is_continued:
            yield number + 1 - len(held), "".join(held)
            held = []


class Properties(StringsFormat):
    suffixes = (".properties",)

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return False  # any text with an equals sign would pass

    def resources(self) -> Resources:
        found = {}
        for number, line in _logical_lines(self.file):
            try:
                for key, text in javaproperties.loads(line.replace("\r", " ")).items():
                    found[with_whole_characters(key)] = Resource(
                        number, with_whole_characters(text)
                    )
            except javaproperties.InvalidUEscapeError as error:
                raise fault(self.file.path, number, f"{error.escape} is no \\u escape.") from None
        return found
