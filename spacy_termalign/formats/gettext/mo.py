"""MO files, laid out as in the GNU gettext manual."""

import re
import struct
from collections.abc import Iterator
from itertools import count

from ..base import Sign
from ..files import fault
from ..text.decoding import TextFile, codec_name
from .catalogue import GettextCatalogue, Message

MO_MARKS = b"\xde\x12\x04\x95", b"\x95\x04\x12\xde"
_LAST_SEGMENT = 0xFFFFFFFF


class _Tables:
    """Raises ValueError, IndexError or struct.error for a damaged file."""

    def __init__(self, data: bytes) -> None:
        self._data, self._order = data, "<>"[MO_MARKS.index(data[:4])]
        # Strings that point at each other's bytes could otherwise fill any memory.
        self._room = 4 * len(data)

    def _numbers(self, start: int, n_numbers: int) -> tuple[int, ...]:
        return struct.unpack_from(f"{self._order}{n_numbers}I", self._data, start)

    def _spend(self, size: int) -> None:
        self._room -= size
        if self._room < 0:
            raise ValueError

    def _bytes(self, start: int, size: int) -> bytes:
        self._spend(size + 1)
        if start + size > len(self._data):
            raise ValueError
        return self._data[start : start + size]

    def _strings(self, table: int, n_strings: int) -> list[bytes]:
        places = self._numbers(table, 2 * n_strings)
        return [self._bytes(*place) for place in zip(places[1::2], places[::2], strict=True)]

    def _system_dependent(self, place: int, macros: list[bytes]) -> bytes:
        """Such a string is stored in pieces, with a macro like PRIu64 after each but the last."""
        [start], pieces = self._numbers(place, 1), []
        for pair in count(place + 4, 8):
            size, macro = self._numbers(pair, 2)
            pieces.append(self._bytes(start, size))
            if macro == _LAST_SEGMENT:
                break
            start, name = start + size, macros[macro].rstrip(b"\0")
            self._spend(len(name))
            pieces.append(name if name == b"I" else b"<%b>" % name)
        return b"".join(pieces).removesuffix(b"\0")

    def sides(self) -> list[list[bytes]]:
        revision, n_strings, *tables = self._numbers(4, 4)
        sides = [self._strings(table, n_strings) for table in tables]
        if revision & 0xFFFF:
            n_macros, macro_table, n_strings, *tables = self._numbers(28, 5)
            macros = self._strings(macro_table, n_macros)
            for side, table in zip(sides, tables, strict=True):
                side += (self._system_dependent(x, macros) for x in self._numbers(table, n_strings))
        return sides


def _messages(file: TextFile) -> Iterator[Message]:
    data = file.read_bytes()
    declared = re.search(rb"Content-Type:[^\n]{0,80}charset=([\w-]+)", data)
    encoding = file.encoding or (declared and codec_name(declared[1].decode())) or "utf-8"
    try:
        sides = [[text.decode(encoding) for text in side] for side in _Tables(data).sides()]
    except (ValueError, IndexError, struct.error) as error:
        if isinstance(error, UnicodeError):
            raise fault(file.path, None, f"this is not {encoding}. Name its --encoding.") from None
        raise fault(file.path, None, "this is no MO file, or it is cut off or damaged.") from None
    except LookupError:
        raise fault(file.path, None, f"there is no encoding {encoding!r}.") from None
    for number, (source, target) in enumerate(zip(*sides, strict=True), 1):
        yield Message(number, source.rpartition("\x04")[2].split("\0"), target.split("\0"))


class Mo(GettextCatalogue):
    suffixes, sign = (".mo", ".gmo"), Sign.FIRST_BYTES

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return file.head.startswith(MO_MARKS)

    def messages(self) -> Iterator[Message]:
        return _messages(self.file)
