"""How many cores a job may use, and sharing work among threads."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from typing import TypeVar

from ..reporting import TermalignError

Item = TypeVar("Item")
Result = TypeVar("Result")

_threads: int | None = None
# Where partitions are worked on side by side, the work within one gets fewer threads.
task_threads: ContextVar[int | None] = ContextVar("threads", default=None)


def set_threads(threads: int | None) -> None:
    """Set how many cores tagging, training and alignment use, for jobs that this process starts.

    None means every core. Results are the same for any number.
    """
    global _threads
    if threads is not None and threads < 1:
        raise TermalignError(f"The number of threads must be 1 or more, not {threads}.")
    _threads = threads


def chosen_threads() -> int | None:
    """Return what `set_threads` was given."""
    return _threads


def count_threads() -> int:
    """Return how many cores the calling code may fill: within a task, only that task's share."""
    return task_threads.get() or _threads or count_cores()


def count_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_in_order(
    function: Callable[[Item], Result], items: Sequence[Item], threads: int | None = None
) -> Iterator[Result]:
    """Like `map`, working only a few items ahead of the consumer."""
    threads = min(threads or count_threads(), len(items))
    if threads <= 1:
        yield from map(function, items)
        return
    with ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(pool.submit(copy_context().run, function, item))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        yield from (future.result() for future in pending)
