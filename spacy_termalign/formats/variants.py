"""Choosing one variant of each language among several inputs, once all of them are read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from ..execution.spool import SpooledList
from ..lang.codes import UNKNOWN, base_language
from ..lang.variants import AmbiguousVariantError, choose_variants, is_equivalent
from ..reporting import TermalignError
from .file_languages import SOURCE, TARGET, Sides, warn_of_mixed_variants
from .pairs import Languages, OtherLanguageError, Pair


class Part(NamedTuple):
    """What one input gave. is_picked: Whether it was picked from a folder by its language."""

    name: str
    sides: Sides
    n_pairs: int
    skipped: Counter[str]
    is_picked: bool


def _with_parts(parts: Sequence[Part], pairs: Sequence[Pair]) -> Iterator[tuple[Part, Pair]]:
    rest = iter(pairs)
    return ((part, pair) for part in parts for pair in islice(rest, part.n_pairs))


def _are_rivals(
    parts: Sequence[Part], pairs: Sequence[Pair], side: int, tags: Sequence[str]
) -> bool:
    first_seen: dict[str, tuple[str, str]] = {}
    for part, (source, target) in _with_parts(parts, pairs) if side == TARGET else ():
        if (own := part.sides.stated.target) in tags:
            tag, text = first_seen.setdefault(source, (own, target))
            if text != target and not is_equivalent(tag, own):
                return True
    return False


def _variants(parts: Sequence[Part], pairs: Sequence[Pair], side: int, asked: str) -> list[str]:
    found = [tag for tag in dict.fromkeys(x.sides.stated[side] for x in parts) if tag != UNKNOWN]
    if len(found) < 2:
        return found
    wanted, rivalry = (
        asked if asked != UNKNOWN else base_language(found[0]),
        partial(_are_rivals, parts, pairs, side),
    )
    try:
        return choose_variants(wanted, found, rivalry, is_asked=asked != UNKNOWN)
    except AmbiguousVariantError as error:
        raise TermalignError(f"The input has {error}. Choose one with -s or -t.") from None


def in_one_variant(
    parts: list[Part], pairs: SpooledList[Pair], asked: Languages, *, has_other_languages: bool
) -> tuple[list[Part], SpooledList[Pair], list[TermalignError]]:
    """The parts that fit, their pairs, and why each of the others is left out."""
    sources, targets = (_variants(parts, pairs, side, asked[side]) for side in (SOURCE, TARGET))
    warn_of_mixed_variants("The input", targets)
    kept, reasons = list[Part](), list[TermalignError]()
    for part in parts:
        source, target = part.sides.stated
        if target == UNKNOWN and part.is_picked and has_other_languages:
            reasons.append(
                OtherLanguageError(
                    f"{part.name}: it names no language, and its folder has several."
                )
            )
        elif source not in (UNKNOWN, *sources) or target not in (UNKNOWN, *targets):
            reasons.append(
                OtherLanguageError(f"{part.name}: it has another variant, {source} to {target}.")
            )
        else:
            kept.append(part)
    if reasons:
        wanted = set(map(id, kept))
        pairs = SpooledList(pair for part, pair in _with_parts(parts, pairs) if id(part) in wanted)
    return kept, pairs, reasons
