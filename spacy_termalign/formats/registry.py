"""All formats, and telling a file's by its extension, or else by its content."""

import pkgutil
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from inspect import isabstract
from pathlib import Path

from .base import Format, Sign
from .files import fault
from .text.decoding import TextFile
from .unread import UNKNOWN_STRUCTURE, opens_with_structure, why_unread


def _subclasses(base: type[Format]) -> Iterator[type[Format]]:
    for subclass in base.__subclasses__():
        yield subclass
        yield from _subclasses(subclass)


@cache
def formats() -> list[type[Format]]:
    """Return every format that this folder's modules define, in the order of detection."""
    for module in pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}."):
        import_module(module.name)
    found = {kind for kind in _subclasses(Format) if not isabstract(kind)}  # type: ignore[type-abstract]
    return sorted(found, key=lambda kind: (kind.sign, kind.__name__))


def format_by_name(file: TextFile) -> Format | None:
    """Return a reader by the file's extension, or None. This is for the files of a folder.

    The content is looked at only where several formats share the extension.
    """
    named = (kind for kind in formats() if kind.is_named_so(file))
    likely = (x for x in formats() if file.suffix in x.shared_suffixes and x.is_mine(file))
    kind = next(named, None) or next(likely, None)
    return kind(file) if kind else None


def format_by_content(file: TextFile, among: type[Format] = Format) -> Format | None:
    """Return a reader by the file's content, or None for plain text."""
    if problem := why_unread(file):
        raise fault(file.path, None, problem)
    for kind in (kind for kind in formats() if issubclass(kind, among)):
        if kind.sign == Sign.MOST_LINES and opens_with_structure(file.start):
            raise fault(file.path, None, UNKNOWN_STRUCTURE)
        if kind.is_mine(file):
            return kind(file)
    return None


def format_of(file: TextFile) -> Format | None:
    """Return a reader for a file that the user has named, or None for plain text."""
    kind = next((kind for kind in formats() if kind.is_named_so(file)), None)
    return kind(file) if kind else format_by_content(file)
