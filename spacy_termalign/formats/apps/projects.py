"""Keyed files of one language each: finding each one's translation, and reading the two."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import NamedTuple

from ...lang.codes import UNKNOWN, base_language, is_english
from ...lang.variants import fits, is_equivalent
from ..file_languages import choose_sides
from ..file_names import Localised, localised
from ..files import shown
from ..pairs import Contents, Languages, NoTranslationError
from ..text.decoding import TextFile
from .json_strings import stated_locale
from .resources import Resources, paired_by_key


class KeyedFile(NamedTuple):
    file: TextFile
    reader: Callable[[TextFile], Resources]

    def read(self) -> Resources:
        name = shown(self.file.path)
        return {key: x._replace(file=name) for key, x in self.reader(self.file).items()}


def _merged(files: Iterable[KeyedFile]) -> Resources:
    return {key: resource for file in files for key, resource in file.read().items()}


def _paired(name: str, sources: Resources, targets: Resources) -> Contents:
    if sources.keys().isdisjoint(targets):
        raise NoTranslationError(name, "no key is on both sides")
    return Contents(paired_by_key(sources, targets))


def _languages(files: Sequence[KeyedFile], paths: Sequence[PurePath]) -> list[Localised]:
    return [
        reading._replace(
            language=(x.file.suffix == ".arb" and stated_locale(x.file)) or reading.language
        )
        for x, reading in zip(files, localised(paths), strict=True)
    ]


def languages_of_two(source: KeyedFile, target: KeyedFile, asked: Languages) -> Languages | None:
    """Default strings beside a translation are English, unless the user says otherwise."""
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


def read_two(source: KeyedFile, target: KeyedFile, wanted: Languages) -> Contents:
    name = f"{shown(source.file.path)} and {shown(target.file.path)}"
    return _paired(name, source.read(), target.read())


@dataclass
class Family:
    """A keyed file and its translations. Those without a language have the default strings."""

    files: dict[str | None, list[KeyedFile]]
    default_language: str

    @property
    def path(self) -> Path:
        english = (files for tag, files in self.files.items() if not tag or is_english(tag))
        return next(english, next(iter(self.files.values())))[0].file.path

    def _resources(self, tag: str) -> Resources:
        own = _merged(self.files.get(tag, ()))
        if tag != self.default_language:
            return own
        # An English file may just amend the defaults, or translate defaults that are not English.
        default = _merged(self.files.get(None, ()))
        shared = [own[key].text == default[key].text for key in own.keys() & default.keys()]
        return (
            default | own if 2 * len(own) < len(default) or 2 * sum(shared) >= len(shared) else own
        )

    def read(self, wanted: Languages) -> Contents:
        found = list(dict.fromkeys(tag or self.default_language for tag in self.files))
        sides = choose_sides(self.path, found, wanted, self.default_language)
        tags = Languages(sides[0][0], sides[1][0])
        contents = _paired(shown(self.path), *map(self._resources, tags))
        return contents._replace(languages=tags)


def families(
    files: Sequence[KeyedFile], paths: Sequence[PurePath], asked: Languages
) -> Iterator[Family]:
    """paths: Those of the files from the project's folder."""
    readings = _languages(files, paths)
    groups: dict[object, dict[str | None, list[KeyedFile]]] = defaultdict(lambda: defaultdict(list))
    for file, (language, family) in zip(files, readings, strict=True):
        groups[family][language].append(file)
    tags = {reading.language for reading in readings if reading.language}
    # Beside an English translation, "de-CH" may be a variant of German defaults.
    matches = is_equivalent if any(map(is_english, tags)) else fits
    is_translated = any(matches(asked.source, tag) for tag in tags)
    default = "en" if asked.source == UNKNOWN or is_translated else asked.source
    return (Family(dict(group), default) for group in groups.values())
