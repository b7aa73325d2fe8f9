"""The table of translations: link counts, which are all that is saved, and what follows."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...lang.lexicon import load_lexicon
from ...lang.morphology.compounds import Compounds
from ...numeric.arrays import COUNT_UNITS, Bools, Floats, Longs, pack, unpack
from ..pair_table import PairTable, build_table
from .emissions import SideModel, View
from .encoding import Encoded, StemIndexes
from .stem_index import StemIndex

# A word is frequent from this share of all tokens, and this many.
_FREQUENT_SHARE, _FREQUENT_COUNT = 0.003, 20


class TableIndex(NamedTuple):
    """The counts of a table by stem, in the form that kernels can look up. It holds no strings."""

    pairs: PairTable
    # For either side and each level, how often each stem was seen, and last 0 for the id -1.
    seen: list[list[Floats]]
    n_tokens: list[float]

    def view(self, text: Encoded) -> View:
        source, target = (self._side(text, side) for side in (0, 1))
        return View(self.pairs, source, target)

    def _side(self, text: Encoded, side: int) -> SideModel:
        stems = text.stems[side]
        counts = [seen[ids] for seen, ids in zip(self.seen[side], stems.T, strict=True)]
        return SideModel(text.tokens[side], stems, np.stack(counts, axis=1), self.n_tokens[side])


class TranslationTable:
    """How often each source word was linked to each target word.

    Counts are whole numbers, so parts of a corpus add up exactly.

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
        seen = [
            [np.append(grouping.T @ counts, 0).astype(np.float32) for grouping in groupings]
            for groupings, counts in zip((source, target), words, strict=True)
        ]
        self.stem_level = max(len(by_stem) - 1, 0)  # that of the longest stems, or else the words
        self.stem_links = [*by_stem, links][self.stem_level].tocsr()
        pairs = build_table([level / COUNT_UNITS for level in [*by_stem, links]])
        self.index = TableIndex(pairs, seen, [float(counts.sum()) for counts in words])
        self._compounds: dict[tuple[int, str], Compounds] = {}

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return TranslationTable, (self.vocabularies, self.words, self.links)

    @classmethod
    def empty(cls, vocabularies: StemIndexes) -> "TranslationTable":
        source, target = (np.zeros(len(vocabulary), np.int64) for vocabulary in vocabularies)
        links = sparse.csr_array((len(source), len(target)), dtype=np.int64)
        return cls(vocabularies, (source, target), links)

    def with_words(self, forms: tuple[list[str], list[str]]) -> "TranslationTable":
        """Return a copy whose vocabularies have these words too. Known words keep their ids."""
        source, target = (
            StemIndex(known.forms + [x for x in new if x not in known], known.stem_lengths)
            for known, new in zip(self.vocabularies, forms, strict=True)
        )
        links = self.links.copy()
        links.resize(shape := (len(source), len(target)))
        seen = [np.pad(x, (0, size - len(x))) for x, size in zip(self.words, shape, strict=True)]
        return TranslationTable((source, target), (seen[0], seen[1]), links)

    @cached_property
    def fillers(self) -> list[Bools]:
        """For either side, the frequent words that often go unlinked, and last False for id -1."""
        found = []
        for side, seen in enumerate(self.words):
            unlinked = np.maximum(seen - self.links.sum(axis=1 - side) / COUNT_UNITS, 0)
            is_frequent = seen > max(_FREQUENT_SHARE * seen.sum(), _FREQUENT_COUNT)
            is_loose = unlinked > seen * (unlinked.sum() + 1) / (seen.sum() + 1)
            found.append(np.append(is_frequent & is_loose, False))
        return found

    def compounds(self, side: int, lang: str) -> Compounds:
        """Return a compound splitter that knows the words of one side of the table."""
        if (side, lang) not in self._compounds:
            counts = dict(
                zip(self.vocabularies[side].forms, self.words[side].tolist(), strict=True)
            )
            self._compounds[side, lang] = Compounds(load_lexicon(lang), counts)
        return self._compounds[side, lang]

    def word_pairs(self, least_share: float) -> Iterator[tuple[str, str, float, float]]:
        """Yield (source, target, share of the source's uses, count), from `least_share` up."""
        links = self.links.tocoo()
        counts = links.data / COUNT_UNITS
        shares = (counts / self.words[0][links.row].clip(min=1)).clip(max=1)
        source, target = (vocabulary.forms for vocabulary in self.vocabularies)
        order = np.lexsort((links.col, -counts, links.row))
        for n in order[shares[order] >= least_share].tolist():
            yield (
                source[links.row[n]],
                target[links.col[n]],
                round(shares.item(n), 3),
                round(counts.item(n), 2),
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
