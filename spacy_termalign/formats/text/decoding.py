"""The one place where bytes become text: decoding, lines and cleaning."""

import codecs
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import regex

from ...lang.codes import UNKNOWN, recognise
from ...reporting import logger
from ..file_names import languages_in_name
from ..files import ByteFile, fault, shown
from .code_pages import likely_code_pages

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# By XML, HTML or gettext.
_DECLARED = re.compile(
    rb"""(?:\A\s*<\?xml[^>]*encoding|<meta[^>]*charset|"Content-Type:[^"]*charset)"""
    rb"""\s*=\s*["']?([\w.-]+)""",
    re.IGNORECASE,
)
# Colour codes, control characters, soft hyphens, zero-width spaces, and what XML can't hold.
_INVISIBLE = re.compile(
    "\x1b\\[[\\d;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u2060\ufeff\ufffe\uffff]"
)
# Sorting a letter's marks takes quadratic time. No language has over 30, says Unicode's UAX 15.
_MANY_MARKS, _LONG = regex.compile(r"(\p{M}{30})\p{M}+"), 300
_SAMPLE_BYTES, _START_CHARACTERS = 30_000, 200_000


def clean(text: str) -> str:
    """Compose accents, drop invisible characters, and leave single plain spaces between words."""
    if not text.isprintable():
        text = _INVISIBLE.sub("", text)
    text = " ".join(text.split())
    if len(text) > _LONG and not text.isascii():
        text = _MANY_MARKS.sub(r"\1", text)
    return unicodedata.normalize("NFC", text)


def codec_name(name: str) -> str | None:
    """Return Python's name for an encoding, or None if it is unknown.

    Latin-1 becomes cp1252, since text with that label nearly always has Windows' quotes.
    """
    try:
        b" ".decode(name, "ignore")
    except (LookupError, ValueError):
        return None
    name = codecs.lookup(name).name
    return "cp1252" if name == "iso8859-1" else name


