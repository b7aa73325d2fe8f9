"""The translation memories of Wordfast: a header, and then a unit on each line."""

import re
from collections.abc import Iterator

from ..files import fault
from ..multilingual import Unit, language_tag, paired
from ..pairs import Contents, Languages
from .decoding import TextFile

WORDFAST_HEADER = re.compile(r"%[^\t\n]{0,40}\t%[^\t\n]*\t%TU=")
_FIELDS = 7  # date, user, uses, source language, source, target language, target
_TAGS = re.compile(r"(?:&t(?:\w{1,3}|=[^;]{0,500});)++")
_CHARACTER = re.compile(r"&'([\da-fA-F]{2});")


def _text(field: str) -> str:
    def gap(tags: re.Match[str]) -> str:
        neighbours = field[tags.start() - 1 : tags.start()] + field[tags.end() : tags.end() + 1]
        return " " if len(neighbours) == 2 and neighbours.isalnum() else ""

    text = _TAGS.sub(gap, field)
    return _CHARACTER.sub(lambda code: bytes.fromhex(code[1]).decode("cp1252", "replace"), text)


def read_wordfast(file: TextFile, wanted: Languages) -> Contents:
    def units() -> Iterator[Unit]:
        for number, line in enumerate(file.lines(), 1):
            fields = line.split("\t")
            if not line.strip() or WORDFAST_HEADER.match(line):
                continue
            if len(fields) < _FIELDS:
                raise fault(
                    file.path, number, f"a Wordfast unit has {_FIELDS} fields, not {len(fields)}."
                )
            texts = {language_tag(fields[n]): [_text(fields[n + 1])] for n in (3, 5)}
            # Wordfast overwrites the start of the date until it next tidies the memory.
            yield Unit(number, texts, "a mark for deletion" if line[0] in "xX" else None)

    return paired(file.path, units(), wanted, lambda: None)
