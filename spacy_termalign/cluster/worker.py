"""A shard on its worker: a thread that runs the job, and the tasks by which the client feeds it."""

import logging
import pickle
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from threading import Condition, Thread
from typing import Any

from distributed import get_worker

from ..execution.shards import Value, team
from ..execution.threads import shard_threads
from ..reporting import OF_ONE_SHARD, Advance, TermalignError, logger, progress_display
from .messages import LENGTH, Place, Progress, Question, Report, packed

# How long a task waits for news, and a shard between looks at whether its client still wants it.
_PATIENCE_SECONDS = 1.0

_shards: dict[str, "_Shard"] = {}


class _AbandonedError(BaseException):
    """The client has gone, or given up."""


class _Text:
    """A shard's pairs, to be read once."""

    def __init__(self, receive: Callable[[], list[Any]], n_pairs: int) -> None:
        self._receive, self._n_pairs = receive, n_pairs

    def __len__(self) -> int:
        return self._n_pairs

    def __iter__(self) -> Iterator[Any]:
        left = self._n_pairs
        while left:
            yield from (pairs := self._receive())
            left -= len(pairs)


class _Shard:
    def __init__(self, name: str, place: Place) -> None:
        self.rank, self.size = place.rank, place.size
        self.n_received = 0
        self._name, self._place, self._worker = name, place, get_worker()
        # The client keeps the result of its latest task for as long as it wants the shard.
        self._lease = self._worker.get_current_task()
        self._changed, self._inbox, self._report = Condition(), bytearray(), Report()
        self._progress: Progress | None = None
        self._task_numbers = count()
        Thread(target=self._run, name=name, daemon=True).start()

    def _run(self) -> None:
        if not logger.isEnabledFor(self._place.log_level):
            logger.setLevel(self._place.log_level)
        team.set(self)
        progress_display.set(self._display)
        shard_threads.set(self._place.threads or self._worker.state.nthreads)
        try:
            self._work()
            while True:  # until the client has the result
                self._receive()
        except _AbandonedError:
            del _shards[self._name]

    def _work(self) -> None:
        try:
            job = self._receive()
            self._tell(result=packed(job(_Text(self._receive, self._place.n_pairs))))
        except TermalignError as error:
            self._tell(error=TermalignError(str(error)))
        except Exception:
            # Not every exception can be pickled.
            self._tell(error=RuntimeError(f"On {self._worker.address}:\n{traceback.format_exc()}"))

    def _tell(self, **news: Any) -> None:
        with self._changed:
            vars(self._report).update(news)
            self._changed.notify_all()

    def _check_lease(self) -> None:
        with self._changed:
            if self._lease not in self._worker.state.tasks:
                raise _AbandonedError

    def _take(self, size: int) -> bytearray:
        with self._changed:
            while not self._changed.wait_for(lambda: len(self._inbox) >= size, _PATIENCE_SECONDS):
                self._check_lease()
            taken = self._inbox[:size]
            del self._inbox[:size]
            return taken

    def _receive(self) -> Any:
        [size] = LENGTH.unpack(self._take(LENGTH.size))
        return pickle.loads(self._take(size))

    def _ask(self, question: Question) -> Any:
        with self._changed:
            if not self._inbox:  # otherwise this is a replay, and the answer is there already
                self._tell(question=question)
        return self._receive()

    def merge(self, value: Value, function: Callable[[list[Value]], Value]) -> Any:
        return self._ask(Question(function, [packed(value)]))

    def deal(self, values: Sequence[Value]) -> list[Value]:
        return list(map(pickle.loads, self._ask(Question(None, list(map(packed, values))))))

    @contextmanager
    def _display(self, description: str, total: int | None) -> Iterator[Advance]:
        number, done = next(self._task_numbers), 0

        def advance(steps: int) -> None:
            nonlocal done
            done += steps
            self._progress = Progress(number, description, total, done)
            self._check_lease()

        advance(0)
        yield advance
        self._progress = None

    def note(self, record: logging.LogRecord) -> None:
        is_own = OF_ONE_SHARD.keys() <= vars(record).keys()
        with self._changed:
            self._report.notices.append((record.levelno, record.getMessage(), is_own))

    def feed(self, data: bytes, *, wait: bool) -> Report:
        with self._changed:
            self._lease = self._worker.get_current_task()
            if data:
                self._inbox += data
                self.n_received += len(data)
                self._tell(question=None)
            if not wait:
                return Report()
            report = self._report
            self._changed.wait_for(
                lambda: report.question or report.result or report.error, _PATIENCE_SECONDS
            )
            self._report, report.progress = Report(), self._progress
            return report


def _keep_for_client(record: logging.LogRecord) -> bool:
    if isinstance(shard := team.get(), _Shard):
        shard.note(record)
        return False
    return True


logger.addFilter(_keep_for_client)


def step(name: str, place: Place, offset: int, data: bytes, is_last: bool) -> Report | None:
    """Give a shard the bytes of its stream from `offset`. None says that it is not here.

    After the last bytes that the client has, wait a little for news.
    """
    if offset == 0 and name not in _shards:
        _shards[name] = _Shard(name, place)
    shard = _shards.get(name)
    return shard.feed(data, wait=is_last) if shard and shard.n_received == offset else None
