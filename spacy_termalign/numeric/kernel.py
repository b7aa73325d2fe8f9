"""Compiling inner loops with numba."""

from collections.abc import Callable
from functools import cached_property, partial, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from filelock import FileLock
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import is_jitted

from ..reporting import logger
from .arrays import Records

Function = TypeVar("Function", bound=Callable[..., object])

# Sums may be reordered so that they vectorise; infinities keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}
_compiler = partial(
    numba.njit, nogil=True, fastmath=_FAST_MATH, error_model="numpy", no_cfunc_wrapper=True
)


class _Kernel:
    """A function that is compiled on first use, and runs beside other threads.

    Called from Python, it is cached on disk. Called from another kernel, it is compiled without the
    wrapper that converts Python's objects, which would take longer than the function itself.
    """

    def __init__(self, function: Callable[..., object]) -> None:
        update_wrapper(self, function)
        self.py_func = function

    @cached_property
    def _numba_type_(self) -> Any:
        self._inner = _compiler(no_cpython_wrapper=True)(self.py_func)  # its type won't keep it
        return numba.typeof(self._inner)

    @cached_property
    def compiled(self) -> Any:
        try:
            compiled = _compiler(cache=True)(self.py_func)
        except RuntimeError:  # neither the package's folder nor the user's cache can be written
            return _compiler()(self.py_func)
        if is_jitted(compiled):
            name = f"{self.py_func.__module__}.{self.py_func.__name__}.lock"
            compiled.compile = _locked(compiled.compile, Path(compiled.stats.cache_path) / name)
        return compiled

    def __call__(self, *arguments: Any) -> Any:
        return self.compiled(*arguments)

    def __reduce__(self) -> str:
        return self.py_func.__name__


def kernel(function: Function) -> Function:
    return cast(Function, _Kernel(function))


def was_compiled(function: Any) -> bool:
    """Whether a kernel is in the cache on disk, or has none that it could be in."""
    folder = is_jitted(function.compiled) and function.compiled.stats.cache_path
    return not folder or any(Path(folder).glob(f"*.{function.__name__}-*.nbi"))


def _locked(compile_for: Callable[[Any], Any], path: Path) -> Callable[[Any], Any]:
    """Processes that fill the cache at once, as a cluster's workers do, would corrupt it."""

    def locked(signature: Any) -> Any:
        # numba's own lock comes first, or two threads could each wait for the other's.
        with global_compiler_lock, FileLock(path):
            return compile_for(signature)

    return locked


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
        compiled = started.data["dispatcher"]
        if self.said or not compiled.py_func.__module__.startswith("spacy_termalign."):
            return
        self.said = True
        if compiled.stats.cache_path:
            logger.info("Compiling the aligner for this machine; later runs skip this step.")
        else:
            logger.warning(
                "Compiling the aligner, with nowhere to keep it. To skip this step in later runs, "
                "set NUMBA_CACHE_DIR to a folder that you can write to."
            )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())


@kernel
def start_compiler() -> None:
    """The first kernel that a process calls takes half a second more, even from the cache."""
