"""Apple's .strings files, and the string catalogues of Xcode (.xcstrings)."""

import re
from collections.abc import Iterator
from typing import Any

from ..file_languages import choose_sides
from ..files import fault
from ..inline.escapes import unescaped, with_whole_characters
from ..limits import DEEPEST_NESTING, NestingError
from ..multilingual import language_tag
from ..pairs import FUZZY, LOCKED, OBSOLETE, Contents, Languages, NoTranslationError
from ..text.decoding import TextFile
from .json_strings import load_json
from .resources import Resource, Resources, paired_by_key

_BLANK = r"(?:\s++|//[^\r\n]*+|/\*(?:[^*]++|\*(?!/))*+\*/)*+"
_WORD = r'(?:"((?:[^"\\]++|\\.)*+)"|([\w.$:/-]++))'
_ENTRY = re.compile(rf"{_WORD}{_BLANK}(?:={_BLANK}{_WORD}{_BLANK})?;", re.DOTALL)
_BETWEEN = re.compile(_BLANK)


def _next_entry(text: str, place: int) -> int:
    blank = _BETWEEN.match(text, place)
    assert blank
    return blank.end()


def read_strings(file: TextFile) -> Resources:
    if file.head.startswith((b"bplist", b"<?xml")):
        raise fault(
            file.path, None, "this is a compiled file. Use the project's own .strings file."
        )
    found, text = {}, file.text
    line, last, place = 1, 0, 0
    while (place := _next_entry(text, place)) < len(text):
        line, last = line + text.count("\n", last, place), place
        if not (entry := _ENTRY.match(text, place)):
            raise fault(file.path, line, 'this is not "key" = "text"; or the file is cut off.')
        key = entry[2] or entry[1]
        value = key if entry[3] is None and entry[4] is None else entry[4] or entry[3]
        found[unescaped(key)], place = Resource(line, unescaped(value)), entry.end()
    return found


def _unit(localization: dict[str, Any]) -> tuple[str, bool]:
    """Its text, and whether that needs a review."""
    unit = localization.get("stringUnit", {})
    return with_whole_characters(unit.get("value", "")), unit.get("state") in (
        "needs_review",
        "new",
    )


def _resources(
    key: str, localization: dict[str, Any], number: int, depth: int = 0
) -> Iterator[tuple[str, Resource]]:
    """A string may vary by number or by device, and have parts that vary by themselves."""
    if depth > DEEPEST_NESTING:
        raise NestingError("variations")
    if "stringUnit" in localization:
        text, is_fuzzy = _unit(localization)
        yield key, Resource(number, text, FUZZY if is_fuzzy else None)
    variations = localization.get("variations", {})
    if forms := {name: _unit(form) for name, form in variations.get("plural", {}).items()}:
        skip = FUZZY if any(is_fuzzy for _, is_fuzzy in forms.values()) else None
        yield key, Resource(number, {name: text for name, (text, _) in forms.items()}, skip)
    parts = {**variations.get("device", {}), **localization.get("substitutions", {})}
    for name, part in parts.items():
        yield from _resources(
            key if name == "other" else f"{key} ({name})", part, number, depth + 1
        )


def _by_language(catalogue: Any) -> tuple[str, dict[str, Resources]]:
    source = language_tag(catalogue["sourceLanguage"])
    found: dict[str, Resources] = {source: {}}
    for number, (key, entry) in enumerate(catalogue["strings"].items(), 1):
        skip = OBSOLETE if entry.get("extractionState") == "stale" else None
        skip = LOCKED if entry.get("shouldTranslate") is False else skip
        own = {language_tag(name): x for name, x in entry.get("localizations", {}).items()}
        # Where the source has no text of its own, the key is that text.
        for tag, localization in ({source: {"stringUnit": {"value": key}}} | own).items():
            for name, resource in _resources(with_whole_characters(key), localization, number):
                own_skip = None if tag == source else resource.skip
                found.setdefault(tag, {})[name] = resource._replace(skip=skip or own_skip)
    return source, found


def read_xcstrings(file: TextFile, wanted: Languages) -> Contents:
    catalogue = load_json(file)
    try:
        source, found = _by_language(catalogue)
    except NestingError as error:
        raise fault(file.path, None, str(error)) from None
    except (AttributeError, KeyError, TypeError):
        raise fault(file.path, None, "this is no string catalogue of Xcode.") from None
    if len(found) < 2:
        raise NoTranslationError(file.path, "its strings have one language")
    tags = Languages(*(side[0] for side in choose_sides(file.path, list(found), wanted, source)))
    return Contents(paired_by_key(found[tags.source], found[tags.target]), tags)
