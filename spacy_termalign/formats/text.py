"""The one place where bytes become text: unpacking, decoding, lines and cleaning."""

import codecs
import gzip
import re
import unicodedata
import zlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..reporting import TermalignError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(
    rb"""\s*(?:<\?xml[^>]*encoding|<.{0,1024}?<meta[^>]*charset)\s*=\s*["']?([\w.-]+)""",
    re.DOTALL | re.IGNORECASE,
)
# Colour codes, control characters, soft hyphens, zero-width spaces, and what XML can't hold.
_INVISIBLE = re.compile(
    "\x1b\\[[\\d;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u2060\ufeff\ufffe\uffff]"
)


def clean(text: str) -> str:
    """Compose accents, drop invisible characters, and leave single plain spaces between words."""
    if not text.isprintable():
        text = _INVISIBLE.sub("", text)
    return unicodedata.normalize("NFC", " ".join(text.split()))


def format_suffix(path: Path) -> str:
    """The extension that names the format: ".tsv" for "A.TSV.gz"."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def fault(path: Path, line: int | None, problem: str) -> TermalignError:
    return TermalignError(f"{path}, line {line}: {problem}" if line else f"{path}: {problem}")


@dataclass
class TextFile:
    """A file that may be gzipped. `encoding` applies where the file does not show its own."""

    path: Path
    encoding: str | None = None

    @cached_property
    def text(self) -> str:
        data = self._read_bytes()
        encoding = self._choose_encoding(data)
        try:
            return data.decode(encoding)
        except LookupError:
            raise fault(self.path, None, f"there is no encoding {encoding!r}.") from None
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            name = encoding.removesuffix("-sig").upper()
            problem = f"this is not {name} text. Name the file's encoding: --encoding cp1252, say."
            raise fault(self.path, line, problem) from None

    def lines(self) -> list[str]:
        """Only the file's own kind of line end counts, so that no stray one shifts the lines."""
        text = self.text.removesuffix("\x1a")
        end = "\r" if text.count("\r") > 2 * text.count("\n") else "\n"
        lines = text.split(end)
        if not lines[-1].strip("\r\n"):
            lines.pop()
        return [line.strip("\r\n") for line in lines]

    def _read_bytes(self) -> bytes:
        try:
            data = self.path.read_bytes()
            return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise fault(self.path, None, "the gzip data is cut off or damaged.") from None
        except OSError as error:
            raise fault(self.path, None, f"can't be read: {error.strerror}.") from None

    def _choose_encoding(self, data: bytes) -> str:
        for mark, encoding in _BYTE_ORDER_MARKS:
            if data.startswith(mark):
                return encoding
        if self.encoding:
            return self.encoding
        # In UTF-16 every space and Latin letter has a zero byte, always on the same side.
        even, odd = data[0:4000:2].count(0), data[1:4000:2].count(0)
        if max(even, odd) > max(2, len(data[:4000]) // 40, 4 * min(even, odd)):
            return "utf-16-be" if even > odd else "utf-16-le"
        if even + odd > 2 + len(data[:4000]) // 100:
            raise fault(self.path, None, "this is not a text file.")
        declared = _DECLARED.match(data)
        # A file whose declaration could be read like this is not UTF-16, whatever it claims.
        if declared and not declared[1].lower().startswith((b"utf-16", b"utf-32")):
            return declared[1].decode()
        return "utf-8"
