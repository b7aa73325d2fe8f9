"""Reading a document in any supported format, and pairing the files of two folders or archives."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path, PurePath

from ...lang.codes import base_language
from ...reporting import TermalignError, counted, listing, logger
from ..archives import files_in, is_container
from ..base import DocumentFormat
from ..file_names import language_in_name
from ..files import fault, format_suffix
from ..registry import format_by_content, format_by_name, formats
from ..text.decoding import TextFile
from .paragraphs import Paragraph
from .plain import PlainText

_FORMATS = "plain text, Markdown, HTML, DOCX, PDF or subtitles"


@cache
def _suffixes() -> set[str]:
    return {
        ".txt",
        *(x for kind in formats() if issubclass(kind, DocumentFormat) for x in kind.suffixes),
    }


def document_format(file: TextFile) -> DocumentFormat:
    """Return the reader for a document, by its extension or content, or else `PlainText`."""
    found = format_by_name(replace(file, in_folder=True))
    if found and not isinstance(found, DocumentFormat):
        raise fault(file.path, None, "this is no document. Give it to 'extract' as it is.")
    if file.suffix == ".xml":
        raise fault(file.path, None, f"this format can't be read. Save it as {_FORMATS}.")
    kind = type(found or format_by_content(file, DocumentFormat) or PlainText(file))  # type: ignore[type-abstract]
    assert issubclass(kind, DocumentFormat)
    return kind(file)


def read_document(file: TextFile) -> list[Paragraph]:
    """Read a document in any supported format as its paragraphs."""
    return list(document_format(file).paragraphs())


def documents_in(given: TextFile) -> list[TextFile]:
    """List the documents of a folder or an archive. Any other file is listed by itself."""
    return (
        [x for x in files_in(given) if x.suffix in _suffixes()] if is_container(given) else [given]
    )


def _without_format(path: PurePath) -> PurePath:
    name, suffix = path.name.removesuffix(".gz"), format_suffix(path)
    return PurePath(name[: -len(suffix)] if suffix in (*_suffixes(), ".zip") else name)


def document_language(given: TextFile) -> str | None:
    """Return the language that a document's or a folder's name gives, or None.

    That is a name such as "manual.de.md" or "de", or else the names of most files in the folder.
    """
    path = given.path.resolve() if given.path.is_dir() else given.path
    if (
        (own := language_in_name(_without_format(path)))
        or not path.exists()
        or not is_container(given)
    ):
        return own
    tags = [language_in_name(_without_format(file.path)) for file in documents_in(given)]
    return next((tag for tag in set(tags) if 2 * tags.count(tag) > len(tags)), None)


def _documents(
    container: TextFile, marks: list[str], left_out: list[Path]
) -> dict[str, list[TextFile]]:
    """Group a folder's documents by their names, without the extension and a language mark."""
    found = defaultdict(list)
    mark = re.compile(rf"[._-]({'|'.join(marks)})([-_][a-z]{{4}})?([-_][a-z]{{2}})?$")
    files = files_in(container)
    # An archive often has all in one folder, which is named for the language.
    tops = {file.path.relative_to(container.path).parts[:1] for file in files if file.member}
    n_skipped = len(tops) == 1 and not container.path.is_dir()
    for file in files:
        if file.suffix in _suffixes() or file.suffix[1:] in ("", *marks):
            name = mark.sub("", _without_format(file.path).name.lower())
            folders = file.path.parent.relative_to(container.path).parts[n_skipped:]
            found["/".join((*folders, name))].append(file)
        else:
            left_out.append(file.path)
    return found


def pair_files(
    source: TextFile, target: TextFile, languages: tuple[str, str]
) -> list[tuple[TextFile, TextFile]]:
    """Pair each source document with its translation.

    Two files are one pair. In two folders or archives, files are paired by name, whatever their
    extensions and language marks. Those left over are reported in a warning.
    """
    for file in (source, target):
        if not file.path.exists():
            raise fault(file.path, None, "there is no such file or folder.")
    if is_container(source) != is_container(target):
        raise TermalignError("Give two files or two folders, not one of each.")
    if source.path.samefile(target.path):
        raise fault(source.path, None, "it is given twice. Each language needs a file or a folder.")
    if not is_container(source):
        return [(source, target)]
    unread: list[Path] = []
    marks = [code for tag in languages for code in (tag.partition("-")[0], base_language(tag))]
    ours, theirs = (_documents(container, marks, unread) for container in (source, target))
    pairs = []
    for name in sorted(ours.keys() & theirs.keys()):
        if [len(ours[name]), len(theirs[name])] == [1, 1]:
            pairs.append((ours[name][0], theirs[name][0]))
        else:
            pairs += [
                (a, b) for a in ours[name] for b in theirs[name] if a.path.name == b.path.name
            ]
    if not pairs:
        raise TermalignError(f"{source.path} and {target.path} have no documents of the same name.")
    paired = {file.path for pair in pairs for file in pair}
    alone = [
        file.path
        for side in (ours, theirs)
        for files in side.values()
        for file in files
        if file.path not in paired
    ]
    for paths, reason in ((alone, "without a partner"), (unread, f"other than {_FORMATS}")):
        if paths:
            logger.warning(f"Left out {counted(len(paths), 'file')} {reason}: {listing(paths)}")
    return pairs