@dataclass
class TextFile(ByteFile):
    """A file, with what the user has said about its text.

    encoding: Applies where the file has no byte-order mark.
    languages: What is known of them helps to tell a code page.
    columns: The two that the user chose, if it is a table.
    is_termbase: Whether it lists terms, which may lack a translation.
    in_folder: Whether it was found in a folder or an archive, and not named by the user.
    """

    encoding: str | None = None
    languages: Sequence[str] = (UNKNOWN,)
    columns: Sequence[str] = ()
    is_termbase: bool = False
    in_folder: bool = False

    @cached_property
    def start(self) -> str:
        """The beginning of the decoded text, enough to tell the format by."""
        return next(self.chunks())[:_START_CHARACTERS]

    @property
    def glimpse(self) -> str:
        """As `start`, but a folder's file is read as Latin-1, to avoid code page warnings."""
        if not self.in_folder:
            return self.start
        return self.head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")

    @property
    def text(self) -> str:
        """The whole decoded text, which is read again at each use."""
        return "".join(self.chunks())

    def mostly_has(self, text: str) -> bool:
        """Whether at least half of its first lines have this."""
        lines = [line for line in self.start.splitlines() if line.strip()]
        return bool(lines) and 2 * sum(text in line for line in lines) >= len(lines)

    def chunks(self) -> Iterator[str]:
        decoder, n_lines = codecs.getincrementaldecoder(self.codec)(), 0
        try:
            for data in self.byte_chunks():
                yield (text := decoder.decode(data))
                n_lines += text.count("\n")
            yield decoder.decode(b"", True)
        except UnicodeError as error:
            before = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
            line = n_lines + before.count(b"\n") + 1
            problem = (
                f"this is not {self.codec.removesuffix('-sig').upper()} text, or it is cut off"
            )
            raise fault(
                self.path, line, f"{problem}. Name its encoding: --encoding cp1252, say."
            ) from None

    def encoded(self, text: str) -> bytes:
        """Encode a text as this file is encoded, with its byte-order mark if it has one."""
        for mark, encoding in _BYTE_ORDER_MARKS:
            if self.head.startswith(mark):
                order = "-le" if mark.startswith(codecs.BOM_LE) else "-be"
                return mark + text.encode("utf-8" if "sig" in encoding else encoding + order)
        return text.encode(self.codec)

    @cached_property
    def line_end(self) -> str:
        """The character that ends lines. Only one kind counts, so a stray one shifts no lines."""
        return "\r" if self.start.count("\r") > 2 * self.start.count("\n") else "\n"

    def lines(self) -> Iterator[str]:
        """Yield the decoded lines without their line ends, reading the file in pieces."""
        held: list[str] = []
        for chunk in self.chunks():
            *whole, rest = chunk.split(self.line_end)
            if whole:
                whole[0], held = "".join([*held, whole[0]]), []
                yield from (line.strip("\r\n") for line in whole)
            held.append(rest)
        if last := "".join(held).removesuffix("\x1a").strip("\r\n"):
            yield last

    @cached_property
    def codec(self) -> str:
        head = self.head
        if self.encoding and not codec_name(self.encoding):
            raise fault(self.path, None, f"there is no encoding {self.encoding!r}.")
        for mark, encoding in _BYTE_ORDER_MARKS:
            if head.startswith(mark):
                return encoding
        # --encoding is for the input, and a termbase beside it may well be UTF-8.
        if self.encoding and not (self.is_termbase and self._legacy_sample() is None):
            return self.encoding
        # In UTF-16 every space and Latin letter has a zero byte, always on the same side.
        even, odd = head[::2].count(0), head[1::2].count(0)
        if max(even, odd) > max(2, len(head) // 40, 4 * min(even, odd)):
            return "utf-16-be" if even > odd else "utf-16-le"
        if even + odd > 2 + len(head) // 100:
            raise fault(self.path, None, "this is not a text file.")
        # Text that is valid UTF-8 was saved as that, whatever it declares.
        return "utf-8" if (sample := self._legacy_sample()) is None else self._code_page(sample)

    def _legacy_sample(self) -> bytes | None:
        """Lines with bytes beyond ASCII, unless the file is UTF-8 apart from some damage."""
        sample = b""
        for data in self.byte_chunks():
            if not data.isascii():
                lines = data.replace(b"\r", b"\n").split(b"\n")
                sample += b"\n".join(line for line in lines if not line.isascii())
            if len(sample) > _SAMPLE_BYTES:
                sample = (
                    re.sub(rb"[^\n <]*\Z", b"", sample[:_SAMPLE_BYTES]) or sample[:_SAMPLE_BYTES]
                )
                break
        text = sample.decode("utf-8", "surrogateescape")
        n_bad = len(re.findall("[\udc80-\udcff]", text))
        return sample if n_bad > len(re.findall(r"[^\x00-\x7f]", text)) - n_bad else None

    @property
    def declared_encoding(self) -> str | None:
        """A legacy code page that the file itself names."""
        declared = _DECLARED.search(self.head)
        name = codec_name(declared[1].decode()) if declared else None
        return None if name and name.startswith(("utf", "ascii")) else name

    def _code_page(self, sample: bytes) -> str:
        if self.declared_encoding:
            return self.declared_encoding
        # A table's header may name the languages.
        cells = re.split(r"[\t,;|\r\n\"]", self.head[:300].decode("latin-1"))
        named = [tag for cell in cells if len(cell) > 2 and (tag := recognise(cell))]
        languages = self.languages
        if UNKNOWN in languages:
            languages = named if len(named) > 1 else languages_in_name(self.path) or languages
        pages = likely_code_pages(sample, languages)
        if len(pages) > 1:
            problem = f"this is not UTF-8, and could be {' or '.join(pages[:3])}"
            raise fault(
                self.path, None, f"{problem}. Name its encoding: --encoding {pages[0]}, say."
            )
        if pages:
            logger.warning(
                f"{shown(self.path)} is not Unicode, and was read as {pages[0]}. See --encoding."
            )
        return pages[0] if pages else "utf-8"
