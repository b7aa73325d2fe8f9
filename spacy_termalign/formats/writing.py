"""Writing files and folders completely or not at all."""

import os
import shutil
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from .files import fault

Content = Iterable[str] | Iterable[bytes]


@contextmanager
def _write_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise fault(path, None, f"can't be written: {error.strerror}.") from None


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))  # unlike `resolve`, this leaves a loop of links to `stat`


def _scratch_folder(path: Path) -> TemporaryDirectory[str]:
    """Make a private folder beside `path`, since a rename is atomic only within a file system."""
    return TemporaryDirectory(prefix=".termalign-", dir=_real(path).parent)


def _overlaps(path: Path, given: Path) -> bool:
    """Whether writing would replace an input, a file in an input folder, or a folder of inputs."""
    if not (path.exists() and given.exists()):
        return False
    ours, theirs = _real(path), _real(given)
    return path.samefile(given) or theirs.is_relative_to(ours) or ours.is_relative_to(theirs)


def check_destination(path: Path, inputs: Iterable[Path] = (), *, is_folder: bool = False) -> None:
    """Raise an error if `path` can't be written, or would overwrite one of the inputs.

    Call this before the long work, so that none of it is lost.
    """
    with _write_errors(path):
        if not _real(path).parent.is_dir():
            raise fault(path, None, f"there is no folder {path.parent}.")
        if any(_overlaps(path, given) for given in inputs):
            raise fault(path, None, "writing here would overwrite an input. Choose another name.")
        with suppress(FileNotFoundError):
            kinds = {stat.S_IFREG: "a file", stat.S_IFDIR: "a folder"}
            kind = kinds.get(stat.S_IFMT(path.stat().st_mode), "a pipe or a device")
            if kind != (wanted := "a folder" if is_folder else "a file"):
                raise fault(path, None, f"this is {kind}, and the output is {wanted}.")
            if not os.access(path, os.W_OK):
                raise fault(path, None, "this is read-only.")
        with _scratch_folder(path) as scratch:
            Path(scratch, path.name or "model").touch()


def _copy_permissions(old: Path, new: Path) -> bool:
    """Give `new` the mode, ACL, group and owner of `old`, and return whether that was allowed."""
    before, after = old.stat(), new.stat()
    shutil.copystat(old, new)
    os.utime(new)
    if (before.st_uid, before.st_gid) != (after.st_uid, after.st_gid):
        try:
            os.chown(new, before.st_uid, before.st_gid)
        except PermissionError:
            return False
    return True


def write_files(contents: Mapping[Path, Content]) -> None:
    """Write bytes, or text as UTF-8, to each path. None is replaced until all are complete."""
    with ExitStack() as stack:
        written = {}
        for path, pieces in contents.items():
            check_destination(path)
            with _write_errors(path):
                written[path] = Path(stack.enter_context(_scratch_folder(path)), "new")
                with written[path].open("wb") as file:
                    file.writelines(x.encode() if isinstance(x, str) else x for x in pieces)
                    file.flush()
                    os.fsync(file.fileno())  # a full disk may show only now
        for path, new in written.items():
            with _write_errors(path):
                if not path.exists() or _copy_permissions(path, new):
                    new.replace(_real(path))
                else:  # another user's file stays theirs only if it is overwritten in place
                    shutil.copyfile(new, path)


@contextmanager
def replacing_folder(path: Path) -> Iterator[Path]:
    """Yield the path of a new folder, which takes the place of `path` if the block succeeds."""
    real = _real(path)
    with _write_errors(path), _scratch_folder(path) as scratch:
        new, old = Path(scratch, "new"), Path(scratch, "old")
        yield new
        for item in (*new.rglob("*"), new):
            replaced = real / item.relative_to(new)
            if replaced.exists() and not _copy_permissions(replaced, item):
                raise fault(path, None, "this belongs to another user or group. Name a new folder.")
        try:
            if real.exists():
                real.rename(old)
            new.rename(real)
        except BaseException:
            if old.exists() and not real.exists():
                old.rename(real)
            raise
