"""Worker processes that help the calling process with its passes.

They are loky's. It starts a new interpreter for each, so no process with threads is forked, a
script needs no `__main__` guard, and every system takes the same path. A worker needs a second or
two to start, and nothing waits for that: it takes tasks once it is ready.
"""

import io
import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import cache, partial
from multiprocessing.util import Finalize
from typing import Any, TypeVar

from termalign_launcher import set_up_worker

from .threads import count_threads

Result = TypeVar("Result")

_IDLE_SECONDS = 30  # after which a worker ends, and gives back its memory
# Each worker is meant to fill one core. It must not import from the user's current folder.
_ENVIRONMENT = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "PYTHONSAFEPATH"), "1")
# loky would take a large model for a leak, and start the worker anew.
_ENVIRONMENT["LOKY_MAX_MEMORY_LEAK_SIZE"] = "1e12"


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


@cache
def _pool(n_workers: int) -> Any:
    """Jobs share it. It starts its workers with the first call, and again after they were idle."""
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        n_workers,
        timeout=_IDLE_SECONDS,
        initializer=set_up_worker,
        initargs=(os.getpid(),),
        env=_ENVIRONMENT,
    )
    # A child of multiprocessing runs no atexit, and would wait until the workers have been idle for
    # long enough. This comes before the pool's queues are closed, at priority 10.
    _shutdowns.append(Finalize(None, partial(pool.shutdown, kill_workers=True), exitpriority=20))
    return pool


_shutdowns: list[Finalize] = []
if hasattr(os, "register_at_fork"):  # a user's fork can't talk to the workers
    os.register_at_fork(after_in_child=_pool.cache_clear)


def call_workers(
    function: Callable[..., Result], *arguments: Any, most: int = sys.maxsize
) -> list[Future[Result]]:
    """Call a function once for each core but one, or `most` times, without waiting.

    Where no process can be made, there are no calls, and the caller has to do all the work.
    """
    n_workers = min(count_threads() - 1, most)
    for _ in range(2):
        try:
            with sparing_children_signals():
                return [_pool(n_workers).submit(function, *arguments) for _ in range(n_workers)]
        except Exception:  # such as the pool being broken, since a worker was killed
            _pool.cache_clear()
    return []


def start_workers() -> list[Future[int]]:
    """Start the workers unless they run. Each future is done once a worker is ready."""
    return call_workers(os.getpid)


def stop_workers() -> None:
    """End them at once, whatever they are doing."""
    _pool.cache_clear()
    while _shutdowns:
        _shutdowns.pop()()
