"""Values that wait in a temporary file, so that they take no memory."""

import os
import pickle
import sys
import threading
import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from io import FileIO
from itertools import islice
from operator import eq
from tempfile import TemporaryFile, gettempdir
from typing import Any, NamedTuple, TypeVar, overload

from ..reporting import TermalignError

Item = TypeVar("Item")

# A list is spooled in blocks of this many items, once it has more than the second number.
_BLOCK_ITEMS, _ITEMS_IN_MEMORY = 2000, 30_000


class Extent(NamedTuple):
    start: int
    size: int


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
            f"Can't write a temporary file{place}: {error.strerror}. Set TMPDIR to a folder with "
            "more room."
        ) from None


class Spool:
    """A file to which threads and forked processes can add.

    It has no name, so it is gone when they are, even if they are killed.
    """

    def __init__(self, *, in_memory: bool = False) -> None:
        with _explaining_full_disk():
            if in_memory and hasattr(os, "memfd_create"):
                self._file = FileIO(os.memfd_create("termalign"), "r+")
            else:
                self._file = TemporaryFile(buffering=0, prefix="termalign-")  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        with self._lock:
            if sys.platform == "win32":  # which can't fork
                yield
                return
            import fcntl

            fcntl.lockf(self._file, fcntl.LOCK_EX)
            try:
                yield
            finally:
                fcntl.lockf(self._file, fcntl.LOCK_UN)

    def add_bytes(self, data: bytes) -> Extent:
        with _explaining_full_disk(), self._locked():
            start, rest = self._file.seek(0, os.SEEK_END), memoryview(data)
            while rest:
                rest = rest[self._file.write(rest) :]
        return Extent(start, len(data))

    def add(self, value: object) -> Extent:
        return self.add_bytes(pickle.dumps(value, pickle.HIGHEST_PROTOCOL))

    def load(self, extent: Extent) -> Any:
        with self._locked():
            self._file.seek(extent.start)
            data = self._file.read(extent.size)
        return pickle.loads(data)


class SpooledList(Sequence[Item]):
    """A list that moves to a temporary file as it grows long. It is fastest when read in order."""

    def __init__(self, items: Iterable[Item] = ()) -> None:
        self._spool: Spool | None = None
        self._blocks: list[Extent] = []
        self._rest: list[Item] = []
        self._last_read: tuple[int, list[Item]] = -1, []
        self.extend(items)

    def extend(self, items: Iterable[Item]) -> None:
        items = iter(items)
        while more := list(islice(items, _BLOCK_ITEMS)):
            self._rest += more
            if self._spool is None and len(self._rest) > _ITEMS_IN_MEMORY:
                self._spool = Spool()
            while self._spool and len(self._rest) >= _BLOCK_ITEMS:
                self._blocks.append(self._spool.add(self._rest[:_BLOCK_ITEMS]))
                del self._rest[:_BLOCK_ITEMS]

    def __len__(self) -> int:
        return len(self._blocks) * _BLOCK_ITEMS + len(self._rest)

    def _block(self, number: int) -> list[Item]:
        if (last := self._last_read)[0] != number:
            assert self._spool is not None
            last = self._last_read = number, self._spool.load(self._blocks[number])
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
        if self._spool is None:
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
