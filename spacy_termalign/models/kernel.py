"""Compiling inner loops with numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from ..reporting import logger
from .arrays import Records

Function = TypeVar("Function", bound=Callable[..., object])

# Sums may be reordered so that they vectorise; infinities keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


def kernel(function: Function) -> Function:
    """Compile a function on first use, cache it on disk, and let it run beside other threads."""
    compiler = numba.njit(cache=True, nogil=True, fastmath=_FAST_MATH, error_model="numpy")
    return cast(Function, compiler(function))


@kernel
def with_room(rows: Records, used: int, needed: int) -> Records:
    """Return rows, or a larger copy of rows[:used], with room for `needed` more."""
    if used + needed <= len(rows):
        return rows
    larger = np.empty(2 * (used + needed), rows.dtype)
    for k in range(used):
        larger[k] = rows[k]
    return larger


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Explains the pause when the cache is cold."""

    said = False

    def on_start(self, started: Any) -> None:
        module = started.data["dispatcher"].py_func.__module__
        if not self.said and module.startswith(__package__):
            self.said = True
            logger.info("Compiling the aligner for this machine; later runs skip this step.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
