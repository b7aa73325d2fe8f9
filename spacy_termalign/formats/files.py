"""The bytes of an input: a file, a pipe, standard input, or a member of a zip archive.

Any of them may be gzipped.
"""

import gzip
import io
import lzma
import struct
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, lru_cache, partial
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory
from typing import IO, BinaryIO, NamedTuple

from ..reporting import TermalignError
from .limits import UNPACKS_TOO_FAR, Allowance

STANDARD_INPUT = Path("-")
_CHUNK, _HEAD_BYTES = 1 << 20, 8000
_GZIP_MARK, ZIP_MARK = b"\x1f\x8b", b"PK\x03\x04"
# What `zipfile` and its decompressors raise for damaged data.
ZIP_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error),
    *(EOFError, RuntimeError, ValueError, OverflowError),
)


class Member(NamedTuple):
    """How to get at a file inside an archive."""

    open: Callable[[], IO[bytes]]
    allowance: Allowance
    depth: int


def format_suffix(path: PurePath) -> str:
    """The extension that names the format: ".tsv" for "A.TSV.gz"."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def shown(path: Path) -> str:
    """Return a path as messages name it."""
    return "standard input" if path == STANDARD_INPUT else str(path)


def fault(path: Path, line: int | None, problem: str) -> TermalignError:
    """Return an error to raise, whose message starts with the file and any line number."""
    return TermalignError(f"{shown(path)}{f', line {line}' if line else ''}: {problem}")


def damaged(kind: str) -> str:
    return f"this is no {kind} file, or it is damaged or encrypted."


@contextmanager
def _blaming_the_disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise TermalignError(
            f"Can't write a temporary file: {error.strerror}. Set TMPDIR to a folder with room."
        ) from None


@lru_cache(maxsize=16)
def _kept(pipe: Path | BinaryIO) -> TemporaryDirectory[str]:
    """A pipe can be read only once, so it is copied to disk until the process ends."""
    stream = pipe.open("rb") if isinstance(pipe, Path) else pipe
    chunks = iter(partial(stream.read, _CHUNK), b"")
    with _blaming_the_disk():
        folder = TemporaryDirectory(prefix="termalign-")
        copy = Path(folder.name, "input").open("wb", buffering=0)  # noqa: SIM115
    with copy:
        for chunk in chunks:
            with _blaming_the_disk():
                while chunk:
                    chunk = chunk[copy.write(chunk) :]
    return folder


@dataclass
class ByteFile:
    """A file that is read in pieces, as often as needed.

    path: For a member of an archive, the archive's path and then its own.
    """

    path: Path
    _: KW_ONLY
    member: Member | None = None

    @cached_property
    def suffix(self) -> str:
        """The extension that names the format, in lower case and without ".gz"."""
        return format_suffix(self.path)

    @cached_property
    def head(self) -> bytes:
        """The first few thousand bytes, decompressed, to tell the format by."""
        return next(self.byte_chunks(), b"")[:_HEAD_BYTES]

    @cached_property
    def _on_disk(self) -> Path:
        if self.path == STANDARD_INPUT:
            return Path(_kept(sys.stdin.buffer).name, "input")
        return Path(_kept(self.path).name, "input") if self.path.is_fifo() else self.path

    @cached_property
    def allowance(self) -> Allowance:
        return self.member.allowance if self.member else Allowance(self._on_disk.stat().st_size)

    def claim(self, what: str, size: int) -> None:
        """Count unpacked bytes against the `allowance`, and raise an error if they exceed it."""
        if not self.allowance.claim((self.path, what), size):
            raise fault(self.path, None, UNPACKS_TOO_FAR)

    def byte_chunks(self) -> Iterator[bytes]:
        try:
            with self.member.open() if self.member else self._on_disk.open("rb") as file:
                is_gzipped, size = file.read(2) == _GZIP_MARK, 0
                file.seek(0)
                stream = gzip.open(file) if is_gzipped else file  # noqa: SIM115
                while chunk := stream.read(_CHUNK):
                    if is_gzipped:
                        self.claim("gzip", size := size + len(chunk))
                    yield chunk
        except TermalignError:
            raise
        except (*ZIP_FAULTS, OSError) as error:
            if isinstance(error, OSError) and error.strerror:
                raise fault(self.path, None, f"can't be read: {error.strerror}.") from None
            kind = "packed" if self.member else "gzip"
            raise fault(self.path, None, f"the {kind} data is cut off or damaged.") from None

    def read_bytes(self) -> bytes:
        """Return the whole content, decompressed if it is gzipped."""
        return b"".join(self.byte_chunks())

    def open_zip(self, kind: str) -> tuple[zipfile.ZipFile, io.BytesIO]:
        """An archive or an Office file, once it is known to have a sensible size; and its bytes."""
        data = io.BytesIO(self.read_bytes())
        try:
            archive = zipfile.ZipFile(data)
        except ZIP_FAULTS:
            raise fault(self.path, None, damaged(kind)) from None
        # `zipfile` never gives more of a member than the size that is stated here.
        self.claim("zip", sum(member.file_size for member in archive.infolist()))
        return archive, data
