"""A partition in the numbers of a model, which is all that a pass of EM needs of it."""

from typing import NamedTuple

import numpy as np

from ...corpus.corpus import Corpus
from ...numeric.arrays import Bools, Ints, Ragged
from ...numeric.counts import Counts
from .stem_index import StemIndex

StemIndexes = tuple[StemIndex, StemIndex]


class Encoded(NamedTuple):
    """A partition as a model's ids. Each list has an item for the source and for the target."""

    tokens: list[Ragged]
    stems: list[Ints]  # (words, levels) as `StemIndex.stems_of` gives them
    evidence: Ragged  # LINK
    alignable: Bools  # (pairs,)

    @classmethod
    def of(cls, indexes: StemIndexes, corpus: Corpus) -> "Encoded":
        stems = [index.stems_of(side) for index, side in zip(indexes, corpus.sides, strict=True)]
        tokens = [side.tokens for side in corpus.sides]
        return cls(tokens, stems, corpus.evidence_cells, corpus.alignable)

    def word_ids(self) -> list[Ragged]:
        """The model's id for each token."""
        sides = zip(self.tokens, self.stems, strict=True)
        return [Ragged(tokens.offsets, stems[:, -1][tokens.rows]) for tokens, stems in sides]

    def count_words(self, pairs: Bools) -> tuple[Counts, ...]:
        """How often each of the model's words occurs in these pairs."""
        return tuple(
            Counts.of(stems[:, -1], np.bincount(tokens.pick(pairs).rows, minlength=len(stems)))
            for tokens, stems in zip(self.tokens, self.stems, strict=True)
        )
