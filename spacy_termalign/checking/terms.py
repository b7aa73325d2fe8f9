"""Finding a termbase's terms in source text: in any inflection, and the longest first."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from ..glossary.termbase import ListedTerm
from ..lang import english
from ..lang.casing import without_accents
from ..lang.codes import is_english
from ..lang.compounds import HYPHENS
from ..lang.endings import SHORTEST_STEM
from ..lang.inflections import Inflections
from .words import Offsets, Words

# "bolt (fastener)" is found as "bolt".
_REMARK = re.compile(r"\s+\([^()]*\)$")
# An address, a path or a name from a program, which nobody translates.
_CODE = re.compile(r"://|\w[\\@]\w|\w\.[a-z]{2}|(?<!\w)/\w|^--?\w")
_AS_LISTED, _INFLECTED, _CONJUGATED = range(3)
_LONGEST_ACRONYM = 4
_REMEMBERED = 100_000


class Occurrence(NamedTuple):
    term: int  # its number in the termbase
    span: Offsets


def without_remark(text: str) -> str:
    return _REMARK.sub("", text)


class TermMatcher:
    """is_verb: For each term, whether it is listed as a verb, and so may be conjugated."""

    def __init__(self, terms: Sequence[ListedTerm], is_verb: Sequence[bool], lang: str) -> None:
        self._terms, self._is_verb, self._lang = terms, is_verb, lang
        self._words = [Words.of(without_remark(term.text), lang) for term in terms]
        self._numbers: defaultdict[tuple[str, ...], list[int]] = defaultdict(list)
        for number, words in enumerate(self._words):
            self._numbers[tuple(words.forms)].append(number)
        self._prefixes = {key[:n] for key in self._numbers for n in range(1, len(key) + 1)}
        self._listed = {form for key in self._numbers for form in key}
        self._inflections = None if is_english(lang) else Inflections(lang)
        self._by_key: defaultdict[str, list[str]] = defaultdict(list)
        for form in sorted(self._listed):
            for key in self._keys(form) if self._inflections else english.plurals(form):
                self._by_key[key].append(form)
        self._readings = lru_cache(_REMEMBERED)(self._find_readings)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return TermMatcher, (self._terms, self._is_verb, self._lang)

    def _keys(self, form: str) -> set[str]:
        assert self._inflections
        return {without_accents(form)[:SHORTEST_STEM], *self._inflections.lemmas(form)}

    def _find_readings(self, form: str) -> dict[str, int]:
        """The listed words that this may be, each with how far it is from that."""
        if self._inflections:
            near = {listed for key in self._keys(form) for listed in self._by_key.get(key, ())}
            found = {x: _INFLECTED for x in sorted(near) if self._inflections.is_form(form, x)}
        else:
            found = dict.fromkeys(sorted(english.verb_bases(form) & self._listed), _CONJUGATED)
            found |= dict.fromkeys(self._by_key.get(form, ()), _INFLECTED)
            for plural in sorted(english.plurals(form) & self._listed):
                if english.has_singular(plural, form, is_attested=True):
                    found[plural] = _INFLECTED
        return found | ({form: _AS_LISTED} if form in self._listed else {})

    def _has_its_case(self, number: int, written: str) -> bool:
        """The acronym "IT" is not the word "it", nor German "Schrauben" the verb "schrauben"."""
        listed = self._words[number]
        if listed.text.isupper() and len(listed.text) <= _LONGEST_ACRONYM:
            return not any(map(str.islower, written[: len(listed.text)]))
        marks_nouns = self._inflections is not None and self._inflections.capitalises_nouns
        is_noun = marks_nouns and len(listed.forms) == 1 and listed.text[0].isupper()
        return not (is_noun and written[0].islower())

    def _starting_at(self, words: Words, first: int) -> Iterator[tuple[int, int, int]]:
        """Each term's last word, how far it is from its listed form, and its number."""
        paths: dict[tuple[str, ...], int] = {(): _AS_LISTED}
        for last in range(first, len(words.forms)):
            readings = self._readings(words.forms[last])
            paths = {
                (*path, listed): max(cost, step)
                for path, cost in paths.items()
                for listed, step in readings.items()
                if (*path, listed) in self._prefixes
            }
            if not paths:
                return
            for path, cost in paths.items():
                for number in self._numbers.get(path, ()):
                    fits = last == first or self._is_unbroken(number, words, first)
                    fits = fits and self._has_its_case(number, words.text[words.spans[first][0] :])
                    if fits and (cost != _CONJUGATED or self._is_verb[number]):
                        yield last, cost, number

    def _is_unbroken(self, number: int, words: Words, first: int) -> bool:
        """No mark may stand between its words, unless the termbase has one there too."""
        listed = self._words[number]
        return all(
            words.gap_before(first + n) in ("", " ", *HYPHENS) or listed.gap_before(n).strip()
            for n in range(1, len(listed.forms))
        )

    def find(self, text: str) -> list[Occurrence]:
        """In order. Two terms may overlap, but none lies inside another."""
        words, found, reach = Words.of(text, self._lang), [], -1
        for first, form in enumerate(words.forms):
            if self._readings(form) and (matches := list(self._starting_at(words, first))):
                last, _, number = min(matches, key=lambda x: (-x[0], *x[1:]))
                span = words.cover(first, last)
                if last > reach and not _is_code(text, span):
                    found.append(Occurrence(number, span))
                    reach = last
        return found


def _is_code(text: str, span: Offsets) -> bool:
    start, end = text.rfind(" ", 0, span[0]) + 1, f"{text} ".find(" ", span[1])
    return bool(_CODE.search(text[start:end])) and not _CODE.search(text[span[0] : span[1]])
