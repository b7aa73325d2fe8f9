"""The distinct terms of one side, with their variants merged, named and ranked."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np

from ..corpus.vocabulary import string_ids
from ..glossary.records import PartOfSpeech
from ..glossary.selection import MIN_TERMHOOD
from ..lang import english
from ..lang.casing import normal_form
from ..lang.codes import is_english
from ..lang.genders import Gender
from ..lang.morphology.analyser import Pos
from ..lang.phrases import Phrase
from ..numeric.arrays import Longs, Records
from ..numeric.counts import Counts
from ..terms.parts_of_speech import ADJECTIVE, NOUN, VERB
from ..terms.phrases import Key
from .contexts import CONTEXTS, has_fixed_neighbours
from .letter_case import Sighting, TermCase
from .occurrences import Variant, term_ids
from .term_words import TermWords, term_name
from .termhood import TermFeatures, termhood_model

# What the term itself says of number. "either" is for one that has only one, like "data" or
# "pliers", whose translation may be singular or plural.
Number = Literal["singular", "plural", "either"]

_MOST_FORMS = 10
_POS: dict[int, PartOfSpeech] = {NOUN: "NOUN", VERB: "VERB", ADJECTIVE: "ADJ"}
_CASES = ["count", "running", "inside", "as_label"]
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


class TextFacts(NamedTuple):
    """What the terms of every group are judged by. forms: The normal forms of all words."""

    lang: str
    known: TermWords
    forms: Set[str]
    case: TermCase
    features: TermFeatures


class Terms:
    """Some terms of a text, as arrays. An acronym must come with its long form.

    Most terms of a long text occur once, so a term becomes an object only when it is asked for.

    variants: Their rows in the sum of `count_variants`.
    ids, counts: Those of each term.
    """

    def __init__(self, variants: Counts, text: TextFacts) -> None:
        self._text, self._lang, self._bases = text, text.lang, text.known.bases
        self._variants, ids = variants.labels, term_ids(variants.labels)
        self._cases = variants.sums[_CASES]
        self.ids, self._sums, _ = Counts.of(ids, variants.sums)
        self.counts, self._rows = self._sums["count"].astype(np.int64), np.argsort(ids)
        self._bounds = np.append(ids[self._rows].searchsorted(self.ids), len(ids)).tolist()
        self._numbers = Counts(self.ids, np.arange(1, len(self.ids) + 1))
        self._short, self._long = self._link_acronyms()
        # An acronym and its long form count together.
        has_both = self._short != self._long
        self._totals = self.counts[self._short] + self.counts[self._long] * has_both
        self._group, self._spelling = cache(self._read_group), cache(self._spell)
        self._chosen = cache(self._choose_variant)

    def _numbers_of(self, names: Iterable[str]) -> list[int]:
        """Return the number of each named term, or -1."""
        return list((self._numbers.get(string_ids(names)) - 1).tolist())

    def _link_acronyms(self) -> Longs:
        """Return each term's acronym and long form, or else itself. The commonest pair wins."""
        concepts, counts = np.tile(np.arange(len(self.ids)), (2, 1)), self.counts
        definitions = self._text.known.definitions
        shorts, longs = (self._numbers_of(pair[k] for pair in definitions) for k in (0, 1))
        found = (
            (-count, -counts[short], -counts[long], names, [short, long])
            for (names, count), short, long in zip(definitions.items(), shorts, longs, strict=True)
            if min(short, long) >= 0
        )
        for *_, pair in sorted(found):
            if (concepts[0, pair] == concepts[1, pair]).all():
                concepts[:, pair] = np.transpose([pair, pair])
        return concepts

    def _read_group(self, number: int) -> dict[Variant, Any]:
        """Return a term's variants, with their counts in `_CASES`."""
        rows = self._rows[self._bounds[number] : self._bounds[number + 1]].tolist()
        return dict(
            sorted((Variant._make(self._variants.item(n)), self._cases.item(n)) for n in rows)
        )

    def _choose_variant(self, number: int) -> Variant:
        """Return the variant that a term's dictionary form is made from."""
        if len(variants := self._group(number)) == 1:
            return next(iter(variants))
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
        return english.has_singular(plural, singular, is_attested=singular in self._text.forms)

    def _spell(self, number: int) -> Phrase:
        variants = self._group(number).items()
        seen = [Sighting(Phrase.of(x.text, self._lang), *counts) for x, counts in variants]
        return self._text.case.of(Phrase.of(self._chosen(number).text, self._lang), seen)

    def _is_name(self, number: int) -> bool:
        """Whether a term's last word has a capital of its own."""
        if self._text.case.has_capital_nouns or self._chosen(number).text.islower():
            return False
        return any(word.istitle() and len(word) > 1 for word in self._spelling(number).words[-1:])

    def _name(self, number: int) -> str:
        return term_name(self._chosen(number).key, self._chosen(number).word_class)

    def _features(self, numbers: Longs) -> dict[str, Records]:
        sums, has_both = self._sums[numbers], (self._short != self._long)[numbers]
        contexts = {name: sums[name] / sums["count"] for name in CONTEXTS}
        contexts |= has_fixed_neighbours(sums)
        is_name = np.array(list(map(self._is_name, self._long[numbers].tolist())))
        contexts["name"] = np.maximum(contexts["name"], is_name & has_both)
        variants = list(map(self._chosen, numbers.tolist()))
        features = self._text.features.of(variants, self._totals[numbers], contexts)
        return features | {"abbreviated": has_both, "capitals": is_name}

    def _terms(self, numbers: Longs, min_termhood: float = 0.0) -> list[Term]:
        """Return those of these terms that are likely enough."""
        if not len(numbers):
            return []
        judged, rows = np.unique([self._short[numbers], self._long[numbers]], return_inverse=True)
        features, (shorts, longs) = self._features(judged), rows.reshape(2, -1)
        # A term with a defined acronym gets at least MIN_TERMHOOD, and that of the likelier form.
        termhood = termhood_model().probabilities(features).round(3)
        termhood = np.maximum(termhood, MIN_TERMHOOD * features["abbreviated"])
        rows = np.where(termhood[longs] > termhood[shorts], longs, shorts)
        is_kept = termhood[rows] >= min_termhood
        kept, rows = numbers[is_kept].tolist(), rows[is_kept]
        matrix = np.column_stack(list(features.values()))[rows].tolist()
        described = (dict(zip(features, row, strict=True)) for row in matrix)
        are_fragments = self._text.features.are_fragments(list(map(self._chosen, kept))).tolist()
        return list(map(self._term, kept, termhood[rows].tolist(), described, are_fragments))

    def _pos(self, number: int) -> PartOfSpeech:
        word_class = self._chosen(number).word_class
        return "PROPN" if word_class == NOUN and self._is_name(number) else _POS[word_class]

    def _term(
        self, number: int, termhood: float, features: Mapping[str, float], is_fragment: bool
    ) -> Term:
        variants, short, long = (
            self._group(number),
            self._short.item(number),
            self._long.item(number),
        )
        term = Term(
            self._name(number),
            self._spelling(number).text,
            self._pos(long),
            self.counts.item(number),
            termhood,
            features,
            tuple(v.text for v in sorted(variants, key=lambda v: -variants[v][0]))[:_MOST_FORMS],
            is_fragment,
        )
        if short != long:
            term = replace(term, acronym=self._name(short), long_form=self._name(long))
        return self._uninflected(term, self._chosen(number), self._has_plural(number))

    def _has_plural(self, number: int) -> bool:
        return any(variant.is_inflected for variant in self._group(number))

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

    def listed(self, keys: Sequence[Key], are_plurals: Sequence[bool]) -> Iterator[Term]:
        """Yield those of the user's terms that occur. are_plurals: How the list has each."""
        by_class = np.array(
            [self._numbers_of(term_name(key, n) for key in keys) for n in _POS], int
        )
        counts = np.append(self.counts, 0)[by_class]
        counts[NOUN] *= _SELDOM_A_NOUN
        found = np.flatnonzero(counts.any(axis=0))
        numbers = by_class[counts.argmax(axis=0)[found], found]
        for term, number, place in zip(self._terms(numbers), numbers, found.tolist(), strict=True):
            if are_plurals[place] and self._has_plural(number) and term.number != "either":
                term = replace(term, number="plural")
            yield replace(term, is_fragment=False, plural_text="", acronym=None, long_form=None)

    def recurring(self, min_count: int, min_termhood: float = 0.0) -> list[Term]:
        """Return those that reach both limits."""
        return self._terms(np.flatnonzero(self._totals >= min_count), min_termhood)
