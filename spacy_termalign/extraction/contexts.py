"""The places in which a term stands, as far as they tell a term from a free phrase or a name."""

from collections.abc import Set

import numpy as np

from ..corpus.side import Side
from ..lang.codes import is_english
from ..lang.frequencies import general_frequencies
from ..lang.grammar import grammar_of
from ..lang.lexicon import load_lexicon
from ..numeric.arrays import Bools, Doubles, Longs
from ..numeric.tally import mix
from ..terms.phrases import Spans
from .positions import is_modified, modifies

_WINDOW = 4  # tokens on either side


def _is_name(side: Side, spans: Spans, in_lower_case: Set[str]) -> Bools:
    """Whether a term has a word that the text only ever writes with a capital."""
    if not is_english(side.lang) and load_lexicon(side.lang).capitalises_nouns:
        return np.zeros(len(spans.starts), bool)
    is_name = [
        word.text.istitle() and len(form) > 1 and form not in in_lower_case
        for word, form in zip(side.words, side.forms, strict=True)
    ]
    return spans.hold(np.array(is_name, bool)[side.tokens.rows])


def _has_new_neighbours(side: Side, spans: Spans, terms: Longs) -> Bools:
    """Boilerplate repeats a phrase between the same two words, and a term goes with many."""
    tokens = np.append(side.tokens.rows, 0)
    neighbours = mix(mix(mix(terms, 0), tokens[spans.starts - 1]), tokens[spans.ends])
    is_new = np.zeros(len(terms), bool)
    is_new[np.unique(neighbours, return_index=True)[1]] = True
    return is_new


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


def count_contexts(
    side: Side, spans: Spans, terms: Longs, in_lower_case: Set[str]
) -> dict[str, Bools | Doubles]:
    """For each context, the occurrences that are in it. Their share is a feature of termhood.

    terms: The number of each occurrence's term.
    in_lower_case: The words that the whole text has without a capital.
    """
    grammar, tokens = grammar_of(side.lang), side.tokens.rows
    is_participle = np.array([form.endswith(grammar.participles) for form in side.forms], bool)
    is_finite_verb = side.tagged("VERB", "AUX") & ~is_participle[tokens]
    is_mark, is_conjunction = side.is_mark[tokens], side.tagged("CCONJ")
    return {
        "name": _is_name(side, spans, in_lower_case),
        "new_neighbours": _has_new_neighbours(side, spans, terms),
        "unknown_neighbours": _unknown_neighbours(side, spans),
        "holds_verb": (spans.ends - spans.starts > 1) & spans.hold(is_finite_verb),
        "modifies_noun": modifies(side, spans),
        "modified_by_noun": is_modified(side, spans),
        "before_link": spans.precede(side, side.having_form(grammar.links)),
        "coordinated": spans.precede(side, is_conjunction) | spans.follow(side, is_conjunction),
        "between_marks": spans.follow(side, is_mark) & spans.precede(side, is_mark),
    }
