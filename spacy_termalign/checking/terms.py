"""Finding a termbase's terms in source text: in any inflection, and the longest first."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from functools import lru_cache
from typing import NamedTuple

from ..lang import english
from ..lang.casing import has_inner_capital
from ..lang.clitics import hosts
from ..lang.codes import is_english
from ..lang.grammar import grammar_of
from ..lang.morphology.analyser import WordList, analyser_of
from ..lang.phrases import HYPHENS
from .rules import Rule, without_remark
from .words import Offsets, Words, has_case_of, is_function_word, is_unspaced

# An address, a path, a placeholder or a name from a program, which nobody translates.
_CODE = re.compile(r"://|\w[\\@]\w|\w\.[a-z]{2}|(?<!\w)/\w|^--?\w|(?<![\w:])[:$@][a-z]")
# How far a match is from the listed form. Of two equally long matches, the lower cost wins.
_SEPARATED, _AS_LISTED, _INFLECTED, _RESPELT, _CONJUGATED = range(5)
_LONGEST_OBJECT = 4  # words between a verb and its particle
_AFTER_PARTICLE = "and", "or", "to", "again", "first", "before", "after", "when", "if", "now"
_REMEMBERED = 100_000  # word forms whose readings are cached


class Occurrence(NamedTuple):
    """One use of a rule's term in a source text, by its character offsets.

    is_conjugated: Whether only a verb can have this form, as "downloaded".
    """

    rule: int  # its number
    span: Offsets
    is_conjugated: bool = False


class _Spelling(NamedTuple):
    """A way to write a rule's term."""

    rule: int
    words: Words
    cost: int


