"""What passes between the client and a shard.

A shard reads one stream of messages: its job, its pairs, and then an answer to each question that
it asks. The steps are deterministic, so the same stream brings a lost shard back on any worker.
"""

import pickle
import struct
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, Any, NamedTuple

import cloudpickle

from ..reporting import TermalignError

LENGTH = struct.Struct("<Q")


def packed(value: Any) -> bytes:
    return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)


def packed_with_code(value: Any) -> bytes:
    """Also for functions that workers can't import, such as a feature from the user's script."""
    return bytes(cloudpickle.dumps(value))


class Extent(NamedTuple):
    start: int
    end: int


class Spool:
    """Keeps the messages in a file, so that the client need not hold them in memory."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def add(self, message: bytes) -> Extent:
        start = self._file.seek(0, 2)
        try:
            self._file.write(LENGTH.pack(len(message)))
            self._file.write(message)
            self._file.flush()
        except OSError as error:
            raise TermalignError(
                f"Can't write a temporary file: {error.strerror}. Set TMPDIR to a roomier folder."
            ) from None
        return Extent(start, self._file.tell())

    def read(self, start: int, size: int) -> bytes:
        self._file.seek(start)
        return self._file.read(size)


class Place(NamedTuple):
    rank: int
    size: int
    n_pairs: int
    threads: int | None  # by default, those of the worker
    log_level: int


class Question(NamedTuple):
    """With a function, the shards' values are merged. Without, there is one for each shard."""

    function: Callable[[list[Any]], Any] | None
    values: list[bytes]


class Progress(NamedTuple):
    number: int
    description: str
    total: int | None
    done: int


@dataclass
class Report:
    """A shard that is still at work has no question, result or error."""

    notices: list[tuple[int, str, bool]] = field(default_factory=list)  # the last: is it its own?
    progress: Progress | None = None
    question: Question | None = None
    result: bytes | None = None
    error: Exception | None = None
