"""What the user sees: notices and progress on standard error, and tables on standard output."""

import logging
import re
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from functools import cached_property, partial
from typing import TYPE_CHECKING

from ..reporting import Advance, logger, progress_display

if TYPE_CHECKING:
    from rich.progress import Progress

# Where standard error is a log, a line this often shows that the run is alive.
_LOG_SECONDS = 10
_LAST_SHARE = 0.99
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_CONTEXT = 45  # characters on either side of what is marked


class _Notices(logging.Handler):
    """Prints each warning once, though a file may be read several times."""

    def __init__(self) -> None:
        super().__init__()
        self._warned: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            if record.getMessage() in self._warned:
                return
            self._warned.add(record.getMessage())
        label = "Warning: " if record.levelno >= logging.WARNING else ""
        # Looked up each time, since a progress bar redirects it.
        print(label + printable(record.getMessage()), file=sys.stderr)


class _Bars:
    """A line for each phase that is under way. Its spinner turns while nothing can be counted."""

    @cached_property
    def _bars(self) -> "Progress":
        from rich import progress as rich
        from rich.console import Console

        return rich.Progress(
            rich.SpinnerColumn(),
            rich.TextColumn("{task.description}"),
            rich.BarColumn(),
            rich.TaskProgressColumn(),
            rich.TimeRemainingColumn(compact=True),
            rich.TextColumn("left"),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            refresh_per_second=4,
        )

    @contextmanager
    def __call__(self, description: str, total: int | None) -> Iterator[Advance]:
        # A little is kept back for the work that follows a phase's last pass.
        task = self._bars.add_task(description, total=total and total / _LAST_SHARE)
        try:
            self._bars.start()
            yield partial(self._bars.advance, task)
        finally:
            self._bars.remove_task(task)
            if not self._bars.tasks:
                self._bars.stop()


@contextmanager
def _log_lines(description: str, total: int | None) -> Iterator[Advance]:
    done, started = 0.0, time.monotonic()
    last = started

    def advance(steps: float) -> None:
        nonlocal done, last
        done += steps
        if time.monotonic() - last > _LOG_SECONDS:
            last, share = time.monotonic(), min(done / total, 1) if total else 0
            left = timedelta(seconds=round((last - started) * (1 / share - 1))) if share else None
            logger.info(description if left is None else f"{description}: {share:.0%}, {left} left")

    yield advance


@contextmanager
def reporting_to_terminal() -> Iterator[None]:
    handler, level = _Notices(), logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    token = progress_display.set(_Bars() if sys.stderr.isatty() else _log_lines)
    try:
        yield
    finally:
        progress_display.reset(token)
        logger.removeHandler(handler)
        logger.setLevel(level)


def one_line(text: str) -> str:
    """Replace control characters by spaces, since a terminal would obey those of a file's text."""
    return _CONTROL.sub(" ", text)


def printable(message: str) -> str:
    """Apply `one_line` to each line of a message, which may quote a file's text."""
    return "\n".join(map(one_line, message.split("\n")))


def excerpt(text: str, span: tuple[int, int] | None = None) -> str:
    """The span between double brackets, with what stands around it."""
    start, end = span if span and span[0] < span[1] else (_CONTEXT, _CONTEXT)
    first, last = max(start - _CONTEXT, 0), end + _CONTEXT
    marked = f"[[{text[start:end]}]]" * (start < end)
    line = f"{text[first:start]}{marked}{text[end:last]}"
    return one_line("…" * (first > 0) + line + "…" * (last < len(text)))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], numeric: range) -> None:
    """Plain aligned columns, so that the output can be piped and searched."""
    from rich.cells import cell_len

    table = [list(map(one_line, row)) for row in (header, *rows)]
    widths = [min(max(cell_len(row[k]) for row in table), 40) for k in range(len(header))]
    for row in table:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = (
            g + c if k in numeric else c + g for k, (c, g) in enumerate(zip(row, gaps, strict=True))
        )
        print("  ".join(cells).rstrip())
