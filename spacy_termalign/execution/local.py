"""Running passes on the cores of this machine.

This process and its workers take tasks from one folder. Each task has a ticket there, and belongs
to whoever removes that. So no message is sent for a task, and nothing waits for a worker to start.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, wait
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import Any, cast

from ..corpus.partitions import Partitioned, PassFunction, Value
from ..numeric.arrays import batches
from ..numeric.sums import add_up
from ..reporting import advance, logger
from .spool import Extent, Folder, Stored, load, store
from .tasks import FIRST_PART, LAYER, REPORT, NoticeBoard, Pass, pack
from .threads import count_threads
from .workers import call_workers, pack_for_workers, start_workers

# A text is large from so many partitions. A smaller one is done before a worker would be of use.
LARGE_PARTITIONS = 3
_PARTS_PER_SUM = 4
_POLL_SECONDS = 0.002

# A partition's value is one pickle, or after a shuffle the sum of one from every task.
_Parts = Sequence[Stored]
# In a worker, the shared values that it has loaded.
_loaded: dict[Extent, Any] = {}


def _value(parts: _Parts) -> Any:
    return add_up(list(map(load, parts)))


def _tree_sum(parts: Iterator[Any], n_parts: int) -> Any:
    """Add up the next parts in their order, and hold only a few at a time."""
    if n_parts == 1:
        return next(parts)
    runs = batches(n_parts, -(-n_parts // _PARTS_PER_SUM))
    return add_up([_tree_sum(parts, run.stop - run.start) for run in runs])


def _claims(folder: Path, n_tasks: int) -> Iterator[int]:
    """Yield the number of each task whose ticket this process has taken."""
    for number in range(n_tasks):
        try:
            (folder / f"{number}.ticket").unlink()
        except OSError:
            continue
        yield number


def _work(shared: list[Extent], inputs: list[list[_Parts]], folder: Path) -> None:
    """Run tasks in a worker until none is left. shared: The pass, and then its shared values."""
    for stale in [x for x in _loaded if not x.file.exists()]:
        del _loaded[stale]
    for number in _claims(folder, len(inputs)):
        _loaded.update({x: load(x) for x in shared if x not in _loaded})
        work, *values = map(_loaded.__getitem__, shared)
        outputs = work.run(chain(values, map(_value, inputs[number])))
        index = folder / f"{number}.index"
        index.write_bytes(pack(store(outputs, folder / f"{number}.worker")))
        index.rename(index.with_suffix(".done"))


def _in_order(
    run_here: Callable[[int], list[Stored]], n_tasks: int, folder: Path, helpers: list[Future[None]]
) -> Iterator[list[Stored]]:
    """Yield the outputs of each task. While the next is not done, work on another.

    One that fails in a worker is run again here, so an error has its own traceback, and a killed
    worker costs only time.
    """
    claims, own = _claims(folder, n_tasks), dict[int, list[Stored]]()
    try:
        for number in range(n_tasks):
            index = folder / f"{number}.done"
            while number not in own and not index.exists():
                if (claimed := next(claims, None)) is not None:
                    own[claimed] = run_here(claimed)
                elif not wait(helpers, _POLL_SECONDS).not_done and not index.exists():
                    own[number] = run_here(number)
            yield own.pop(number) if number in own else load(index.read_bytes())
    finally:
        list(claims)  # after an error, leave the workers nothing to take


class _Shared:
    def __init__(self, value: object) -> None:
        self.value = value

    @cached_property
    def stored(self) -> Extent | None:
        """Its pickle, in a file that goes with this object. None if it must stay here."""
        self._folder = Folder(on_disk=True)
        file, packed = self._folder.file("shared"), pack_for_workers(self.value)
        return cast(Extent, store([packed], file)[0]) if file and packed else None


class _Partitions(Partitioned[Value]):
    """folder: Holds their files for as long as this exists."""

    def __init__(self, values: list[_Parts], folder: Folder, executor: "LocalExecutor") -> None:
        self.values, self._folder, self._executor = values, folder, executor

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Value]:
        yield from map(_value, self.values)

    def run(
        self, function: PassFunction, *others: Any, shared: Sequence[_Shared] = ()
    ) -> tuple[Partitioned[Any], Any, Partitioned[Any]]:
        executor, folder, size = self._executor, Folder(on_disk=self._executor.is_large), len(self)
        given = [
            x if isinstance(x, _Partitions) else executor.partition(x) for x in (self, *others)
        ]
        inputs = [[x.values[number] for x in given] for number in range(size)]
        work = Pass(function, max(count_threads() // size, 1), logger.getEffectiveLevel())
        sent = [_Shared(work), *shared]

        def run_here(number: int) -> list[Stored]:
            values = chain((x.value for x in shared), map(_value, inputs[number]))
            return store(work.run(values, executor.notices), folder.file(number))

        if folder.path and min(count_threads(), size) > 1 and all(x.stored for x in sent):
            for number in range(size):
                store([], folder.file(f"{number}.ticket"))
            helpers = call_workers(_work, [x.stored for x in sent], inputs, Path(folder.path))
            results = _in_order(run_here, size, Path(folder.path), helpers)
        else:
            work, results = work._replace(threads=count_threads()), map(run_here, range(size))
        outputs: list[list[Stored]] = []

        def counts_of(own: list[Stored]) -> Any:
            outputs.append(own)
            counts, notices, _ = load(own[REPORT])
            for notice in notices:
                executor.notices.show(notice)
            advance(1 / size)
            return counts

        total = _tree_sum(map(counts_of, results), size)
        layers: list[_Parts] = [[own[LAYER]] for own in outputs]
        groups: list[_Parts] = list(zip(*(own[FIRST_PART:] for own in outputs), strict=True))
        return _Partitions(layers, folder, executor), total, _Partitions(groups, folder, executor)


class LocalExecutor:
    """Runs the passes of one job, with the help of workers if its text is large.

    is_large: Whether the first values that it took in, which are the text, were many.
    """

    share = _Shared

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
