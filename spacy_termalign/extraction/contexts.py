"""The places in which a term stands, as far as they tell a term from a free phrase or a name."""

import numpy as np

from ..corpus.side import Side
from ..corpus.vocabulary import WordTypes, per_word
from ..lang.codes import is_english
from ..lang.frequencies import general_frequencies
from ..lang.grammar import grammar_of
from ..lang.lexicon import load_lexicon
from ..numeric.arrays import Bools, Doubles, Longs, Records, is_among
from ..terms.phrases import Spans
from .positions import is_modified, modifies

CONTEXTS = (
    *("name", "unknown_neighbours", "holds_verb", "modifies_noun", "modified_by_noun"),
    *("before_link", "coordinated", "between_marks"),
)
_WINDOW = 4  # tokens on either side
_N_NUMBERS = 1021


@per_word
def _is_name(words: WordTypes) -> Bools:
    """Whether each word is one that the text only ever writes with a capital."""
    has_names = is_english(words.lang) or not load_lexicon(words.lang).capitalises_nouns
    return np.asarray(words.is_title & ~is_among(words.form_ids, words.text_ids) & has_names)


@per_word
def _is_unknown(words: WordTypes) -> Bools:
    frequencies = general_frequencies(words.lang)
    return np.array([bool(frequencies) and not frequencies.of(x) for x in words.forms], bool)


def neighbour_sums(side: Side, spans: Spans) -> dict[str, Longs]:
    """A number for the word on each side of an occurrence, and its square.

    Their sums show whether a term always has the same neighbour, and add up across partitions.
    """
    numbers = np.append(side.form_ids[side.tokens.rows] % _N_NUMBERS, 0)
    is_first = np.append(side.is_first, True)
    left = numbers[spans.starts - 1] * ~is_first[spans.starts]
    right = numbers[spans.ends] * ~is_first[spans.ends]
    return {"left": left, "left²": left**2, "right": right, "right²": right**2}


def has_fixed_neighbours(sums: Records) -> dict[str, Bools]:
    """Return whether each term always has the same word on one side, and on both.

    Boilerplate and fragments do. sums: Each term's summed `neighbour_sums`.
    """
    count = sums["count"]
    left, right = (sums[f"{x}²"] / count == (sums[x] / count) ** 2 for x in ("left", "right"))
    return {"one_fixed_neighbour": left ^ right, "two_fixed_neighbours": left & right}


def _unknown_neighbours(side: Side, spans: Spans) -> Doubles:
    """The share of nearby words that the language lacks: high in another language or a formula."""
    is_word = side.test_texts(str.isalpha)[side.tokens.rows]
    segments = side.tokens.offsets.searchsorted(spans.starts, "right")
    first = np.maximum(spans.starts - _WINDOW, side.tokens.offsets[segments - 1])
    last = np.minimum(spans.ends + _WINDOW, side.tokens.offsets[segments])

    def nearby(marked: Bools) -> Longs:
        sums = np.concatenate([[0], np.cumsum(marked)])
        return np.asarray(sums[spans.starts] - sums[first] + sums[last] - sums[spans.ends])

    return nearby(is_word & _is_unknown(side)[side.tokens.rows]) / (nearby(is_word) + 1)


def count_contexts(side: Side, spans: Spans) -> dict[str, Bools | Doubles]:
    """For each context, the occurrences that are in it. Their share is a feature of termhood."""
    grammar, tokens = grammar_of(side.lang), side.tokens.rows
    is_finite_verb = side.tagged("VERB", "AUX") & ~side.ending_in(*grammar.participles)
    is_mark, is_conjunction = side.is_mark[tokens], side.tagged("CCONJ")
    return {
        "name": spans.hold(_is_name(side)[tokens]),
        "unknown_neighbours": _unknown_neighbours(side, spans),
        "holds_verb": (spans.ends - spans.starts > 1) & spans.hold(is_finite_verb),
        "modifies_noun": modifies(side, spans),
        "modified_by_noun": is_modified(side, spans),
        "before_link": spans.precede(side, side.having_form(grammar.links)),
        "coordinated": spans.precede(side, is_conjunction) | spans.follow(side, is_conjunction),
        "between_marks": spans.follow(side, is_mark) & spans.precede(side, is_mark),
    }
