"""Writing files whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from .files import fault


def _holds(path: Path, given: Path) -> bool:
    """Whether writing would replace an input, a file in an input folder, or a folder of inputs."""
    if not (path.exists() and given.exists()):
        return False
    ours, theirs = path.resolve(), given.resolve()
    return path.samefile(given) or theirs.is_relative_to(ours) or ours.is_relative_to(theirs)


def check_destination(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Raise an error if `path` can't be written, or would overwrite one of the inputs.

    Call this before the long work, so that none of it is lost.
    """
    try:
        if not path.resolve().parent.is_dir():
            raise fault(path, None, f"there is no folder {path.parent}.")
        if any(_holds(path, given) for given in inputs):
            raise fault(path, None, "writing here would overwrite an input. Choose another name.")
        if path.exists() and not os.access(path, os.W_OK):
            raise fault(path, None, "this is read-only.")
        with TemporaryDirectory(prefix=".termalign-", dir=path.resolve().parent) as scratch:
            Path(scratch, path.name or "model").touch()
    except OSError as error:
        raise fault(path, None, f"can't be written: {error.strerror}.") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch path for a file or a folder, which takes the place of `path` on success."""
    real = path.resolve()
    try:
        with TemporaryDirectory(prefix=".termalign-", dir=real.parent) as scratch:
            new, old = Path(scratch, "new"), Path(scratch, "old")
            yield new
            try:
                if real.is_dir():
                    real.rename(old)
                new.replace(real)
            except BaseException:
                if old.exists() and not real.exists():
                    old.rename(real)
                raise
    except OSError as error:
        raise fault(path, None, f"can't be written: {error.strerror}.") from None


def write_file(path: Path, pieces: Iterable[str] | Iterable[bytes]) -> None:
    """Write pieces of bytes, or of text as UTF-8, to a file that is replaced only on success."""
    with replacing(path) as scratch, scratch.open("wb") as file:
        file.writelines(piece.encode() if isinstance(piece, str) else piece for piece in pieces)
        # A full disk may show only now.
        file.flush()
        os.fsync(file.fileno())
