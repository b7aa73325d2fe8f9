"""The files of a folder, or of a zip archive. Nothing is unpacked to disk."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

from .files import ZIP_MARK, Member, fault
from .limits import DEEPEST_NESTING, NestingError
from .text.decoding import TextFile

# Those of Trados and memoQ are packages of XLIFF files.
_ARCHIVE_SUFFIXES = ".zip", ".sdlppx", ".sdlrpx", ".wsxz", ".mqxlz", ".mqout", ".mqback"
_OFFICE_SUFFIXES = ".xlsx", ".xlsm", ".docx", ".pptx"
_ENCRYPTED = 1  # a flag of a member


def _is_own(name: str) -> bool:
    """Return False for hidden files, Office's locks and a web project's installed packages."""
    return not name.startswith((".", "~$")) and name not in ("node_modules", "__MACOSX")


def _in_folder(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise fault(Path(error.filename), None, f"can't be read: {error.strerror}.")

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = filter(_is_own, folders)
        yield from filter(Path.is_file, (Path(parent, name) for name in filter(_is_own, names)))


def _in_archive(file: TextFile) -> Iterator[TextFile]:
    depth = file.member.depth + 1 if file.member else 1
    if depth > DEEPEST_NESTING:
        raise fault(file.path, None, str(NestingError("archives")))
    archive, _ = file.open_zip("zip")
    for info in archive.infolist():
        name = PurePosixPath(info.filename.replace("\\", "/"))
        parts = [part for part in name.parts if part.strip("./")]
        if parts and all(map(_is_own, parts)) and not info.filename.endswith(("/", "\\")):
            if info.flag_bits & _ENCRYPTED:
                raise fault(file.path, None, "it has a password. Unpack it, and give the folder.")
            member = Member(partial(archive.open, info), file.allowance, depth)
            yield replace(file, path=file.path.joinpath(*parts), member=member, in_folder=True)


def is_archive(file: TextFile) -> bool:
    """Where the extension does not say, a zip file is an archive unless it is an Office file."""
    if file.suffix in (*_ARCHIVE_SUFFIXES, *_OFFICE_SUFFIXES):
        return file.suffix in _ARCHIVE_SUFFIXES
    if not file.head.startswith(ZIP_MARK):
        return False
    return {"[Content_Types].xml", "mimetype"}.isdisjoint(file.open_zip("zip")[0].namelist())


def is_folder(file: TextFile) -> bool:
    return not file.member and file.path.is_dir()


def is_container(file: TextFile) -> bool:
    return is_folder(file) or is_archive(file)


def files_in(container: TextFile) -> list[TextFile]:
    """List the files of a folder or an archive, and of the archives within it, sorted by path."""
    if is_folder(container):
        paths = _in_folder(container.path)
        files = [replace(container, path=path, in_folder=True) for path in paths]
    else:
        files = list(_in_archive(container))
    return [
        inner
        for file in sorted(files, key=lambda file: file.path)
        for inner in (files_in(file) if file.suffix in _ARCHIVE_SUFFIXES else [file])
    ]
