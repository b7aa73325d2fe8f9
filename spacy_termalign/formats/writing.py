"""Choosing a writer by a file's extension, and writing files whole or not at all."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, TypeVar

from .csv import glossary_as_csv, terms_as_csv
from .jsonl import alignment_as_jsonl, pairs_as_jsonl
from .pharaoh import alignment_as_pharaoh
from .tbx import glossary_as_tbx
from .text import fault
from .tmx import pairs_as_tmx
from .tsv import pairs_as_tsv

if TYPE_CHECKING:
    from ..glossary.glossary import Glossary

Writer = TypeVar("Writer", bound=Callable[..., Iterator[str]])

GLOSSARY_WRITERS = {".csv": glossary_as_csv, ".tbx": glossary_as_tbx}
ALIGNMENT_WRITERS = {".align": alignment_as_pharaoh, ".jsonl": alignment_as_jsonl}
PAIR_WRITERS = {".tsv": pairs_as_tsv, ".tmx": pairs_as_tmx, ".jsonl": pairs_as_jsonl}
TERM_WRITERS = {".csv": terms_as_csv}


def writer_for(path: Path, writers: Mapping[str, Writer]) -> Writer:
    if path.suffix.lower() not in writers:
        raise fault(path, None, f"the extension picks the format; use {' or '.join(writers)}.")
    if path.is_dir():
        raise fault(path, None, "this is a folder.")
    return writers[path.suffix.lower()]


def check_destination(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse now what could not be written after the long work."""
    folder = path.resolve().parent
    if not folder.is_dir():
        raise fault(path, None, f"there is no folder {path.parent}.")
    if not os.access(folder, os.W_OK):
        raise fault(path, None, f"the folder {path.parent} can't be written to.")
    if any(given.resolve().is_relative_to(path.resolve()) for given in inputs):
        raise fault(path, None, "writing here would overwrite an input. Choose another name.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch path for a file or a folder, which takes the place of `path` on success."""
    real = path.resolve()
    try:
        with TemporaryDirectory(prefix=".termalign-", dir=real.parent) as scratch:
            new, old = Path(scratch, "new"), Path(scratch, "old")
            yield new
            if real.is_dir():
                real.rename(old)
            try:
                new.replace(real)
            except BaseException:
                if old.exists():
                    old.rename(real)
                raise
    except OSError as error:
        raise fault(path, None, f"can't be written: {error.strerror}.") from None


def write_text(path: Path, pieces: Iterable[str]) -> None:
    with replacing(path) as scratch, scratch.open("w", encoding="utf8", newline="") as file:
        file.writelines(pieces)


def write_glossary(glossary: "Glossary", path: Path) -> None:
    write_text(path, writer_for(path, GLOSSARY_WRITERS)(glossary))
