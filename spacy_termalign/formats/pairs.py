"""Segment pairs, as readers give them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple, overload

from ..glossary.findings import Origin
from ..lang.codes import UNKNOWN
from ..reporting import TermalignError
from .files import shown

Offsets = tuple[int, int]


class Pair(NamedTuple):
    """A source text and its translation."""

    source: str
    target: str


class RecordPair(Pair):
    """A pair with all fields of its JSON record, which `align` copies to its output."""

    fields: Mapping[str, Any] = MappingProxyType({})


class OversizedPair(RecordPair):
    """A pair that is too long to align. It is copied to the output without links."""


class MarkedPair(RecordPair):
    """A pair that came with the character offsets of its source terms, and perhaps its target's."""

    terms: list[Offsets]
    target_terms: list[Offsets] | None = None


class LocatedPair(Pair):
    """A pair that knows where it was read."""

    origin: Origin

    @classmethod
    def of(cls, pair: Pair, origin: Origin) -> "LocatedPair":
        """Return a copy of a pair that carries this origin."""
        located = cls(*pair)
        located.origin = origin
        return located


class Languages(NamedTuple):
    """The language tags of a source and a target. "und" stands for an unknown one."""

    source: str = UNKNOWN
    target: str = UNKNOWN

    def filled_from(self, other: Iterable[str]) -> "Languages":
        """These, and the other's where one is unknown."""
        return Languages(*(a if a != UNKNOWN else b for a, b in zip(self, other, strict=True)))


class Segment(NamedTuple):
    """A pair as it stands in a file.

    id: Its unit's id or key.
    file: Where its line is, if the input is several files.
    awaits_review: Whether a translator has handed it in, so that a check reads it though it is
        skipped otherwise.
    locator: What else a person needs to find it, such as "sheet Menu" or "segment 12".
    fields: Those of its JSON record, if it has more than the two texts.
    column: In a table, that of its target, from 0.
    """

    line: int
    source: str
    target: str
    terms: list[Offsets] | None = None
    skip: str | None = None  # why the file itself says that it is no translation
    id: str | None = None
    file: str | None = None
    awaits_review: bool = False
    fields: Mapping[str, Any] | None = None
    locator: str | None = None
    column: int | None = None


FUZZY, UNTRANSLATED = "a fuzzy translation", "no translation"
LOCKED, OBSOLETE = "a mark not to translate", "an obsolete message"
FORBIDDEN = "a forbidden term"


def further_plural(line: int, source: str, target: str) -> Segment:
    """Return a segment for a plural form beyond the plain singular and plural.

    Such a form has a grammatical case that its source does not show, so only a check reads it.
    """
    return Segment(line, source, target, skip="a further plural form", awaits_review=True)


class NothingTranslatedError(TermalignError):
    """The input is sound, but has no translation."""


class NoTranslationError(NothingTranslatedError):
    """A file is sound, but has nothing to learn from. `segments` has its text in one language."""

    def __init__(self, name: Path | str, reason: str, segments: Sequence[Segment] = ()) -> None:
        super().__init__(f"{shown(Path(name))}: it holds no translation: {reason}.")
        self.segments = segments


class OtherLanguageError(TermalignError):
    """A file lacks a language that was asked for."""


@dataclass
class Pairs(Sequence[Pair]):
    """A list of (source, target) strings, with their languages: "und" where nobody named one.

    skipped: How many units were left out, for each reason.

    The pairs of a large input wait in a temporary file, and take no memory.
    """

    source_lang: str
    target_lang: str
    _pairs: Sequence[Pair] = field(repr=False)
    skipped: Counter[str] = field(default_factory=Counter)

    def __len__(self) -> int:
        return len(self._pairs)

    def __iter__(self) -> Iterator[Pair]:
        return iter(self._pairs)

    @overload
    def __getitem__(self, index: int) -> Pair: ...
    @overload
    def __getitem__(self, index: slice) -> list[Pair]: ...
    def __getitem__(self, index: int | slice) -> Pair | list[Pair]:
        return list(self._pairs[index]) if isinstance(index, slice) else self._pairs[index]
