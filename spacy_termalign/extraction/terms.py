"""The distinct terms of one side, with their variants merged, named and ranked."""

from collections import Counter
from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from ..glossary.records import PartOfSpeech
from ..glossary.selection import MIN_TERMHOOD
from ..lang import english
from ..lang.casing import normal_form
from ..lang.codes import is_english
from ..lang.genders import Gender
from ..lang.morphology.analyser import Pos
from ..lang.phrases import Phrase
from ..numeric.arrays import Ragged, Records, offsets_from
from ..numeric.count_table import CountTable
from ..terms.parts_of_speech import ADJECTIVE, NOUN, VERB
from ..terms.phrases import Key
from .contexts import CONTEXTS, has_fixed_neighbours
from .letter_case import Sighting, TermCase
from .occurrences import Variant, term_name
from .termhood import Nesting, TermFeatures, termhood_model

# What the term itself says of number. "either" is for one that has only one, like "data" or
# "pliers", whose translation may be singular or plural.
Number = Literal["singular", "plural", "either"]

_MOST_FORMS = 10
_POS: dict[int, PartOfSpeech] = {NOUN: "NOUN", VERB: "VERB", ADJECTIVE: "ADJ"}
_CASE_COLUMNS = "count", "running", "inside", "as_label"
# A listed word is taken for a noun, unless it is of another class so many times as often.
_SELDOM_A_NOUN = 10


@dataclass(frozen=True)
class Term:
    """One term of the text, with all of its variants.

    name: Its `term_name`.
    text: Its dictionary form. forms: Those that the text has, the commonest first.
    features: Those of its termhood.
    is_fragment: Whether it nearly always stands inside one and the same longer term.
    plural_text: Its plural, if the text has only that.
    acronym, long_form: The names of the two terms of its concept, if it is one of them.
    """

    name: str
    text: str
    pos: PartOfSpeech
    count: int
    termhood: float
    features: Mapping[str, float] = field(repr=False)
    forms: tuple[str, ...]
    is_fragment: bool
    number: Number = "singular"
    plural_text: str = ""
    acronym: str | None = None
    long_form: str | None = None
    gender: Gender = ""

    @property
    def word_class(self) -> Pos:
        return self.pos if self.pos in ("VERB", "ADJ") else "NOUN"

    @property
    def is_noun(self) -> bool:
        return self.word_class == "NOUN"


def _termhood(features: Mapping[str, float]) -> float:
    """What the text thinks worth an acronym is never past the cut, not even a name."""
    least = MIN_TERMHOOD if features["abbreviated"] else 0.0
    return max(round(termhood_model().probability(features), 3), least)


