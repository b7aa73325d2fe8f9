"""A text in partitions, and the passes over it.

A pass is a function of one partition. It gives a new layer for that partition, counts that add up,
or both. It does not know where it runs: that is for the subclasses in `execution` to settle.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from ..numeric.arrays import Bools, Longs, offsets_from
from .corpus import Corpus
from .vocabulary import Vocabulary

Value = TypeVar("Value")
Layer = TypeVar("Layer")
Counts = TypeVar("Counts")
# What a pass makes of one partition: a layer, counts, and a part for each group of a shuffle.
Outputs = tuple[Any, Any, Sequence[Any]]
PassFunction = Callable[..., Outputs]

# A partition ends at whichever comes first. Its slowest pass then takes about a second.
PARTITION_PAIRS, PARTITION_CHARACTERS = 2000, 1_000_000


def cut(items: Iterable[Value], characters: Callable[[Value], int]) -> Iterator[list[Value]]:
    """Yield the items of each partition. Even an empty text has one.

    characters: Gives the length of an item.
    """
    held: list[Value] = []
    size = 0
    for item in items:
        if len(held) >= PARTITION_PAIRS or size >= PARTITION_CHARACTERS:
            yield held
            held, size = [], 0
        held.append(item)
        size += characters(item)
    yield held


class Partitioned(ABC, Generic[Value]):
    """A value for each partition. The values never change, since a function gets its own copy.

    Each method but `__iter__` runs a pass. Its function gets a partition's value, and then that
    partition's item from each of `others`, which are Partitioned values or plain sequences.
    """

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def __iter__(self) -> Iterator[Value]: ...

    @abstractmethod
    def run(
        self, function: PassFunction, *others: Any
    ) -> tuple["Partitioned[Any]", Any, "Partitioned[Any]"]:
        """Return the new layers, the sum of the counts, and for each group the sum of its parts.

        The last is a shuffle, and its sums are made where the next pass needs them.
        `numeric.sums` says what can be added up.
        """

    def map_and_add_up(
        self, function: Callable[..., tuple[Layer, Counts]], *others: Any
    ) -> tuple["Partitioned[Layer]", Counts]:
        """Run a function that gives a layer and counts. Return the layers and the counts' sum."""
        return self.run(partial(_layer_and_counts, function), *others)[:2]

    def map(self, function: Callable[..., Layer], *others: Any) -> "Partitioned[Layer]":
        """Return what the function gives for each partition."""
        return self.run(partial(_layer_only, function), *others)[0]

    def add_up(self, function: Callable[..., Counts], *others: Any) -> Counts:
        """Return the sum of what the function gives for each partition."""
        counts: Counts = self.run(partial(_counts_only, function), *others)[1]
        return counts


def _layer_and_counts(function: Callable[..., tuple[Any, Any]], *values: Any) -> Outputs:
    return *function(*values), ()


def _layer_only(function: Callable[..., Any], *values: Any) -> Outputs:
    return function(*values), None, ()


def _counts_only(function: Callable[..., Any], *values: Any) -> Outputs:
    return None, function(*values), ()


class Executor(Protocol):
    """Keeps the partitions of one job, and runs their passes: here or on a cluster."""

    def partition(self, values: Iterable[Value]) -> Partitioned[Value]:
        """Take in one value for each partition."""


@dataclass(frozen=True)
class Sample:
    """The items of one partition that are among every `stride`th of the whole text."""

    first: int  # the number that its first item has there
    stride: int

    def of(self, n_items: int) -> Bools:
        """Return whether each of the partition's items is in the sample."""
        return np.asarray((self.first + np.arange(n_items)) % self.stride == 0)


def strided_samples(sizes: Sequence[int], stride: int) -> list[Sample]:
    """Return each partition's share of every `stride`th item. sizes: Their numbers of items."""
    return [Sample(first, stride) for first in offsets_from(sizes)[:-1].tolist()]


def even_samples(sizes: Sequence[int], most: int) -> list[Sample]:
    """Return each partition's share of at most so many items, spread over the whole text."""
    return strided_samples(sizes, 1 + sum(sizes) // most)


@dataclass(frozen=True)
class PartitionedCorpus:
    """A text of any size. Each partition is a `Corpus` that lists only its own words.

    vocabularies: Those of the whole text, for either side.
    sizes: The number of pairs in each partition.
    n_terms: How many occurrences of terms either side has.
    stem_lengths: Those of the partitions' evidence.
    """

    partitions: Partitioned[Corpus]
    vocabularies: tuple[Vocabulary, Vocabulary]
    executor: Executor
    sizes: list[int]
    n_terms: Longs
    stem_lengths: tuple[int, ...]

    @classmethod
    def convert(
        cls,
        executor: Executor,
        convert: Callable[..., Corpus],
        inputs: Partitioned[Any],
        *others: Any,
    ) -> "PartitionedCorpus":
        """Make a partition of each input, and count the words, in one pass."""
        partitions, (vocabularies, measures) = inputs.map_and_add_up(
            partial(_converted, convert), *others
        )
        return cls(partitions, vocabularies, executor, *measures)

    @classmethod
    def of(cls, executor: Executor, partitions: Iterable[Corpus]) -> "PartitionedCorpus":
        """Take in partitions that are corpora already."""
        return cls.convert(executor, lambda corpus: corpus, executor.partition(partitions))

    def __len__(self) -> int:
        return sum(self.sizes)

    @property
    def languages(self) -> tuple[str, str]:
        return self.vocabularies[0].lang, self.vocabularies[1].lang

    def cut_alike(self, items: Iterable[Value]) -> Partitioned[list[Value]]:
        """Cut something that has an item for each pair into the same partitions as the text."""
        items = iter(items)
        return self.executor.partition(list(islice(items, size)) for size in self.sizes)

    def changed(self, change: Callable[[Corpus], Corpus | None]) -> "PartitionedCorpus":
        """The text after a pass that adds a layer to each partition, or gives one in its place."""
        partitions, measures = self.partitions.map_and_add_up(partial(_changed, change))
        return PartitionedCorpus(partitions, self.vocabularies, self.executor, *measures)

    def recounted(self) -> "PartitionedCorpus":
        """Count the vocabularies again, after a pass that has changed words."""
        return replace(self, vocabularies=self.partitions.add_up(_count_words))


def _count_words(corpus: Corpus) -> tuple[Vocabulary, Vocabulary]:
    return corpus.source.count_words(), corpus.target.count_words()


class _Measures(NamedTuple):
    sizes: list[int]
    n_terms: Longs
    stem_lengths: tuple[int, ...]

    @classmethod
    def add_up(cls, parts: Sequence["_Measures"]) -> "_Measures":
        sizes = [size for part in parts for size in part.sizes]
        return cls(sizes, np.sum([part.n_terms for part in parts], axis=0), parts[0].stem_lengths)


def _measures(corpus: Corpus) -> _Measures:
    n_terms = [0 if side.terms is None else len(side.terms.rows) for side in corpus.sides]
    stem_lengths = corpus.evidence.stem_lengths if corpus.evidence else ()
    return _Measures([len(corpus)], np.array(n_terms), stem_lengths)


def _converted(convert: Callable[..., Corpus], *given: Any) -> tuple[Corpus, Any]:
    corpus = convert(*given)
    return corpus, (_count_words(corpus), _measures(corpus))


def _changed(change: Callable[[Corpus], Corpus | None], corpus: Corpus) -> tuple[Corpus, Any]:
    new = change(corpus)
    corpus = corpus if new is None else new
    return corpus, _measures(corpus)
