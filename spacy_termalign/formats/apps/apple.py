"""Apple's .strings files, and the string catalogues of Xcode (.xcstrings)."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from ..base import PairFormat, Sign, StringsFormat
from ..file_languages import Sides, Stated
from ..files import fault
from ..inline.escapes import unescaped, with_whole_characters
from ..limits import DEEPEST_NESTING, NestingError
from ..multilingual import language_tag
from ..pairs import FUZZY, LOCKED, OBSOLETE, Languages, NoTranslationError, Segment
from ..text.decoding import TextFile
from .json_strings import is_string_catalogue, load_json
from .resources import Resource, Resources, paired_by_key

_BLANK = r"(?:\s++|//[^\r\n]*+|/\*(?:[^*]++|\*(?!/))*+\*/)*+"
_WORD = r'(?:"((?:[^"\\]++|\\.)*+)"|([\w.$:/-]++))'
_ENTRY = re.compile(rf"{_WORD}{_BLANK}(?:={_BLANK}{_WORD}{_BLANK})?;", re.DOTALL)
_WHOLE_LINE = re.compile(r'^\s*"[^"\n]*" *= *".*";\s*$', re.MULTILINE)
_BETWEEN = re.compile(_BLANK)


def _next_entry(text: str, place: int) -> int:
    blank = _BETWEEN.match(text, place)
    assert blank
    return blank.end()


class AppleStrings(StringsFormat):
    suffixes, sign, may_key_by_text = (".strings",), Sign.ANY_LINE, True

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return bool(_WHOLE_LINE.search(file.start[:5000]))

    def resources(self) -> Resources:
        if self.file.head.startswith((b"bplist", b"<?xml")):
            raise fault(
                self.file.path,
                None,
                "this is a compiled file. Use the project's own .strings file.",
            )
        found, text = {}, self.file.text
        line, last, place = 1, 0, 0
        while (place := _next_entry(text, place)) < len(text):
            line, last = line + text.count("\n", last, place), place
            if not (entry := _ENTRY.match(text, place)):
                raise fault(
                    self.file.path, line, 'this is not "key" = "text"; or the file is cut off.'
                )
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


class StringCatalogue(PairFormat):
    suffixes = (".xcstrings",)

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return is_string_catalogue(file)

    @cached_property
    def _strings(self) -> tuple[str, dict[str, Resources]]:
        catalogue, path = load_json(self.file), self.file.path
        try:
            source, found = _by_language(catalogue)
        except NestingError as error:
            raise fault(path, None, str(error)) from None
        except (AttributeError, KeyError, TypeError):
            raise fault(path, None, "this is no string catalogue of Xcode.") from None
        if len(found) < 2:
            raise NoTranslationError(path, "its strings have one language")
        return source, found

    def languages(self, wanted: Languages) -> Stated:
        source, found = self._strings
        return Stated(list(found), source)

    def segments(self, sides: Sides) -> Iterator[Segment]:
        found = self._strings[1]
        return paired_by_key(found[sides.sources[0]], found[sides.targets[0]])
