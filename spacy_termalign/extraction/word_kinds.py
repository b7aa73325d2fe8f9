"""What kind of word each one is, on the side that holds the translations."""

from typing import NamedTuple

import numpy as np

from ..corpus.side import Side
from ..corpus.vocabulary import Vocabulary
from ..numeric.arrays import Bools, Doubles, Longs

_LIKELY, _SURE = 0.5, 0.85  # of a word's class
_SHORT_WORD = 4


class WordKinds(NamedTuple):
    """The arrays have an item for each word of a text, or of a partition."""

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

    @classmethod
    def build(cls, words: Vocabulary, classes: Doubles, lemmas: Longs) -> "WordKinds":
        """classes: (words, POS) probabilities. lemmas: A number that the forms of one share."""
        noun, adjective, verb, other = classes.T
        is_mark, is_filler = words.is_mark, words.is_filler
        is_function_word = is_mark | (is_filler & (other > _LIKELY))
        is_piece = words.test_texts(_is_piece)
        return cls(
            np.column_stack([noun, verb, adjective]),
            noun > _LIKELY,
            (verb > _LIKELY) & ~is_function_word,
            ((noun + adjective > _LIKELY) | (is_piece & ~is_filler)) & ~is_function_word,
            is_piece,
            is_function_word,
            is_function_word | (verb + other > _LIKELY),
            is_mark | (is_filler & (other + verb > _SURE) & (words.widths <= _SHORT_WORD)),
            lemmas,
            words.counts * is_filler,
        )

    def of(self, side: Side) -> "WordKinds":
        """Return the rows of one partition's words."""
        return WordKinds._make(column[side.table_rows] for column in self)


def _is_piece(text: str) -> bool:
    """In a script without spaces, any character may be a piece of a longer word."""
    return len(text) == 1 and text.isalpha() and text.lower() == text.upper()
