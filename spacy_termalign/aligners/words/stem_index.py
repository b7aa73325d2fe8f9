"""The words that a model knows, and their stems: prefixes, which suit any language."""

from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
from scipy import sparse

from ...corpus.side import Side
from ...corpus.vocabulary import Vocabulary
from ...lang.casing import without_accents
from ...numeric.arrays import Ints


def _stem_levels(forms: list[str], lengths: tuple[int, ...]) -> list[list[str]]:
    """The key of every word at each level, from the shortest stem to the word itself."""
    plain = [without_accents(form) for form in forms] if lengths else []
    return [*([form[:length] for form in plain] for length in lengths), forms]


class StemIndex:
    """The words of one side, most frequent first, and the stems that they share."""

    def __init__(self, forms: list[str], stem_lengths: tuple[int, ...]) -> None:
        self.forms, self.stem_lengths = forms, stem_lengths
        levels = _stem_levels(forms, stem_lengths)
        self._ids = [{key: n for n, key in enumerate(dict.fromkeys(keys))} for keys in levels]
        self._stems = self._look_up(levels)

    @classmethod
    def of(cls, vocabulary: Vocabulary, stem_lengths: tuple[int, ...]) -> "StemIndex":
        totals = dict.fromkeys(sorted(vocabulary.forms), 0)
        for form, count in zip(vocabulary.forms, vocabulary.counts.tolist(), strict=True):
            totals[form] -= count
        return cls(sorted(totals, key=totals.__getitem__), stem_lengths)

    def __len__(self) -> int:
        return len(self.forms)

    def __contains__(self, form: str) -> bool:
        return form in self._ids[-1]

    def _look_up(self, levels: list[list[str]]) -> Ints:
        columns = [
            np.fromiter(map(ids.get, keys, repeat(-1)), np.int32, len(keys))
            for ids, keys in zip(self._ids, levels, strict=True)
        ]
        return np.stack(columns, axis=1)

    def stems_of(self, side: Side) -> Ints:
        """(words of the side, levels): the ids of their stems and last their own, or -1."""
        words = np.fromiter(map(self._ids[-1].get, side.forms, repeat(-1)), np.int32)
        stems = np.empty((len(words), len(self._ids)), np.int32)
        stems[words >= 0] = self._stems[words[words >= 0]]
        unknown = [side.forms[k] for k in np.flatnonzero(words < 0).tolist()]
        stems[words < 0] = self._look_up(_stem_levels(unknown, self.stem_lengths))
        return stems

    @cached_property
    def groupings(self) -> list[Any]:
        """For each level, the sparse (words, stems) matrix that sums words by stem."""
        ones, starts = np.ones(len(self), np.int64), np.arange(len(self) + 1)
        return [
            sparse.csr_array((ones, stems.copy(), starts), shape=(len(self), len(ids)))
            for stems, ids in zip(self._stems.T, self._ids, strict=True)
        ]
