"""What every trained aligner knows about words, and taking it through a corpus."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...corpus.corpus import MAX_CELLS, Corpus, Posteriors
from ...numeric.arrays import LINK, Bools, Ragged, Records, pack, unpack
from ...numeric.counts import Counts
from ...reporting import OF_ONE_PARTITION, counted, logger
from .attachment import Letters, attached_links
from .collocates import attach_collocates
from .emissions import Batch
from .encoding import Encoded
from .pair_scores import pair_scores
from .soft_links import choose_links
from .stem_index import StemIndex
from .table import TranslationTable
from .trust import link_trust, model_trust, term_trust


@dataclass
class WordModel:
    """What all word aligners learn: a translation table, collocates and the ratio of lengths."""

    table: TranslationTable
    collocates: list[Counts]  # of either side
    length_ratio: float  # target characters for each source character

    @classmethod
    def empty(cls) -> "WordModel":
        words, nothing = StemIndex([], ()), np.empty(0, np.int64)
        return cls(TranslationTable.empty((words, words)), [Counts(nothing, nothing)] * 2, 1.0)

    def to_dict(self) -> dict[str, Any]:
        """Only lists, numbers, strings and little-endian bytes."""
        return {
            "words": [vocabulary.forms for vocabulary in self.table.vocabularies],
            "stem_lengths": list(self.table.vocabularies[0].stem_lengths),
            "table": self.table.to_dict(),
            "companions": [[pack(x.keys), pack(x.sums)] for x in self.collocates],
            "length_ratio": self.length_ratio,
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "WordModel":
        """Raises ValueError, KeyError or TypeError unless the data is whole and consistent."""
        stem_lengths = tuple(data["stem_lengths"])
        source, target = (StemIndex(list(forms), stem_lengths) for forms in data["words"])
        return cls(
            TranslationTable.from_dict((source, target), data["table"]),
            [Counts(*map(unpack, tally)) for tally in data["companions"]],
            float(data["length_ratio"]),
        )


class BoundModel:
    """A trained model with the corpus that it is to align.

    refine: Whether collocates are attached.
    """

    def __init__(self, model: WordModel, corpus: Corpus, *, refine: bool = True) -> None:
        self.model, self.corpus, self._refine = model, corpus, refine
        self._trust = model_trust(model.table.index.n_tokens[0])
        self.text = text = Encoded.of(model.table.vocabularies, corpus)
        self.view = model.table.index.view(text)
        nothing_left_out = np.zeros(len(corpus), bool), Ragged.empty(len(corpus), LINK)
        self.batch = Batch(text.alignable, *nothing_left_out, text.evidence)

    def with_collocates(self, soft: Ragged) -> Ragged:
        """Return the soft links with those of collocates added, if `refine` is set."""
        if not self._refine:
            return soft
        return attach_collocates(soft, self.text.word_ids(), self.model.collocates)

    def leave_posteriors(self, soft: Ragged) -> None:
        """Keep the soft links on the corpus, if it wants them for projecting spans."""
        if self.corpus.wants_posteriors:
            fillers = [self.fillers(k)[x.tokens.rows] for k, x in enumerate(self.corpus.sides)]
            self.corpus.posteriors = Posteriors(soft, fillers, self._trust)

    def links(self, soft: Ragged, threshold: float) -> Ragged:
        """Choose LINK rows from the soft links. With an encoder, attach unlinked words too."""
        if self.corpus.evidence is None or not self.corpus.evidence.in_context:
            return choose_links(soft, threshold)
        source, target = map(Letters.of, self.corpus.sides)
        return attached_links(soft, self.text.evidence, (source, target), threshold)

    def fillers(self, side: int) -> Bools:
        """Stop words, and very frequent words that often go unlinked, since lists have gaps."""
        is_learnt = self.model.table.fillers[side][self.text.stems[side][:, -1]]
        return np.asarray(self.corpus.sides[side].is_filler | is_learnt)

    def score_pairs(self) -> None:
        """Set the probability that each pair is a translation, from the corpus's links."""
        table, ratio = self.model.table, self.model.length_ratio
        self.corpus.pair_scores = pair_scores(table, ratio, self.text, self.corpus)

    def annotate(self, links: Ragged, translate: Callable[[int], Records]) -> None:
        """Set the links, the pairs' scores, and TRANSLATION rows for the terms of each side."""
        if oversized := int((self.corpus.cells > MAX_CELLS).sum()):
            logger.warning(
                f"Left {counted(oversized, 'pair')} without links: source tokens times target "
                f"tokens may be {MAX_CELLS:,} at most. Split such long segments into paragraphs.",
                extra=OF_ONE_PARTITION,
            )
        trust = link_trust(links, self.text, self._trust)
        links.rows["score"] *= trust
        self.corpus.links = links
        self.score_pairs()
        for k, side in enumerate(self.corpus.sides):
            if side.terms is not None:
                side.translations = Ragged(side.terms.offsets, translate(k))
                if (trust < 1).any() or self._trust < 1:
                    side.translations.rows["score"] *= term_trust(
                        self.corpus, k, trust, self._trust
                    )
