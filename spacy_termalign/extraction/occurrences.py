"""Counting the ways in which terms are written and used, in one partition."""

from typing import Any, NamedTuple

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.side import Side
from ..corpus.vocabulary import string_ids
from ..lang import english
from ..lang.codes import is_english
from ..lang.grammar import grammar_of
from ..numeric.arrays import Bools, Doubles, Longs, Records
from ..numeric.counts import Counts, mix
from ..terms.acronyms import is_acronym
from ..terms.links import TermLinks
from ..terms.parts_of_speech import ADJECTIVE, CLASSES, NOUN, VERB, is_participle, pos_posterior
from ..terms.phrases import Key, Spans, key_ids, key_of, number_phrases, run_ids, word_keys
from .contexts import count_contexts, neighbour_sums
from .positions import head_tokens, in_headings, is_label, openings
from .term_words import TermWords, term_name
from .word_kinds import WordKinds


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


VARIANT = np.dtype(
    list(zip(Variant._fields, [object, object, object, bool, np.int64], strict=True))
)


class Occurrences(NamedTuple):
    """Those of the terms in one partition. The arrays are in the order of `Side.terms`."""

    terms: Longs  # their ids
    classes: Longs
    is_inflected: Bools
    is_oblique: Bools  # inflected, and it is not known whether for number or for case

    @property
    def is_verb(self) -> Bools:
        return np.asarray(self.classes == VERB)


def _variants(side: Side, spans: Spans, classes: Longs, known: TermWords) -> list[tuple[Any, ...]]:
    """Return the fields of each span's `Variant`."""
    keys, forms = word_keys(side, known.bases), side.forms
    # Outside English, an ending may be that of a case.
    may_inflect = (~side.has_feature("Number=Sing") | is_english(side.lang)).tolist()
    heads = side.tokens.rows[head_tokens(side, spans)].tolist()
    variants = []
    columns = side.texts(*spans), spans.words(side), heads, classes.tolist()
    for text, words, head, word_class in zip(*columns, strict=True):
        key, base = key_of(words, keys) or ("-",), keys[head]
        if word_class == VERB:
            head = words[0] if " " in text else words[-1]  # "checked out", "cherry-picked"
            base = known.verb_lemmas.get(forms[head], keys[head])
            key = tuple(base if n == head else forms[n] for n in words if keys[n])
        is_inflected = may_inflect[head] and base not in (forms[head], "")
        variants.append((text, key, forms[head], is_inflected, word_class))
    return variants


def _is_short_acronym(text: str) -> bool:
    return len(text) < 6 and is_acronym(text)


def _translation_classes(links: TermLinks, kinds: WordKinds) -> Doubles:
    """(tokens, classes) probabilities for the word that each token is linked to, or else 1."""
    by_token = kinds.classes[links.other.table_rows[links.other.tokens.rows]]
    return np.vstack([by_token, np.ones(len(CLASSES))])[links.partners]


def _classes(side: Side, known: TermWords, by_translation: Doubles | float) -> Longs:
    """The class of each occurrence. A phrase is a noun, unless it is a verb with its particle."""
    spans = Spans.of_terms(side)
    last, lengths = spans.ends - 1, spans.ends - spans.starts
    heads = side.tokens.rows[last]
    classes = pos_posterior(side, known.pos_counts, by_translation)[last].argmax(axis=1)
    if is_english(side.lang):
        # A participle that has no infinitive is an adjective: "unsaved", "web-based".
        has_verb = side.has_form(english.listed_words("VERB"))
        has_verb = has_verb | np.array([known.verb_lemmas.get(x, x) != x for x in side.forms], bool)
        lacks_infinitive = is_participle(side)[last] & (~has_verb[heads] | (lengths > 1))
        classes[(classes == VERB) & lacks_infinitive] = ADJECTIVE
    is_short_acronym = side.test_texts(_is_short_acronym)
    is_phrase = Spans(spans.starts, last).hold(side.spaces)
    classes[is_phrase | is_short_acronym[heads] | (not side.is_tagged)] = NOUN
    has_particle = side.having_form(grammar_of(side.lang).particles)[last] & (lengths == 2)
    return np.where(has_particle & side.tagged("VERB")[spans.starts], VERB, classes)


def find_occurrences(
    term_side: int, known: TermWords, kinds: WordKinds | None, corpus: Corpus
) -> tuple[Occurrences, Records, Longs]:
    """Return the occurrences of a side's terms, their VARIANT rows, and the row of each.

    kinds: Those of the other side's words, if the translations are to have a say.
    """
    side = corpus.sides[term_side]
    spans = Spans.of_terms(side)
    by_translation = _translation_classes(TermLinks.of(corpus, term_side), kinds) if kinds else 1.0
    classes = _classes(side, known, by_translation)
    phrases = number_phrases(side, spans)[0] * len(CLASSES) + classes
    _, firsts, numbers = np.unique(phrases, return_index=True, return_inverse=True)
    variants = np.array(_variants(side, spans.where(firsts), classes[firsts], known), VARIANT)
    is_inflected = variants["is_inflected"][numbers]
    is_marked = side.has_feature("Number=")[side.tokens.rows[head_tokens(side, spans)]]
    is_oblique = is_inflected & ~is_marked & grammar_of(side.lang).has_cases
    return (
        Occurrences(term_ids(variants)[numbers], classes, is_inflected, is_oblique),
        variants,
        numbers,
    )


def term_ids(variants: Records) -> Longs:
    """Return the id of each variant's term."""
    return string_ids(map(term_name, variants["key"], variants["word_class"].tolist()))


def count_variants(side: Side, variants: Records, numbers: Longs) -> Counts:
    """Count how often each variant is used, and in which contexts. It is its row's label."""
    spans, is_running = Spans.of_terms(side), ~in_headings(side)
    is_inside = (is_running & ~openings(side))[spans.starts]
    columns = count_contexts(side, spans) | {
        **neighbour_sums(side, spans),
        "count": np.ones(len(spans.starts), bool),
        "running": is_running[spans.starts],
        "inside": is_inside,
        "as_label": is_inside & is_label(side, spans),
    }
    ids = mix(run_ids(*key_ids(variants["key"].tolist())), string_ids(variants["text"]))
    ids = mix(
        mix(ids, string_ids(variants["head"])),
        2 * variants["word_class"] + variants["is_inflected"],
    )
    return Counts.of_columns(ids, numbers, columns, variants)
