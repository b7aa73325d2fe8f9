"""Finding terms: by patterns, and by a lexicon of what the patterns found elsewhere in the corpus.

The cost is linear in the number of tokens.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import islice

import numpy as np

from ..corpus.side import Side
from ..lang.casing import normal_form
from ..lang.compounds import HYPHENS
from ..lang.grammar import grammar_of
from .notation import in_code
from .patterns import Patterns
from .phrases import Key, Spans, inner_hyphens, key_of, number_phrases, word_keys

# Longer matches are lists or run-on labels. Only the terms inside them are kept.
MAX_TERM_TOKENS = 8


def _joined(key: Key) -> str:
    return "\t".join(("", *key))


@dataclass
class TermLexicon:
    """Terms to look for, and the bases by which their inflected forms are known.

    words: The normal forms of the field's own words, of any part of speech.
    """

    terms: list[Key] = field(default_factory=list)
    bases: dict[str, str] = field(default_factory=dict)
    words: frozenset[str] = frozenset()

    @cached_property
    def _prefixes(self) -> dict[str, bool]:
        """The first words of each term, and whether they are one. A trie takes more memory."""
        prefixes = {_joined(key[:n]): False for key in self.terms for n in range(1, len(key))}
        prefixes.update((_joined(key), True) for key in self.terms)
        return prefixes

    def __contains__(self, key: Key) -> bool:
        return self._prefixes.get(_joined(key), False)

    def find(self, side: Side, *, least_words: int = 1) -> Spans:
        """Every occurrence, whatever its tags and whether or not it is hyphenated."""
        prefixes = self._prefixes
        keys = np.array([key and _joined((key,)) for key in word_keys(side, self.bases)], object)
        is_first = np.array([key in prefixes for key in keys], bool)[side.tokens.rows]
        is_dash = (keys == "")[side.tokens.rows] & ~inner_hyphens(side)
        words = np.where(is_dash, "\t", keys[side.tokens.rows]).tolist()
        starts = np.flatnonzero(is_first)
        limits = side.tokens.offsets[np.searchsorted(side.tokens.offsets, starts, side="right")]

        def walk() -> Iterator[tuple[int, int]]:
            for start, limit in zip(starts.tolist(), limits.tolist(), strict=True):
                prefix, depth = "", 0
                for position in range(start, limit):
                    if word := words[position]:
                        prefix, depth = prefix + word, depth + 1
                        if (is_term := prefixes.get(prefix)) is None:
                            break
                        if is_term and depth >= least_words:
                            yield start, position + 1

        return Spans.collect(walk())

    def find_words(self, side: Side) -> Spans:
        """A stop word is one of them only in capitals: "WHO"."""
        is_known = [
            form in self.words and (word.text.isupper() or not word.is_stop)
            for word, form in zip(side.words, side.forms, strict=True)
        ]
        tokens = np.flatnonzero(np.array(is_known, bool)[side.tokens.rows] & ~in_code(side))
        return Spans(tokens, tokens + 1)


def listed_lexicon(
    terms: Mapping[str, Sequence[str]], bases: dict[str, str], lang: str
) -> TermLexicon:
    """A lexicon of terms that are given with their tokens."""
    return TermLexicon(
        [listed_key(listed_forms(*term, lang), bases, lang) for term in terms.items()], bases
    )


def listed_forms(term: str, tokens: Sequence[str], lang: str) -> list[str]:
    """The normal forms of a term's tokens, which are saved in a lower case that knows no language.

    In Turkish that is wrong: "I" has become "i", and "İ" an "i" with a second dot.
    """
    if normal_form(term, lang) == normal_form(term):
        return list(tokens)
    letters = iter("".join(normal_form(term, lang).split()))
    return ["".join(islice(letters, len(token.replace("i\u0307", "i")))) for token in tokens]


def listed_key(forms: Iterable[str], bases: dict[str, str], lang: str) -> Key:
    return tuple(_listed_base(form, bases, lang) for form in forms if form not in HYPHENS)


def _listed_base(form: str, bases: dict[str, str], lang: str) -> str:
    """A list may have a plural of which the text has only the singular."""
    singulars = grammar_of(lang).singulars(form)
    return next((bases[known] for known in (form, *singulars) if known in bases), form)


def _of_whole_words(side: Side, spans: Spans) -> Spans:
    """Drop spans that end at a hyphen, such as "hand side" in "right-hand side"."""
    is_hyphen = np.append(inner_hyphens(side), False)
    return spans.where(~is_hyphen[spans.starts - 1] & ~is_hyphen[spans.ends])


class Matches:
    """Those of a pattern file in one partition."""

    def __init__(self, side: Side, patterns: Patterns) -> None:
        self._side, self._patterns = side, patterns
        self._letters, self._tokens = patterns.spell_lines(side)

    def _as_tokens(self, places: Spans) -> Spans:
        spans = Spans(self._tokens[places.starts], self._tokens[places.ends])
        lengths = spans.ends - spans.starts
        return _of_whole_words(
            self._side, spans.where((lengths > 0) & (lengths <= MAX_TERM_TOKENS))
        )

    def of(self, *, learnt: bool = False) -> tuple[Spans, Spans]:
        """The longest matches of each pattern, and the shorter ones inside them."""
        letters, expressions = self._letters, self._patterns.compile(learnt=learnt)
        any_pattern = re.compile("|".join(f"(?:{e.pattern})" for e in expressions))

        @cache
        def parts(match: str) -> list[tuple[int, int]]:
            return [
                (start, end)
                for start in range(len(match))
                for end in range(start + 1, min(start + MAX_TERM_TOKENS, len(match)) + 1)
                if end - start < len(match) and any_pattern.fullmatch(match, start, end)
            ]

        whole = Spans.collect(
            match.span() for expression in expressions for match in expression.finditer(letters)
        )
        inner = Spans.collect(
            (first + start, first + end)
            for first, last in zip(whole.starts.tolist(), whole.ends.tolist(), strict=True)
            if last - first > 1
            for start, end in parts(letters[first:last])
        )
        return self._as_tokens(whole), self._as_tokens(inner)


def keys_of(side: Side, spans: Spans, bases: dict[str, str]) -> list[Key]:
    keys = word_keys(side, bases)
    numbers, examples = number_phrases(side, spans)
    distinct = [key_of(words, keys) for words in examples.words(side)]
    return [distinct[number] for number in numbers.tolist()]


def find_terms(side: Side, patterns: Patterns, lexicon: TermLexicon) -> Spans:
    """The longest matches, the known terms inside them, and known phrases under any tags.

    A single word counts where it matches, and anywhere if it is one of the field's own.
    """
    whole, inner = Matches(side, patterns).of()
    is_known = np.array([key in lexicon for key in keys_of(side, inner, lexicon.bases)], bool)
    anywhere = Spans.union(lexicon.find(side, least_words=2), lexicon.find_words(side))
    return Spans.union(whole, inner.where(is_known), _of_whole_words(side, anywhere))
