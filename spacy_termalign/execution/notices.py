"""What tasks write to the log is passed to their job, which shows each notice once."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from ..reporting import OF_ONE_PARTITION, logger


class Notice(NamedTuple):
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


@contextmanager
def diverting_notices(receive: Callable[[Notice], None] | None) -> Iterator[None]:
    token = _receiver.set(receive)
    try:
        yield
    finally:
        _receiver.reset(token)


class NoticeBoard:
    def __init__(self) -> None:
        self._shown: set[Notice] = set()

    def show(self, notice: Notice) -> None:
        if notice.may_repeat or notice not in self._shown:
            self._shown.add(notice)
            with diverting_notices(None):
                logger.log(notice.level, notice.text)
