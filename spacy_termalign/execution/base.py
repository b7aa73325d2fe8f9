"""What the executors share."""

from collections.abc import Callable
from functools import cache

from ..corpus.partitions import Value
from .notices import NoticeBoard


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
