"""Notices and progress. The library reports here, and the command line decides what is shown."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

logger = logging.getLogger("spacy_termalign")
# A cluster's shards all give the same notices, so each is shown once, unless it has this mark.
OF_ONE_SHARD = {"of_one_shard": True}

Advance = Callable[[int], None]
ProgressDisplay = Callable[[str, int | None], AbstractContextManager[Advance]]


class TermalignError(ValueError):
    """A fault in the input or the settings. The message says how to mend it."""


@contextmanager
def _no_display(description: str, total: int | None) -> Iterator[Advance]:
    yield lambda steps: None


progress_display: ContextVar[ProgressDisplay] = ContextVar("display", default=_no_display)


def progress(description: str, total: int | None) -> AbstractContextManager[Advance]:
    """Open a task of `total` steps, and give the function that counts steps as done."""
    return progress_display.get()(description, total)


def listing(items: Sequence[object], most: int = 5) -> str:
    return ", ".join(map(str, items[:most])) + ", …" * (len(items) > most)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
