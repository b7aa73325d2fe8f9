"""Reading a document in any supported format, and pairing the files of two folders."""

import re
from collections import defaultdict
from pathlib import Path

from ...reporting import TermalignError, counted, listing, logger
from ..file_languages import language_in_name
from ..files import fault, format_suffix
from ..reading import READERS, files_in
from ..text.decoding import TextFile
from .docx import read_docx
from .html import read_html
from .markdown import read_markdown
from .paragraphs import Paragraph
from .plain import read_plain

_READERS = {
    ".txt": read_plain,
    **dict.fromkeys((".md", ".markdown"), read_markdown),
    **dict.fromkeys((".html", ".htm", ".xhtml"), read_html),
    ".docx": read_docx,
}
_OTHER_DOCUMENTS = ".pdf", ".doc", ".rtf", ".odt", ".pptx", ".xlsx", ".epub", ".xml"
_FORMATS = "plain text, Markdown, HTML or DOCX"


def is_plain(path: Path) -> bool:
    return _READERS.get(format_suffix(path), read_plain) is read_plain


def open_document(path: Path, encoding: str | None) -> TextFile:
    suffix = format_suffix(path)
    if suffix in READERS:
        raise fault(path, None, "this holds pairs already. Give it to 'extract' as it is.")
    if suffix in _OTHER_DOCUMENTS:
        raise fault(path, None, f"this format can't be read. Save it as {_FORMATS}.")
    return TextFile(path, encoding)


def read_document(path: Path, encoding: str | None) -> list[Paragraph]:
    file, reader = open_document(path, encoding), _READERS.get(format_suffix(path), read_plain)
    if reader is read_plain and re.match(r"\s*<(!doctype html|html)\b", file.start, re.IGNORECASE):
        reader = read_html
    return list(reader(file))


def _without_format(path: Path) -> Path:
    name = path.name.removesuffix(".gz")
    return Path(name[: -len(format_suffix(path))] if format_suffix(path) in _READERS else name)


def document_language(path: Path) -> str | None:
    """From a name such as "manual.de.md", or a folder such as "de"."""
    return language_in_name(_without_format(path.resolve() if path.is_dir() else path))


def _documents(folder: Path, marks: list[str], left_out: list[Path]) -> dict[str, list[Path]]:
    """By name, without the format and a language mark."""
    found = defaultdict(list)
    mark = re.compile(rf"[._-]({'|'.join(marks)})([-_][a-z]{{2}})?$")
    for path in files_in(folder):
        if format_suffix(path) in _READERS or format_suffix(path)[1:] in ("", *marks):
            name = mark.sub("", _without_format(path).name.lower())
            found[str(path.parent.relative_to(folder) / name)].append(path)
        else:
            left_out.append(path)
    return found


def pair_files(source: Path, target: Path, marks: list[str]) -> list[tuple[Path, Path]]:
    """Two files, or those of two folders that have the same name. `marks` are language codes."""
    for path in (source, target):
        if not path.exists():
            raise fault(path, None, "there is no such file or folder.")
    if source.is_dir() != target.is_dir():
        raise TermalignError("Give two files or two folders, not one of each.")
    if not source.is_dir():
        return [(source, target)]
    unread: list[Path] = []
    ours, theirs = (_documents(folder, marks, unread) for folder in (source, target))
    pairs = []
    for name in sorted(ours.keys() & theirs.keys()):
        if [len(ours[name]), len(theirs[name])] == [1, 1]:
            pairs.append((ours[name][0], theirs[name][0]))
        else:
            pairs += [(a, b) for a in ours[name] for b in theirs[name] if a.name == b.name]
    if not pairs:
        raise TermalignError(f"{source} and {target} have no documents of the same name.")
    paired = {path for pair in pairs for path in pair}
    alone = [
        path
        for side in (ours, theirs)
        for paths in side.values()
        for path in paths
        if path not in paired
    ]
    for paths, reason in ((alone, "without a partner"), (unread, f"other than {_FORMATS}")):
        if paths:
            logger.warning(f"Left out {counted(len(paths), 'file')} {reason}: {listing(paths)}")
    return pairs
