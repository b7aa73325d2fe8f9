"""Strings by key in one language, and how those of two languages are paired."""

from collections.abc import Iterator
from typing import NamedTuple

from ..pairs import LOCKED, UNTRANSLATED, Segment, further_plural

PLURAL_CATEGORIES = "zero", "one", "two", "few", "many", "other"
_NOT_IN_TARGET, _NOT_IN_SOURCE = "a key that the target lacks", "a key that the source lacks"
_UNEQUAL_LISTS = "a list of another length"


class Resource(NamedTuple):
    """text: A string, a list of them, or one for each plural category."""

    line: int
    text: str | list[str] | dict[str, str]
    skip: str | None = None
    file: str | None = None


Resources = dict[str, Resource]


def _plural_pairs(source: dict[str, str], target: dict[str, str]) -> Iterator[tuple[str, str]]:
    """The singular and the plural. Where a language has "few", "other" is for fractions."""
    if "one" in source and (singular := target.get("one") or target.get("other")):
        yield source["one"], singular
    plurals = [
        forms.get("few") or forms.get("other") or forms.get("many") for forms in (source, target)
    ]
    if plurals[0]:
        yield plurals[0], plurals[1] or ""


def _text_pairs(source: Resource, target: Resource) -> list[tuple[str, str]] | None:
    match source.text, target.text:
        case list(ours), list(theirs) if len(ours) == len(theirs):
            return list(zip(ours, theirs, strict=True))
        case (list(), _) | (_, list()):
            return None
        case ours, theirs:
            forms = [x if isinstance(x, dict) else {"other": str(x)} for x in (ours, theirs)]
            return list(_plural_pairs(*forms)) or [("", "")]
    raise AssertionError


def paired_by_key(sources: Resources, targets: Resources) -> Iterator[Segment]:
    """Pair the strings of two languages by their keys. A segment's line is that of the target."""
    for key, source in sources.items():
        target = targets.get(key)
        # In i18next, a language with one form has its plural under the plain key.
        if target is None and (stem := key.removesuffix("_*")) != key:
            target = targets.get(stem) or targets.get(f"{stem}_0")
        if target is None or source.skip == LOCKED:
            yield Segment(source.line, "", "", skip=source.skip or _NOT_IN_TARGET)
        elif (pairs := _text_pairs(source, target)) is None:
            yield Segment(target.line, "", "", skip=_UNEQUAL_LISTS)
        else:
            for pair in pairs:
                skip = target.skip or (None if pair[1].strip() else UNTRANSLATED)
                yield Segment(target.line, *pair, skip=skip, id=key, file=target.file)
            if isinstance(target.text, dict) and not target.skip:
                for text in dict.fromkeys(target.text.values()):
                    if text.strip() and all(text != x for _, x in pairs) and pairs[-1][0]:
                        further = further_plural(target.line, pairs[-1][0], text)
                        yield further._replace(id=key, file=target.file)
    for key, target in targets.items():
        if sources.keys().isdisjoint((key, f"{key}_*", key.removesuffix("_0") + "_*")):
            yield Segment(target.line, "", "", skip=_NOT_IN_SOURCE)
