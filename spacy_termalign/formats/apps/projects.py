"""Keyed files of one language each: finding each one's translation, and reading the two."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import PurePath

from ...lang.codes import UNKNOWN, base_language, is_english, same_language
from ...lang.variants import fits, is_equivalent
from ...reporting import logger
from ..base import Input, StringsFormat
from ..file_languages import Sides, Stated
from ..file_names import Localised, localised
from ..files import shown
from ..pairs import Languages, NoTranslationError, Segment
from .resources import Resource, Resources, paired_by_key

# As "Open file" and "Cancel" do, and "menu.open", "openFile" and "OPEN" do not.
_READS_AS_TEXT = re.compile(r".*\w \S|[A-Z][a-z]+[.…:!?]*$")


def _merged(files: Iterable[StringsFormat]) -> Resources:
    return {
        key: resource._replace(file=shown(strings.file.path))
        for strings in files
        for key, resource in strings.resources().items()
    }


def _paired(name: str, sources: Resources, targets: Resources) -> Iterator[Segment]:
    if {key.removesuffix("_*") for key in sources}.isdisjoint(
        x.removesuffix("_*") for x in targets
    ):
        raise NoTranslationError(name, "no key is on both sides")
    return paired_by_key(sources, targets)


def _languages(files: Sequence[StringsFormat], paths: Sequence[PurePath]) -> list[Localised]:
    readings = zip(files, localised(paths), strict=True)
    return [reading._replace(language=x.language() or reading.language) for x, reading in readings]


def _languages_of_two(
    source: StringsFormat, target: StringsFormat, asked: Languages
) -> Languages | None:
    """Return the languages that two keyed files state or are named for, or None.

    Default strings beside a translation are English, unless the user says otherwise.
    """
    readings = _languages([source, target], [x.file.path.absolute() for x in (source, target)])
    if readings[0].family != readings[1].family:  # then a folder far above says nothing
        nearby = [PurePath(*x.file.path.absolute().parts[-2:]) for x in (source, target)]
        readings = _languages([source, target], nearby)
    one, other = (reading.language for reading in readings)
    if one == other:
        return None
    known = one or other or UNKNOWN
    spare = [tag for tag in asked if tag != UNKNOWN and base_language(tag) != base_language(known)]
    default = spare[0] if spare else UNKNOWN if is_english(known) else "en"
    # Only the translation can be what "-t" alone names.
    if spare == [asked.target] and asked.source == UNKNOWN and not is_english(known):
        default = asked.target if is_english(asked.target) else "en"
    return Languages(one or default, other or default)


class TwoFiles(Input):
    """Two keyed files that the user names as a source and its translation."""

    def __init__(self, source: StringsFormat, target: StringsFormat, asked: Languages) -> None:
        self.file, self._source, self._target, self._asked = source.file, source, target, asked

    @property
    def name(self) -> str:
        return f"{shown(self.file.path)} and {shown(self._target.file.path)}"

    @property
    def named_languages(self) -> Languages | None:
        return _languages_of_two(self._source, self._target, self._asked)

    def pairs(self) -> Iterator[Segment]:
        return _paired(self.name, _merged([self._source]), _merged([self._target]))


class Family(Input):
    """A keyed file and its translations. Those without a language have the default strings."""

    def __init__(self, files: dict[str | None, list[StringsFormat]], default_language: str) -> None:
        self.files, self._default_language = files, default_language
        english = (own for tag, own in files.items() if not tag or is_english(tag))
        self._first = next(english, next(iter(files.values())))[0]
        self.file = replace(self._first.file, in_folder=True)

    @cached_property
    def _keys_as_text(self) -> Resources:
        """The source, where a project has its text as the keys and so needs no file for it."""
        own = [x for tag, files in self.files.items() if tag and not is_english(tag) for x in files]
        keys = _merged(own) if self._first.may_key_by_text else {}
        is_text = 2 * sum(bool(_READS_AS_TEXT.match(key)) for key in keys) > len(keys)
        return {key: Resource(0, key) for key in keys} if is_text else {}

    @cached_property
    def _tags(self) -> list[str]:
        tags = list(dict.fromkeys(tag or self._default_language for tag in self.files))
        lacks_default = not any(same_language(tag, self._default_language) for tag in tags)
        return [self._default_language, *tags] if lacks_default and self._keys_as_text else tags

    @property
    def has_keys_as_source(self) -> bool:
        return len(self._tags) > len(self.files)

    @property
    def has_translation(self) -> bool:
        return len(self.files) > 1 or self.has_keys_as_source

    def _resources(self, tag: str) -> Resources:
        own = _merged(self.files.get(tag, ()))
        if tag != self._default_language:
            return own
        # An English file may just amend the defaults, or translate defaults that are not English.
        default = _merged(self.files.get(None, ()))
        shared = [own[key].text == default[key].text for key in own.keys() & default.keys()]
        amends = 2 * len(own) < len(default) or 2 * sum(shared) >= len(shared)
        found = default | own if amends else own
        are_keys_text = 2 * sum(x.text == key for key, x in found.items()) >= len(found)
        return self._keys_as_text | found if are_keys_text else found

    def languages(self, wanted: Languages) -> Stated:
        return Stated(self._tags, self._default_language)

    def segments(self, sides: Sides) -> Iterator[Segment]:
        source, target = sides.sources[0], sides.targets[0]
        is_guess = not any(same_language(tag, self._default_language) for tag in self._tags)
        if is_guess and self.file.languages[0] == UNKNOWN:
            logger.warning(
                f"{self.name}: there are no default strings, so {source} is taken for the source."
            )
        return _paired(self.name, self._resources(source), self._resources(target))


def families(
    files: Sequence[StringsFormat], paths: Sequence[PurePath], asked: Languages
) -> Iterator[Family]:
    """Group a project's keyed files into families: each file with its translations.

    paths: Those of the files, relative to the project's folder.
    """
    readings = _languages(files, paths)
    groups: dict[object, dict[str | None, list[StringsFormat]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for file, (language, family) in zip(files, readings, strict=True):
        groups[family][language].append(file)
    tags = {reading.language for reading in readings if reading.language}
    # Beside an English translation, "de-CH" may be a variant of German defaults.
    matches = is_equivalent if any(map(is_english, tags)) else fits
    is_translated = any(matches(asked.source, tag) for tag in tags)
    default = "en" if asked.source == UNKNOWN or is_translated else asked.source
    return (Family(dict(group), default) for group in groups.values())
