"""Values that wait in temporary files, so that they take no memory and workers can read them."""

import pickle
import shutil
import threading
import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import accumulate, islice
from operator import eq
from pathlib import Path
from tempfile import TemporaryFile, gettempdir, mkdtemp
from typing import Any, NamedTuple, TypeVar, overload

from ..corpus.partitions import PARTITION_PAIRS
from ..reporting import TermalignError
from .tasks import pack
from .workers import sparing_children_signals, start_workers

Item = TypeVar("Item")

# A text is large from so many partitions. A smaller one is done before a worker would be of use.
LARGE_PARTITIONS = 3
# A list is spooled in blocks of this many items, once it has more than the second number.
_BLOCK_ITEMS, _ITEMS_IN_MEMORY = 2000, 30_000

_passes_follow = ContextVar("passes follow", default=False)


class Extent(NamedTuple):
    """Where a pickle stands in a file."""

    file: Path
    start: int
    size: int


Stored = bytes | Extent


@contextmanager
def _explaining_full_disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        try:
            place = f" in {gettempdir()}"
        except OSError:
            place = ""
        raise TermalignError(
            f"Can't write a temporary file{place}: {error.strerror}. TMPDIR can name another "
            "folder."
        ) from None


def _remove(path: str) -> None:
    from loky.backend import resource_tracker

    shutil.rmtree(path, ignore_errors=True)
    resource_tracker.unregister(path, "folder")


class Folder:
    """A temporary folder that goes with this object. If the process is killed, loky removes it.

    path: None where values stay in memory, as they also do if no folder can be made.
    """

    def __init__(self, *, on_disk: bool) -> None:
        self.path: str | None = None
        if on_disk:
            from loky.backend import resource_tracker

            with suppress(OSError), sparing_children_signals():
                self.path = mkdtemp(prefix="termalign-")
                weakref.finalize(self, _remove, self.path)
                resource_tracker.register(self.path, "folder")

    def file(self, name: object) -> Path | None:
        return Path(self.path, str(name)) if self.path else None


def store(pickles: Sequence[bytes], file: Path | None) -> list[Stored]:
    """Write pickles to one file, or keep them in memory. Returns what `load` takes for each."""
    if file is None:
        return list(pickles)
    with _explaining_full_disk(), file.open("wb") as opened:
        opened.writelines(pickles)
    starts = accumulate(map(len, pickles), initial=0)
    return [Extent(file, start, len(x)) for start, x in zip(starts, pickles, strict=False)]


def read_pickle(stored: Stored) -> bytes:
    if isinstance(stored, bytes):
        return stored
    with stored.file.open("rb") as file:
        file.seek(stored.start)
        return file.read(stored.size)


def load(stored: Stored) -> Any:
    return pickle.loads(read_pickle(stored))


@contextmanager
def reading_for_passes() -> Iterator[None]:
    """If a list grows to a large text in this block, workers start while the rest is read."""
    token = _passes_follow.set(True)
    try:
        yield
    finally:
        _passes_follow.reset(token)


class _Blocks:
    """Lists in a file without a name, which is gone however the process ends."""

    def __init__(self) -> None:
        with _explaining_full_disk():
            self._file = TemporaryFile(buffering=0, prefix="termalign-")  # noqa: SIM115
        self._offsets, self._lock = [0], threading.Lock()
        weakref.finalize(self, self._file.close)

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def append(self, block: list[Any]) -> None:
        rest = memoryview(pack(block))
        with _explaining_full_disk(), self._lock:
            self._file.seek(self._offsets[-1])
            while rest:
                rest = rest[self._file.write(rest) :]
            self._offsets.append(self._file.tell())

    def __getitem__(self, number: int) -> Any:
        with self._lock:
            start = self._file.seek(self._offsets[number])
            return pickle.loads(self._file.read(self._offsets[number + 1] - start))


class SpooledList(Sequence[Item]):
    """A list that moves to a temporary file as it grows long. It is fastest when read in order."""

    def __init__(self, items: Iterable[Item] = ()) -> None:
        self._blocks: _Blocks | list[list[Item]] = []
        self._rest: list[Item] = []
        self._last_read: tuple[int, list[Item]] = -1, []
        self.extend(items)

    def extend(self, items: Iterable[Item]) -> None:
        items = iter(items)
        while more := list(islice(items, _BLOCK_ITEMS)):
            self._rest += more
            if _passes_follow.get() and len(self) > (LARGE_PARTITIONS - 1) * PARTITION_PAIRS:
                _passes_follow.set(False)
                start_workers()
            if len(self) > _ITEMS_IN_MEMORY:
                self._blocks = self._blocks or _Blocks()
                while len(self._rest) >= _BLOCK_ITEMS:
                    self._blocks.append(self._rest[:_BLOCK_ITEMS])
                    del self._rest[:_BLOCK_ITEMS]

    def __len__(self) -> int:
        return len(self._blocks) * _BLOCK_ITEMS + len(self._rest)

    def _block(self, number: int) -> list[Item]:
        if (last := self._last_read)[0] != number:
            last = self._last_read = number, self._blocks[number]
        return last[1]

    def __iter__(self) -> Iterator[Item]:
        for number in range(len(self._blocks)):
            yield from self._block(number)
        yield from self._rest

    @overload
    def __getitem__(self, index: int) -> Item: ...

    @overload
    def __getitem__(self, index: slice) -> list[Item]: ...

    def __getitem__(self, index: int | slice) -> Item | list[Item]:
        if not self._blocks:
            return self._rest[index]
        if isinstance(index, slice):
            return [self[n] for n in range(len(self))[index]]
        number, place = divmod(range(len(self))[index], _BLOCK_ITEMS)
        return (self._block(number) if number < len(self._blocks) else self._rest)[place]

    def __eq__(self, other: object) -> bool:
        is_list = isinstance(other, list | SpooledList)
        return is_list and len(self) == len(other) and all(map(eq, self, other))  # type: ignore[arg-type, call-overload]

    def __reduce__(self) -> tuple[type, tuple[list[Item]]]:
        return SpooledList, (list(self),)
