"""Worker processes that help the calling process with its passes.

They are loky's. It starts a new interpreter for each, so no process with threads is forked, a
script needs no `__main__` guard, and every system takes the same path. A worker needs a second or
two to start, and nothing waits for that: it takes tasks once it is ready.
"""

import atexit
import gc
import io
import os
import queue
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.util import Finalize
from typing import Any, TypeVar

from termalign_launcher import import_spacy_without_torch

from .threads import count_threads

Result = TypeVar("Result")

_IDLE_SECONDS = 30  # after which a worker ends, and gives back its memory
# Each worker is meant to fill one core. It must not import from the user's current folder.
_ENVIRONMENT = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "PYTHONSAFEPATH"), "1")
# loky would take a large model for a leak, and start the worker anew.
_ENVIRONMENT["LOKY_MAX_MEMORY_LEAK_SIZE"] = "1e12"
# A task passes through several threads of this process on its way to a worker. At Python's usual
# interval, each would wait 5 ms for the thread that works on a task of its own.
_SWITCH_SECONDS = 0.0003


class _NotPortableError(Exception):
    pass


def _is_portable(value: object) -> bool:
    from spacy.language import Language
    from thinc.api import get_current_ops

    if not isinstance(value, Language):
        return getattr(value, "is_portable", True) is not False
    parts = value.tokenizer, *dict(value.pipeline).values()
    # A function names its own module, and an instance of a compiled class names none.
    modules = (getattr(part, "__module__", type(part).__module__) for part in parts)
    is_known = all(str(name).partition(".")[0] in ("spacy", "spacy_termalign") for name in modules)
    return is_known and get_current_ops().device_type == "cpu"


def pack_for_workers(value: object) -> bytes | None:
    """Pickle a value, or return None if any part of it must stay in this process.

    That is an object whose `is_portable` is false, a pipeline on a GPU, and one with a component of
    somebody else's, which may hold a connection or keep count.
    """
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, part: object) -> Any:
            if not isinstance(part, tuple | type) and not _is_portable(part):
                raise _NotPortableError
            return super().reducer_override(part)

    try:
        Pickler(buffer := io.BytesIO()).dump(value)
    except Exception:  # pickle raises many kinds
        return None
    return buffer.getvalue()


@contextmanager
def sparing_children_signals() -> Iterator[None]:
    """Processes that start here don't hear Ctrl-C or a hang-up. This one does, and ends them.

    That includes the two trackers, which remove semaphores and folders after a sudden exit.
    """
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    from loky.backend import resource_tracker as loky_tracker

    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGHUP])
    try:
        resource_tracker.ensure_running()  # which unblocks SIGINT as it starts
        loky_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _end_with(parent: int) -> None:
    import psutil

    with suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            threading.Event().wait(0.2)
    os._exit(1)


def _set_up(parent: int) -> None:
    """Runs in a worker, before each pass."""
    if not gc.get_freeze_count():
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
        atexit.register(os._exit, 0)  # taking spaCy apart would keep the parent waiting
        gc.freeze()
        gc.set_threshold(100_000, 20, 100)
        gc.enable()


class Worker:
    """One process, in a pool of its own, so that losing it costs only the task that it had."""

    def __init__(self) -> None:
        self._pool: Any = None
        self._has_answered = False
        self._lock = threading.Lock()
        # A child of multiprocessing runs no atexit, and would wait until the worker has been idle
        # for long enough. This comes before the pool's queues are closed, at priority 10.
        Finalize(None, self.kill, exitpriority=20)

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        from loky import BrokenProcessPool, ProcessPoolExecutor

        with self._lock, sparing_children_signals():
            try:
                if self._pool is not None:
                    return self._pool.submit(function, *arguments)
            except BrokenProcessPool:
                if not self._has_answered:  # another would fare no better
                    raise
            self._has_answered = False
            self._pool = ProcessPoolExecutor(
                1, timeout=_IDLE_SECONDS, initializer=import_spacy_without_torch, env=_ENVIRONMENT
            )
            return self._pool.submit(function, *arguments)

    def start(self) -> Any:
        """Start the process unless it runs. Returns a future that is done once it is ready."""
        return self._submit(_set_up, os.getpid())

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Run a function there, and wait for its result."""
        result: Result = self._submit(function, *arguments).result()
        self._has_answered = True
        return result

    def kill(self) -> None:
        with self._lock:
            if self._pool is not None:
                self._pool.shutdown(kill_workers=True)


_workers: list[Worker] = []
if hasattr(os, "register_at_fork"):  # a user's fork can't talk to them
    os.register_at_fork(after_in_child=_workers.clear)


def start_workers() -> list[Worker]:
    """Return a worker for each core but one, without waiting. Jobs share them."""
    n_wanted = count_threads() - 1
    while len(_workers) < n_wanted:
        _workers.append(worker := Worker())
        with suppress(Exception):  # where no process can be made, the caller does all the work
            worker.start()
    return _workers[:n_wanted]


def stop_workers() -> None:
    """End them at once, whatever they are doing."""
    while _workers:
        _workers.pop().kill()


@contextmanager
def _switching_threads_often() -> Iterator[None]:
    usual = sys.getswitchinterval()
    sys.setswitchinterval(min(usual, _SWITCH_SECONDS))
    try:
        yield
    finally:
        if usual > 2 * _SWITCH_SECONDS:  # or another job has set it, and will restore it
            sys.setswitchinterval(usual)


def share_tasks(
    n_tasks: int,
    run_here: Callable[[int], Result],
    run_there: Callable[[Worker, int], Result],
    workers: list[Worker],
) -> Generator[tuple[int, Result], None, None]:
    """Yield the number and the result of each task, in any order.

    This thread and each worker take the next task whenever they are free. One that fails in a
    worker is run again here, so an error has its own traceback, and a kill costs only time.
    """
    numbers = iter(range(n_tasks))
    answers = queue.SimpleQueue[tuple[int, Result | None]]()

    def feed(worker: Worker) -> None:
        with suppress(Exception):
            worker.start().result()
            for number in numbers:
                result = None
                try:
                    result = run_there(worker, number)
                finally:
                    answers.put((number, result))

    with _switching_threads_often():
        try:
            for worker in workers:
                threading.Thread(target=feed, args=(worker,), daemon=True).start()
            for _ in range(n_tasks):
                number, result = next(numbers, None) if answers.empty() else None, None
                if number is None:
                    number, result = answers.get()
                yield number, run_here(number) if result is None else result
        finally:
            for _ in numbers:  # after an error, leave the workers nothing to take
                pass
