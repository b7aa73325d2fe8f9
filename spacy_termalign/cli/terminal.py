"""What the user sees: notices and progress on standard error, and tables on standard output."""

import logging
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from ..reporting import Advance, logger, progress_display

# Where standard error is a log, a line this often shows that the run is alive.
_LOG_SECONDS = 30


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        label = "Warning: " if record.levelno >= logging.WARNING else ""
        # Looked up each time, since a progress bar redirects it.
        print(label + record.getMessage(), file=sys.stderr)


@contextmanager
def _bar(description: str, total: int | None) -> Iterator[Advance]:
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(description, total=total)
        yield lambda steps: bar.advance(task, steps)


@contextmanager
def _log_lines(description: str, total: int | None) -> Iterator[Advance]:
    done, last = 0, time.monotonic()

    def advance(steps: int) -> None:
        nonlocal done, last
        done += steps
        if time.monotonic() - last > _LOG_SECONDS:
            last = time.monotonic()
            logger.info(f"{description}: {min(done / total, 1):.0%}" if total else description)

    yield advance


@contextmanager
def reporting_to_terminal() -> Iterator[None]:
    handler, level = _Notices(), logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    token = progress_display.set(_bar if sys.stderr.isatty() else _log_lines)
    try:
        yield
    finally:
        progress_display.reset(token)
        logger.removeHandler(handler)
        logger.setLevel(level)


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], numeric: range) -> None:
    """Plain aligned columns, so that the output can be piped and searched."""
    from rich.cells import cell_len

    table = [header, *rows]
    widths = [min(max(cell_len(row[k]) for row in table), 40) for k in range(len(header))]
    for row in table:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = (
            g + c if k in numeric else c + g for k, (c, g) in enumerate(zip(row, gaps, strict=True))
        )
        print("  ".join(cells).rstrip())
