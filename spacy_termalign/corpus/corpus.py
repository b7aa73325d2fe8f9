"""A parallel text as token ids, with the layers that each step of the pipeline adds to it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..numeric.arrays import LINK, Bools, Floats, Longs, Ragged
from .side import Side

# A pair takes about 30 bytes a cell while it is aligned: 500 MB at this size.
MAX_CELLS = 4096 * 4096
# A pair with a lower score is more likely not to be a translation than to be one.
DOUBTFUL = 0.5


@dataclass
class Evidence:
    """What the features say about a corpus, for any aligner to use."""

    cells: Ragged  # LINK; each score is added to the log odds that the two tokens are linked
    stem_lengths: tuple[int, ...] = field(default=())  # words with such a prefix share counts
    in_context: bool = False  # whether an encoder has judged every cell


class Posteriors(NamedTuple):
    """What an aligner knew before it chose its links: enough to translate any span later."""

    cells: Ragged  # SOFT_LINK
    is_filler: list[Bools]  # for each token of either side
    trust: float


@dataclass
class Corpus:
    """Some pairs: a partition of a text, or a batch of Docs. A layer is None until it is made."""

    source: Side
    target: Side
    evidence: Evidence | None = None
    links: Ragged | None = None  # LINK
    pair_scores: Floats | None = None  # the probability that each pair is a translation
    beads: dict[str, Ragged] = field(default_factory=dict)  # MEMBER, of "sentences" or "clauses"
    keyword_links: Ragged | None = None  # LINK, which counts keywords and not tokens
    wants_posteriors: bool = False  # they are large, so an aligner leaves them only if asked
    posteriors: Posteriors | None = None

    def __len__(self) -> int:
        return len(self.source)

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.source, self.target

    @property
    def cells(self) -> Longs:
        """For each pair, its source tokens times its target tokens."""
        return self.source.tokens.lengths * self.target.tokens.lengths

    @property
    def alignable(self) -> Bools:
        """Whether each pair has words on both sides, and is not too long to align."""
        return (self.cells > 0) & (self.cells <= MAX_CELLS)

    @property
    def is_doubtful(self) -> Bools:
        """Whether each pair is unlikely to be a translation."""
        return (
            np.zeros(len(self), bool) if self.pair_scores is None else self.pair_scores < DOUBTFUL
        )

    @property
    def evidence_cells(self) -> Ragged:
        """The LINK rows that features have scored, which are none before those have run."""
        return self.evidence.cells if self.evidence else Ragged.empty(len(self), LINK)
