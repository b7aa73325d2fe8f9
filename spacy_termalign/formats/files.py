"""The bytes of an input: a file, a pipe or standard input, perhaps gzipped."""

import gzip
import io
import shutil
import sys
import zipfile
import zlib
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

from ..reporting import TermalignError
from .limits import UNPACKS_TOO_FAR, most_unpacked

STANDARD_INPUT = Path("-")
_CHUNK = 1 << 20


def format_suffix(path: Path) -> str:
    """The extension that names the format: ".tsv" for "A.TSV.gz"."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def shown(path: Path) -> str:
    return "standard input" if path == STANDARD_INPUT else str(path)


def fault(path: Path, line: int | None, problem: str) -> TermalignError:
    return TermalignError(f"{shown(path)}{f', line {line}' if line else ''}: {problem}")


@lru_cache(maxsize=16)
def _kept(pipe: Path | BinaryIO) -> TemporaryDirectory[str]:
    """A pipe can be read only once, so it is copied to disk until the process ends."""
    folder = TemporaryDirectory(prefix="termalign-")
    with Path(folder.name, "input").open("wb") as copy:
        shutil.copyfileobj(pipe.open("rb") if isinstance(pipe, Path) else pipe, copy)
    return folder


def byte_chunks(path: Path) -> Iterator[bytes]:
    try:
        real = path
        if path == STANDARD_INPUT or path.is_fifo():
            real = Path(_kept(sys.stdin.buffer if path == STANDARD_INPUT else path).name, "input")
        with real.open("rb") as file:
            stream = gzip.open(file) if file.peek(2).startswith(b"\x1f\x8b") else file  # noqa: SIM115
            room = most_unpacked(real.stat().st_size)
            while chunk := stream.read(_CHUNK):
                if (room := room - len(chunk)) < 0:
                    raise fault(path, None, UNPACKS_TOO_FAR)
                yield chunk
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise fault(path, None, "the gzip data is cut off or damaged.") from None
    except OSError as error:
        raise fault(path, None, f"can't be read: {error.strerror}.") from None


def office_file(path: Path, kind: str) -> io.BytesIO:
    """An XLSX or DOCX file, once it is known to be a zip archive of a sensible size."""
    data = io.BytesIO(b"".join(byte_chunks(path)))
    try:
        with zipfile.ZipFile(data) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise fault(path, None, f"this is no {kind} file, or it is damaged or encrypted.") from None
    if size > most_unpacked(len(data.getbuffer())):
        raise fault(path, None, UNPACKS_TOO_FAR)
    return data
