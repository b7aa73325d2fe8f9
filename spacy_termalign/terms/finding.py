"""Finding terms: by patterns, and by a lexicon of what the patterns found elsewhere in the corpus.

The cost is linear in the number of tokens.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from itertools import islice

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..corpus.side import Side
from ..lang.casing import normal_form
from ..lang.compounds import HYPHENS
from ..lang.grammar import grammar_of
from ..numeric.arrays import Bools
from ..reporting import progress
from .patterns import Patterns
from .phrases import (
    NOUN_TAGS,
    Key,
    Spans,
    hyphen_marks,
    key_of,
    learn_bases,
    number_phrases,
    word_keys,
)

# Longer matches are lists or run-on labels. Only the terms inside them are kept.
MAX_TERM_TOKENS = 8
# A phrase that seldom matches a pattern did so by the tagger's mistake: "function returns".
_LEAST_MATCHING_SHARE = 0.2
_USUALLY = 0.6  # the share of its uses from which a word is taken to be a noun


def _joined(key: Key) -> str:
    return "\t".join(("", *key))


@dataclass
class TermLexicon:
    """Terms to look for, and the bases by which their inflected forms are known."""

    terms: list[Key] = field(default_factory=list)
    bases: dict[str, str] = field(default_factory=dict)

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
        is_dash = (keys == "")[side.tokens.rows] & ~_is_hyphen(side)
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


def _is_hyphen(side: Side) -> Bools:
    is_mark = hyphen_marks(side)
    return np.asarray(is_mark & side.joined & np.roll(side.joined, 1))


def _of_whole_words(side: Side, spans: Spans) -> Spans:
    """Drop spans that end at a hyphen, such as "hand side" in "right-hand side"."""
    is_hyphen = np.append(_is_hyphen(side), False)
    return spans.where(~is_hyphen[spans.starts - 1] & ~is_hyphen[spans.ends])


def _match(side: Side, patterns: Patterns) -> tuple[Spans, Spans]:
    """Return the longest matches of each pattern, and the shorter ones inside them."""
    letters, tokens = patterns.spell_lines(side)
    expressions = patterns.compile()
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
    whole, inner = (Spans(tokens[spans.starts], tokens[spans.ends]) for spans in (whole, inner))
    lengths = whole.ends - whole.starts
    whole = whole.where((lengths > 0) & (lengths <= MAX_TERM_TOKENS))
    return _of_whole_words(side, whole), _of_whole_words(side, inner)


def _keys(side: Side, spans: Spans, bases: dict[str, str]) -> list[Key]:
    keys = word_keys(side, bases)
    numbers, examples = number_phrases(side, spans)
    distinct = [key_of(words, keys) for words in examples.words(side)]
    return [distinct[number] for number in numbers.tolist()]


def _with_usual_nouns(side: Side, nouns: Set[str]) -> Side:
    """With the tag of a noun for the words that mostly are nouns in this text.

    A tagger takes "Drive" in the heading "Drive Shaft" for a verb, and "pedal" for an adjective.
    """
    words = [
        word._replace(tag="NOUN")
        if form in nouns
        and (word.tag in ("ADJ", "ADV") or (word.tag == "VERB" and word.text.istitle()))
        else word
        for word, form in zip(side.words, side.forms, strict=True)
    ]
    return replace(side, words=words)


def _count_matches(
    k: int, patterns: Patterns, bases: dict[str, str], nouns: Set[str], corpus: Corpus
) -> tuple[Counter[Key], Counter[Key]]:
    """How often each phrase of side k matches, and how often as a whole."""
    side = _with_usual_nouns(corpus.sides[k], nouns)
    whole, inner = _match(side, patterns)
    return Counter(_keys(side, Spans.union(whole, inner), bases)), Counter(
        _keys(side, whole, bases)
    )


def _count_anywhere(k: int, lexicon: TermLexicon, corpus: Corpus) -> Counter[Key]:
    side = corpus.sides[k]
    return Counter(_keys(side, lexicon.find(side, least_words=2), lexicon.bases))


def learn_lexicon(corpus: PartitionedCorpus, k: int, patterns: Patterns) -> TermLexicon:
    """Keep the phrases of side k that match a pattern as a whole, or recur inside other matches."""
    vocabulary = corpus.vocabularies[k]
    bases, shares = learn_bases(vocabulary), vocabulary.tag_shares(*NOUN_TAGS)
    nouns = {form for form, share in shares.items() if share >= _USUALLY}
    with progress("Learning the terms", 2):
        counts, as_whole = corpus.partitions.add_up(
            partial(_count_matches, k, patterns, bases, nouns)
        )
        draft = [key for key, n in counts.items() if key and (n > 1 or as_whole[key])]
        n_anywhere = corpus.partitions.add_up(
            partial(_count_anywhere, k, TermLexicon(draft, bases))
        )
    terms = (key for key in draft if counts[key] >= _LEAST_MATCHING_SHARE * n_anywhere[key])
    return TermLexicon(sorted(terms), bases)


def find_terms(side: Side, patterns: Patterns, lexicon: TermLexicon) -> Spans:
    """The longest matches, the known terms inside them, and known phrases under any tags.

    A single word counts only where it matches, since "click" the verb is not "click" the noun.
    """
    whole, inner = _match(side, patterns)
    is_known = np.array([key in lexicon for key in _keys(side, inner, lexicon.bases)], bool)
    anywhere = _of_whole_words(side, lexicon.find(side, least_words=2))
    return Spans.union(whole, inner.where(is_known), anywhere)
