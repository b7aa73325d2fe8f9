"""Choosing the source and the target among a file's languages."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ..lang.codes import UNKNOWN, base_language, is_registered, same_language
from ..lang.variants import AmbiguousVariantError, choose_variants, fits, is_bare, is_equivalent
from ..reporting import TermalignError, logger
from .pairs import Languages, OtherLanguageError

SOURCE, TARGET = 0, 1
# These stand for the language of a side where a file leaves it open.
OPEN = Languages("source", "target")
# Whether, on this side, some of these tags give the same text in different ways.
Rivalry = Callable[[int, Sequence[str]], bool]


class Stated(NamedTuple):
    """What an input says of its languages. source: The one that it takes for its own, if any."""

    tags: Sequence[str]
    source: str | None = None

    @classmethod
    def of_two(cls, source: str, target: str) -> "Stated":
        """Describe a bilingual input. An unknown language becomes its placeholder in `OPEN`."""
        tags = [
            own if tag == UNKNOWN else tag for tag, own in zip((source, target), OPEN, strict=True)
        ]
        return cls(tags, tags[0])


class Sides(NamedTuple):
    """The choice among an input's languages.

    sources, targets: Its own tags for either side, the closest to what was asked for first.
    languages: What the pairs are then known to be in.
    stated: The same, as far as the input itself says so.
    is_turned: Whether the first of its tags is no longer the source.
    """

    sources: Sequence[str]
    targets: Sequence[str]
    languages: Languages
    stated: Languages
    is_turned: bool


def _only_language(tags: Sequence[str]) -> str | None:
    """Return the one language of these tags, or None. Unregistered tags yield to real ones."""
    languages = set(map(base_language, list(filter(is_registered, tags)) or tags))
    return languages.pop() if len(languages) == 1 else None


def choose_tags(
    name: str,
    found: Sequence[str],
    wanted: Languages,
    default_source: str | None,
    are_rivals: Rivalry = lambda side, tags: True,
) -> tuple[list[str], list[str]]:
    """Return the tags of the source and those of the target, the closest first."""
    listing = f"it has {', '.join(found) or 'no languages'}"

    def choose(side: int, tag: str | None, among: Sequence[str], is_asked: bool) -> list[str]:
        try:
            rivalry = partial(are_rivals, side)
            tags = choose_variants(tag, among, rivalry, is_asked=is_asked) if tag else []
        except AmbiguousVariantError as error:
            raise TermalignError(f"{name}: it has {error}. Choose one with -s or -t.") from None
        if not tags and wanted[side] != UNKNOWN:
            raise OtherLanguageError(f"{name}: there is no {tag} text; {listing}.")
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
        raise TermalignError(f"{name}: {listing}. Choose two languages with -s and -t.")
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


def _filled(stated: Stated, wanted: Languages) -> dict[str, str]:
    """For each tag, its language. One that is left open is the wanted one that the input lacks."""
    spare = [
        x for x in wanted if x != UNKNOWN and not any(same_language(x, tag) for tag in stated.tags)
    ]
    if not spare and len(stated.tags) > 2:  # some units have the language that the others state
        spare = [tag for tag in wanted if tag != UNKNOWN]
    guesses = dict(zip(OPEN, (spare[0], spare[-1]) if spare else Languages(), strict=True))
    return {tag: guesses.get(tag, tag) for tag in stated.tags}


def _by_name(name: str, named: Languages | None, wanted: Languages, *, overrules: bool) -> Sides:
    """Choose the sides of an input that states no languages, by its file name.

    What the user says may override that name, but files must agree with each other.
    """
    if named is None:
        return Sides(OPEN[:1], OPEN[1:], wanted, Languages(), False)
    step = -1 if is_reversed(named, wanted) else 1
    sources, targets = (OPEN[:1], OPEN[1:])[::step]
    stated = Languages(*named[::step])
    if all(
        UNKNOWN in (ours, theirs)
        or fits(ours, theirs)
        or (is_bare(theirs) and same_language(ours, theirs))
        for ours, theirs in zip(wanted, stated, strict=True)
    ):
        return Sides(sources, targets, wanted.filled_from(stated), stated, step < 0)
    problem = f"{name}: the name says {'-'.join(named)}, not {'-'.join(wanted)}"
    if not overrules:
        raise OtherLanguageError(f"{problem}. Read one language pair at a time.")
    logger.warning(f"{problem}; reading it as {'-'.join(wanted[::step])}.")
    return Sides(sources, targets, wanted, Languages(), step < 0)


def choose_sides(
    name: str,
    stated: Stated,
    wanted: Languages,
    are_rivals: Rivalry = lambda side, tags: True,
    named: Languages | None = None,
    *,
    overrules_name: bool = False,
) -> Sides:
    """The one place where an input's languages are matched with the wanted ones.

    named: Those of its name, for an input that states none.
    """
    if set(stated.tags) <= set(OPEN):
        return _by_name(name, named, wanted, overrules=overrules_name)
    languages = _filled(stated, wanted)
    found = [tag for tag in dict.fromkeys(languages.values()) if tag != UNKNOWN]
    sources: Sequence[str]
    targets: Sequence[str]
    if len(found) > 1:
        chosen = choose_tags(
            name,
            found,
            wanted,
            stated.source and languages.get(stated.source, stated.source),
            are_rivals,
        )
        warn_of_mixed_variants(name, chosen[TARGET])
        sources, targets = (
            [x for tag in side for x in languages if languages[x] == tag] for side in chosen
        )
    else:
        own = Languages(*(languages[tag] for tag in stated.tags[:2]))
        if UNKNOWN not in own and not all(
            x == UNKNOWN or same_language(x, own.source) for x in wanted
        ):
            raise OtherLanguageError(f"{name}: it has only {own.source} text.")
        step = -1 if UNKNOWN in own and is_reversed(own, wanted) else 1
        sources, targets = (stated.tags[:1], stated.tags[1:2])[::step]
    firsts = sources[0], targets[0]
    return Sides(
        sources,
        targets,
        Languages(*map(languages.__getitem__, firsts)).filled_from(wanted),
        Languages(*(UNKNOWN if tag in OPEN else tag for tag in firsts)),
        stated.tags[0] not in sources,
    )
