"""PO files."""

import re
from collections.abc import Iterator

from ..base import Sign
from ..files import fault
from ..inline.escapes import unescaped
from ..pairs import FORBIDDEN, FUZZY, LOCKED, OBSOLETE
from ..text.decoding import TextFile, clean
from .catalogue import GettextCatalogue, Message

_SKIPS = {"fuzzy": FUZZY, "forbidden": FORBIDDEN}  # the second is for Weblate's glossaries
_TERMBASE_SKIPS = {"read-only": LOCKED, **_SKIPS}
_STRING = r'"((?:[^"\\]|\\.)*+)"'
_LINE = re.compile(rf"(msgctxt|msgid_plural|msgid|msgstr(?:\[\d+\])?)?((?:\s*+{_STRING})*+)")
_ESCAPE = re.compile(r"\\(?:([0-7]{1,3})|x([0-9a-fA-F]+)|.)")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")


def _character(escape: re.Match[str]) -> str:
    """A number gives a byte, which waits as a surrogate until the whole text is there."""
    if not (escape[1] or escape[2]):
        return unescaped(escape[0])
    byte = int(escape[1], 8) % 256 if escape[1] else int(escape[2][-2:], 16)
    return bytes([byte]).decode("ascii", "surrogateescape")


def _messages(file: TextFile) -> Iterator[Message]:
    message, flags = Message(1, [""], [""]), ""
    texts = message.targets  # strings before any keyword are taken for a header
    pieces: list[str] = []
    skips = _TERMBASE_SKIPS if file.is_termbase else _SKIPS
    for number, line in enumerate(file.lines(), 1):
        line = line.replace("\xa0", " ").strip(" \t\ufeff")
        if re.match(r"#~\s*msgid\s", line):
            yield Message(number, ["~"], ["~"], OBSOLETE)
            flags = ""
        if line.startswith(("#", "domain ")) or not clean(line):
            flags += line if line.startswith("#,") else ""
            continue
        match = _LINE.fullmatch(line)
        if not match or (match[1] == "msgid" and not message.targets):
            raise fault(file.path, number, "this is not valid PO, or it is cut off.")
        if keyword := match[1]:
            texts[-1], pieces = _joined(file, pieces, message.line), []
            if keyword == "msgid":
                yield message
                skip = next((reason for flag, reason in skips.items() if flag in flags), None)
                message, flags = Message(number, skip=skip), ""
            texts = {"msgid": message.sources, "msgst": message.targets}.get(keyword[:5], [])
            texts.append("")
        pieces += (_ESCAPE.sub(_character, string) for string in re.findall(_STRING, match[2]))
    texts[-1] = _joined(file, pieces, message.line)
    if not message.targets:
        raise fault(file.path, message.line, "this message is cut off.")
    yield message


def _joined(file: TextFile, pieces: list[str], line: int) -> str:
    text = "".join(pieces)
    if not _ESCAPED_BYTE.search(text):
        return text
    encoding = file.encoding or file.declared_encoding or "utf-8"
    try:
        return text.encode(encoding, "surrogateescape").decode(encoding)
    except UnicodeError:
        problem = f"its escaped bytes are not {encoding}. Name their --encoding."
        raise fault(file.path, line, problem) from None


class Po(GettextCatalogue):
    suffixes, sign = (".po", ".pot"), Sign.ANY_LINE

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return bool(re.search('^msgid "', file.start.lstrip(), re.MULTILINE))

    def messages(self) -> Iterator[Message]:
        return _messages(self.file)
