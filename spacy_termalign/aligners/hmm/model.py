"""A trained HMM aligner: applying it to a corpus, and turning it into plain data."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from ...corpus.corpus import Corpus
from ...corpus.partitions import PartitionedCorpus
from ...numeric.arrays import Longs, Ragged, pack, unpack
from ..settings import Search
from ..words.model import BoundModel, WordModel
from .decoders import TermDecoder
from .jumps import JUMP_SHAPE, estimate_jumps
from .posteriors import soft_links
from .training import train


class HmmModel:
    """The HMMs of both directions: one table of word translations, and counts of jumps."""

    def __init__(self, words: WordModel, jump_counts: Longs, *, gaussian: bool) -> None:
        self.words, self._jump_counts, self._gaussian = words, jump_counts, gaussian
        self._jumps = estimate_jumps(jump_counts, gaussian=gaussian)

    @classmethod
    def train(cls, corpus: PartitionedCorpus, iterations: int, *, gaussian: bool) -> "HmmModel":
        """Train by EM. With `gaussian`, all words share one distribution of jumps."""
        return cls(*train(corpus, iterations, gaussian=gaussian), gaussian=gaussian)

    def resumed(self, corpus: PartitionedCorpus, iterations: int) -> "HmmModel":
        """Return a new model that adds the counts of another text to this one's."""
        earlier, gaussian = (self.words, self._jump_counts), self._gaussian
        return HmmModel(
            *train(corpus, iterations, gaussian=gaussian, earlier=earlier), gaussian=gaussian
        )

    def align(
        self, corpus: Corpus, threshold: float, search: Search, candidates: Sequence[Ragged | None]
    ) -> None:
        """Set the corpus's links, and the translations of the terms of either side.

        threshold: The mean posterior that a word link must exceed.
        candidates: For the symmetric decoder, the spans of each side that may translate a term.
        """
        bound, unused = (
            BoundModel(self.words, corpus, refine=search.refine),
            np.zeros(JUMP_SHAPE, np.int64),
        )
        soft = soft_links(bound.view, bound.batch, self._jumps.by_class, True, unused)
        soft = bound.with_collocates(soft)
        decoder = TermDecoder(bound, self._jumps.average, search, candidates)
        bound.annotate(bound.links(soft, threshold), partial(decoder.translate, soft))
        bound.leave_posteriors(soft)

    def to_dict(self) -> dict[str, Any]:
        """Return the model as plain values for msgpack."""
        return {**self.words.to_dict(), "jump_counts": pack(self._jump_counts)}

    @classmethod
    def from_dict(cls, data: dict[str, Any], *, gaussian: bool) -> "HmmModel":
        """Rebuild the model from what `to_dict` gave."""
        counts = unpack(data["jump_counts"]).reshape(JUMP_SHAPE)
        return cls(WordModel.from_dict(data), counts, gaussian=gaussian)


@cache
def untrained_model(gaussian: bool) -> HmmModel:
    """Return a model without counts, whose links follow the features and the prior jumps."""
    return HmmModel(WordModel.empty(), np.zeros(JUMP_SHAPE, np.int64), gaussian=gaussian)
