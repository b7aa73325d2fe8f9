"""A text in partitions, and the passes over it.

A pass is a function of one partition. It gives a new layer for that partition, counts that add up,
or both. It does not know where it runs: that is for the subclasses in `execution` to settle.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, Generic, NamedTuple, Protocol, TypeVar, cast

import numpy as np

from ..numeric.arrays import Bools, Longs, offsets_from
from ..numeric.sums import add_up
from .corpus import Corpus
from .vocabulary import Vocabulary

Value = TypeVar("Value")
Layer = TypeVar("Layer")
Sums = TypeVar("Sums")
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
        self, function: PassFunction, *others: Any, shared: Sequence[Any] = ()
    ) -> tuple["Partitioned[Any]", Any, "Partitioned[Any]"]:
        """Return the new layers, the sum of the counts, and for each group the sum of its parts.

        The last is a shuffle, and its sums are made where the next pass needs them.
        `numeric.sums` says what can be added up.

        shared: From `Executor.share`. The function gets their values first, and only reads them.
        """

    def map_and_add_up(
        self, function: Callable[..., tuple[Layer, Sums]], *others: Any
    ) -> tuple["Partitioned[Layer]", Sums]:
        """Run a function that gives a layer and counts. Return the layers and the counts' sum."""
        return self.run(lambda *values: (*function(*values), ()), *others)[:2]

    def map(self, function: Callable[..., Layer], *others: Any) -> "Partitioned[Layer]":
        """Return what the function gives for each partition."""
        return self.map_and_add_up(lambda *values: (function(*values), None), *others)[0]

    def add_up(self, function: Callable[..., Sums], *others: Any) -> Sums:
        """Return the sum of what the function gives for each partition."""
        return self.map_and_add_up(lambda *values: (None, function(*values)), *others)[1]


class Executor(Protocol):
    """Keeps the partitions of one job, and runs their passes: here or on a cluster."""

    def partition(self, values: Iterable[Value]) -> Partitioned[Value]:
        """Take in one value for each partition."""

    def share(self, value: object) -> Any:
        """Take in a value for many passes. Each process gets it only once."""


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


class _Measures(NamedTuple):
    languages: tuple[str, str]
    sizes: list[int]
    n_terms: Longs
    stem_lengths: tuple[int, ...]

    @classmethod
    def add_up(cls, parts: Sequence["_Measures"]) -> "_Measures":
        sizes, n_terms = add_up([(part.sizes, part.n_terms) for part in parts])
        return parts[0]._replace(sizes=sizes, n_terms=n_terms)


def _for_storing(
    make: Callable[..., Corpus | None], recount: Container[int], *given: Any
) -> tuple[Corpus, Any]:
    """Return a partition without its words, its measures, and the word counts of some sides."""
    corpus = made if (made := make(*given)) is not None else given[0]
    source, target = corpus.sides
    n_terms = np.array([0 if x.terms is None else len(x.terms.rows) for x in corpus.sides])
    stem_lengths = corpus.evidence.stem_lengths if corpus.evidence else ()
    measures = _Measures((source.lang, target.lang), [len(corpus)], n_terms, stem_lengths)
    words = (side.count_words() if k in recount else None for k, side in enumerate(corpus.sides))
    bare = replace(corpus, source=source.without_words(), target=target.without_words())
    return bare, (measures, *words)


def _with_words(
    function: Callable[..., Any], source: Vocabulary, target: Vocabulary, *values: Any
) -> Any:
    values[0].source.attach(source)
    values[0].target.attach(target)
    return function(*values)


class PartitionedCorpus(Partitioned[Corpus]):
    """A text of any size. Partitions are stored as numbers, and get their words as they are loaded.

    vocabularies: The word table of either side.
    sizes: The number of pairs in each partition.
    n_terms: How many occurrences of terms either side has.
    stem_lengths: Those of the partitions' evidence.
    """

    def __init__(
        self,
        executor: Executor,
        make: Callable[..., Corpus | None],
        inputs: Partitioned[Any],
        *others: Any,
        recount: Container[int] = (0, 1),
    ) -> None:
        """Make a partition of each input, and count the words, in one pass.

        make: Gives the partition, or None if it has changed its input, which is one.
        recount: The sides whose words are new. For any other, `inputs` has the word table.
        """
        work = partial(_for_storing, make, recount)
        self._stored, (measures, *counts) = inputs.map_and_add_up(work, *others)
        self.languages, self.sizes, self.n_terms, self.stem_lengths = cast(_Measures, measures)
        self.executor, earlier = executor, cast(PartitionedCorpus, inputs)
        self.vocabularies: list[Vocabulary] = [
            Vocabulary(lang, counts[k]) if k in recount else earlier.vocabularies[k]
            for k, lang in enumerate(self.languages)
        ]
        self._shared: list[Any] = [
            executor.share(words) if k in recount else earlier._shared[k]
            for k, words in enumerate(self.vocabularies)
        ]

    @classmethod
    def of(cls, executor: Executor, partitions: Iterable[Corpus]) -> "PartitionedCorpus":
        """Take in partitions that are corpora already."""
        return cls(executor, lambda corpus: corpus, executor.partition(partitions))

    def __len__(self) -> int:
        return len(self.sizes)

    def __iter__(self) -> Iterator[Corpus]:
        return map(partial(_with_words, lambda corpus: corpus, *self.vocabularies), self._stored)

    def run(
        self, function: PassFunction, *others: Any, shared: Sequence[Any] = ()
    ) -> tuple[Partitioned[Any], Any, Partitioned[Any]]:
        assert not shared
        return self._stored.run(partial(_with_words, function), *others, shared=self._shared)

    def moved_to(self, executor: Executor) -> "PartitionedCorpus":
        """Return a copy whose partitions another executor keeps."""
        moved = copy(self)
        moved.executor, moved._stored = executor, executor.partition(self._stored)
        moved._shared = list(map(executor.share, self.vocabularies))
        return moved

    @property
    def n_pairs(self) -> int:
        return sum(self.sizes)

    def cut_alike(self, items: Iterable[Value]) -> Partitioned[list[Value]]:
        """Cut something that has an item for each pair into the same partitions as the text."""
        items = iter(items)
        return self.executor.partition(list(islice(items, size)) for size in self.sizes)

    def changed(
        self, change: Callable[[Corpus], Corpus | None], recount: Container[int] = ()
    ) -> "PartitionedCorpus":
        """The text after a pass that adds a layer to each partition, or gives one in its place."""
        return PartitionedCorpus(self.executor, change, self, recount=recount)