class TermMatcher:
    """Finds the rules' source terms in a text, in any inflection.

    stems: For each listed word with a wildcard, what all of its forms start with.
    """

    def __init__(
        self, rules: Sequence[Rule], lang: str, stop_words: Set[str], stems: Mapping[str, str]
    ) -> None:
        self._arguments = rules, lang, stop_words, stems
        self._rules, self._lang, self._stop_words = rules, lang, stop_words
        self._grammar = grammar_of(lang)
        self._analyser, self._is_english = analyser_of(lang), is_english(lang)
        self._spellings: defaultdict[tuple[str, ...], list[_Spelling]] = defaultdict(list)
        for number, rule in enumerate(rules):
            for spelling in self._spellings_of(number, rule):
                self._spellings[tuple(spelling.words.forms)].append(spelling)
        self._prefixes = {key[:n] for key in self._spellings for n in range(1, len(key) + 1)}
        self._listed = {form for key in self._spellings for form in key}
        self._starts = {form[:n] for form in self._listed for n in range(2, len(form) + 1)}
        self._by_lemma: defaultdict[str, list[str]] = defaultdict(list)
        for form in sorted(self._listed):
            # An English term such as "building" or "rated" is not found by its verb.
            lemmas = {form, self._analyser.lemma(form, "NOUN")} if self._is_english else None
            for lemma in lemmas or self._analyser.lemmas(form):
                self._by_lemma[lemma].append(form)
        self._lemmas = WordList(self._by_lemma, lang)
        self._by_stem = {stem: word for word, stem in stems.items()}
        self._expressions = [text.split("_") for text in self._grammar.fixed_expressions]
        self._readings = lru_cache(_REMEMBERED)(self._find_readings)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return TermMatcher, self._arguments

    def _is_small(self, form: str) -> bool:
        return is_function_word(form, self._stop_words) or form in self._grammar.particles

    def _spellings_of(self, number: int, rule: Rule) -> Iterator[_Spelling]:
        """As it is listed, and with two words closed up: "health care", "healthcare"."""
        text = without_remark(rule.text)
        if "VERB" in rule.word_classes and self._is_english:
            text = text.removeprefix("to ")
        words = Words.of(text, self._lang)
        yield _Spelling(number, words, _AS_LISTED)
        for n in range(1, len(words.forms)):
            if self._may_close_up(words, n):
                closed = text[: words.spans[n - 1][1]] + text[words.spans[n][0] :]
                yield _Spelling(number, Words.of(closed, self._lang), _RESPELT)

    def _may_close_up(self, words: Words, n: int) -> bool:
        """Whether a word may make one with the word before. "Set up" is no "setup"."""
        both = words.forms[n - 1 : n + 1]
        is_open = words.gap_before(n) == " " and not any(map(self._is_small, both))
        return (is_open or words.is_hyphenated(n)) and not any(map(is_unspaced, both))

    def _find_readings(self, form: str) -> dict[str, int]:
        """Return the listed words that a form may belong to, each with the cost of that match."""
        found: dict[str, int] = {}
        for host in hosts(form, self._lang):
            for lemma in self._lemmas.find(host):
                is_conjugated = self._is_english and lemma not in (
                    host,
                    self._analyser.lemma(host, "NOUN"),
                )
                for listed in self._by_lemma[lemma]:
                    cost = _CONJUGATED if is_conjugated else _INFLECTED
                    found[listed] = min(found.get(listed, cost), cost)
        for end in range(1, len(form) + 1) if self._by_stem else ():
            if word := self._by_stem.get(form[:end]):
                found.setdefault(word, _INFLECTED)
        return found | ({form: _AS_LISTED} if form in self._listed else {})

    def _has_its_case(self, spelling: _Spelling, written: str) -> bool:
        """The acronym "IT" is not the word "it", nor German "Schrauben" the verb "schrauben"."""
        listed = spelling.words
        # No ordinary word is spelt like "GitHub", so "github" is that name too.
        is_unique = has_inner_capital(listed.text.partition(" ")[0]) and not listed.text.isupper()
        if self._rules[spelling.rule].keeps_case and not is_unique:
            is_whole = not self._is_english or len(written) >= len(listed.text)
            return is_whole and has_case_of(written, listed.text)
        marks_nouns = self._analyser.lexicon.capitalises_nouns
        is_noun = marks_nouns and len(listed.forms) == 1 and listed.text.istitle()
        return not (is_noun and written[0].islower())

    def _paths(self, words: Words, first: int) -> Iterator[tuple[int, tuple[str, ...], int]]:
        """The listed words that may start here, with their last word in the text and their cost."""
        both = "".join(words.forms[first : first + 2])
        is_near = (
            first + 1 < len(words.forms) and both[: len(words.forms[first]) + 1] in self._starts
        )
        if is_near and self._may_close_up(words, first + 1):
            closed = self._readings(both)
            yield from ((first + 1, (word,), max(x, _RESPELT)) for word, x in closed.items())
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
            yield from ((last, path, cost) for path, cost in paths.items())

    def _starting_at(self, words: Words, first: int) -> Iterator[tuple[int, int, int]]:
        """Each term's last word, how far it is from its listed form, and its rule's number."""
        for last, path, cost in self._paths(words, first):
            for spelling in self._spellings.get(path, ()):
                rule, written = (
                    self._rules[spelling.rule],
                    words.text[slice(*words.cover(first, last))],
                )
                may_be_verb = "VERB" in rule.word_classes or bool(rule.forbidden)
                if (
                    (cost != _CONJUGATED or may_be_verb)
                    and _is_unbroken(spelling.words, words, first)
                    and self._has_its_case(spelling, written)
                ):
                    yield last, max(cost, spelling.cost), spelling.rule

    def _separated_at(self, words: Words, first: int) -> Iterator[tuple[int, int, int]]:
        """As `_starting_at`, for an English verb apart from its particle: "Plug the charger in"."""
        verbs = self._readings(words.forms[first]) if self._is_english else {}
        for n in (
            range(first + 2, min(first + 2 + _LONGEST_OBJECT, len(words.forms))) if verbs else ()
        ):
            if words.gap_before(n).strip():
                return
            following = words.forms[n + 1 : n + 2]
            is_last = (
                not following or words.gap_before(n + 1).strip() or following[0] in _AFTER_PARTICLE
            )
            if is_last and words.forms[n] in (*self._grammar.particles, "in", "on"):
                spellings = (
                    x for verb in verbs for x in self._spellings.get((verb, words.forms[n]), ())
                )
                yield from (
                    (first, _SEPARATED, x.rule)
                    for x in spellings
                    if "VERB" in self._rules[x.rule].word_classes
                )

    def _is_in_larger_unit(self, words: Words, first: int, last: int) -> bool:
        """Return whether the words are part of another, as in "add-on" or "in order to"."""
        forms = words.forms
        for joint, other in ((first, first - 1), (last + 1, last + 1)):
            if words.is_hyphenated(joint):
                whole = "-".join(forms[joint - 1 : joint + 1])
                is_word = self._is_english and whole in english.listed_words("NOUN")
                if is_word or self._is_small(forms[other]):
                    return True
        return any(
            forms[start : start + len(expression)] == expression
            for expression in self._expressions
            if forms[first] in expression and last - first + 1 < len(expression)
            for start in range(max(last + 1 - len(expression), 0), first + 1)
        )

    def find(self, text: str) -> list[Occurrence]:
        """Return the terms in a text, in order. Two may overlap, but none lies inside another."""
        words, found, reach = Words.of(text, self._lang), [], -1
        for first in range(len(words.forms)):
            if matches := [*self._starting_at(words, first), *self._separated_at(words, first)]:
                last, cost, number = min(
                    matches, key=lambda x: (-x[0], x[1], not self._rules[x[2]].keeps_case, x[2])
                )
                span = words.cover(first, last)
                if last > reach and not (
                    _is_code(text, span) or self._is_in_larger_unit(words, first, last)
                ):
                    found.append(Occurrence(number, span, cost in (_CONJUGATED, _SEPARATED)))
                    reach = last
        return found


def _is_unbroken(listed: Words, words: Words, first: int) -> bool:
    """No mark may stand between a term's words, unless the termbase has one there too."""
    return all(
        words.gap_before(first + n) in ("", " ", *HYPHENS) or listed.gap_before(n).strip()
        for n in range(1, len(listed.forms))
    )


def _is_code(text: str, span: Offsets) -> bool:
    start = max(text.rfind(mark, 0, span[0]) for mark in " >") + 1
    end = min(f"{text}{mark}".find(mark, span[1]) for mark in " <")
    return bool(_CODE.search(text[start:end])) and not _CODE.search(text[span[0] : span[1]])
