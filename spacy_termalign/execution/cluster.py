"""Running passes on a Dask cluster: a task for each partition, and a tree of tasks for the sum.

The text and the models are scattered as data, so the scheduler holds neither. All values travel
and wait as pickles, whose size Dask knows. Dask redoes a lost worker's tasks, but can't restore
scattered data. So the client keeps that in temporary files, and each value knows how it was made.
"""

import pickle
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from operator import getitem
from typing import Any
from weakref import WeakValueDictionary

import cloudpickle
from distributed import Client, Future, KilledWorker

from ..corpus.partitions import Partitioned, PassFunction, Value
from ..numeric.arrays import batches
from ..numeric.sums import add_up
from ..reporting import TermalignError, advance, counted, logger
from .spool import Folder, read_pickle, store
from .tasks import FIRST_PART, LAYER, REPORT, NoticeBoard, Pass, pack, pausing_garbage_collection
from .threads import chosen_threads

_PARTS_PER_SUM = 8
_WAIT_FOR_WORKER_SECONDS = 30
_MOST_LOSSES = 5  # of scattered data, while one result is awaited
# How often to look whether a pass is done, and at its progress and the workers.
_POLL_SECONDS, _LOOK_SECONDS = 0.005, 0.5
# Gives the future of a numbered value, which it makes from the client's files if need be.
_Recipe = Callable[[int], "Future[Any]"]
_KILLED = (
    "One task lost its worker again and again, perhaps for lack of memory. Give each worker more."
)


class _Packed:
    """A pass or a shared value. Each of a worker's threads unpickles its own copy, once."""

    def __init__(self, packed: bytes) -> None:
        self._packed, self._own = packed, threading.local()

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        return _Packed, (self._packed,)

    def __sizeof__(self) -> int:
        return len(self._packed)

    def load(self) -> Any:
        if not hasattr(self._own, "value"):
            self._own.value = pickle.loads(self._packed)
        return self._own.value


def _run_task(work: _Packed, *values: _Packed | bytes) -> Any:
    return work.load().run(x.load() if isinstance(x, _Packed) else pickle.loads(x) for x in values)


@pausing_garbage_collection()
def _add_up(*parts: bytes) -> bytes:
    return pack(add_up(list(map(pickle.loads, parts))))


def _remembered(make: _Recipe) -> _Recipe:
    """Give the same future again, unless it is lost or nobody holds it any more."""
    futures: WeakValueDictionary[int, Future[Any]] = WeakValueDictionary()

    def future_of(number: int) -> "Future[Any]":
        if (future := futures.get(number)) is None or future.status in ("lost", "cancelled"):
            future = futures[number] = make(number)
        return future

    return future_of


class _Distributed(Partitioned[Value]):
    """The workers keep these values as long as this exists. Its recipe keeps none."""

    def __init__(self, size: int, make: _Recipe, executor: "DaskExecutor") -> None:
        self.recipe, self._executor = _remembered(make), executor
        self._held = list(map(self.recipe, range(size)))

    def __len__(self) -> int:
        return len(self._held)

    def __iter__(self) -> Iterator[Value]:
        for number in range(len(self)):
            yield self._executor.fetch(partial(self.hold, number))

    def hold(self, number: int) -> "Future[bytes]":
        """A partition's future. If that has to be replaced, the new one is kept too."""
        future = self._held[number] = self.recipe(number)
        return future

    def run(
        self, function: PassFunction, *others: Any, shared: Sequence[Any] = ()
    ) -> tuple[Partitioned[Any], Any, Partitioned[Any]]:
        executor = self._executor
        inputs = [
            x if isinstance(x, _Distributed) else executor.partition(x) for x in (self, *others)
        ]
        work = Pass(function, chosen_threads() or 1, logger.getEffectiveLevel())
        return executor.run([executor.share(work), *shared], inputs)


