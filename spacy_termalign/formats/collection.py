"""The pairs of several inputs, among which one variant of each language is chosen in the end."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from ..execution.spool import SpooledList
from ..lang.codes import UNKNOWN, base_language
from ..lang.variants import AmbiguousVariantError, choose_variants, is_bare, is_equivalent
from ..reporting import TermalignError, counted, logger
from .file_languages import SOURCE, TARGET, warn_of_mixed_variants
from .pairs import Languages, OtherLanguageError, Pair, Pairs

_FILES_NAMED = 3


class Part(NamedTuple):
    """What one input gave.

    stated: Its languages, as far as it names them itself.
    is_picked: Whether it was picked from a folder by its language.
    """

    name: str
    languages: Languages
    stated: Languages
    skipped: Counter[str]
    is_picked: bool


class Collection:
    def __init__(self, asked: Languages) -> None:
        self.parts: list[Part] = []
        self._asked = asked
        self._pairs = SpooledList[Pair]()
        self._sizes: list[int] = []
        self._passed_over: list[TermalignError] = []
        self._skipped = Counter[str]()  # in those

    @property
    def languages(self) -> Languages:
        """Those of the first input that names any."""
        return _first_languages(self.parts)

    def add(self, part: Part, pairs: SpooledList[Pair]) -> None:
        self._sizes.append(len(pairs))
        if self.parts:
            self._pairs.extend(pairs)
        else:
            self._pairs = pairs
        self.parts.append(part)

    def pass_over(self, reason: TermalignError, skipped: Counter[str]) -> None:
        self._passed_over.append(reason)
        if not isinstance(reason, OtherLanguageError):
            self._skipped += skipped

    def _with_parts(self) -> Iterator[tuple[Part, Pair]]:
        pairs = iter(self._pairs)
        for part, size in zip(self.parts, self._sizes, strict=True):
            yield from ((part, pair) for pair in islice(pairs, size))

    def _are_rivals(self, side: int, tags: Sequence[str]) -> bool:
        first_seen: dict[str, tuple[str, str]] = {}
        for part, (source, target) in self._with_parts() if side == TARGET else ():
            if part.stated.target in tags:
                tag, text = first_seen.setdefault(source, (part.stated.target, target))
                if text != target and not is_equivalent(tag, part.stated.target):
                    return True
        return False

    def _variants(self, side: int) -> list[str]:
        found = list(dict.fromkeys(x.stated[side] for x in self.parts if x.stated[side] != UNKNOWN))
        if len(found) < 2:
            return found
        is_asked = self._asked[side] != UNKNOWN
        wanted = self._asked[side] if is_asked else base_language(found[0])
        try:
            tags = choose_variants(
                wanted, found, partial(self._are_rivals, side), is_asked=is_asked
            )
        except AmbiguousVariantError as error:
            raise TermalignError(f"The input has {error}. Choose one with -s or -t.") from None
        if side == TARGET:
            warn_of_mixed_variants("The input", tags)
        return tags

    def _wanted_parts(self) -> list[Part]:
        sources, targets = self._variants(SOURCE), self._variants(TARGET)
        has_others = any(isinstance(error, OtherLanguageError) for error in self._passed_over)
        kept = []
        for part in self.parts:
            source, target = part.stated
            if target == UNKNOWN and part.is_picked and has_others:
                reason = "it names no language, and its folder has several"
            elif source not in (UNKNOWN, *sources) or target not in (UNKNOWN, *targets):
                reason = f"it has another variant, {source} to {target}"
            else:
                kept.append(part)
                continue
            self._passed_over.insert(0, OtherLanguageError(f"{part.name}: {reason}."))
        return kept

    def chosen(self) -> Pairs:
        """Warns of all that is left out."""
        parts = self._wanted_parts()
        if not parts:
            reasons = self._passed_over
            first = next((x for x in reasons if not isinstance(x, OtherLanguageError)), reasons[0])
            if others := len(reasons) - 1:
                first.args = (
                    f"{first} Nor was anything read from {counted(others, 'other file')}.",
                )
            raise first
        for reason in self._passed_over[:_FILES_NAMED]:
            logger.warning(f"Left out {reason}")
        if (others := len(self._passed_over) - _FILES_NAMED) > 0:
            logger.warning(f"Left out {counted(others, 'more file')} without this translation.")
        pairs = self._pairs
        if len(parts) < len(self.parts):
            kept = set(map(id, parts))
            pairs = SpooledList(pair for part, pair in self._with_parts() if id(part) in kept)
        for asked, stated in zip(self._asked, parts[0].stated, strict=True):
            if stated != UNKNOWN and not is_bare(asked) and not is_equivalent(asked, stated):
                logger.warning(f"There is no {asked} text, so {stated} was read.")
        skipped = sum((part.skipped for part in parts), self._skipped)
        return Pairs(*_first_languages(parts), pairs, skipped)


def _first_languages(parts: Sequence[Part]) -> Languages:
    known = (part.languages for part in parts if UNKNOWN not in part.languages)
    return next(known, parts[-1].languages if parts else Languages())
