"""The distinct terms of one side, with their variants merged, named and ranked."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..corpus.vocabulary import Vocabulary
from ..lang import english
from ..lang.casing import normal_form
from ..lang.codes import is_english
from ..lang.dictionary_forms import Number
from ..lang.phrases import Phrase
from ..numeric.arrays import Ragged, offsets_from
from ..numeric.count_table import CountTable
from ..terms.finding import listed_forms, listed_key
from .occurrences import Variant, spelling_of
from .ranking import Rank, Ranker, Usage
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


class Terms:
    """In the order of their numbers. The tables are the sums of `count_terms`."""

    def __init__(
        self,
        side: Vocabulary,
        bases: dict[str, str],
        variants: CountTable[Variant],
        words: CountTable[str],
    ) -> None:
        self._lang, self._bases, self._words = side.lang, bases, set(side.forms)
        self._case = TermCase(side.lang, {text: n for text, (n,) in words.rows("inside")})
        # Most terms of a long text occur once, so they get no objects of their own until asked for.
        spellings = [spelling_of(variant.key) for variant in variants.keys]
        self._numbers = {spelling: number for number, spelling in enumerate(sorted(set(spellings)))}
        numbers = np.fromiter(map(self._numbers.__getitem__, spellings), np.int64)
        self._variants = variants
        self._rows = Ragged(offsets_from(np.bincount(numbers)), np.argsort(numbers, kind="stable"))
        usage = CountTable.of(range(len(self)), numbers, variants.columns)
        self.counts: list[int] = usage["count"].astype(int).tolist()
        self._shares = np.column_stack([usage[name] / usage["count"] for name in Usage._fields])
        self._chosen = list(map(self._choose_variant, range(len(self))))
        keys = (variant.key for variant in self._chosen)
        self._ranker = Ranker(dict(zip(keys, self.counts, strict=True)), side, bases)

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[Term]:
        return map(self.__getitem__, range(len(self)))

    def _rows_of(self, number: int) -> list[int]:
        offsets = self._rows.offsets
        return list(self._rows.rows[offsets[number] : offsets[number + 1]].tolist())

    def _group(self, number: int) -> dict[Variant, tuple[float, float]]:
        """A term's variants, with how often each occurs, and how often inside a sentence."""
        table, rows = self._variants, self._rows_of(number)
        return {
            table.keys[row]: (table["count"].item(row), table["inside"].item(row))
            for row in sorted(rows, key=table.keys.__getitem__)
        }

    def _rank(self, number: int) -> Rank:
        text, key, *_ = self._chosen[number]
        usage = Usage(*self._shares[number].tolist())
        return self._ranker.rank(key, usage, is_acronym=text.removesuffix("s").isupper())

    def __getitem__(self, number: int) -> Term:
        variants, chosen, rank = self._group(number), self._chosen[number], self._rank(number)
        plain = normal_form(chosen.text, self._lang)
        alike = (v for v in variants if normal_form(v.text, self._lang) == plain)
        text = self._case.choose({v.text: variants[v] for v in alike})
        forms = tuple(v.text for v in sorted(variants, key=lambda v: -variants[v][0]))
        count, termhood = self.counts[number], round(rank.termhood, 3)
        term = Term(text, count, termhood, forms[:_MOST_FORMS], "singular", rank.is_nested)
        if not is_english(self._lang):
            return replace(term, number="plural") if chosen.is_inflected else term
        if chosen.is_inflected:
            return self._in_singular(term, chosen.head)
        return replace(term, number="either") if english.is_uncountable(chosen.head) else term

    def _choose_variant(self, number: int) -> Variant:
        if len(rows := self._rows_of(number)) == 1:
            return self._variants.keys[rows[0]]
        variants = self._group(number)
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

    def numbers(self, wanted: Container[int]) -> dict[str, int]:
        """By spelling, for the terms that are wanted or recur. The rest are most of the list."""
        return {key: n for key, n in self._numbers.items() if self.counts[n] > 1 or n in wanted}

    def as_listed(self, text: str, tokens: Sequence[str]) -> tuple[int, Term] | None:
        """A user's term with its number, if it occurs. A plural is translated by a plural."""
        forms = listed_forms(text, tokens, self._lang)
        key = listed_key(forms, self._bases, self._lang)
        if (number := self._numbers.get(spelling_of(key))) is None:
            return None
        term = replace(self[number], plural_text="")
        has_plural = any(variant.is_inflected for variant in self._group(number))
        if has_plural and key[-1:] != tuple(forms[-1:]) and term.number != "either":
            term = replace(term, number="plural")
        return number, term

    def chosen(self, min_count: int, *, keep_phrases: bool) -> list[int]:
        """The numbers of the terms that are frequent enough."""
        return [
            number
            for number, count in enumerate(self.counts)
            if count >= min_count and (keep_phrases or not self._rank(number).is_phrase)
        ]

    def ranked(self, min_count: int, *, keep_phrases: bool) -> list[Term]:
        terms = map(self.__getitem__, self.chosen(min_count, keep_phrases=keep_phrases))
        return sorted(terms, key=lambda term: (-term.termhood, term.text))
