"""One task: the function of a pass on one partition. It runs alike here, in a worker and on Dask.

Its inputs and outputs are pickles, so no task can change what another one reads.
"""

import gc
import logging
import pickle
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, NamedTuple

from ..corpus.partitions import PassFunction
from ..reporting import OF_ONE_PARTITION, logger
from .threads import task_threads

# The places of a task's outputs. The report has its counts, its notices, and in a list the number
# of its parts: one for each group of a shuffle.
LAYER, REPORT, FIRST_PART = range(3)


class Notice(NamedTuple):
    """Something that a task has logged."""

    level: int
    text: str
    may_repeat: bool


_receiver: ContextVar[Callable[[Notice], None] | None] = ContextVar("receiver", default=None)


def _divert(record: logging.LogRecord) -> bool:
    if receive := _receiver.get():
        may_repeat = OF_ONE_PARTITION.keys() <= vars(record).keys()
        receive(Notice(record.levelno, record.getMessage(), may_repeat))
    return receive is None


logger.addFilter(_divert)


class NoticeBoard:
    """Logs the notices of one job's tasks, and the same text only once."""

    def __init__(self) -> None:
        self._shown: set[Notice] = set()

    def show(self, notice: Notice) -> None:
        if notice.may_repeat or notice not in self._shown:
            self._shown.add(notice)
            token = _receiver.set(None)
            logger.log(notice.level, notice.text)
            _receiver.reset(token)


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


def pack(value: object) -> bytes:
    return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)


class Pass(NamedTuple):
    """A function with its model, and the settings of the job that its tasks need.

    threads: How many one task may use.
    """

    function: PassFunction
    threads: int
    log_level: int

    @pausing_garbage_collection()
    def run(self, values: Iterable[Any], board: NoticeBoard | None = None) -> list[bytes]:
        """Run the task of one partition, and return its outputs.

        board: Shows what the task logs. Without one, that goes into the report with the counts.
        """
        notices: list[Notice] = []
        context = copy_context()
        context.run(task_threads.set, self.threads)
        context.run(_receiver.set, board.show if board else notices.append)
        if self.log_level < logger.getEffectiveLevel():
            logger.setLevel(self.log_level)
        layer, counts, parts = context.run(self.function, *values)
        return list(map(pack, (layer, (counts, notices, [len(parts)]), *parts)))