class Variants:
    """Some terms of a text, each with all of its variants, numbered in the order of their names.

    table: Their rows in the sum of `count_terms`.
    forms: The normal forms of all words of the text.
    chosen: For each term, the variant that its dictionary form is made from.
    """

    def __init__(
        self, table: CountTable[Variant], lang: str, bases: Mapping[str, str], forms: Set[str]
    ) -> None:
        self._variants, self._lang, self._bases, self._forms = table, lang, bases, forms
        # Most terms of a long text occur once, so they get no objects of their own until asked for.
        names = [term_name(variant.key, variant.word_class) for variant in table.keys]
        self.names = sorted(set(names))
        self._numbers = {name: number for number, name in enumerate(self.names)}
        numbers = np.fromiter(map(self._numbers.__getitem__, names), np.int64)
        self._rows = Ragged(offsets_from(np.bincount(numbers)), np.argsort(numbers, kind="stable"))
        self._sums = CountTable.of(range(len(self)), numbers, table.columns)
        self.counts: list[int] = self._sums["count"].astype(int).tolist()
        self.chosen = list(map(self._choose_variant, range(len(self))))

    def __len__(self) -> int:
        return len(self.names)

    def nesting(self) -> Nesting:
        """Return these terms' share of the text's `Nesting`."""
        by_key = Counter[Key]()
        for variant, count in zip(self.chosen, self.counts, strict=True):
            by_key[variant.key] += count
        return Nesting.of(by_key)

    def _rows_of(self, number: int) -> list[int]:
        offsets = self._rows.offsets
        return list(self._rows.rows[offsets[number] : offsets[number + 1]].tolist())

    def _group(self, number: int) -> dict[Variant, list[float]]:
        """A term's variants, with their counts in `_CASE_COLUMNS`."""
        table, rows = self._variants, self._rows_of(number)
        return {
            table.keys[row]: [table[name].item(row) for name in _CASE_COLUMNS]
            for row in sorted(rows, key=table.keys.__getitem__)
        }

    def _choose_variant(self, number: int) -> Variant:
        if len(rows := self._rows_of(number)) == 1:
            return self._variants.keys[rows[0]]
        variants = self._group(number)
        members = [v for v in variants if not v.is_inflected] or list(variants)
        usual = max(variants, key=lambda variant: variants[variant][0])
        is_plural = usual.is_inflected and usual.word_class == NOUN and is_english(self._lang)
        is_name = sum(map(str.istitle, usual.text.split())) > 2  # "Centers for Disease Control"
        if is_plural and (is_name or not self._has_singular(usual.head)):
            members = [v for v in variants if v.is_inflected]  # one "plier" is a slip
        uses: Counter[str] = Counter()
        for variant in members:
            uses[normal_form(variant.text, self._lang)] += int(variants[variant][0])
        return max(members, key=lambda variant: uses[normal_form(variant.text, self._lang)])

    def _has_singular(self, plural: str) -> bool:
        singular = self._bases.get(plural, plural)
        return english.has_singular(plural, singular, is_attested=singular in self._forms)


class TextFacts(NamedTuple):
    """What the terms of every group are judged by. definitions: As in `TermCounts`."""

    lang: str
    bases: Mapping[str, str]
    forms: Set[str]
    case: TermCase
    features: TermFeatures
    definitions: Counter[tuple[str, str]]


