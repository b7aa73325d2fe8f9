"""Choosing the source and the target among a file's languages."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from ..lang.codes import UNKNOWN, base_language, is_registered, same_language
from ..lang.variants import AmbiguousVariantError, choose_variants, is_bare, is_equivalent
from ..reporting import logger
from .files import fault, shown
from .pairs import EVERY, Languages, Offer, OtherLanguageError

SOURCE, TARGET = 0, 1
# Whether, on this side, some of these tags give the same text in different ways.
Rivalry = Callable[[int, Sequence[str]], bool]


def _only_language(tags: Sequence[str]) -> str | None:
    """A pseudo-translation or a private tag is no reason to ask."""
    languages = set(map(base_language, list(filter(is_registered, tags)) or tags))
    return languages.pop() if len(languages) == 1 else None


def choose_sides(
    path: Path,
    found: Sequence[str],
    wanted: Languages,
    default_source: str | None,
    are_rivals: Rivalry = lambda side, tags: True,
) -> tuple[list[str], list[str]]:
    """Return the tags of the source and those of the target, the closest first."""
    if wanted.target == EVERY:
        raise Offer(found, default_source)
    listing = f"it has {', '.join(found) or 'no languages'}"

    def choose(side: int, tag: str | None, among: Sequence[str], is_asked: bool) -> list[str]:
        try:
            rivalry = partial(are_rivals, side)
            tags = choose_variants(tag, among, rivalry, is_asked=is_asked) if tag else []
        except AmbiguousVariantError as error:
            raise fault(path, None, f"it has {error}. Choose one with -s or -t.") from None
        if not tags and wanted[side] != UNKNOWN:
            raise OtherLanguageError(f"{shown(path)}: there is no {tag} text; {listing}.")
        return tags

    source = default_source if wanted.source == UNKNOWN else wanted.source
    targets = []
    if wanted.target != UNKNOWN:
        # "-t en" turns an English source into the target. "-t en-GB" asks for an adaptation.
        turns = wanted.source == UNKNOWN and (
            is_bare(wanted.target) or is_equivalent(wanted.target, source or UNKNOWN)
        )
        others = [tag for tag in found if tag != source]
        is_adapted = any(same_language(tag, wanted.target) for tag in others)
        among = found if turns and (source == wanted.target or not is_adapted) else others
        targets = choose(TARGET, wanted.target, among, True)
    rest = [tag for tag in found if tag not in targets]
    sources = [] if source in targets else choose(SOURCE, source, rest, True)
    if targets and not sources:
        foreign = [tag for tag in rest if not same_language(tag, targets[0])] or rest
        sources = choose(SOURCE, _only_language(foreign), foreign, False)
    if sources and not targets:
        rest = [tag for tag in found if tag not in sources]
        foreign = [tag for tag in rest if not same_language(tag, sources[0])] or rest
        targets = choose(TARGET, _only_language(foreign), foreign, False)
    if not sources or not targets:
        raise fault(path, None, f"{listing}. Choose two languages with -s and -t.")
    return sources, targets


def warn_of_mixed_variants(name: str, tags: Sequence[str]) -> None:
    if not all(is_equivalent(tag, tags[0]) for tag in tags):
        advice = "For one alone, name its region with -t"
        logger.warning(f"{name}: {' and '.join(tags)} were read together. {advice}.")


def is_reversed(named: Languages, wanted: Languages) -> bool:
    """Whether the user asks for the languages of a file's name the other way round."""
    given = [k for k in (0, 1) if wanted[k] != UNKNOWN]
    if same_language(*named):
        return bool(given) and all(is_equivalent(wanted[k], named[1 - k]) for k in given)
    return any(same_language(wanted[k], named[1 - k]) for k in given) and not any(
        same_language(wanted[k], named[k]) for k in given
    )
