"""The distinct terms of one side, with their variants merged, named and ranked."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..corpus.side import Side
from ..lang import english
from ..lang.casing import normal_form
from ..lang.codes import is_english
from ..lang.dictionary_forms import Number
from ..lang.lemmas import Lemmas
from ..lang.lexicon import load_lexicon
from ..lang.phrases import Phrase
from ..numeric.arrays import Bools, Longs
from ..numeric.count_table import CountTable
from ..terms.finding import listed_forms, listed_key
from ..terms.phrases import Key, Spans, key_of, learn_bases, number_phrases, word_keys
from .positions import head_tokens, openings
from .ranking import count_usage, rank_terms
from .term_case import TermCase

_MOST_FORMS = 10


@dataclass(frozen=True)
class Term:
    """text: Its dictionary form. forms: Those that the text has, the commonest first.

    is_nested: Whether it only ever stands inside one and the same longer term.
    plural_text: Its plural, if the text has only that.
    """

    text: str
    count: int
    termhood: float
    forms: tuple[str, ...]
    number: Number
    is_nested: bool
    plural_text: str = ""

    @property
    def is_name(self) -> bool:
        return any(word.istitle() and len(word) > 1 for word in self.text.split())


class Variant(NamedTuple):
    """One way in which a term is written. `head` is the normal form of its head.

    is_inflected: Whether that is a plural.
    """

    text: str
    key: Key
    head: str
    is_inflected: bool


def _spelling(key: Key) -> str:
    """Open, hyphenated and closed compounds are one term: "file name", "filename"."""
    return "".join(key)


def _learn_bases(side: Side) -> dict[str, str]:
    """With the lexicon's, where a pipeline has given back a noun as it was."""
    bases = learn_bases(side)
    if side.is_tagged and not is_english(side.lang):
        lemmas = Lemmas(side.lang, load_lexicon(side.lang), {})
        for word, form in zip(side.words, side.forms, strict=True):
            if word.tag == "NOUN" and bases.get(form) == form and (lemma := lemmas.known(form)):
                is_plural = "Number=Plur" in word.morph and not lemmas.is_lemma_too(form)
                bases[form] = lemma if is_plural or bases.get(lemma) == lemma else form
    return bases


def _variant(text: str, phrase: list[int], head: int, side: Side, keys: list[str]) -> Variant:
    is_inflected = keys[head] not in (side.forms[head], "")
    if not is_english(side.lang):  # where an ending may be that of a case
        is_inflected &= "Number=Sing" not in side.words[head].morph
    return Variant(text, key_of(phrase, keys) or ("-",), side.forms[head], is_inflected)


class Occurrences:
    """Those of the terms in one stretch of the text, in the order of `Side.terms`."""

    def __init__(self, side: Side) -> None:
        assert side.terms is not None
        self.side, self.spans = side, Spans.from_ragged(side.terms, side)
        keys = word_keys(side, _learn_bases(side))
        self.numbers, examples = number_phrases(side, self.spans)
        heads = side.tokens.rows[head_tokens(side, examples)].tolist()
        phrases = zip(examples.texts(side), examples.words(side), heads, strict=True)
        self.variants = [_variant(*phrase, side, keys) for phrase in phrases]

    @property
    def is_inflected(self) -> Bools:
        return np.array([variant.is_inflected for variant in self.variants], bool)[self.numbers]

    @property
    def has_number(self) -> Bools:
        """Not so "data" or "equipment", whose translation may have either."""
        if not is_english(self.side.lang):
            return np.ones(len(self.numbers), bool)
        has_both = [not english.is_uncountable(v.head) or v.is_inflected for v in self.variants]
        return np.array(has_both, bool)[self.numbers]


def count_terms(occurrences: Occurrences) -> tuple[CountTable[Variant], CountTable[str]]:
    """How each variant is used, and how often each word's spelling stands inside a sentence."""
    side, is_inside = occurrences.side, ~openings(occurrences.side)
    is_lower = np.array([word.text.islower() for word in side.words], bool)[side.tokens.rows]
    spans = occurrences.spans
    usage = count_usage(side, spans)
    usage |= {
        "count": np.ones(len(spans.starts), bool),
        "inside": spans.follow(side, is_lower | side.tagged("DET")),
    }
    spellings = (word.text for word in side.words)
    return (
        CountTable.of(occurrences.variants, occurrences.numbers, usage),
        CountTable.of(spellings, side.tokens.rows, {"inside": is_inside}),
    )


