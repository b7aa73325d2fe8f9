"""Which of a file's segments become pairs, and in what form."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..execution.spool import SpooledList
from ..glossary.findings import Origin
from ..reporting import counted, listing, logger
from .files import fault
from .inline.tidying import plain_pairs
from .limits import LONGEST_SEGMENT, NestingError
from .pairs import (
    LocatedPair,
    MarkedPair,
    NoTranslationError,
    OversizedPair,
    Pair,
    RecordPair,
    Segment,
)

_EMPTY, _COPIED = "an empty side", "the source as the target"
_TOO_LONG = f"over {LONGEST_SEGMENT:,} characters"


def _pairs_of(segment: Segment, verbatim: bool) -> list[Pair]:
    sides = segment.source, segment.target
    texts = [sides] if verbatim else list(plain_pairs(*sides))
    pair: RecordPair
    if segment.terms is not None:
        pair = MarkedPair(segment.source, texts[0][1])  # offsets count the characters as they stand
        pair.terms = segment.terms
    elif verbatim and segment.fields:
        pair = RecordPair(*sides)
    else:
        return [Pair(*pair) for pair in texts]
    if verbatim and segment.fields:
        pair.fields = segment.fields
    return [pair]


def _oversized(segment: Segment, verbatim: bool) -> Pair:
    if not verbatim:
        return Pair("", "")
    pair = OversizedPair(segment.source, segment.target)
    pair.fields = segment.fields or {}
    return pair


def _usable(
    name: str,
    segments: Iterable[Segment],
    reasons: Counter[str],
    lines: dict[str, list[int]],
    verbatim: bool,
    located: bool,
) -> Iterator[Pair]:
    """The others are counted in `reasons`, and the lines of faulty ones are noted."""
    for segment in segments:
        if segment.skip and not (located and segment.awaits_review):
            reasons[segment.skip] += 1
            continue
        is_long = max(len(segment.source), len(segment.target)) > LONGEST_SEGMENT
        if not (verbatim or segment.source.strip() or segment.target.strip()):
            continue  # an empty row is no pair
        try:
            pairs = [_oversized(segment, verbatim)] if is_long else _pairs_of(segment, verbatim)
        except NestingError as error:
            raise fault(Path(name), segment.line, str(error)) from None
        for pair in pairs:
            if located and pair.source.strip():
                place = segment.file or name, segment.line or None, segment.id, segment.locator
                yield LocatedPair.of(pair, Origin(segment.source, segment.target, *place))
                continue
            reason = _COPIED if pair.source == pair.target else None
            if is_long or not (pair.source.strip() and pair.target.strip()):
                reason = _TOO_LONG if is_long else _EMPTY
                lines[reason].append(segment.line)
            if reason and not verbatim:
                reasons[reason] += 1
            else:
                yield pair


def select(
    name: str, segments: Iterable[Segment], skipped: Counter[str], *, verbatim: bool, located: bool
) -> SpooledList[Pair]:
    """Count what is left out in `skipped`. Verbatim, every pair keeps its place."""
    reasons = Counter[str]()
    lines: dict[str, list[int]] = {_EMPTY: [], _TOO_LONG: []}
    pairs = SpooledList(_usable(name, segments, reasons, lines, verbatim, located))
    skipped.update(reasons)
    if not pairs:
        counts = ", ".join(f"{n:,} with {reason}" for reason, n in reasons.items())
        raise NoTranslationError(
            name, f"all of its units were skipped: {counts}" if counts else "there is no pair in it"
        )
    for reason, numbers in lines.items():
        if numbers:
            place, fate = (
                f"line{'s' * (len(numbers) > 1)} {listing(numbers)}",
                "copied, and not aligned" if verbatim else "skipped",
            )
            logger.warning(
                f"{name}, {place}: {counted(len(numbers), 'pair')} with {reason}, {fate}."
            )
    return pairs
