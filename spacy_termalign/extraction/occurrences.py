"""Counting the ways in which terms are written and used, in one partition."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.side import Side
from ..corpus.vocabulary import string_ids
from ..lang import english
from ..lang.codes import is_english
from ..lang.grammar import grammar_of
from ..numeric.arrays import Bools, Doubles, Longs
from ..numeric.count_table import CountTable
from ..terms.acronyms import find_definitions, is_acronym
from ..terms.finding import keys_of
from ..terms.links import TermLinks
from ..terms.parts_of_speech import ADJECTIVE, CLASSES, NOUN, VERB, is_participle, pos_posterior
from ..terms.phrases import Key, Spans, key_of, number_phrases, word_keys
from .contexts import count_contexts, neighbour_sums
from .positions import head_tokens, in_headings, is_label, openings
from .term_words import TermWords
from .word_kinds import WordKindTable


def term_name(key: Key, word_class: int = NOUN) -> str:
    """What tells a term from all others. Its hash is the term's id.

    Open, hyphenated and closed compounds are one term: "file name", "filename".
    """
    name = "".join(key).replace(" ", "")  # a merged token has spaces
    return name if word_class == NOUN else f"{name}\t{CLASSES[word_class]}"


class Variant(NamedTuple):
    """One way in which a term is written.

    head: The normal form of its head.
    is_inflected: Whether that is a plural, or not the dictionary form of a verb or an adjective.
    """

    text: str
    key: Key
    head: str
    is_inflected: bool
    word_class: int


class Occurrences(NamedTuple):
    """Those of the terms in one partition. The arrays are in the order of `Side.terms`."""

    terms: Longs  # their ids
    classes: Longs
    is_inflected: Bools
    is_oblique: Bools  # inflected, and it is not known whether for number or for case

    @property
    def is_verb(self) -> Bools:
        return np.asarray(self.classes == VERB)


class TermCounts(NamedTuple):
    """What is summed over the whole text, beside the counts of each variant.

    spellings: How often each spelling of a word stands where its letter case is its own.
    definitions: How often each acronym stands beside each long form, by their names.
    """

    spellings: CountTable[str]
    definitions: Counter[tuple[str, str]]


def _variants(side: Side, spans: Spans, classes: Longs, known: TermWords) -> list[Variant]:
    keys = word_keys(side, known.bases)
    heads = side.tokens.rows[head_tokens(side, spans)].tolist()
    variants = []
    columns = spans.texts(side), spans.words(side), heads, classes.tolist()
    for text, words, head, word_class in zip(*columns, strict=True):
        key, base = key_of(words, keys) or ("-",), keys[head]
        if word_class == VERB:
            head = words[0] if " " in text else words[-1]  # "checked out", "cherry-picked"
            base = known.verb_lemmas.get(side.forms[head], keys[head])
            key = tuple(base if n == head else side.forms[n] for n in words if keys[n])
        is_inflected = base not in (side.forms[head], "")
        if not is_english(side.lang):  # where an ending may be that of a case
            is_inflected &= "Number=Sing" not in side.words[head].morph
        variants.append(Variant(text, key, side.forms[head], is_inflected, word_class))
    return variants


def _translation_classes(links: TermLinks, kinds: WordKindTable) -> Doubles:
    """(tokens, classes) probabilities for the word that each token is linked to, or else 1."""
    by_token = kinds.of(links.other).classes[links.other.tokens.rows]
    return np.vstack([by_token, np.ones(len(CLASSES))])[links.partners]


def _classes(side: Side, known: TermWords, by_translation: Doubles | float) -> Longs:
    """The class of each occurrence. A phrase is a noun, unless it is a verb with its particle."""
    spans = Spans.of_terms(side)
    last, lengths = spans.ends - 1, spans.ends - spans.starts
    heads = side.tokens.rows[last]
    classes = pos_posterior(side, known.pos_counts, by_translation)[last].argmax(axis=1)
    if is_english(side.lang):
        # A participle that has no infinitive is an adjective: "unsaved", "web-based".
        verbs = english.listed_words("VERB")
        has_verb = np.array(
            [x in verbs or known.verb_lemmas.get(x, x) != x for x in side.forms], bool
        )
        lacks_infinitive = is_participle(side)[last] & (~has_verb[heads] | (lengths > 1))
        classes[(classes == VERB) & lacks_infinitive] = ADJECTIVE
    is_short_acronym = np.array([len(x.text) < 6 and is_acronym(x.text) for x in side.words], bool)
    is_phrase = Spans(spans.starts, last).hold(side.spaces)
    classes[is_phrase | is_short_acronym[heads] | (not side.is_tagged)] = NOUN
    has_particle = side.having_form(grammar_of(side.lang).particles)[last] & (lengths == 2)
    return np.where(has_particle & side.tagged("VERB")[spans.starts], VERB, classes)


def find_occurrences(
    term_side: int, known: TermWords, kinds: WordKindTable | None, corpus: Corpus
) -> tuple[Occurrences, list[Variant], Longs]:
    """Return the occurrences of a side's terms, their variants, and the variant of each.

    kinds: Those of the other side's words, if the translations are to have a say.
    """
    side = corpus.sides[term_side]
    spans = Spans.of_terms(side)
    by_translation = _translation_classes(TermLinks.of(corpus, term_side), kinds) if kinds else 1.0
    classes = _classes(side, known, by_translation)
    phrases = number_phrases(side, spans)[0] * len(CLASSES) + classes
    _, firsts, numbers = np.unique(phrases, return_index=True, return_inverse=True)
    variants = _variants(side, spans.where(firsts), classes[firsts], known)
    is_inflected = np.array([variant.is_inflected for variant in variants], bool)[numbers]
    is_marked = np.array(["Number=" in word.morph for word in side.words], bool)
    is_oblique = is_inflected & ~is_marked[side.tokens.rows[head_tokens(side, spans)]]
    is_oblique &= grammar_of(side.lang).has_cases
    terms = string_ids(term_name(variant.key, variant.word_class) for variant in variants)[numbers]
    return Occurrences(terms, classes, is_inflected, is_oblique), variants, numbers


def count_terms(
    term_side: int, known: TermWords, kinds: WordKindTable | None, n_groups: int, corpus: Corpus
) -> tuple[Occurrences, TermCounts, list[CountTable[Variant]]]:
    """A pass that shuffles how often each variant is used, and in which contexts.

    Terms with the same words share a group, whatever their part of speech.
    """
    side = corpus.sides[term_side]
    occurrences, variants, numbers = find_occurrences(term_side, known, kinds, corpus)
    spans, is_running = Spans.of_terms(side), ~in_headings(side)
    is_inside = is_running & ~openings(side)
    columns = count_contexts(side, spans, known.in_lower_case) | {
        **neighbour_sums(side, spans),
        "count": np.ones(len(spans.starts), bool),
        "running": is_running[spans.starts],
        "inside": is_inside[spans.starts],
        "as_label": is_inside[spans.starts] & is_label(side, spans),
    }
    defined = (map(term_name, keys_of(side, x, known.bases)) for x in find_definitions(side))
    counts = TermCounts(
        CountTable.of((word.text for word in side.words), side.tokens.rows, {"inside": is_inside}),
        Counter(zip(*defined, strict=True)),
    )
    table = CountTable.of(variants, numbers, columns)
    groups = string_ids(term_name(variant.key) for variant in table.keys) % n_groups
    return occurrences, counts, table.split(groups, n_groups)