class DaskExecutor:
    """Runs the passes of one job on the workers of a client."""

    def __init__(self, client: Client) -> None:
        if not isinstance(client, Client):
            raise TermalignError(f"client must be a distributed.Client, not {client!r}.")
        self._client, self._notices = client, NoticeBoard()
        with self._explaining_losses():
            workers = self._workers()
            self._check_release(workers)
        logger.info(f"Sharing the work among {counted(len(workers), 'worker')}.")

    def partition(self, values: Iterable[Value]) -> _Distributed[Value]:
        return self._scattered(map(pack, values), bytes)

    def share(self, value: object) -> _Distributed[Any]:
        return self._scattered([cloudpickle.dumps(value)], _Packed)

    def _scattered(
        self, pickles: Iterable[bytes], wrap: Callable[[bytes], object]
    ) -> _Distributed[Any]:
        folder = Folder(on_disk=True)
        stored = [store([x], folder.file(n))[0] for n, x in enumerate(pickles)]

        def scatter(number: int, _kept: Folder = folder) -> Any:
            return self._scatter(wrap(read_pickle(stored[number])))

        return _Distributed(len(stored), scatter, self)

    def _scatter(self, value: object) -> Any:
        with self._explaining_losses():
            for _ in range(_MOST_LOSSES):
                try:
                    return self._client.scatter([value], hash=False)[0]
                except OSError:  # the worker that was to get it has just died, or there is none
                    time.sleep(_LOOK_SECONDS)
                    self._workers()
        raise TermalignError(_KILLED)

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> "Future[Any]":
        with self._explaining_losses():
            return self._client.submit(function, *arguments, pure=False)

    def _sum(self, parts: list["Future[bytes]"]) -> "Future[bytes]":
        while len(parts) > 1:
            parts = [self._submit(_add_up, *parts[x]) for x in batches(len(parts), _PARTS_PER_SUM)]
        return parts[0]

    def run(
        self, shared: list[_Distributed[Any]], inputs: list[_Distributed[Any]]
    ) -> tuple[Partitioned[Any], Any, Partitioned[Any]]:
        """As `Partitioned.run`. shared: The pass, and then its shared values."""
        common, own, size = [x.recipe for x in shared], [x.recipe for x in inputs], len(inputs[0])
        task = _remembered(
            lambda n: self._submit(_run_task, *(x(0) for x in common), *(x(n) for x in own))
        )
        running: list[Future[Any]] = []

        def output(place: int, number: int) -> "Future[bytes]":
            return self._submit(getitem, task(number), place)

        def sum_of(place: int) -> "Future[bytes]":
            _held = [x(0) for x in common], list(map(task, range(size)))
            return self._sum([output(place, number) for number in range(size)])

        def report() -> "Future[bytes]":
            _held = [x.hold(n) for x in (*shared, *inputs) for n in range(len(x))]
            running[:] = map(task, range(size))
            return sum_of(REPORT)

        counts, notices, (n_groups, *_) = self.fetch(report, running)
        for notice in notices:
            self._notices.show(notice)
        groups = _Distributed[Any](n_groups, lambda group: sum_of(FIRST_PART + group), self)
        return _Distributed(size, partial(output, LAYER), self), counts, groups

    def fetch(
        self, start: Callable[[], "Future[bytes]"], steps: Sequence["Future[Any]"] = ()
    ) -> Any:
        """Wait for the value of the future that `start` gives, and start again after a loss.

        steps: The futures whose progress is shown meanwhile.
        """
        for _ in range(_MOST_LOSSES):
            future = start()
            with self._explaining_losses():
                self._wait(future, steps)
                error = future.exception() if future.status == "error" else None
                if error is None or isinstance(error, KilledWorker):
                    try:
                        return pickle.loads(future.result())
                    except CancelledError:
                        self._workers()  # which raises if it is the scheduler that has gone
                        continue
            raise error  # a task's own
        raise TermalignError(_KILLED)

    def _wait(self, future: "Future[Any]", steps: Sequence["Future[Any]"]) -> None:
        n_done, look_at = 0, time.monotonic() + _LOOK_SECONDS
        while not future.done():
            time.sleep(_POLL_SECONDS)
            if time.monotonic() > look_at:
                n_before, n_done = n_done, sum(step.done() for step in steps)
                advance((n_done - n_before) / max(len(steps), 1))
                self._workers()
                look_at = time.monotonic() + _LOOK_SECONDS
        advance((len(steps) - n_done) / max(len(steps), 1))

    @contextmanager
    def _explaining_losses(self) -> Iterator[None]:
        try:
            with self._client.as_current():
                yield
        except KilledWorker:
            raise TermalignError(_KILLED) from None
        except TermalignError:
            raise
        except (Exception, CancelledError) as error:  # a closed client raises many kinds
            if self._client.status != "running" or isinstance(error, CancelledError | OSError):
                raise TermalignError("Lost the connection to the Dask scheduler.") from error
            raise

    def _workers(self) -> list[str]:
        deadline = time.monotonic() + _WAIT_FOR_WORKER_SECONDS
        if not (workers := self._client.nthreads()):
            logger.info(f"Waiting up to {_WAIT_FOR_WORKER_SECONDS} seconds for a worker.")
        while not workers:
            if time.monotonic() > deadline:
                raise TermalignError(
                    "The cluster has no workers. Start some with: dask worker ADDRESS"
                )
            time.sleep(_LOOK_SECONDS)
            workers = self._client.nthreads()
        return sorted(workers)

    def _check_release(self, workers: list[str]) -> None:
        ours = version("spacy-termalign")
        found = self._client.run(version, "spacy-termalign", workers=workers, on_error="return")
        for worker, theirs in found.items():
            if theirs != ours and not isinstance(theirs, OSError):  # a dead one is replaced later
                has = f"has {theirs}" if isinstance(theirs, str) else "lacks it"
                raise TermalignError(
                    f"Workers need spacy-termalign {ours} too, and {worker} {has}."
                )
