"""From units that hold their text by language to pairs."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from functools import cache, lru_cache, partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

from ..execution.spool import SpooledList
from ..lang.codes import UNKNOWN, declared_tag, same_language
from .file_languages import TARGET, choose_sides, warn_of_mixed_variants
from .files import shown
from .pairs import (
    EVERY,
    FORBIDDEN,
    UNTRANSLATED,
    Contents,
    Languages,
    NoTranslationError,
    Offer,
    OtherLanguageError,
    Segment,
)

_declared_tag = lru_cache(1000)(declared_tag)
_LONGEST_SHOWN = 40
_FOREIGN = "another language or variant"


class Unit(NamedTuple):
    line: int
    texts: dict[str, list[str]]  # several where a termbase has synonyms
    skip: str | None = None  # why it is no translation
    id: str | None = None
    awaits_review: bool = False
    locator: str | None = None
    forbidden: Set[tuple[str, str]] = frozenset()  # terms, each after its language


def language_tag(name: str | None) -> str:
    """One that can't be read stays as it is, so that it stops no other language of its file."""
    return _declared_tag(name) or name[:_LONGEST_SHOWN] if name else UNKNOWN


def fill_unknown(declared: Languages, wanted: Languages) -> Languages:
    """What a bilingual file leaves open is the language asked for that it does not name."""
    source, target = declared
    if source == target == UNKNOWN:
        return wanted
    spare = [
        tag for tag in wanted if tag != UNKNOWN and not any(same_language(tag, x) for x in declared)
    ]
    if source == UNKNOWN and spare:
        source = spare[0]
    return Languages(source, spare[-1] if target == UNKNOWN and spare else target)


def are_rivals(units: Sequence[Unit], side: int, tags: Sequence[str]) -> bool:
    """Two targets may be rivals in separate units, as long as these have the same source."""
    first_seen: dict[object, tuple[str, list[str]]] = {}
    for number, unit in enumerate(units):
        others = [str(text) for tag, text in unit.texts.items() if tag not in tags]
        for key, tag in product([number, *others] if side == TARGET else [number], tags):
            if (text := unit.texts.get(tag)) and any(text):
                earlier_tag, earlier_text = first_seen.setdefault(key, (tag, text))
                if earlier_tag != tag and earlier_text != text:
                    return True
    return False


def _unit_segments(unit: Unit, sides: Sequence[Sequence[str]]) -> Iterator[Segment]:
    source, target = (
        next((unit.texts[tag] for tag in tags if unit.texts.get(tag)), None) for tags in sides
    )
    is_foreign = len(unit.texts) == 2 and None in (source, target)
    for texts in product(source or [""], target or [""]):
        is_forbidden = unit.forbidden and any((tag, texts[1]) in unit.forbidden for tag in sides[1])
        skip = unit.skip or (_FOREIGN if is_foreign else FORBIDDEN if is_forbidden else None)
        yield Segment(
            unit.line,
            *texts,
            skip=skip,
            id=unit.id,
            awaits_review=unit.awaits_review and not is_foreign,
            locator=unit.locator,
        )


def paired(
    path: Path, units: Iterable[Unit], wanted: Languages, default_source: Callable[[], str | None]
) -> Contents:
    """`default_source` is asked once all units are read."""
    counts, firsts = Counter[str](), set[str]()
    is_wanted = cache(lambda tag: any(same_language(tag, asked) for asked in wanted))

    def counted(unit: Unit) -> Unit:
        counts.update(unit.texts.keys())
        firsts.update(list(unit.texts)[: len(unit.texts) > 1])
        # Of a memory in many languages, only the two that were asked for stay in memory.
        if len(unit.texts) > 2 and {UNKNOWN, EVERY}.isdisjoint(wanted):
            return unit._replace(texts={t: x for t, x in unit.texts.items() if is_wanted(t)})
        return unit

    kept: Sequence[Unit] = (SpooledList if wanted.target == EVERY else list)(map(counted, units))
    found = [tag for tag, _ in counts.most_common()]
    if len(found) < 2 or all(x.skip == UNTRANSLATED and not x.awaits_review for x in kept):
        alone = [
            Segment(unit.line, text, "", skip=unit.skip)
            for unit in kept
            for texts in unit.texts.values()
            for text in texts
        ]
        raise NoTranslationError(
            path, "its units have one language" if kept else "it has no units with text", alone
        )
    default = default_source() or (firsts.pop() if len(firsts) == 1 else None)
    try:
        sources, targets = choose_sides(path, found, wanted, default, partial(are_rivals, kept))
    except Offer as offer:
        offer.reread = lambda two: paired(path, kept, two, lambda: default)
        raise
    warn_of_mixed_variants(shown(path), targets)
    segments = (segment for unit in kept for segment in _unit_segments(unit, (sources, targets)))
    return Contents(segments, Languages(sources[0], targets[0]))


def bilingual(
    path: Path, segments: Iterable[Segment], stated: Languages, wanted: Languages
) -> Contents:
    """The segments of a file in one direction, turned round if that is what was asked for."""
    source, target = declared = fill_unknown(stated, wanted)
    is_as_asked = all(tag == UNKNOWN or same_language(tag, source) for tag in wanted)
    if source == target != UNKNOWN and not is_as_asked:
        raise OtherLanguageError(f"{shown(path)}: it has only {source} text.")
    is_known = UNKNOWN not in declared and source != target
    if is_known and choose_sides(path, declared, wanted, source)[0] != [source]:
        segments = map(Segment.turned, segments)
        declared = Languages(target, source)
    return Contents(segments, declared, is_target_assumed=stated.target == UNKNOWN)
