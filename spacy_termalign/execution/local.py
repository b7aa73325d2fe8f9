"""Running passes on the cores of this machine."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from contextvars import copy_context
from functools import partial
from typing import Any, Generic

from ..corpus.partitions import Counts, Layer, Partitioned, Value
from ..numeric.sums import add_up
from ..reporting import advance
from .base import BaseExecutor, pausing_garbage_collection
from .forking import can_fork, run_in_forks
from .notices import Notice, diverting_notices
from .spool import Extent, Spool
from .threads import count_threads, map_in_order, task_threads

# Up to so many partitions are kept in memory, and more in a temporary file.
_FEW_PARTITIONS = 16
_PARTS_PER_SUM = 4


class _RunningSum(Generic[Counts]):
    """Adds up numbered parts in their order and as a tree, so that few are held at a time."""

    def __init__(self) -> None:
        self._early: dict[int, Counts] = {}
        self._n_added = 0
        self._sums: list[Counts] = []

    def add(self, number: int, part: Counts) -> None:
        self._early[number] = part
        while self._n_added in self._early:
            self._sums.append(self._early.pop(self._n_added))
            self._n_added = n_parts = self._n_added + 1
            while n_parts % _PARTS_PER_SUM == 0:
                self._sums[-_PARTS_PER_SUM:] = [add_up(self._sums[-_PARTS_PER_SUM:])]
                n_parts //= _PARTS_PER_SUM

    def total(self) -> Counts:
        return add_up(self._sums)


class _Spooled(Partitioned[Value]):
    def __init__(self, places: list[tuple[Spool, Extent]], executor: BaseExecutor) -> None:
        self._places, self._executor = places, executor

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, number: int) -> Value:
        spool, extent = self._places[number]
        value: Value = spool.load(extent)
        return value

    def __iter__(self) -> Iterator[Value]:
        return map(self.__getitem__, range(len(self)))

    def map_and_add_up(
        self,
        function: Callable[..., tuple[Layer, Counts]],
        *others: Any,
        forks: bool = True,
        leaks: bool = False,
    ) -> tuple[Partitioned[Layer], Counts]:
        new_spool = partial(Spool, in_memory=len(self) <= _FEW_PARTITIONS)
        layers, parent = new_spool(), os.getpid()
        n_workers = min(count_threads(), len(self)) if forks else 1
        inner_threads = count_threads() // n_workers

        def run(number: int) -> tuple[Extent, Counts, list[Notice]]:
            notices: list[Notice] = []
            task_threads.set(inner_threads)
            with diverting_notices(
                self._executor.notices.show if os.getpid() == parent else notices.append
            ):
                layer, counts = function(*(values[number] for values in (self, *others)))
            return layers.add(layer), counts, notices

        @pausing_garbage_collection()
        def task(number: int) -> tuple[Extent, Counts, list[Notice]]:
            return copy_context().run(run, number)

        results: Any
        if n_workers > 1 and can_fork():
            results = run_in_forks(
                task, len(self), n_workers, new_spool(), self._executor.do_chores, leaks=leaks
            )
        else:
            self._executor.do_chores()
            results = map_in_order(lambda n: (n, task(n)), range(len(self)), n_workers)
        extents, counted = {}, _RunningSum[Counts]()
        with closing(results):
            for number, (extents[number], counts, notices) in results:
                counted.add(number, counts)
                for notice in notices:
                    self._executor.notices.show(notice)
                advance(1 / len(self))
        places = [(layers, extents[number]) for number in range(len(self))]
        return _Spooled(places, self._executor), counted.total()


class LocalExecutor(BaseExecutor):
    def partition(self, values: Iterable[Value]) -> Partitioned[Value]:
        spool, places = Spool(in_memory=True), []
        for number, value in enumerate(values):
            spool = Spool() if number == _FEW_PARTITIONS else spool
            places.append((spool, spool.add(value)))
        return _Spooled(places, self)