class Terms(Variants):
    """Some terms of a text, spelt and ranked. An acronym must come with its long form."""

    def __init__(self, table: CountTable[Variant], text: TextFacts) -> None:
        super().__init__(table, text.lang, text.bases, text.forms)
        self._case, self._features, sums = text.case, text.features, self._sums
        contexts: dict[str, Records] = {name: sums[name] / sums["count"] for name in CONTEXTS}
        contexts |= has_fixed_neighbours(sums)
        self._contexts, self._shares = list(contexts), np.column_stack(list(contexts.values()))
        self._is_fragment = text.features.are_fragments(x.key for x in self.chosen).tolist()
        self._concepts = self._link_acronyms(text.definitions)
        self._spellings: dict[int, Phrase] = {}

    def __iter__(self) -> Iterator[Term]:
        return map(self.__getitem__, range(len(self)))

    def _link_acronyms(self, definitions: Counter[tuple[str, str]]) -> dict[int, tuple[int, int]]:
        """For both terms of a concept, the acronym and the long form. The commonest pair wins."""
        concepts: dict[int, tuple[int, int]] = {}
        found = {
            (self._numbers[short], self._numbers[long]): count
            for (short, long), count in definitions.items()
            if short in self._numbers and long in self._numbers and short != long
        }
        for pair in sorted(
            found, key=lambda x: (-found[x], -self.counts[x[0]], -self.counts[x[1]], x)
        ):
            if concepts.keys().isdisjoint(pair):
                concepts.update(dict.fromkeys(pair, pair))
        return concepts

    def _features_of(self, number: int) -> dict[str, float]:
        """An acronym and its long form are as much a term as the likelier of them."""
        members = self._concepts.get(number, (number,))
        count, found = self._count_of_concept(number), []
        is_name = self._is_name(members[-1])
        for n in members:
            contexts = dict(zip(self._contexts, self._shares[n].tolist(), strict=True))
            contexts["name"] = max(contexts["name"], is_name and len(members) > 1)
            features = self._features.of(
                self.chosen[n], count, contexts, is_fragment=self._is_fragment[n]
            )
            found.append(features | {"abbreviated": len(members) > 1, "capitals": is_name})
        return max(found, key=_termhood) if found[1:] else found[0]

    def _spelling(self, number: int) -> Phrase:
        if number not in self._spellings:
            variants = self._group(number).items()
            seen = [Sighting(Phrase.of(x.text, self._lang), *counts) for x, counts in variants]
            phrase = Phrase.of(self.chosen[number].text, self._lang)
            self._spellings[number] = self._case.of(phrase, seen)
        return self._spellings[number]

    def _is_name(self, number: int) -> bool:
        """Whether a term's last word has a capital of its own."""
        if self._case.has_capital_nouns or self.chosen[number].text.islower():
            return False
        return any(word.istitle() and len(word) > 1 for word in self._spelling(number).words[-1:])

    def _count_of_concept(self, number: int) -> int:
        return sum(self.counts[n] for n in self._concepts.get(number, (number,)))

    def __getitem__(self, number: int) -> Term:
        return self._term(number, self._features_of(number))

    def _term(self, number: int, features: Mapping[str, float]) -> Term:
        variants, chosen = self._group(number), self.chosen[number]
        phrase = self._spelling(number)
        is_name = chosen.word_class == NOUN and self._is_name(number)
        acronym, long_form = self._concepts.get(number, (None, None))
        term = Term(
            self.names[number],
            phrase.text,
            "PROPN" if is_name else _POS[chosen.word_class],
            self.counts[number],
            _termhood(features),
            features,
            tuple(v.text for v in sorted(variants, key=lambda v: -variants[v][0]))[:_MOST_FORMS],
            self._is_fragment[number],
        )
        if acronym is not None and long_form is not None:
            term = replace(term, acronym=self.names[acronym], long_form=self.names[long_form])
        if number == acronym and long_form is not None:
            term = replace(term, pos=self[long_form].pos)
        return self._uninflected(term, chosen, any(variant.is_inflected for variant in variants))

    def _uninflected(self, term: Term, variant: Variant, has_plural: bool) -> Term:
        """Other languages than English need more than a lemma, and get their forms later."""
        phrase = Phrase.of(term.text, self._lang)
        if not is_english(self._lang):
            return replace(term, number="plural") if variant.is_inflected else term
        if variant.word_class == VERB and len(variant.key) == len(phrase.words):
            return replace(term, text=phrase.inflected(dict(enumerate(variant.key))).text)
        if variant.word_class != NOUN:
            return term
        if not variant.is_inflected:
            is_uncountable = english.is_uncountable(variant.head) and not has_plural
            return replace(term, number="either") if is_uncountable else term
        if variant.head not in phrase.forms:
            return replace(term, number="either")
        head = len(phrase.forms) - 1 - phrase.forms[::-1].index(variant.head)
        if phrase.words[head].isupper():  # "MERS" is no plural, though "URLs" is
            return replace(term, number="either")
        is_acronym = phrase.words[head][-2:-1].isupper()
        if not is_acronym and (
            phrase.words[head].istitle() or not self._has_singular(variant.head)
        ):
            return replace(term, number="either")
        singular = phrase.inflected({head: self._bases.get(variant.head, variant.head)})
        return replace(term, text=singular.text, plural_text=term.text)

    def as_listed(self, key: Key, *, is_inflected: bool) -> Term | None:
        """A user's term, if it occurs. is_inflected: Whether the list has it as a plural."""
        weights = {term_name(key, n): _SELDOM_A_NOUN if n == NOUN else 1 for n in _POS}
        found = {self._numbers[name]: x for name, x in weights.items() if name in self._numbers}
        if not found:
            return None
        number = max(found, key=lambda n: found[n] * self.counts[n])
        term = replace(
            self[number], is_fragment=False, plural_text="", acronym=None, long_form=None
        )
        has_plural = any(variant.is_inflected for variant in self._group(number))
        if has_plural and is_inflected and term.number != "either":
            term = replace(term, number="plural")
        return term

    def recurring(self, min_count: int, min_termhood: float = 0.0) -> list[Term]:
        """Those that reach both limits. An acronym and its long form count together."""
        numbers = (n for n in range(len(self)) if self._count_of_concept(n) >= min_count)
        features = ((number, self._features_of(number)) for number in numbers)
        return [self._term(n, x) for n, x in features if _termhood(x) >= min_termhood]
