"""Running passes on a Dask cluster: a task for each partition, and a tree of tasks for the sum.

Values travel and wait as bytes, so that Dask knows their size and no task can change another's
input. Every task can be run again from its inputs, which is how Dask replaces a lost worker.
"""

import pickle
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from contextvars import copy_context
from importlib.metadata import version
from operator import itemgetter
from typing import Any, NamedTuple

import cloudpickle
import dask
from distributed import Client, Future, KilledWorker

from ..corpus.partitions import Counts, Layer, Partitioned, Value
from ..numeric.arrays import batches
from ..numeric.sums import add_up
from ..reporting import TermalignError, advance, counted, logger
from .base import BaseExecutor, pausing_garbage_collection
from .notices import Notice, diverting_notices
from .threads import chosen_threads, task_threads

_PARTS_PER_SUM = _VALUES_PER_FETCH = 8
_WAIT_FOR_WORKER_SECONDS = 30
# How often to look whether a pass is done, and at its progress and the workers.
_POLL_SECONDS, _LOOK_SECONDS = 0.02, 0.5


class _Outcome(NamedTuple):
    layer: bytes
    report: bytes = b""  # the counts and the notices


class _Pass:
    """A function with its model. Each of a worker's threads unpickles its own copy, once."""

    def __init__(self, function: bytes, threads: int, log_level: int) -> None:
        self._function, self._threads, self._log_level = function, threads, log_level
        self._own = threading.local()

    def __reduce__(self) -> tuple[type, tuple[bytes, int, int]]:
        return _Pass, (self._function, self._threads, self._log_level)

    def __sizeof__(self) -> int:
        return len(self._function)

    def run(self, values: Iterable[_Outcome]) -> _Outcome:
        notices: list[Notice] = []
        task_threads.set(self._threads)
        if self._log_level < logger.getEffectiveLevel():
            logger.setLevel(self._log_level)
        with diverting_notices(notices.append):
            if not hasattr(self._own, "function"):
                self._own.function = pickle.loads(self._function)
            layer, counts = self._own.function(*(pickle.loads(value.layer) for value in values))
        return _Outcome(_pack(layer), _pack((counts, notices)))


def _pack(value: object) -> bytes:
    return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)


@pausing_garbage_collection()
def _run(work: _Pass, *values: _Outcome) -> _Outcome:
    return copy_context().run(work.run, values)


@pausing_garbage_collection()
def _add_up(*reports: bytes) -> bytes:
    return _pack(add_up(list(map(pickle.loads, reports))))


class _Distributed(Partitioned[Value]):
    def __init__(self, futures: list["Future[_Outcome]"], executor: "DaskExecutor") -> None:
        self.futures, self._executor = futures, executor

    def __len__(self) -> int:
        return len(self.futures)

    def __iter__(self) -> Iterator[Value]:
        for some in batches(len(self), _VALUES_PER_FETCH):
            yield from (pickle.loads(x.layer) for x in self._executor.gather(self.futures[some]))

    def map_and_add_up(
        self,
        function: Callable[..., tuple[Layer, Counts]],
        *others: Any,
        forks: bool = True,
        leaks: bool = False,
    ) -> tuple[Partitioned[Layer], Counts]:
        executor = self._executor
        inputs = [
            x.futures if isinstance(x, _Distributed) else [_Outcome(_pack(item)) for item in x]
            for x in (self, *others)
        ]
        outcomes, counts = executor.run(function, inputs)
        return _Distributed(outcomes, executor), counts


class DaskExecutor(BaseExecutor):
    def __init__(self, client: Client) -> None:
        if not isinstance(client, Client):
            raise TermalignError(f"client must be a distributed.Client, not {client!r}.")
        super().__init__()
        self._client = client
        with self._explaining_losses():
            workers = self._workers()
            self._check_release(workers)
        logger.info(f"Sharing the work among {counted(len(workers), 'worker')}.")

    def partition(self, values: Iterable[Value]) -> Partitioned[Value]:
        return _Distributed([self._submit(_Outcome, _pack(value)) for value in values], self)

    def run(
        self, function: Callable[..., Any], inputs: list[list[Any]]
    ) -> tuple[list["Future[_Outcome]"], Any]:
        """The outcome for each partition, and the summed counts."""
        settings = chosen_threads() or 1, logger.getEffectiveLevel()
        work = self._submit(_Pass, cloudpickle.dumps(function), *settings)
        with self._explaining_losses():
            outcomes = self._client.map(_run, [work] * len(inputs[0]), *inputs, pure=False)
            sums = self._client.map(itemgetter(1), outcomes, key="report", pure=False)
        while len(sums) > 1:
            sums = [
                self._submit(_add_up, *sums[some]) for some in batches(len(sums), _PARTS_PER_SUM)
            ]
        self.do_chores()
        counts, notices = pickle.loads(self.gather(sums, outcomes)[0])
        for notice in notices:
            self.notices.show(notice)
        return outcomes, counts

    def gather(self, futures: list["Future[Any]"], steps: Sequence["Future[Any]"] = ()) -> Any:
        """Their results. The progress that is shown meanwhile is that of the steps."""
        n_done, look_at = 0, time.monotonic() + _LOOK_SECONDS
        with self._explaining_losses():
            while not all(future.done() for future in futures):
                time.sleep(_POLL_SECONDS)
                if time.monotonic() > look_at:
                    n_before, n_done = n_done, sum(step.done() for step in steps)
                    advance((n_done - n_before) / max(len(steps), 1))
                    self._workers()
                    look_at = time.monotonic() + _LOOK_SECONDS
            advance((len(steps) - n_done) / max(len(steps), 1))
            errors = (future.exception() for future in futures if future.status == "error")
            if (error := next(errors, None)) is None or isinstance(error, KilledWorker):
                return self._client.gather(futures)
        raise error  # a task's own

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> "Future[Any]":
        # Scattered data would be lost with its worker, so a model goes into the graph, however big.
        any_size = {"distributed.admin.large-graph-warning-threshold": "1 TB"}
        with self._explaining_losses(), dask.config.set(any_size):
            return self._client.submit(function, *arguments, pure=False)

    @contextmanager
    def _explaining_losses(self) -> Iterator[None]:
        try:
            with self._client.as_current():
                yield
        except KilledWorker:
            raise TermalignError(
                "One task lost its worker again and again, perhaps for lack of memory. Give each "
                "worker more."
            ) from None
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
