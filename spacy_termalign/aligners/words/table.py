"""The table of translations: link counts, which are all that is saved, and what follows."""

from typing import Any

import numpy as np
from scipy import sparse

from ...corpus.corpus import Corpus
from ...corpus.side import Side
from ...numeric.arrays import COUNT_UNITS, Doubles, Ints, Longs, pack, unpack
from ..pair_table import build_table
from .emissions import SideModel, View
from .stem_index import StemIndex

StemIndexes = tuple[StemIndex, StemIndex]


class TranslationTable:
    """Counts are whole numbers, so parts of a corpus add up exactly.

    words: How often each word of either side was seen.
    links: Sparse (source words, target words), in 1/COUNT_UNITS.
    """

    def __init__(self, vocabularies: StemIndexes, words: tuple[Longs, Longs], links: Any) -> None:
        self.vocabularies, self.words, self.links = vocabularies, words, links
        source, target = (vocabulary.groupings for vocabulary in vocabularies)
        by_stem = [
            left.T.tocsr() @ links @ right
            for left, right in zip(source[:-1], target[:-1], strict=True)
        ]
        self._pairs = build_table([level / COUNT_UNITS for level in [*by_stem, links]])
        # Each array ends with the value for an unknown word, whose id is -1.
        self._seen = [
            [np.append(grouping.T @ seen, 0) for grouping in groupings]
            for groupings, seen in zip((source, target), words, strict=True)
        ]
        self._word_counts: dict[int, dict[str, int]] = {}

    @classmethod
    def empty(cls, vocabularies: StemIndexes) -> "TranslationTable":
        source, target = (np.zeros(len(vocabulary), np.int64) for vocabulary in vocabularies)
        links = sparse.csr_array((len(source), len(target)), dtype=np.int64)
        return cls(vocabularies, (source, target), links)

    def unlinked_counts(self, side: int) -> Doubles:
        """How often each word of a side had no link."""
        linked = self.links.sum(axis=1 - side) / COUNT_UNITS
        return np.asarray(np.maximum(self.words[side] - linked, 0))

    def word_counts(self, side: int) -> dict[str, int]:
        """How often each normal form of a side was seen."""
        if side not in self._word_counts:
            forms, counts = self.vocabularies[side].forms, self.words[side].tolist()
            self._word_counts[side] = dict(zip(forms, counts, strict=True))
        return self._word_counts[side]

    def stems_of(self, corpus: Corpus) -> list[Ints]:
        return [v.stems_of(side) for v, side in zip(self.vocabularies, corpus.sides, strict=True)]

    def view(self, corpus: Corpus, stems: list[Ints]) -> View:
        """How the model sees a corpus, given `stems_of(corpus)`."""
        source, target = (self._side(k, corpus.sides[k], stems[k]) for k in (0, 1))
        return View(self._pairs, source, target)

    def _side(self, side: int, text: Side, stems: Ints) -> SideModel:
        counts = [seen[ids] for seen, ids in zip(self._seen[side], stems.T, strict=True)]
        return SideModel(
            text.tokens,
            stems,
            np.stack(counts, axis=1).astype(np.float32),
            float(self.words[side].sum()),
        )

    def to_dict(self) -> dict[str, bytes]:
        links = self.links.tocoo()
        return {
            "source_counts": pack(self.words[0]),
            "target_counts": pack(self.words[1]),
            "link_sources": pack(links.row),
            "link_targets": pack(links.col),
            "link_counts": pack(links.data),
        }

    @classmethod
    def from_dict(cls, vocabularies: StemIndexes, data: dict[str, bytes]) -> "TranslationTable":
        arrays = {name: unpack(raw) for name, raw in data.items()}
        cells = arrays["link_sources"], arrays["link_targets"]
        shape = len(vocabularies[0]), len(vocabularies[1])
        links = sparse.csr_array((arrays["link_counts"], cells), shape=shape)
        return cls(vocabularies, (arrays["source_counts"], arrays["target_counts"]), links)
