"""Values that wait in temporary files, so that they take no memory and workers can read them."""

import pickle
import shutil
import threading
import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import accumulate, chain, islice
from operator import eq
from pathlib import Path
from tempfile import TemporaryFile, gettempdir, mkdtemp
from typing import IO, Any, NamedTuple, TypeVar, overload

from ..reporting import TermalignError
from .tasks import pack
from .workers import sparing_children_signals

Item = TypeVar("Item")

# A list is spooled in blocks of this many items, once it has more than the second number.
_BLOCK_ITEMS, _ITEMS_IN_MEMORY = 2000, 10_000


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


class SpooledList(Sequence[Item]):
    """A list that moves to a temporary file as it grows long. It is fastest when read in order.

    The file has no name, so it is gone however the process ends.
    """

    def __init__(self, items: Iterable[Item] = ()) -> None:
        self._rest: list[Item] = []
        self._offsets, self._lock = [0], threading.Lock()  # of the blocks in the file
        self._last_read: tuple[int, list[Item]] = -1, []
        self.extend(items)

    @cached_property
    def _file(self) -> IO[bytes]:
        file = TemporaryFile(prefix="termalign-")  # noqa: SIM115
        weakref.finalize(self, file.raw.close)
        return file

    def extend(self, items: Iterable[Item]) -> None:
        items = iter(items)
        while more := list(islice(items, _BLOCK_ITEMS)):
            self._rest += more
            while len(self) > _ITEMS_IN_MEMORY and len(self._rest) >= _BLOCK_ITEMS:
                with _explaining_full_disk(), self._lock:
                    start = self._file.seek(self._offsets[-1])
                    self._offsets.append(start + self._file.write(pack(self._rest[:_BLOCK_ITEMS])))
                    self._file.flush()
                del self._rest[:_BLOCK_ITEMS]

    def __len__(self) -> int:
        return (len(self._offsets) - 1) * _BLOCK_ITEMS + len(self._rest)

    def _block(self, number: int) -> list[Item]:
        """Return a block of the file, or after those the items in memory."""
        if number >= len(self._offsets) - 1:
            return self._rest
        with self._lock:
            if self._last_read[0] != number:
                self._file.seek(self._offsets[number])
                self._last_read = number, pickle.load(self._file)
            return self._last_read[1]

    def __iter__(self) -> Iterator[Item]:
        return chain.from_iterable(map(self._block, range(len(self._offsets))))

    @overload
    def __getitem__(self, index: int) -> Item: ...

    @overload
    def __getitem__(self, index: slice) -> list[Item]: ...

    def __getitem__(self, index: int | slice) -> Item | list[Item]:
        if len(self._offsets) == 1:
            return self._rest[index]
        if isinstance(index, slice):
            return [self[n] for n in range(len(self))[index]]
        number, place = divmod(range(len(self))[index], _BLOCK_ITEMS)
        return self._block(number)[place]

    def __eq__(self, other: object) -> bool:
        is_list = isinstance(other, list | SpooledList)
        return is_list and len(self) == len(other) and all(map(eq, self, other))  # type: ignore[arg-type, call-overload]

    def __reduce__(self) -> tuple[type, tuple[list[Item]]]:
        return SpooledList, (list(self),)
