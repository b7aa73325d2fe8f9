"""Compiling inner loops with numba."""

import zlib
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


_cache_faults: set[str | None] = set()  # those that the user has been told of


class _CacheError(Exception):
    """The cache on disk can be neither used nor mended."""


class _Kernel:
    """A function that is compiled on first use, and runs beside other threads.

    Called from Python, it is cached on disk. Called from another kernel, it is compiled without the
    wrapper that converts Python's objects, which would take longer than the function itself.
    """

    def __init__(self, function: Callable[..., object]) -> None:
        update_wrapper(self, function)
        self.py_func = function
        self.cache_name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"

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
            folder = Path(compiled.stats.cache_path)
            compiled.compile = partial(
                _compile_with_cache, compiled.compile, folder, self.cache_name
            )
        return compiled

    def __call__(self, *arguments: Any) -> Any:
        try:
            return self.compiled(*arguments)
        except _CacheError:
            self.compiled = _compiler()(self.py_func)
            return self.compiled(*arguments)

    def __reduce__(self) -> str:
        return self.py_func.__name__


def kernel(function: Function) -> Function:
    """Decorate a function that numba is to compile when it is first called, and cache on disk."""
    return cast(Function, _Kernel(function))


def needs_compiling(function: Any) -> bool:
    """Return whether a kernel is missing from a cache that another process could fill."""
    folder = is_jitted(function.compiled) and function.compiled.stats.cache_path
    return bool(folder) and not Path(folder, f"{function.cache_name}.crc").exists()


def _compile_with_cache(
    compile_for: Callable[[Any], Any], folder: Path, name: str, signature: Any
) -> Any:
    """Load a kernel from the cache, or compile and save it. Damaged files are replaced."""

    def checksum() -> bytes:
        files = sorted(folder.glob(f"{name}-*.nb?"))
        return b" ".join(b"%d" % zlib.crc32(file.read_bytes()) for file in files)

    def discard() -> None:
        for file in folder.glob(f"{name}-*.nb?"):
            file.unlink()

    record = folder / f"{name}.crc"
    try:
        # Processes that fill the cache at once would corrupt it. numba's own lock comes first, or
        # two threads could each wait for the other's.
        with global_compiler_lock, FileLock(folder / f"{name}.lock"):
            # numba runs whatever machine code it finds, so damage would crash the process.
            recorded = record.read_bytes() if record.exists() else None
            if (found := checksum()) != recorded:
                if found and recorded:
                    _warn_of_cache(folder, "a file is damaged")
                discard()
            try:
                compiled = compile_for(signature)
            except (AttributeError, ImportError):  # another release's files name what is gone
                discard()
                compiled = compile_for(signature)
            if (found := checksum()) != recorded:
                record.write_bytes(found)
            return compiled
    except OSError as error:
        _warn_of_cache(folder, error.strerror)
        raise _CacheError from error


def _warn_of_cache(folder: Path, reason: str | None) -> None:
    if reason not in _cache_faults:
        _cache_faults.add(reason)
        _CompileNotice.said = True
        logger.warning(
            f"Compiling the aligner again, since its cache in {folder} failed: {reason}. "
            "NUMBA_CACHE_DIR can name another folder."
        )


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
        _CompileNotice.said = True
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
