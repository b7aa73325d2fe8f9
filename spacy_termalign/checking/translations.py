"""Finding a listed translation in a segment, in any inflection and inside compounds."""

from collections.abc import Iterator, Set
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import Indel

from ..lang.casing import normal_form
from ..lang.compounds import HYPHENS
from ..lang.inflections import Inflections
from .terms import without_remark
from .words import Offsets, Words, is_unspaced, overlap

# So many other words may stand among those of a translation: "priekšējās un aizmugurējās ass".
_MOST_BETWEEN = 3
_SHORTEST_HEAD = 3


class Match(NamedTuple):
    """parts: Where each word of the translation stands, which may be inside a compound."""

    parts: tuple[Offsets, ...]
    translation: str

    @property
    def size(self) -> int:
        return sum(end - start for start, end in set(self.parts))

    @property
    def span(self) -> Offsets:
        return min(self.parts)[0], max(self.parts)[1]

    def touches(self, span: Offsets | None) -> bool:
        return span is not None and any(overlap(part, span) for part in self.parts)

    def meets(self, other: "Match") -> bool:
        return any(map(self.touches, other.parts))

    def covers(self, other: "Match") -> bool:
        return all(map(self.touches, other.parts))


class _Spelling(NamedTuple):
    """A word of the segment, or several that amount to one."""

    form: str
    first: int
    last: int


def _spellings(words: Words) -> Iterator[_Spelling]:
    forms = words.forms
    for n, form in enumerate(forms):
        yield _Spelling(form, n, n)
        if words.gap_before(n + 1) == " ":
            continue
        last = n
        while words.is_hyphenated(last + 1) and last < n + _MOST_BETWEEN:  # "Öl-Filter"
            last += 1
            yield _Spelling("".join(forms[n : last + 1]), n, last)
        if last == n and words.gap_before(n + 1).startswith(HYPHENS):  # "Öl- und Luftfilter"
            for whole in forms[n + 2 : n + 2 + _MOST_BETWEEN]:
                for cut in range(2, len(whole) - _SHORTEST_HEAD + 1):
                    yield _Spelling(form + whole[cut:], n, n)


class Segment:
    """readings: Those of each spelling."""

    def __init__(self, text: str, inflections: Inflections) -> None:
        self._lang = inflections.lang
        self.words = Words.of(text, inflections.lang)
        self.spellings = list(_spellings(self.words))
        self.readings = [inflections.readings(spelling.form) for spelling in self.spellings]

    def likeness(self, match: Match) -> float:
        """That of the listed spelling to the whole words where it was found."""
        whole = list(filter(match.touches, self.words.spans))
        written = self.words.text[whole[0][0] : whole[-1][1]]
        return Indel.normalized_similarity(
            *(normal_form(text, self._lang) for text in (written, match.translation))
        )


class TranslationMatcher:
    """stop_words: Those of a translation may change or go: "mise à jour du", "pied de la page"."""

    def __init__(self, inflections: Inflections, stop_words: Set[str]) -> None:
        self.inflections, self._stop_words = inflections, stop_words
        self._listed = lru_cache(None)(self._split)
        self._stems = lru_cache(None)(inflections.stems)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return TranslationMatcher, (self.inflections, self._stop_words)

    def _split(self, translation: str) -> list[list[str]]:
        """The ways to write it, as the words that each needs."""
        words = Words.of(without_remark(translation), self.inflections.lang)
        needed = [x for x in words.forms if is_unspaced(x) or not self._is_small(x)] or words.forms
        return [needed, ["".join(words.forms)]] if len(words.forms) > 1 else [needed]

    def _is_small(self, form: str) -> bool:
        return len(form) <= 3 and form in self._stop_words

    def _places(self, segment: Segment, listed: str) -> Iterator[tuple[int, Offsets]]:
        """The number of each word that has this one, and the place of that in the text."""
        stems = self._stems(listed)
        near = {n for stem in stems for n, known in enumerate(segment.readings) if stem in known}
        for form, first, last in map(segment.spellings.__getitem__, sorted(near)):
            if place := self.inflections.place_in(form, listed):
                start, end = segment.words.cover(first, last)
                is_as_written = end - start == len(form)
                yield first, (start + place[0], start + place[1]) if is_as_written else (start, end)

    def _phrases(self, segment: Segment, listed: list[str]) -> Iterator[tuple[Offsets, ...]]:
        forms = segment.words.forms
        if all(map(is_unspaced, listed)):
            starts = (n for n in range(len(forms)) if forms[n : n + len(listed)] == listed)
            yield from (tuple(segment.words.spans[n : n + len(listed)]) for n in starts)
            return
        places = []
        for form in listed:
            places.append(list(self._places(segment, form)))
            if not places[-1]:
                return
        if len(places) == 1:
            yield from sorted((place,) for place in dict(reversed(places[0])).values())
            return
        rarest = min(range(len(places)), key=lambda k: len(places[k]))
        for anchor, _ in places[rarest]:
            nearest = [
                min(found, key=lambda x: abs(x[0] - (anchor - rarest + k)))
                for k, found in enumerate(places)
            ]
            numbers, parts = zip(*nearest, strict=True)
            between = forms[min(numbers) : max(numbers) + 1]
            if sum(not self._is_small(form) for form in between) <= len(listed) + _MOST_BETWEEN:
                yield parts

    def segment(self, text: str) -> Segment:
        return Segment(text, self.inflections)

    def find(self, segment: Segment, translation: str) -> list[Match]:
        ways = filter(None, self._listed(translation))
        found = dict.fromkeys(parts for listed in ways for parts in self._phrases(segment, listed))
        return [Match(parts, translation) for parts in found]
