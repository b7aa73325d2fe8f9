"""Notices and progress. The library reports here, and the command line decides what is shown."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

logger = logging.getLogger("spacy_termalign")
# The partitions of a text give the same notices, so each is shown once, unless it has this mark.
OF_ONE_PARTITION = {"of_one_partition": True}

Advance = Callable[[float], None]
ProgressDisplay = Callable[[str, int | None], AbstractContextManager[Advance]]


class TermalignError(ValueError):
    """A fault in the input or the settings. The message says how to mend it."""


@contextmanager
def no_display(description: str, total: int | None) -> Iterator[Advance]:
    yield lambda steps: None


progress_display: ContextVar[ProgressDisplay] = ContextVar("display", default=no_display)
_advance: ContextVar[Advance | None] = ContextVar("advance", default=None)


@contextmanager
def progress(description: str, total: int | None) -> Iterator[None]:
    """Show a phase of `total` steps. A pass over the text counts as one by itself."""
    with progress_display.get()(description, total) as shown:
        token = _advance.set(shown)
        try:
            yield
        finally:
            _advance.reset(token)


def advance(steps: float) -> None:
    """Count steps of the innermost phase as done."""
    if shown := _advance.get():
        shown(steps)


def listing(items: Sequence[object], most: int = 5) -> str:
    """Join the first few items with commas, for a message."""
    return ", ".join(map(str, items[:most])) + ", …" * (len(items) > most)


def counted(number: int, noun: str) -> str:
    """Return a number with its noun, as in "1 pair" or "1,200 pairs"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
