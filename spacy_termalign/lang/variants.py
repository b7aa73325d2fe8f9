"""Choosing among the variants of a language: its scripts, regions and spellings."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from .codes import base_language, parsed, same_language, script_of

# CLDR takes plain "pt" to be Brazilian. Projects that have "pt" and "pt-BR" do not.
_USUAL_REGIONS = {"pt": "PT"}


class AmbiguousVariantError(ValueError):
    """Several variants of a language fit, and must not be mixed. The message lists their tags."""

    def __init__(self, tags: Sequence[str]) -> None:
        super().__init__(f"{', '.join(tags[:-1])} and {tags[-1]}")


@lru_cache(1000)
def _in_full(tag: str) -> tuple[object, ...]:
    language, base = parsed(tag), base_language(tag)
    region = language.territory or _USUAL_REGIONS.get(base) or language.maximize().territory
    return base, script_of(tag), region, tuple(language.variants or ()), language.private


def is_equivalent(one: str, other: str) -> bool:
    """Return whether two tags imply the same variant: "de" and "de-DE", "zh-TW" and "zh-Hant"."""
    return _in_full(one) == _in_full(other)


def _is_regional(tag: str) -> bool:
    language = parsed(tag)
    return bool(language.territory or language.variants or language.private)


def is_bare(tag: str) -> bool:
    """Return whether a tag names just a language, without script, region or variant."""
    return not _is_regional(tag) and not parsed(tag).script


def fits(wanted: str, tag: str) -> bool:
    """Return whether text with this tag could serve for the wanted one. Another script can't."""
    return same_language(wanted, tag) and (is_bare(wanted) or script_of(wanted) == script_of(tag))


def choose_variants(
    wanted: str,
    found: Sequence[str],
    are_rivals: Callable[[Sequence[str]], bool],
    *,
    is_asked: bool = True,
) -> list[str]:
    """Return those of the `found` tags to read for `wanted`, the closest first, if any fit.

    "de" takes all German, and "de-AT" only that, or else plain "de", or else another region.
    Variants are not mixed if they differ in script, or if they are rivals.

    are_rivals: Whether some of these tags translate the same text in different ways.
    is_asked: Whether the user named the tag. Only then does an exact match settle a rivalry.
    """
    tags = [tag for tag in found if fits(wanted, tag)]
    exact = [tag for tag in tags if tag == wanted and is_asked]
    equivalent = [tag for tag in tags if is_equivalent(tag, wanted)]
    if _is_regional(wanted):
        choices = [equivalent, exact, [tag for tag in tags if not _is_regional(tag)], tags]
    else:
        choices = [tags, equivalent if exact else [], exact]
    if not tags:  # plain "zh" may be in either script, which only its text can tell
        return [tag for tag in found if is_bare(tag) and same_language(tag, wanted)][:1]
    for choice in filter(None, choices):
        if len(choice) == 1 or (len(set(map(script_of, choice))) == 1 and not are_rivals(choice)):
            return sorted(choice, key=lambda tag: tag != wanted)
    raise AmbiguousVariantError(tags)