class Terms:
    """In the order of their numbers. Of the side, only the words and their counts are read."""

    def __init__(self, side: Side, variants: CountTable[Variant], words: CountTable[str]) -> None:
        self._lang, self._bases, self._words = side.lang, _learn_bases(side), set(side.forms)
        self._case = TermCase(side.lang, {text: n for text, (n,) in words.rows("inside")})
        groups: defaultdict[str, dict[Variant, tuple[float, ...]]] = defaultdict(dict)
        for variant, counts in sorted(variants.rows("count", "inside")):
            groups[_spelling(variant.key)][variant] = counts
        self._numbers = {spelling: number for number, spelling in enumerate(sorted(groups))}
        self._groups = [groups[spelling] for spelling in self._numbers]
        self._chosen = list(map(self._choose_variant, self._groups))
        numbers = np.array([self._numbers[_spelling(v.key)] for v in variants.keys], np.int64)
        usage = CountTable.of(range(len(groups)), numbers, variants.columns)
        self.counts: list[int] = usage["count"].astype(int).tolist()
        keys = [variant.key for variant in self._chosen]
        acronyms = [variant.text.removesuffix("s").isupper() for variant in self._chosen]
        self.ranks = rank_terms(keys, acronyms, usage, side, self._bases)

    def __len__(self) -> int:
        return len(self._groups)

    def __iter__(self) -> Iterator[Term]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, number: int) -> Term:
        variants, chosen = self._groups[number], self._chosen[number]
        plain = normal_form(chosen.text, self._lang)
        alike = (v for v in variants if normal_form(v.text, self._lang) == plain)
        text = self._case.choose({v.text: (variants[v][0], variants[v][1]) for v in alike})
        forms = tuple(v.text for v in sorted(variants, key=lambda v: -variants[v][0]))
        termhood = round(self.ranks[number].termhood, 3)
        term = Term(
            text,
            self.counts[number],
            termhood,
            forms[:_MOST_FORMS],
            "singular",
            self.ranks[number].is_nested,
        )
        if not is_english(self._lang):
            return replace(term, number="plural") if chosen.is_inflected else term
        if chosen.is_inflected:
            return self._in_singular(term, chosen.head)
        return replace(term, number="either") if english.is_uncountable(chosen.head) else term

    def _choose_variant(self, variants: dict[Variant, tuple[float, ...]]) -> Variant:
        if len(variants) == 1:
            return next(iter(variants))
        members = [v for v in variants if not v.is_inflected] or list(variants)
        usual = max(variants, key=lambda variant: variants[variant][0])
        if usual.is_inflected and is_english(self._lang) and not self._has_singular(usual.head):
            members = [v for v in variants if v.is_inflected]  # one "plier" is a slip
        uses: Counter[str] = Counter()
        for variant in members:
            uses[normal_form(variant.text, self._lang)] += int(variants[variant][0])
        return max(members, key=lambda variant: uses[normal_form(variant.text, self._lang)])

    def _has_singular(self, plural: str) -> bool:
        singular = self._bases.get(plural, plural)
        return english.has_singular(plural, singular, is_attested=singular in self._words)

    def _in_singular(self, term: Term, plural: str) -> Term:
        phrase, singular = Phrase.of(term.text, self._lang), self._bases.get(plural, plural)
        if plural not in phrase.forms:
            return replace(term, number="either")
        head = phrase.forms.index(plural)
        is_acronym = phrase.words[head][:-1].isupper()
        is_plain = self._has_singular(plural)
        if not is_acronym and (phrase.words[head].istitle() or not is_plain):
            return replace(term, number="either")
        return replace(term, text=phrase.inflected({head: singular}).text, plural_text=term.text)

    def numbers_of(self, occurrences: Occurrences) -> Longs:
        """The term of each occurrence."""
        numbers = [self._numbers[_spelling(variant.key)] for variant in occurrences.variants]
        return np.array(numbers, np.int64)[occurrences.numbers]

    def as_listed(self, text: str, tokens: Sequence[str]) -> tuple[int, Term] | None:
        """A user's term with its number, if it occurs. A plural is translated by a plural."""
        forms = listed_forms(text, tokens, self._lang)
        key = listed_key(forms, self._bases)
        if (number := self._numbers.get(_spelling(key))) is None:
            return None
        term = replace(self[number], plural_text="")
        has_plural = any(variant.is_inflected for variant in self._groups[number])
        if has_plural and key[-1:] != tuple(forms[-1:]) and term.number != "either":
            term = replace(term, number="plural")
        return number, term

    def chosen(self, min_count: int, *, keep_phrases: bool) -> list[int]:
        """The numbers of the terms that are frequent enough."""
        return [
            number
            for number, (count, rank) in enumerate(zip(self.counts, self.ranks, strict=True))
            if count >= min_count and (keep_phrases or not rank.is_phrase)
        ]

    def ranked(self, min_count: int, *, keep_phrases: bool) -> list[Term]:
        terms = map(self.__getitem__, self.chosen(min_count, keep_phrases=keep_phrases))
        return sorted(terms, key=lambda term: (-term.termhood, term.text))
