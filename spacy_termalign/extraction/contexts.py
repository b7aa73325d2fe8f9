"""The places in which a term stands, as far as they tell a term from a free phrase or a name."""

from collections.abc import Set
from zlib import crc32

import numpy as np

from ..corpus.side import Side
from ..lang.codes import is_english
from ..lang.frequencies import general_frequencies
from ..lang.grammar import grammar_of
from ..lang.lexicon import load_lexicon
from ..numeric.arrays import Bools, Doubles, Longs
from ..numeric.count_table import CountTable
from ..terms.phrases import Spans
from .positions import is_modified, modifies

CONTEXTS = (
    *("name", "unknown_neighbours", "holds_verb", "modifies_noun", "modified_by_noun"),
    *("before_link", "coordinated", "between_marks"),
)
_WINDOW = 4  # tokens on either side
_N_NUMBERS = 1021


def _names(side: Side, in_lower_case: Set[str]) -> Bools:
    """Whether each token is a word that the text only ever writes with a capital."""
    if not is_english(side.lang) and load_lexicon(side.lang).capitalises_nouns:
        return np.zeros(len(side.tokens.rows), bool)
    is_name = [
        word.text.istitle() and len(form) > 1 and form not in in_lower_case
        for word, form in zip(side.words, side.forms, strict=True)
    ]
    return np.array(is_name, bool)[side.tokens.rows]


def neighbour_sums(side: Side, spans: Spans) -> dict[str, Longs]:
    """A number for the word on each side of an occurrence, and its square.

    Their sums show whether a term always has the same neighbour, and add up across partitions.
    """
    numbers = np.array(
        [crc32(form.encode(errors="replace")) % _N_NUMBERS for form in side.forms], np.int64
    )
    numbers, is_first = np.append(numbers[side.tokens.rows], 0), np.append(side.is_first, True)
    left = numbers[spans.starts - 1] * ~is_first[spans.starts]
    right = numbers[spans.ends] * ~is_first[spans.ends]
    return {"left": left, "left²": left**2, "right": right, "right²": right**2}


def has_fixed_neighbours(sums: CountTable[int]) -> dict[str, Bools]:
    """Return whether each term always has the same word on one side, and on both.

    Boilerplate and fragments do. sums: Each term's summed `neighbour_sums`.
    """
    count = sums["count"]
    left, right = (sums[f"{x}²"] / count == (sums[x] / count) ** 2 for x in ("left", "right"))
    return {"one_fixed_neighbour": left ^ right, "two_fixed_neighbours": left & right}


def _unknown_neighbours(side: Side, spans: Spans) -> Doubles:
    """The share of nearby words that the language lacks: high in another language or a formula."""
    frequencies, tokens = general_frequencies(side.lang), side.tokens.rows
    is_word = np.array([form.isalpha() for form in side.forms], bool)[tokens]
    is_unknown = np.array([not frequencies.of(form) for form in side.forms], bool)[tokens]
    segments = side.tokens.offsets.searchsorted(spans.starts, "right")
    first = np.maximum(spans.starts - _WINDOW, side.tokens.offsets[segments - 1])
    last = np.minimum(spans.ends + _WINDOW, side.tokens.offsets[segments])

    def nearby(marked: Bools) -> Longs:
        sums = np.concatenate([[0], np.cumsum(marked)])
        return np.asarray(sums[spans.starts] - sums[first] + sums[last] - sums[spans.ends])

    return nearby(is_word & is_unknown) * bool(frequencies) / (nearby(is_word) + 1)


def count_contexts(side: Side, spans: Spans, in_lower_case: Set[str]) -> dict[str, Bools | Doubles]:
    """For each context, the occurrences that are in it. Their share is a feature of termhood.

    in_lower_case: The words that the whole text has without a capital.
    """
    grammar, tokens = grammar_of(side.lang), side.tokens.rows
    is_participle = np.array([form.endswith(grammar.participles) for form in side.forms], bool)
    is_finite_verb = side.tagged("VERB", "AUX") & ~is_participle[tokens]
    is_mark, is_conjunction = side.is_mark[tokens], side.tagged("CCONJ")
    return {
        "name": spans.hold(_names(side, in_lower_case)),
        "unknown_neighbours": _unknown_neighbours(side, spans),
        "holds_verb": (spans.ends - spans.starts > 1) & spans.hold(is_finite_verb),
        "modifies_noun": modifies(side, spans),
        "modified_by_noun": is_modified(side, spans),
        "before_link": spans.precede(side, side.having_form(grammar.links)),
        "coordinated": spans.precede(side, is_conjunction) | spans.follow(side, is_conjunction),
        "between_marks": spans.follow(side, is_mark) & spans.precede(side, is_mark),
    }
