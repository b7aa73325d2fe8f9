"""What every trained aligner knows about words, and taking it through a corpus."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...corpus.corpus import MAX_CELLS, Corpus
from ...execution.threads import map_in_order
from ...numeric.arrays import LINK, TRANSLATION, Bools, Ints, Ragged, Records, batches, pack, unpack
from ...numeric.tally import Tally
from ...reporting import OF_ONE_SHARD, counted, logger, progress
from .attachment import Letters, attached_links
from .collocates import attach_collocates
from .emissions import Batch
from .soft_links import choose_links
from .stem_index import StemIndex
from .table import TranslationTable

_FILLER_SHARE, _FILLER_COUNT = 0.003, 20

# Gives a TRANSLATION for each term that one side (0 or 1) has in some pairs.
Translate = Callable[[int], Records]


@dataclass
class WordModel:
    table: TranslationTable
    collocates: list[Tally]  # of either side
    length_ratio: float  # target characters for each source character

    def to_dict(self) -> dict[str, Any]:
        """Only lists, numbers, strings and little-endian bytes."""
        return {
            "words": [vocabulary.forms for vocabulary in self.table.vocabularies],
            "stem_lengths": list(self.table.vocabularies[0].stem_lengths),
            "table": self.table.to_dict(),
            "companions": [list(map(pack, tally)) for tally in self.collocates],
            "length_ratio": self.length_ratio,
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "WordModel":
        """Raises ValueError, KeyError or TypeError unless the data is whole and consistent."""
        stem_lengths = tuple(data["stem_lengths"])
        source, target = (StemIndex(list(forms), stem_lengths) for forms in data["words"])
        return cls(
            TranslationTable.from_dict((source, target), data["table"]),
            [Tally(*map(unpack, tally)) for tally in data["companions"]],
            float(data["length_ratio"]),
        )


def word_ids(corpus: Corpus, stems: list[Ints], pairs: slice) -> list[Ragged]:
    """The model's ids for the tokens of some pairs, for each side."""
    parts = (side.tokens.part(pairs) for side in corpus.sides)
    return [Ragged(p.offsets, ids[p.rows, -1]) for p, ids in zip(parts, stems, strict=True)]


class BoundModel:
    """A trained model with the corpus that it is to align."""

    def __init__(self, model: WordModel, corpus: Corpus) -> None:
        self.model, self.corpus = model, corpus
        self.stems = model.table.stems_of(corpus)
        self.view = model.table.view(corpus, self.stems)
        self._chosen, self._evidence = corpus.alignable, corpus.evidence_cells
        in_context = corpus.evidence is not None and corpus.evidence.in_context
        self._letters = tuple(map(Letters.of, corpus.sides)) if in_context else None

    def batch(self, pairs: slice) -> Batch:
        size = pairs.stop - pairs.start
        nothing_left_out = np.zeros(size, bool), Ragged.empty(size, LINK)
        evidence = self._evidence.part(pairs)
        return Batch(pairs.start, self._chosen[pairs], *nothing_left_out, evidence)

    def with_collocates(self, soft: Ragged, pairs: slice) -> Ragged:
        words = word_ids(self.corpus, self.stems, pairs)
        return attach_collocates(soft, words, self.model.collocates)

    def links(self, soft: Ragged, pairs: slice, threshold: float) -> Ragged:
        if self._letters is None:
            return choose_links(soft, threshold)
        source, target = self._letters
        evidence = self._evidence.part(pairs)
        return attached_links(soft, evidence, (source, target), pairs.start, threshold)

    def fillers(self, side: int) -> Bools:
        """Stop words, and very frequent words that often go unlinked, since lists have gaps."""
        table = self.model.table
        seen, unlinked = table.words[side], table.unlinked_counts(side)
        is_frequent = seen > max(_FILLER_SHARE * seen.sum(), _FILLER_COUNT)
        is_filler = is_frequent & (unlinked > seen * (unlinked.sum() + 1) / (seen.sum() + 1))
        words = self.stems[side][:, -1]
        return np.asarray(self.corpus.sides[side].is_filler | np.append(is_filler, False)[words])

    def annotate(self, align: Callable[[slice], tuple[Ragged, Translate]]) -> None:
        """Set the corpus's links and translations, from what `align` gives for each batch."""
        corpus = self.corpus
        if oversized := int((corpus.cells > MAX_CELLS).sum()):
            logger.warning(
                f"Left {counted(oversized, 'pair')} without links: source tokens times target "
                f"tokens may be {MAX_CELLS:,} at most. Split such long segments into paragraphs.",
                extra=OF_ONE_SHARD,
            )
        with_terms = [(k, s.terms) for k, s in enumerate(corpus.sides) if s.terms is not None]

        def align_batch(pairs: slice) -> tuple[Ragged, list[Records]]:
            links, translate = align(pairs)
            return links, [translate(side) for side, _ in with_terms]

        results = []
        with progress("Aligning", len(corpus)) as advance:
            for result in map_in_order(align_batch, batches(len(corpus))):
                results.append(result)
                advance(len(result[0].lengths))
        corpus.links = Ragged.concatenate([links for links, _ in results], LINK)
        for n, (side, terms) in enumerate(with_terms):
            rows = np.concatenate([np.empty(0, TRANSLATION), *(found[n] for _, found in results)])
            corpus.sides[side].translations = Ragged(terms.offsets, rows)
