"""Running passes on the cores of this machine."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from functools import lru_cache, partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, Generic

from ..corpus.partitions import Counts, Partitioned, PassFunction, Value
from ..numeric.sums import add_up
from ..reporting import advance, logger
from .spool import LARGE_PARTITIONS, Folder, Stored, load, store
from .tasks import FIRST_PART, LAYER, REPORT, NoticeBoard, Pass, pack
from .threads import count_threads
from .workers import Worker, pack_for_workers, share_tasks, start_workers

_PARTS_PER_SUM = 4

# A partition's value is one pickle, or after a shuffle the sum of one from every task.
_Parts = Sequence[Stored]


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


def _value(parts: _Parts) -> Any:
    return add_up(list(map(load, parts)))


_load_pass = lru_cache(maxsize=1)(load)


def _run_in_worker(work: Stored, inputs: list[_Parts], file: Path) -> list[Stored]:
    return store(_load_pass(work).run(map(_value, inputs)), file)


class _Partitions(Partitioned[Value]):
    """folder: Holds their files for as long as this exists."""

    def __init__(self, values: list[_Parts], folder: Folder, executor: "LocalExecutor") -> None:
        self.values, self._folder, self._executor = values, folder, executor

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Value]:
        yield from map(_value, self.values)

    def run(
        self, function: PassFunction, *others: Any
    ) -> tuple[Partitioned[Any], Any, Partitioned[Any]]:
        executor, folder = self._executor, Folder(on_disk=self._executor.is_large)
        inputs = [
            x if isinstance(x, _Partitions) else executor.partition(x) for x in (self, *others)
        ]
        workers = start_workers()[: len(self) - 1] if all(x._folder.path for x in inputs) else []
        threads = max(count_threads() // len(self), 1)
        work = Pass(function, threads, logger.getEffectiveLevel())
        if workers and folder.path and (packed := pack_for_workers(work)):
            [sent] = store([packed], folder.file("pass"))
            del packed
        else:
            workers, work = [], work._replace(threads=count_threads())

        def run_here(number: int) -> list[Stored]:
            values = (_value(x.values[number]) for x in inputs)
            return store(work.run(values, executor.notices), folder.file(number))

        def run_there(worker: Worker, number: int) -> list[Stored]:
            values = [x.values[number] for x in inputs]
            return worker.call(_run_in_worker, sent, values, folder.file(number))

        outputs, total = [list[Stored]()] * len(self), _RunningSum[Any]()
        with closing(share_tasks(len(self), run_here, run_there, workers)) as results:
            for number, outputs[number] in results:
                counts, notices, _ = load(outputs[number][REPORT])
                total.add(number, counts)
                for notice in notices:
                    executor.notices.show(notice)
                advance(1 / len(self))
        layers: list[_Parts] = [[own[LAYER]] for own in outputs]
        groups: list[_Parts] = list(zip(*(own[FIRST_PART:] for own in outputs), strict=True))
        partitions = partial(_Partitions, folder=folder, executor=executor)
        return partitions(layers), total.total(), partitions(groups)


class LocalExecutor:
    """Runs the passes of one job, with the help of workers if its text is large.

    is_large: Whether the first values that it took in, which are the text, were many.
    """

    def __init__(self) -> None:
        self.notices, self.is_large, self._has_text = NoticeBoard(), False, False

    def partition(self, values: Iterable[Value]) -> _Partitions[Value]:
        first = list(islice(pickles := map(pack, values), LARGE_PARTITIONS))
        if not self._has_text and len(first) == LARGE_PARTITIONS:
            self.is_large = True
            start_workers()
        self._has_text, folder = True, Folder(on_disk=self.is_large)
        stored = (store([x], folder.file(n)) for n, x in enumerate(chain(first, pickles)))
        return _Partitions(list(stored), folder, self)
