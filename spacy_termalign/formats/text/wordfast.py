"""The translation memories of Wordfast: a header, and then a unit on each line."""

import re
from collections.abc import Iterator

from ..files import fault
from ..multilingual import Unit, UnitFormat, language_tag
from .decoding import TextFile

_HEADER = re.compile(r"%[^\t\n]{0,40}\t%[^\t\n]*\t%TU=")
_FIELDS = 7  # date, user, uses, source language, source, target language, target
_TAGS = re.compile(r"(?:&t(?:\w{1,3}|=[^;]{0,500});)++")
_CHARACTER = re.compile(r"&'([0-9a-fA-F]{2});")


def _text(field: str) -> str:
    def gap(tags: re.Match[str]) -> str:
        neighbours = field[tags.start() - 1 : tags.start()] + field[tags.end() : tags.end() + 1]
        return " " if len(neighbours) == 2 and neighbours.isalnum() else ""

    text = _TAGS.sub(gap, field)
    return _CHARACTER.sub(lambda code: bytes.fromhex(code[1]).decode("cp1252", "replace"), text)


class Wordfast(UnitFormat):
    shared_suffixes = (".txt",)

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return bool(_HEADER.match(file.glimpse.lstrip()))

    def units(self) -> Iterator[Unit]:
        for number, line in enumerate(self.file.lines(), 1):
            fields = line.split("\t")
            if not line.strip() or _HEADER.match(line):
                continue
            if len(fields) < _FIELDS:
                problem = f"a Wordfast unit has {_FIELDS} fields, not {len(fields)}."
                raise fault(self.file.path, number, problem)
            texts = {language_tag(fields[n]): [_text(fields[n + 1])] for n in (3, 5)}
            # Wordfast overwrites the start of the date until it next tidies the memory.
            yield Unit(number, texts, "a mark for deletion" if line[0] in "xX" else None)
