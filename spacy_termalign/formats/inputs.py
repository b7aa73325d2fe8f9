"""From what the user names to inputs: files of pairs, two files that go together, or a project."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import PurePath
from typing import NamedTuple

from ..lang.codes import is_english
from ..reporting import counted, listing, logger
from .apps.projects import KeyedFile, families, languages_of_two, read_two
from .archives import files_in, is_archive, is_folder
from .file_names import language_in_name, languages_in_name
from .files import fault, shown
from .pairs import Contents, Languages
from .recognition import Reader, format_in_folder, format_of
from .tables.delimited import read_delimited
from .tables.xlsx import read_xlsx
from .text.decoding import TextFile
from .text.parallel import read_parallel
from .unread import is_unread_memory, why_unread
from .xml.concepts import read_concepts

FORMATS = (
    "TMX, XLIFF, PO, a table, JSONL, '|||' lines, two line-parallel files or a project's folder"
)
_CONTAINER = "a folder or an archive"


class Input(NamedTuple):
    """file, reader: Only where it is one file."""

    name: str
    read: Callable[[Languages], Contents]
    named: Languages | None  # by the file's name
    in_folder: bool = False
    file: TextFile | None = None
    reader: Reader | None = None


def _refuse_columns(file: TextFile) -> None:
    if file.columns and not file.in_folder:
        option = "--glossary-columns" if file.is_termbase else "--columns"
        raise fault(file.path, None, f"this is no table, so {option} would have no effect.")


def _single(file: TextFile, reader: Reader) -> Input:
    if reader not in (read_delimited, read_xlsx):
        _refuse_columns(file)
    named = languages_in_name(file.path)
    return Input(shown(file.path), partial(reader, file), named, file.in_folder, file, reader)


def _both(source: TextFile, target: TextFile) -> str:
    return f"{shown(source.path)} and {shown(target.path)}"


def _parallel(source: TextFile, target: TextFile) -> Input:
    one, other = language_in_name(source.path), language_in_name(target.path)
    named = Languages(one, other) if one and other and one != other else None
    return Input(
        _both(source, target), partial(read_parallel, source, target), named, source.in_folder
    )


def _parallel_partners(files: Iterable[TextFile], *, loosely: bool) -> Iterator[list[TextFile]]:
    """Files named as OPUS does, like "x.de-en.de" and "x.de-en.en", with English first.

    loosely: Whether "x.de" and "x.en" will do. Among other files, "x.pl" and "x.sh" are scripts.
    """
    groups = defaultdict(list)
    for file in files:
        pair, language = languages_in_name(file.path), language_in_name(file.path)
        if language and (language in pair if pair else loosely):
            stem = file.path.name.lower().replace("_", "-").rpartition(language.lower())[0]
            groups[file.path.parent, stem].append((not is_english(language), file.path, file))
    return (
        [x[2] for x in sorted(group, key=lambda x: x[:2])]
        for group in groups.values()
        if len(group) == 2
    )


def _project(
    files: Sequence[KeyedFile], paths: Sequence[PurePath], asked: Languages, alone: list[TextFile]
) -> Iterator[Input]:
    """Files without a translation are added to `alone`."""
    for family in families(files, paths, asked):
        if len(family.files) > 1:
            yield Input(shown(family.path), family.read, None, True)
        else:
            alone += (keyed.file for group in family.files.values() for keyed in group)


def _contained(container: TextFile, asked: Languages) -> list[Input]:
    inputs: list[tuple[TextFile, Reader]] = []
    termbases: list[tuple[TextFile, Reader]] = []
    keyed, others = [], []
    for file in files_in(container):
        found = format_in_folder(file)
        if isinstance(found, KeyedFile):
            keyed.append(found)
        elif found:
            (termbases if found is read_concepts else inputs).append((file, found))
        else:
            others.append(file)
    # A termbase beside the memories is no text to learn from.
    if container.is_termbase or not (inputs or keyed or is_folder(container)):
        inputs, termbases = inputs + termbases, []
    found_inputs = [_single(*pair) for pair in inputs]
    paths = [x.file.path.relative_to(container.path) for x in keyed]
    alone: list[TextFile] = []
    found_inputs += _project(keyed, paths, asked, alone)
    loosely = not found_inputs and not is_folder(container)
    partners = list(_parallel_partners(others, loosely=loosely))
    found_inputs += (_parallel(*two) for two in partners)
    taken = {file.path for two in partners for file in two}
    others = [x for x in others if x.path not in taken] + [file for file, _ in termbases]
    if loosely and not found_inputs and len(others) == 1:  # as if it had been named by itself
        return list(inputs_of(others, asked))
    for file in filter(is_unread_memory, others):
        logger.warning(f"Left out {file.path}: {why_unread(file)}")
    if not found_inputs:
        problem = "no file in it has the extension of a format of pairs, or a translation beside it"
        raise fault(container.path, None, f"{problem}. For documents, use --documents.")
    for files, reason in ((others, "of other formats"), (alone, "without a translation")):
        if paths_left := sorted(file.path for file in files):
            logger.warning(
                f"Left out {counted(len(files), 'file')} {reason}: {listing(paths_left)}"
            )
    return found_inputs


def _keyed(files: Sequence[KeyedFile], asked: Languages) -> Iterator[Input]:
    """Two are a source and its translation. More are a project, if their names show that."""
    _refuse_columns(files[0].file)
    alone: list[TextFile] = []
    project = list(_project(files, [x.file.path.absolute() for x in files], asked, alone))
    if len(files) > 2 and not alone:
        yield from project
    elif len(files) % 2:
        advice = "Give its translation too, or the project's folder"
        lone = alone[-1] if alone else files[-1].file
        raise fault(lone.path, None, f"it is read as the strings of one language. {advice}.")
    else:
        for source, target in zip(files[::2], files[1::2], strict=True):
            named = languages_of_two(source, target, asked)
            yield Input(_both(source.file, target.file), partial(read_two, source, target), named)


def _plain(files: Sequence[TextFile]) -> Iterator[Input]:
    yield from map(_parallel, files[::2], files[1::2])
    if len(files) % 2:
        problem = "it holds no pairs" if files[-1].start.strip() else "it is empty"
        advice = f"Give {FORMATS}. For a table without a header, add --columns 1,2."
        raise fault(files[-1].path, None, f"{problem}. {advice}")


def is_container(file: TextFile) -> bool:
    return is_folder(file) or is_archive(file)


def inputs_of(files: Iterable[TextFile], asked: Languages) -> Iterator[Input]:
    """Keyed or plain files go together if they are named one after the other."""
    keyed: list[KeyedFile] = []
    plain: list[TextFile] = []
    for file in files:
        found = _CONTAINER if is_container(file) else format_of(file)
        if keyed and not isinstance(found, KeyedFile):
            yield from _keyed(keyed, asked)
            keyed = []
        if plain and found is not None:
            yield from _plain(plain)
            plain = []
        if isinstance(found, KeyedFile):
            keyed.append(found)
        elif found is None:
            plain.append(file)
        else:
            yield from _contained(file, asked) if isinstance(found, str) else [_single(file, found)]
    yield from _keyed(keyed, asked) if keyed else _plain(plain)
