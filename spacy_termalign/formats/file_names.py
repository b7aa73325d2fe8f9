"""The languages that the names of files and folders give."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePath
from typing import NamedTuple

from ..lang.codes import (
    UNKNOWN,
    declared_tag,
    is_language_and_region,
    recognise,
    recognise_code,
    same_language,
)
from ..lang.variants import is_bare
from .pairs import Languages

_SUBTAGS = r"(?:[-_][A-Z][a-z]{3})?(?:[-_](?:[A-Z]{2}|\d{3}))?"
_ANDROID_LANGUAGE = re.compile(r"-(b\+[\w+]+|[a-z]{2,3}(?:-r[A-Z]{2})?)(?=-|$)")


def _code(text: str) -> str | None:
    """A folder "mac" or a file "cat" is no language: three letters count only where two can't."""
    tag = recognise_code(text)
    return tag if tag and tag[2:3].isalpha() == text[2:3].isalpha() else None


def languages_in_name(path: PurePath) -> Languages | None:
    """The pair in a name such as "manual.en-de.tsv" or "tm_en-US_pt-BR.txt"."""
    tag = rf"[a-z]{{2,3}}{_SUBTAGS}"
    for match in re.finditer(rf"(?=(?:^|[._ -])({tag})[-_]({tag})(?:[._ ]|$))", path.name):
        source, target = _code(match[1]), _code(match[2])
        if source and target and source != target and not is_language_and_region(source, target):
            return Languages(source, target)
    return None


def _ending_language(stem: str, *, may_be_pair: bool = True) -> tuple[str, str] | None:
    """The language at the end of "messages_pt_BR", and what comes before it.

    may_be_pair: Whether the file can have two languages. If not, "fr-ca" is the French of Canada.
    """
    for separator in re.finditer(r"^|[._-]", stem):
        ending = stem[separator.end() :]
        first, _, second = ending.replace("_", "-").partition("-")
        is_pair = may_be_pair and separator[0] and second.islower() and recognise_code(second)
        if is_pair and first != second and not is_language_and_region(first, second):
            continue  # "manual.en-de" does not end in the English of Germany
        if (first.islower() or not separator[0]) and (tag := _code(ending)):
            return tag, stem[: separator.start()]
    return None


def language_in_name(path: PurePath) -> str | None:
    """The language in a name such as "manual.de", "manual.en-de.de.gz" or "manual_de.txt"."""
    found = _ending_language(re.sub(r"(\.txt)?(\.gz)?$", "", path.name, flags=re.IGNORECASE))
    return found[0] if found else None


def _split_suffix(name: str) -> tuple[str, str]:
    path = PurePath(name.removesuffix(".gz"))
    return path.stem, path.suffix.lower()


def language_of_catalogue(path: Path, stated: str, *, in_folder: bool) -> str:
    """Return the target language of a PO, MO or Qt file, from its path and its header.

    The path may win, since a header is often copied from a neighbour's file.
    """
    folders = path.absolute().parts[:-1]
    # This is the language that gettext itself would use the file for.
    installed = "LC_MESSAGES" in folders and declared_tag(folders[folders.index("LC_MESSAGES") - 1])
    in_name = _ending_language(_split_suffix(path.name)[0])
    named = installed or (in_name and in_name[0]) or (in_folder and _code(folders[-1])) or UNKNOWN
    if same_language(named, stated):
        return stated if is_bare(named) else named
    return named if installed or stated == UNKNOWN else stated


class Localised(NamedTuple):
    """A project file's language, as its path gives it.

    language: None for a project's default strings.

    family: The path without the language, which a file shares with its translations.
    """

    language: str | None
    family: tuple[str, ...]


def _readings(path: PurePath) -> Iterator[Localised]:
    """Each part of the path that could be its language, the likeliest first."""
    *folders, name = path.parts
    stem, suffix = _split_suffix(name)
    inner = folders[-1] if folders else ""
    if suffix == ".xml" and re.match("values(-|$)", inner):
        # Android does not mind which of a folder's files has a string.
        marks = [x for x in _ANDROID_LANGUAGE.finditer(inner) if recognise_code(x[1])][:1]
        rest = inner.replace(marks[0][0], "", 1) if marks else inner
        yield Localised(recognise_code(marks[0][1]) if marks else None, (*folders[:-1], rest))
        return
    if inner.endswith(".lproj"):
        yield Localised(recognise(inner.removesuffix(".lproj")), (*folders[:-1], stem, suffix))
        return
    if found := _ending_language(stem, may_be_pair=False):
        yield Localised(found[0], (*folders, found[1], suffix))
    first, dot, rest = stem.partition(".")
    if dot and (tag := _code(first)):
        yield Localised(tag, (*folders, rest, suffix))
    for n in reversed(range(len(folders))):
        if tag := _code(folders[n]):
            yield Localised(tag, (*folders[:n], *folders[n + 1 :], stem, suffix))
    yield Localised(None, (*folders, stem, suffix))


def localised(paths: Sequence[PurePath]) -> list[Localised]:
    """The language of each file of a project, by the reading that finds it most translations.

    So "de" is no language in "de/acme/messages.properties", nor "id" in "fr/user_id.json".
    """
    readings = [list(_readings(path)) for path in paths]
    languages = defaultdict(set)
    for reading in (reading for own in readings for reading in own):
        languages[reading.family].add(reading.language)
    return [max(own, key=lambda reading: len(languages[reading.family])) for own in readings]
