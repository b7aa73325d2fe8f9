"""What the executors share."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from ..corpus.partitions import Value
from .notices import NoticeBoard


@contextmanager
def pausing_garbage_collection() -> Iterator[None]:
    """A task makes many objects and few cycles. Looking for those as it goes is wasted."""
    if was_enabled := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class BaseExecutor:
    def __init__(self) -> None:
        self.notices = NoticeBoard()
        self._chores: list[Callable[[], object]] = []

    def meanwhile(self, chore: Callable[[], Value]) -> Callable[[], Value]:
        waiting = [chore]  # and not kept, since it may hold large counts
        once = cache(lambda: waiting.pop()())
        self._chores.append(once)
        return once

    def do_chores(self) -> None:
        while self._chores:
            self._chores.pop(0)()
