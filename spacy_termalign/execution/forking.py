"""Sharing numbered tasks between this process and copies of it.

A fork inherits the task with its model, so nothing has to be pickled, imported or compiled again,
and a script needs no `__main__` guard. This process takes tasks too: what it loads for them is
then there for the forks of the next pass. In a long pass, each fork soon hands over to a new one,
so that the memory which it has filled or copied can't grow with the text.
"""

import ctypes
import gc
import math
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, NoReturn, TypeVar

from ..reporting import logger, no_display, progress_display
from .spool import Spool

Result = TypeVar("Result")

# How long one process works on a pass. A new fork takes a hundredth of that.
_SHIFT_SECONDS = 5
_HANDING_OVER = "handing over"
_SET_PARENT_DEATH_SIGNAL = 1  # Linux's PR_SET_PDEATHSIG


def can_fork() -> bool:
    """The system libraries of macOS don't survive a fork, and nor do the locks of other threads."""
    return sys.platform == "linux" and threading.current_thread() is threading.main_thread()


class _Shift:
    """The tasks that one process takes.

    It adds a byte to a shared file, and the place of that byte is the number of its next task.
    """

    def __init__(self, tickets: Spool, n_tasks: int, seconds: float) -> None:
        self._tickets, self._n_tasks, self._seconds = tickets, n_tasks, seconds
        self.needs_successor = False

    def __iter__(self) -> Iterator[int]:
        deadline = time.monotonic() + self._seconds
        while (number := self._tickets.add_bytes(b".").start) < self._n_tasks:
            yield number
            if time.monotonic() > deadline:
                self.needs_successor = True
                return


def _work(
    task: Callable[[int], object], shift: _Shift, results: Spool, parent: Connection
) -> NoReturn:
    """Results go through a file, since a full pipe would stop this until the parent looks."""
    try:
        gc.freeze()  # looking over the inherited objects would copy their memory
        progress_display.set(no_display)
        for number in shift:
            try:
                parent.send((number, results.add(task(number))))
            except Exception:
                parent.send((number, None))
                break
        if shift.needs_successor:
            parent.send(_HANDING_OVER)
    finally:
        os._exit(0)


def _release_free_memory() -> None:
    """glibc keeps what was freed, and both processes would get their own copy of that."""
    with suppress(AttributeError):  # with another C library
        ctypes.CDLL(None).malloc_trim(0)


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
                # Should this process be killed, nothing is left running.
                ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, int(signal.SIGKILL))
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
    *,
    leaks: bool,
    shift_seconds: float = _SHIFT_SECONDS,
) -> Iterator[tuple[int, Result]]:
    """Yield each number with its result, in any order. This process starts with `first`.

    A task that fails in a fork, or is lost with it, is run again here. So an error comes with its
    own traceback, and a fork that is killed costs only time. With `leaks`, this process hands over
    its share as a fork does.
    """
    new_shift = partial(_Shift, Spool(in_memory=True), n_tasks)
    unfinished = set(range(n_tasks))
    children: dict[Connection, int] = {}

    def start_fork() -> None:
        _release_free_memory()
        _fork(children, partial(_work, task, new_shift(shift_seconds), results))

    def collect(timeout: float | None) -> Iterator[tuple[int, Result]]:
        while children and (ready := wait(children, timeout)):
            child: Any = ready[0]
            try:
                message = child.recv()
            except EOFError:
                _end({child: children.pop(child)})
                continue
            if message == _HANDING_OVER:
                _end({child: children.pop(child)})
                start_fork()
            else:
                number, extent = message
                unfinished.remove(number)
                yield number, results.load(extent) if extent else task(number)

    try:
        for _ in range(n_processes - 1):
            start_fork()
        first()
        for number in (own := new_shift(shift_seconds if leaks else math.inf)):
            unfinished.remove(number)
            yield number, task(number)
            yield from collect(0)
        if own.needs_successor:
            start_fork()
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
