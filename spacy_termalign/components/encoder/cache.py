"""Arrays that were costly to make, kept within a bound on memory."""

from collections import OrderedDict
from collections.abc import Hashable

from ...numeric.arrays import Records

_BYTES_OF_AN_ENTRY = 400


class ArrayCache:
    """A least-recently-used cache of arrays, bounded by their size in bytes."""

    def __init__(self, most_bytes: int) -> None:
        self._most_bytes = self._room = most_bytes
        self._arrays: OrderedDict[Hashable, Records] = OrderedDict()

    def __reduce__(self) -> tuple[type, tuple[int]]:
        return ArrayCache, (self._most_bytes,)  # a copy starts empty

    def get(self, key: Hashable) -> Records | None:
        if (array := self._arrays.pop(key, None)) is not None:
            self._arrays[key] = array
        return array

    def add(self, key: Hashable, array: Records) -> None:
        self._arrays[key] = array
        self._room -= array.nbytes + _BYTES_OF_AN_ENTRY
        while self._room < 0 and self._arrays:
            self._room += self._arrays.popitem(last=False)[1].nbytes + _BYTES_OF_AN_ENTRY
