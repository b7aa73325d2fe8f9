"""Finding terms: by patterns, and by a lexicon of what the patterns found elsewhere in the corpus.

The cost is linear in the number of tokens.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import chain, combinations, count, islice

import numpy as np

from ..corpus.side import Side
from ..corpus.vocabulary import string_ids
from ..lang.casing import normal_form
from ..lang.grammar import grammar_of
from ..lang.phrases import HYPHENS
from ..numeric.arrays import Bools, Longs
from ..numeric.counts import Counts, mix
from .notation import in_code
from .patterns import Patterns
from .phrases import Key, Spans, inner_hyphens, key_ids, phrase_ids, run_ids, word_keys

# Longer matches are lists or run-on labels. Only the terms inside them are kept.
MAX_TERM_TOKENS = 8


# In the index of a lexicon, this is added for a whole term and 1 for the start of a longer one.
_WHOLE = 1 << 32


def joined_key(key: Key) -> str:
    """A term's key as one string, which takes a fraction of the memory."""
    return "\t".join(key)


@dataclass
class TermLexicon:
    """Terms to look for, and the bases by which their inflected forms are known.

    terms: The `joined_key` of each.
    words: The normal forms of the field's own words, of any part of speech.
    """

    terms: list[str] = field(default_factory=list)
    bases: dict[str, str] = field(default_factory=dict)
    words: frozenset[str] = frozenset()

    @cached_property
    def _prefixes(self) -> tuple[Longs, Counts]:
        """The id of each term, and an index of the ids of all their beginnings."""
        words, (firsts, lasts) = key_ids([tuple(term.split("\t")) for term in self.terms])
        ends = np.arange(1, len(words) + 1)
        ids = run_ids(words, Spans(firsts.repeat(lasts - firsts), ends))
        kinds = np.where(ends == lasts.repeat(lasts - firsts), _WHOLE, 1)
        return ids[lasts - 1], Counts.of(ids, kinds)

    @property
    def ids(self) -> Longs:
        """The id of each term, as `phrase_ids` gives it for an occurrence."""
        return self._prefixes[0]

    def has(self, ids: Longs) -> Bools:
        """Whether each of these phrases is a term."""
        return self._prefixes[1].get(ids) >= _WHOLE

    def find(self, side: Side, *, least_words: int = 1) -> Spans:
        """Every occurrence, whatever its tags and whether or not it is hyphenated."""
        tokens = np.flatnonzero(~inner_hyphens(side))
        words = string_ids(word_keys(side, self.bases))[side.tokens.rows[tokens]]
        segments = np.append(side.tokens.pairs[tokens], -1)
        firsts, ids = np.arange(len(tokens)), np.zeros(len(tokens), np.int64)
        found = [Spans(firsts[:0], firsts[:0])]
        for place in count():
            ids = mix(ids, words[firsts + place])
            kinds = self._prefixes[1].get(ids)
            if place + 1 >= least_words:
                whole = firsts[kinds >= _WHOLE]
                found.append(Spans(tokens[whole], tokens[whole + place] + 1))
            goes_on = (kinds % _WHOLE > 0) & (segments[firsts + place + 1] == segments[firsts])
            if not goes_on.any():
                break
            firsts, ids = firsts[goes_on], ids[goes_on]
        return Spans.union(*found)

    def for_merged_tokens(self, side: Side) -> "TermLexicon":
        """Return a lexicon that also spells each term with one of the side's merged tokens."""
        if not any(" " in word.text for word in side.words):
            return self
        merged = {key.replace(" ", "\t"): key for key in word_keys(side, self.bases) if " " in key}
        variants = []
        for words in (term.split("\t") for term in self.terms):
            for start, end in combinations(range(len(words) + 1), 2):
                if token := merged.get(joined_key(tuple(words[start:end]))):
                    variants.append(joined_key((*words[:start], token, *words[end:])))
        return TermLexicon([*self.terms, *variants], self.bases) if variants else self

    def find_words(self, side: Side) -> Spans:
        """Return the tokens that are the field's own words. A stop word needs capitals: "WHO"."""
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
    keys = (listed_key(listed_forms(*term, lang), bases, lang) for term in terms.items())
    return TermLexicon(list(map(joined_key, keys)), bases)


def listed_forms(term: str, tokens: Sequence[str], lang: str) -> list[str]:
    """The normal forms of a term's tokens, which are saved in a lower case that knows no language.

    In Turkish that is wrong: "I" has become "i", and "İ" an "i" with a second dot.
    """
    if normal_form(term, lang) == normal_form(term):
        return list(tokens)
    letters = iter("".join(normal_form(term, lang).split()))
    return ["".join(islice(letters, len(token.replace("i\u0307", "i")))) for token in tokens]


def listed_key(forms: Iterable[str], bases: dict[str, str], lang: str) -> Key:
    """Return the key of a user's term from its normal forms, as `key_of` does for a span."""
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
    """The matches of a pattern file in one side of a partition."""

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
        """Return the longest matches of each pattern, and the shorter matches inside them.

        learnt: Use the patterns that only propose terms to training, in place of the plain ones.
        """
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
        long = whole.where(whole.ends - whole.starts > 1)
        bounds = zip(long.starts.tolist(), long.ends.tolist(), strict=True)
        inside = [parts(letters[start:end]) for start, end in bounds]
        starts, ends = Spans.collect(chain.from_iterable(inside))
        shifts = long.starts.repeat(list(map(len, inside)))
        return self._as_tokens(whole), self._as_tokens(Spans(starts + shifts, ends + shifts))


def find_terms(side: Side, patterns: Patterns, lexicon: TermLexicon) -> Spans:
    """Return the longest matches, the known terms inside them, and known phrases under any tags.

    A single word counts where it matches, and anywhere if it is one of the field's own.
    """
    whole, inner = Matches(side, patterns).of()
    is_known = lexicon.has(phrase_ids(side, inner, word_keys(side, lexicon.bases)))
    anywhere = Spans.union(lexicon.find(side, least_words=2), lexicon.find_words(side))
    return Spans.union(whole, inner.where(is_known), _of_whole_words(side, anywhere))
