"""Choosing the source and the target among a file's languages."""

import re
from collections.abc import Sequence
from pathlib import Path

from ..lang.codes import UNKNOWN, base_language, recognise, same_language
from .files import fault, shown
from .pairs import Languages, OtherLanguageError


def matching(wanted: str, found: Sequence[str]) -> list[str]:
    """The tags that stand for a language: "de-AT" itself if it is there, or else any German."""
    if "-" in wanted and wanted in found:
        return [wanted]
    return [tag for tag in found if same_language(tag, wanted)]


def choose_sides(
    path: Path, found: Sequence[str], wanted: Languages, default_source: str | None
) -> tuple[list[str], list[str]]:
    """Return the tags of the source and those of the target."""
    listing = f"it has {', '.join(found) or 'no languages'}"
    sources, targets = (matching(tag, found) for tag in wanted)
    for tag, tags in zip(wanted, (sources, targets), strict=True):
        if tag != UNKNOWN and not tags:
            raise OtherLanguageError(f"{shown(path)}: there is no {tag} text; {listing}.")
    if not sources:
        rest = [tag for tag in found if tag not in targets]
        if targets and len(set(map(base_language, rest))) == 1:
            sources = rest
        elif default_source:
            sources = matching(default_source, rest)
    if sources and not targets:
        rest = [tag for tag in found if not same_language(tag, sources[0])]
        rest = rest or [tag for tag in found if tag not in sources]
        targets = rest if len(set(map(base_language, rest))) == 1 else []
    if not sources or not targets or set(sources) & set(targets):
        raise fault(path, None, f"{listing}. Choose two languages with -s and -t.")
    return sources, targets


def languages_in_name(path: Path) -> Languages | None:
    """The pair in a name such as "manual.en-de.tsv" or "tm_en-US_pt-BR.txt"."""
    tag = r"[a-z]{2}(?:[-_](?:[A-Z]{2}|Han[st]))?"
    for match in re.finditer(rf"(?=(?:^|[._ -])({tag})[-_]({tag})(?:[._ ]|$))", path.name):
        source, target = recognise(match[1]), recognise(match[2])
        if source and target and source != target:
            return Languages(source, target)
    return None


def language_in_name(path: Path) -> str | None:
    """The language in a name such as "manual.de", "manual.en-de.de.gz" or "manual_de.txt"."""
    stem = re.sub(r"(\.txt)?(\.gz)?$", "", path.name, flags=re.IGNORECASE)
    match = re.search(r"(?:^|[._-])([a-z]{2}(?:[-_][A-Z]{2})?)$", stem)
    return recognise(match[1]) if match else None


def is_reversed(named: Languages, wanted: Languages) -> bool:
    """Whether the user asks for the languages of a file's name the other way round."""
    given = [k for k in (0, 1) if wanted[k] != UNKNOWN]
    if same_language(*named):
        return bool(given) and all(wanted[k] == named[1 - k] for k in given)
    return any(same_language(wanted[k], named[1 - k]) for k in given) and not any(
        same_language(wanted[k], named[k]) for k in given
    )
