"""What kind of word each one is, on the side that holds the translations."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..corpus.side import Side
from ..corpus.vocabulary import Vocabulary, Word, numbered
from ..lang.morphology.analyser import POS
from ..lang.morphology.text_words import TextWords
from ..numeric.arrays import Bools, Doubles, Longs

_LIKELY, _SURE = 0.5, 0.85  # of a word's class
_SHORT_WORD = 4


class WordKinds(NamedTuple):
    """The arrays have an item for each word of a partition."""

    classes: Doubles  # (words, 3): the probabilities of a noun, a verb and an adjective
    is_noun: Bools
    is_verb: Bools
    is_nominal: Bools  # a noun or an adjective
    is_piece: Bools
    is_function_word: Bools  # or a mark
    is_stray: Bools  # no term starts or ends in it, unless the word is linked to the term
    is_never_edge: Bools
    lemmas: Longs
    filler_counts: Longs  # in the whole text, and 0 for other words
    has_case: bool  # whether a pipeline has marked grammatical case


class WordKindTable(NamedTuple):
    """The class and the lemma of every normal form in the text."""

    rows: Mapping[str, int]
    classes: Doubles  # (rows, classes)
    lemmas: Longs
    filler_counts: Mapping[Word, int]
    has_case: bool

    @classmethod
    def build(cls, text_words: TextWords, lemmas: list[str], words: Vocabulary) -> "WordKindTable":
        """lemmas: One for each word of `text_words.posteriors`, in that order."""
        return cls(
            {form: row for row, form in enumerate(text_words.posteriors)},
            np.reshape(list(text_words.posteriors.values()), (-1, len(POS))),
            numbered(lemmas),
            {words.words[n]: int(words.counts[n]) for n in np.flatnonzero(words.is_filler)},
            any("Case=" in word.morph for word in words.words),
        )

    def of(self, side: Side) -> WordKinds:
        """Return the kinds of one partition's words."""
        rows = np.array([self.rows[form] for form in side.forms], int)
        noun, adjective, verb, other = self.classes[rows].T
        is_mark = side.is_mark
        is_function_word = is_mark | (side.is_filler & (other > _LIKELY))
        # In a script without spaces, any character may be a piece of a longer word.
        is_piece = np.array(
            [len(f) == 1 and f.isalpha() and f == f.upper() for f in side.forms], bool
        )
        filler_counts = np.zeros(len(rows), np.int64)
        fillers = np.flatnonzero(side.is_filler).tolist()
        filler_counts[fillers] = [self.filler_counts[side.words[n]] for n in fillers]
        return WordKinds(
            np.column_stack([noun, verb, adjective]),
            noun > _LIKELY,
            (verb > _LIKELY) & ~is_function_word,
            ((noun + adjective > _LIKELY) | (is_piece & ~side.is_filler)) & ~is_function_word,
            is_piece,
            is_function_word,
            is_function_word | (verb + other > _LIKELY),
            is_mark | (side.is_filler & (other + verb > _SURE) & (side.widths <= _SHORT_WORD)),
            self.lemmas[rows],
            filler_counts,
            self.has_case,
        )
