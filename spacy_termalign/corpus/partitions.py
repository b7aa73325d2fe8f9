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

# A partition ends at whichever comes first. Its slowest pass then takes about a second.
PARTITION_PAIRS, PARTITION_CHARACTERS = 2000, 1_000_000


def cut(items: Iterable[Value], characters: Callable[[Value], int]) -> Iterator[list[Value]]:
    """The items of each partition. Even an empty text has one."""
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

    A function also gets the partition's item from each of `others`, which are Partitioned values
    or plain sequences. With `forks=False`, it runs in no process that was forked from this one.
    """

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def __iter__(self) -> Iterator[Value]: ...

    @abstractmethod
    def map_and_add_up(
        self,
        function: Callable[..., tuple[Layer, Counts]],
        *others: Any,
        forks: bool = True,
        leaks: bool = False,
    ) -> tuple["Partitioned[Layer]", Counts]:
        """Run a pass. `numeric.sums` says which counts can be added up.

        leaks: Whether the function keeps memory for good, as spaCy does for every new word. Most
            of a long pass is then left to processes that end with it.
        """

    def map(
        self, function: Callable[..., Layer], *others: Any, forks: bool = True
    ) -> "Partitioned[Layer]":
        return self.map_and_add_up(partial(_layer_only, function), *others, forks=forks)[0]

    def add_up(self, function: Callable[..., Counts], *others: Any, forks: bool = True) -> Counts:
        counts: Counts
        _, counts = self.map_and_add_up(partial(_counts_only, function), *others, forks=forks)
        return counts


def _layer_only(function: Callable[..., Layer], *values: Any) -> tuple[Layer, None]:
    return function(*values), None


def _counts_only(function: Callable[..., Counts], *values: Any) -> tuple[None, Counts]:
    return None, function(*values)


class Executor(Protocol):
    def partition(self, values: Iterable[Value]) -> Partitioned[Value]:
        """Take in one value for each partition."""

    def meanwhile(self, chore: Callable[[], Value]) -> Callable[[], Value]:
        """Do something here while others start on the next pass. Call the result for its value."""


@dataclass(frozen=True)
class Sample:
    """The items of one partition that are among every `stride`th of the whole text."""

    first: int  # the number that its first item has there
    stride: int

    def of(self, n_items: int) -> Bools:
        return np.asarray((self.first + np.arange(n_items)) % self.stride == 0)


def strided_samples(sizes: Sequence[int], stride: int) -> list[Sample]:
    """sizes: How many items each partition has."""
    return [Sample(first, stride) for first in offsets_from(sizes)[:-1].tolist()]


def even_samples(sizes: Sequence[int], most: int) -> list[Sample]:
    """At most so many items, spread over the whole text."""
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
    def build(
        cls,
        executor: Executor,
        inputs: Iterable[Value],
        convert: Callable[[Value], Corpus],
        *,
        forks: bool = True,
    ) -> "PartitionedCorpus":
        """Make a partition of each input, in one pass."""
        return cls.convert(executor, convert, executor.partition(inputs), forks=forks)

    @classmethod
    def convert(
        cls,
        executor: Executor,
        convert: Callable[..., Corpus],
        inputs: Partitioned[Any],
        *others: Any,
        forks: bool = True,
    ) -> "PartitionedCorpus":
        """Likewise for inputs that the executor has already."""
        partitions, (vocabularies, measures) = inputs.map_and_add_up(
            partial(_converted, convert), *others, forks=forks, leaks=True
        )
        return cls(partitions, vocabularies, executor, *measures)

    @classmethod
    def of(cls, executor: Executor, partitions: Iterable[Corpus]) -> "PartitionedCorpus":
        return cls.build(executor, partitions, lambda corpus: corpus)

    def __len__(self) -> int:
        return sum(self.sizes)

    @property
    def languages(self) -> tuple[str, str]:
        return self.vocabularies[0].lang, self.vocabularies[1].lang

    def cut_alike(self, items: Iterable[Value]) -> Partitioned[list[Value]]:
        """Something that has an item for each pair, in the same partitions."""
        items = iter(items)
        return self.executor.partition(list(islice(items, size)) for size in self.sizes)

    def changed(
        self, change: Callable[[Corpus], Corpus | None], *, forks: bool = True
    ) -> "PartitionedCorpus":
        """The text after a pass that adds a layer to each partition, or gives one in its place."""
        partitions, measures = self.partitions.map_and_add_up(
            partial(_changed, change), forks=forks
        )
        return PartitionedCorpus(partitions, self.vocabularies, self.executor, *measures)

    def recounted(self) -> "PartitionedCorpus":
        """With the vocabularies as they are after a pass that has changed words."""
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
