"""The bytes of an input: a file, a pipe, standard input, or a member of a zip archive.

Any of them may be gzipped.
"""

import gzip
import io
import lzma
import os
import struct
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass
from functools import cache, cached_property, partial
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
    """How to get at a file inside an archive.

    open: Opens it for reading.
    allowance: The limit on unpacked bytes, shared with everything in the outermost archive.
    depth: How many archives it is inside.
    """

    open: Callable[[], IO[bytes]]
    allowance: Allowance
    depth: int


def format_suffix(path: PurePath) -> str:
    """The extension that names the format: ".tsv" for "A.TSV.gz"."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def shown(path: Path) -> str:
    """Return a path as messages name it."""
    return "standard input" if path == STANDARD_INPUT else str(path)


def relative_name(name: str, inputs: Iterable[str | Path] = ()) -> str:
    """Return a file's name for a report, which must not reveal the folders of this machine.

    It is relative to the working directory or, outside that, starts at the input that holds it.
    Inputs of the same name keep the folders that tell them apart.
    """
    path, here = Path(name), Path.cwd()
    if not path.is_absolute():
        return name
    for candidate in (path, Path(os.path.realpath(path))):
        if candidate.is_relative_to(here) and here != here.parent:
            return str(candidate.relative_to(here))
    inputs = [x for x in map(Path, inputs) if x.is_absolute()]
    holder = next(filter(path.is_relative_to, inputs), path)
    namesakes = (x.parent for x in (holder, *inputs) if x.name == holder.name)
    return str(path.relative_to(os.path.commonpath(list(namesakes))))


def fault(path: Path, line: int | None, problem: str) -> TermalignError:
    """Return an error to raise, whose message starts with the file and any line number."""
    return TermalignError(f"{shown(path)}{f', line {line}' if line else ''}: {problem}")


def damaged(kind: str) -> str:
    """Return the `problem` for `fault` when a file can't be opened as a `kind`, such as "XLSX"."""
    return f"this is no {kind} file, or it is damaged or encrypted."


@contextmanager
def _temporary_file_errors() -> Iterator[None]:
    """Turn an `OSError` into a message about the temporary folder, not about the input."""
    try:
        yield
    except OSError as error:
        raise TermalignError(
            f"Can't write a temporary file: {error.strerror}. Set TMPDIR to a folder with room."
        ) from None


@cache
def _copy_of_pipe(pipe: Path | BinaryIO) -> TemporaryDirectory[str]:
    """Copy a pipe, which can be read only once, to the file "input" in a temporary folder.

    The folder lasts until the process ends.
    """
    stream = pipe.open("rb") if isinstance(pipe, Path) else pipe
    chunks = iter(partial(stream.read, _CHUNK), b"")
    with _temporary_file_errors():
        folder = TemporaryDirectory(prefix="termalign-")
        copy = Path(folder.name, "input").open("wb", buffering=0)  # noqa: SIM115
    with copy:
        for chunk in chunks:
            with _temporary_file_errors():
                while chunk:
                    chunk = chunk[copy.write(chunk) :]
    return folder


@dataclass
class ByteFile:
    """A file that is read in pieces, as often as needed.

    path: For a member of an archive, the archive's path and then its own.
    member: How to open it if it is inside an archive, and otherwise None.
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
            return Path(_copy_of_pipe(sys.stdin.buffer).name, "input")
        return Path(_copy_of_pipe(self.path).name, "input") if self.path.is_fifo() else self.path

    @cached_property
    def allowance(self) -> Allowance:
        """The limit on how many bytes this file may unpack to, which guards against zip bombs."""
        return self.member.allowance if self.member else Allowance(self._on_disk.stat().st_size)

    def claim(self, what: str, size: int) -> None:
        """Count unpacked bytes against the `allowance`, and raise an error if they exceed it.

        what: The kind of packing, such as "gzip". Each counts once, however often it is read.
        size: The bytes that it has given so far, in total.
        """
        if not self.allowance.claim((self.path, what), size):
            raise fault(self.path, None, UNPACKS_TOO_FAR)

    def byte_chunks(self) -> Iterator[bytes]:
        """Yield the content from its start, a megabyte at a time, decompressed if gzipped."""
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
        """Open a zip archive or an Office file, and return the archive and its raw bytes.

        Raises `TermalignError` if it is damaged, or would unpack to more than the `allowance`.

        kind: The format's name for the error message, such as "DOCX".
        """
        data = io.BytesIO(self.read_bytes())
        try:
            archive = zipfile.ZipFile(data)
        except ZIP_FAULTS:
            raise fault(self.path, None, damaged(kind)) from None
        # `zipfile` never gives more of a member than the size that is stated here.
        self.claim("zip", sum(member.file_size for member in archive.infolist()))
        return archive, data
