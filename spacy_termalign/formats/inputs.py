"""From what the user names to inputs: files of pairs, two files that go together, or a project."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import PurePath
from typing import Any

from ..lang.codes import UNKNOWN
from ..reporting import counted, listing, logger
from .apps.projects import Family, TwoFiles, families
from .archives import files_in, is_container, is_folder
from .base import DocumentFormat, Format, Input, PairFormat, StringsFormat
from .files import fault
from .pairs import Languages
from .registry import format_by_name, format_of
from .text.decoding import TextFile
from .text.parallel import ParallelFiles, parallel_files_among
from .unread import is_unread_memory, why_unread

FORMATS = (
    "TMX, XLIFF, PO, a table, JSONL, '|||' lines, two line-parallel files or a project's folder"
)


def _project(
    files: Sequence[StringsFormat], paths: Sequence[PurePath], asked: Languages
) -> tuple[list[Family], list[TextFile]]:
    """Return the families that have a translation, and the files that have none."""
    found = list(families(files, paths, asked))
    alone = (family for family in found if not family.has_translation)
    left_out = [x.file for family in alone for group in family.files.values() for x in group]
    return [family for family in found if family.has_translation], left_out


def _contained(container: TextFile, asked: Languages) -> Iterator[Input]:
    files = [format_by_name(file) or file for file in files_in(container)]
    keyed = [x for x in files if isinstance(x, StringsFormat)]
    inputs = deque[Input](x for x in files if isinstance(x, PairFormat) and not x.lists_terms)
    others = [
        x if isinstance(x, TextFile) else x.file
        for x in files
        if not isinstance(x, PairFormat | StringsFormat)
    ]
    termbases = [x for x in files if isinstance(x, PairFormat) and x.lists_terms]
    del files
    if container.is_termbase or not (inputs or keyed or is_folder(container)):
        inputs += termbases
        termbases = []
    projects, alone = _project(
        keyed, [x.file.path.relative_to(container.path) for x in keyed], asked
    )
    inputs += projects
    loosely = not inputs and not is_folder(container)
    inputs += (parallel := parallel_files_among(others, loosely=loosely))
    taken = {file.path for two in parallel for file in (two.file, two.target_file)}
    others = [x for x in others if x.path not in taken] + [x.file for x in termbases]
    if loosely and not inputs and len(others) == 1:  # as if it had been named by itself
        yield from inputs_of(others, asked)
        return
    for file in filter(is_unread_memory, others):
        logger.warning(f"Left out {file.path}: {why_unread(file)}")
    if not inputs:
        problem = "no file in it has the extension of a format of pairs, or a translation beside it"
        raise fault(container.path, None, f"{problem}. For documents, use --documents.")
    for left_out, reason in ((others, "of other formats"), (alone, "without a translation")):
        if paths := sorted(file.path for file in left_out):
            logger.warning(f"Left out {counted(len(paths), 'file')} {reason}: {listing(paths)}")
    while inputs:  # each holds what it has parsed, so it is not kept
        yield inputs.popleft()


def _keyed(files: Sequence[StringsFormat], asked: Languages) -> Sequence[Input]:
    """Two are a source and its translation. Others are a project, if their names show that."""
    project, alone = _project(files, [x.file.path.absolute() for x in files], asked)
    if not alone and (
        len(files) != 2 or (asked.source == UNKNOWN and project[0].has_keys_as_source)
    ):
        return project
    if len(files) % 2:
        advice = "Give its translation too, or the project's folder"
        raise fault(alone[-1].path, None, f"it is read as the strings of one language. {advice}.")
    return [TwoFiles(*two, asked) for two in zip(files[::2], files[1::2], strict=True)]


def _plain(files: Sequence[TextFile]) -> Iterator[Input]:
    yield from map(ParallelFiles, files[::2], files[1::2])
    if len(files) % 2:
        advice = f"Give {FORMATS}. For a table without a header, add --columns 1,2."
        raise fault(files[-1].path, None, f"it holds no pairs. {advice}")


def _recognised(file: TextFile, asked: Languages) -> Iterable[Input | Format | TextFile]:
    """Return a named file's reader, a container's inputs, or the file if it is plain text."""
    if is_container(file):
        return _contained(file, asked)
    if (found := format_of(file)) is None and not file.start.strip():
        raise fault(file.path, None, f"it is empty. Give {FORMATS}.")
    if isinstance(found, DocumentFormat):
        raise fault(
            file.path, None, "this is a document. Use --documents, or 'termalign sentences'."
        )
    if file.columns and not (
        file.in_folder or (isinstance(found, PairFormat) and found.has_columns)
    ):
        option = "--glossary-columns" if file.is_termbase else "--columns"
        raise fault(file.path, None, f"this is no table, so {option} would have no effect.")
    return [found or file]


def inputs_of(files: Iterable[TextFile], asked: Languages) -> Iterator[Input]:
    """Yield the inputs that the user's files, folders and archives hold.

    Keyed or plain files go together if they are named one after the other.
    """
    found = (item for file in files for item in _recognised(file, asked))
    kinds = Input, StringsFormat, TextFile
    for (is_input, is_keyed, _), items in groupby(
        found, lambda x: [isinstance(x, k) for k in kinds]
    ):
        group: Iterator[Any] = items
        yield from (
            group if is_input else _keyed(list(group), asked) if is_keyed else _plain(list(group))
        )
