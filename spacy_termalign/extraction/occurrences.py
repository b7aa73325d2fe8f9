"""Counting the ways in which terms are written and used, in one partition."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.side import Side
from ..corpus.vocabulary import Vocabulary
from ..lang import english
from ..lang.codes import is_english
from ..lang.grammar import grammar_of
from ..lang.lemmas import Lemmas
from ..lang.lexicon import load_lexicon
from ..numeric.arrays import Bools, Longs
from ..numeric.count_table import CountTable
from ..terms.phrases import NOUN_TAGS, Key, Spans, key_of, learn_bases, number_phrases, word_keys
from .positions import head_tokens, openings
from .ranking import WordUse, count_usage

# The number of a term that occurs once and gets no entry.
UNNUMBERED = -1


class Variant(NamedTuple):
    """One way in which a term is written. `head` is the normal form of its head.

    is_inflected: Whether that is a plural.
    """

    text: str
    key: Key
    head: str
    is_inflected: bool


def spelling_of(key: Key) -> str:
    """Open, hyphenated and closed compounds are one term: "file name", "filename"."""
    return "".join(key)


def term_bases(side: Vocabulary) -> dict[str, str]:
    """With the lexicon's, where a pipeline has given back a noun as it was, or as no word."""
    bases = learn_bases(side)
    if side.is_tagged and not is_english(side.lang):
        lemmas = Lemmas(side.lang, load_lexicon(side.lang), {})
        for word, form in zip(side.words, side.forms, strict=True):
            if word.tag not in NOUN_TAGS or not (lemma := lemmas.known(form)):
                continue
            if (base := bases.get(form)) == form:
                is_plural = "Number=Plur" in word.morph and not lemmas.is_lemma_too(form)
                is_inflected = is_plural or bases.get(lemma) == lemma
                is_kept = form in grammar_of(side.lang).plural_only
                bases[form] = lemma if is_inflected and not is_kept else form
            elif base and base not in bases and not lemmas.listed(base):
                bases[form] = lemma
    return bases


def _variant(text: str, phrase: list[int], head: int, side: Side, keys: list[str]) -> Variant:
    is_inflected = keys[head] not in (side.forms[head], "")
    if not is_english(side.lang):  # where an ending may be that of a case
        is_inflected &= "Number=Sing" not in side.words[head].morph
    return Variant(text, key_of(phrase, keys) or ("-",), side.forms[head], is_inflected)


class Occurrences(NamedTuple):
    """Those of the terms in one partition. The arrays are in the order of `Side.terms`."""

    spellings: list[str]  # of each distinct phrase's term
    phrases: Longs
    is_inflected: Bools
    has_number: Bools  # not so "data" or "equipment", whose translation may have either
    is_oblique: Bools  # inflected, and it is not known whether for number or for case

    def terms(self, numbers: Mapping[str, int]) -> Longs:
        """The term of each occurrence, given the number of each spelling."""
        known = [numbers.get(spelling, UNNUMBERED) for spelling in self.spellings]
        return np.array(known, np.int64)[self.phrases]


def _has_number(variant: Variant, lang: str) -> bool:
    return variant.is_inflected or not is_english(lang) or not english.is_uncountable(variant.head)


def _is_oblique(side: Side, variant: Variant, head: int) -> bool:
    has_cases = grammar_of(side.lang).has_cases
    return has_cases and variant.is_inflected and "Number=" not in side.words[head].morph


def count_terms(
    term_side: int, bases: dict[str, str], use: WordUse, corpus: Corpus
) -> tuple[Occurrences, tuple[CountTable[Variant], CountTable[str]]]:
    """How each variant is used, and how often each word's spelling stands inside a sentence."""
    side = corpus.sides[term_side]
    spans, keys = Spans.of_terms(side), word_keys(side, bases)
    phrases, examples = number_phrases(side, spans)
    heads = side.tokens.rows[head_tokens(side, examples)].tolist()
    distinct = zip(examples.texts(side), examples.words(side), heads, strict=True)
    variants = [_variant(*phrase, side, keys) for phrase in distinct]
    occurrences = Occurrences(
        [spelling_of(variant.key) for variant in variants],
        phrases,
        np.array([variant.is_inflected for variant in variants], bool)[phrases],
        np.array([_has_number(variant, side.lang) for variant in variants], bool)[phrases],
        np.array([_is_oblique(side, *both) for both in zip(variants, heads, strict=True)], bool)[
            phrases
        ],
    )
    is_lower = np.array([word.text.islower() for word in side.words], bool)[side.tokens.rows]
    usage = count_usage(side, spans, use) | {
        "count": np.ones(len(phrases), bool),
        "inside": spans.follow(side, is_lower | side.tagged("DET")),
    }
    spellings = (word.text for word in side.words)
    return occurrences, (
        CountTable.of(variants, phrases, usage),
        CountTable.of(spellings, side.tokens.rows, {"inside": ~openings(side)}),
    )
