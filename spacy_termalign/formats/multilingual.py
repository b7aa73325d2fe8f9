"""From units that hold their text by language to pairs."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

from ..lang.codes import UNKNOWN, normal_tag, same_language
from ..reporting import TermalignError
from .file_languages import choose_sides
from .files import fault
from .pairs import UNTRANSLATED, Contents, Languages, NoTranslationError, Segment

_normal_tag = cache(normal_tag)


class Unit(NamedTuple):
    line: int
    texts: dict[str, list[str]]  # several where a termbase has synonyms
    skip: str | None = None  # why it is no translation


def language_tag(path: Path, line: int | None, name: str | None) -> str:
    try:
        return _normal_tag(name or "")
    except TermalignError as error:
        raise fault(path, line, str(error)) from None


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


def paired(
    path: Path, units: Iterable[Unit], wanted: Languages, default_source: Callable[[], str | None]
) -> Contents:
    """`default_source` is asked once all units are read."""
    kept, counts, firsts = [], Counter[str](), set[str]()
    for unit in units:
        counts.update(unit.texts.keys())
        firsts.update(list(unit.texts)[: len(unit.texts) > 1])
        # Of a memory in many languages, only the two that were asked for stay in memory.
        if len(unit.texts) > 2 and UNKNOWN not in wanted:
            unit = unit._replace(
                texts={
                    t: x for t, x in unit.texts.items() if any(same_language(t, w) for w in wanted)
                }
            )
        kept.append(unit)
    found = [tag for tag, _ in counts.most_common()]
    if len(found) < 2 or all(unit.skip == UNTRANSLATED for unit in kept):
        alone = [
            Segment(u.line, text, "") for u in kept for texts in u.texts.values() for text in texts
        ]
        raise NoTranslationError(
            path, "its units have one language" if kept else "it has no units with text", alone
        )
    default = default_source() or (firsts.pop() if len(firsts) == 1 else None)
    sources, targets = choose_sides(path, found, wanted, default)
    for tags, asked in zip((sources, targets), wanted, strict=True):
        variants = ({str(unit.texts[tag]) for tag in tags if tag in unit.texts} for unit in kept)
        if len(tags) > 1 and asked not in tags and any(len(texts) > 1 for texts in variants):
            raise fault(path, None, f"it has {' and '.join(tags)}. Choose one with -s or -t.")

    def pick(unit: Unit, tags: list[str], asked: str) -> list[str]:
        return next(
            (unit.texts[tag] for tag in (asked, *tags) if tag in tags and unit.texts.get(tag)), [""]
        )

    segments = (
        Segment(unit.line, source, target, skip=unit.skip)
        for unit in kept
        for source, target in product(
            pick(unit, sources, wanted.source), pick(unit, targets, wanted.target)
        )
    )
    return Contents(segments, Languages(sources[0], targets[0]))


def bilingual(
    path: Path, segments: Iterable[Segment], declared: Languages, wanted: Languages
) -> Contents:
    """The segments of a file in one direction, turned round if that is what was asked for."""
    source, target = declared = fill_unknown(declared, wanted)
    if UNKNOWN in declared or same_language(source, target):
        return Contents(segments, declared)
    if choose_sides(path, declared, wanted, source)[0] == [source]:
        return Contents(segments, declared)
    return Contents(
        (s._replace(source=s.target, target=s.source) for s in segments), Languages(target, source)
    )
