"""Formats whose units hold their text by language, as those of TMX do."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cached_property, lru_cache
from itertools import product
from typing import NamedTuple

from ..execution.spool import SpooledList
from ..lang.codes import UNKNOWN, declared_tag
from .base import PairFormat
from .file_languages import TARGET, Sides, Stated
from .pairs import FORBIDDEN, UNTRANSLATED, Languages, NoTranslationError, Segment

_declared_tag = lru_cache(1000)(declared_tag)
_LONGEST_SHOWN = 40
_FOREIGN = "another language or variant"


class Unit(NamedTuple):
    """A translation unit or a termbase's concept, with its texts by language tag."""

    line: int
    texts: dict[str, list[str]]  # several where a termbase has synonyms
    skip: str | None = None  # why it is no translation
    id: str | None = None
    awaits_review: bool = False
    locator: str | None = None
    forbidden: Set[tuple[str, str]] = frozenset()  # terms, each after its language


def language_tag(name: str | None) -> str:
    """Normalise a language that a file declares.

    One that can't be parsed stays as it is, so that the file's other languages can still be read.
    """
    return _declared_tag(name) or name[:_LONGEST_SHOWN] if name else UNKNOWN


def are_rivals(units: Sequence[Unit], side: int, tags: Sequence[str]) -> bool:
    """Return whether these variants of a language give the same text in different ways.

    Two targets may do so in separate units, as long as these have the same source.
    """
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


class UnitFormat(PairFormat):
    """A format of multilingual units. They are kept, since only all of them show its languages."""

    default_source: str | None = None  # that a header names; `units` may set it

    @abstractmethod
    def units(self) -> Iterable[Unit]:
        """Return the file's units in order. This is called once."""

    @cached_property
    def _parsed(self) -> tuple[Sequence[Unit], Stated]:
        counts, firsts = Counter[str](), set[str]()

        def counted(unit: Unit) -> Unit:
            counts.update(unit.texts.keys())
            firsts.update(list(unit.texts)[: len(unit.texts) > 1])
            return unit

        units = SpooledList(map(counted, self.units()))
        if len(counts) < 2 or all(x.skip == UNTRANSLATED and not x.awaits_review for x in units):
            texts = ((unit, text) for unit in units for own in unit.texts.values() for text in own)
            alone = [Segment(unit.line, text, "", skip=unit.skip) for unit, text in texts]
            reason = "its units have one language" if units else "it has no units with text"
            raise NoTranslationError(self.file.path, reason, alone)
        source = self.default_source or (firsts.pop() if len(firsts) == 1 else None)
        return units, Stated([tag for tag, _ in counts.most_common()], source)

    def languages(self, wanted: Languages) -> Stated:
        return self._parsed[1]

    def are_rivals(self, side: int, tags: Sequence[str]) -> bool:
        return are_rivals(self._parsed[0], side, tags)

    def segments(self, sides: Sides) -> Iterator[Segment]:
        for unit in self._parsed[0]:
            yield from _unit_segments(unit, (sides.sources, sides.targets))
