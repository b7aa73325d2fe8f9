"""Sharing numbered tasks between this process and copies of it.

A fork inherits the task with its model, so nothing has to be pickled, imported or compiled again,
and a script needs no `__main__` guard. This process takes tasks too: what it loads for them is
then there for the forks of the next pass.
"""

import gc
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, NoReturn, TypeVar

from ..reporting import logger, no_display, progress_display
from .spool import Spool

Result = TypeVar("Result")


def can_fork() -> bool:
    """The system libraries of macOS don't survive a fork, and nor do the locks of other threads."""
    return sys.platform == "linux" and threading.current_thread() is threading.main_thread()


def _take_numbers(tickets: Spool, n_tasks: int) -> Iterator[int]:
    """Each process adds a byte to a shared file, and the place of that byte is its next task."""
    while (number := tickets.add_bytes(b".").start) < n_tasks:
        yield number


def _work(
    task: Callable[[int], object], numbers: Iterator[int], results: Spool, parent: Connection
) -> NoReturn:
    """Results go through a file, since a full pipe would stop this until the parent looks."""
    try:
        gc.freeze()  # looking over the inherited objects would copy their memory
        progress_display.set(no_display)
        for number in numbers:
            try:
                parent.send((number, results.add(task(number))))
            except Exception:
                parent.send((number, None))
                break
    finally:
        os._exit(0)


def _fork(children: dict[Connection, int], work: Callable[[Connection], NoReturn]) -> None:
    ours, theirs = Pipe(duplex=False)
    # The child keeps this mask, so Ctrl-C reaches only the parent, which then ends it.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        # Where no process can be made, those that there are do its share.
        with warnings.catch_warnings(action="ignore"), suppress(OSError):
            if pid := os.fork():
                children[ours] = pid
            else:
                for connection in (ours, *children):
                    connection.close()
                work(theirs)
    finally:
        theirs.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _end(children: dict[Connection, int]) -> None:
    for connection, pid in children.items():
        connection.close()
        with suppress(ProcessLookupError, ChildProcessError):  # where SIGCHLD is ignored
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)


def run_in_forks(
    task: Callable[[int], Result],
    n_tasks: int,
    n_processes: int,
    results: Spool,
    first: Callable[[], None],
) -> Iterator[tuple[int, Result]]:
    """Yield each number with its result, in any order. This process starts with `first`.

    A task that fails in a fork, or is lost with it, is run again here. So an error comes with its
    own traceback, and a fork that is killed costs only time.
    """
    numbers, unfinished = _take_numbers(Spool(in_memory=True), n_tasks), set(range(n_tasks))
    children: dict[Connection, int] = {}
    listening: list[Any] = []

    def collect(timeout: float | None) -> Iterator[tuple[int, Result]]:
        while listening and (ready := wait(listening, timeout)):
            child: Any = ready[0]
            try:
                number, extent = child.recv()
            except EOFError:
                listening.remove(child)
                continue
            unfinished.remove(number)
            yield number, results.load(extent) if extent else task(number)

    try:
        for _ in range(n_processes - 1):
            _fork(children, lambda parent: _work(task, numbers, results, parent))
        listening += children
        first()
        for number in numbers:
            unfinished.remove(number)
            yield number, task(number)
            yield from collect(0)
        yield from collect(None)
        yield from ((number, task(number)) for number in sorted(unfinished))
    finally:
        _end(children)


@contextmanager
def in_background(chore: Callable[[], object]) -> Iterator[None]:
    """Let a fork do something that is useful but not needed, for as long as the block lasts."""

    def work(_: Connection) -> NoReturn:
        try:
            logger.disabled = True
            chore()
        finally:
            os._exit(0)

    children: dict[Connection, int] = {}
    try:
        _fork(children, work)
        yield
    finally:
        _end(children)
