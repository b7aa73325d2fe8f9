"""The words that a model knows, and their stems: prefixes, which suit any language."""

from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
from scipy import sparse

from ...corpus.side import Side
from ...corpus.vocabulary import Vocabulary, numbered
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
        levels = map(numbered, _stem_levels(forms, stem_lengths))
        self._stems = np.stack(list(levels), axis=1, dtype=np.int32)

    @cached_property
    def _ids(self) -> list[dict[str, int]]:
        """For each level, the id of each stem. A cluster's client never needs them."""
        levels = zip(_stem_levels(self.forms, self.stem_lengths), self._stems.T, strict=True)
        return [dict(zip(keys, ids.tolist(), strict=True)) for keys, ids in levels]

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return StemIndex, (self.forms, self.stem_lengths)  # the rest takes ten times the memory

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
            sparse.csr_array(
                (ones, stems.copy(), starts), shape=(len(self), stems.max(initial=-1) + 1)
            )
            for stems in self._stems.T
        ]
