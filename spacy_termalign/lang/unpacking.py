"""Unpacking a lexicon file of simplemma 2.0 into sorted lines of text.

simplemma's own readers take from 2.5 s (its stream) to 14 s (its dict) for Finnish, and this
compiled one half a second. The cost is linear in the size of the file.
"""

import numpy as np
from numpy.typing import NDArray

from ..numeric.arrays import Longs
from ..numeric.kernel import kernel
from ..reporting import TermalignError

Bytes = NDArray[np.uint8]

_MAGIC = b"SMFC1"
# In place of the number of bytes that a lemma cuts from its form.
_SAME_LEMMA, _UNRELATED_LEMMA = 254, 255
_LONGEST_WORD = 4096  # bytes
_BLOCK_LINES = 32
_TAB, _NEWLINE = b"\t\n"


@kernel
def _read_number(packed: Bytes, place: int) -> tuple[int, int]:
    """A number in groups of seven bits, and the place after it."""
    number, shift = 0, 0
    while packed[place] >= 128:
        number, shift, place = number + ((packed[place] - 128) << shift), shift + 7, place + 1
    return number + (packed[place] << shift), place + 1


@kernel
def _unpack(packed: Bytes, lines: Bytes, blocks: Longs) -> tuple[int, int]:
    """Return the size of the text and its number of lines. Write them unless `lines` is empty.

    packed: The number of records, and the records. Each has how many bytes its form shares with
        the one before, the rest of the form, how many bytes the lemma cuts off, and what it adds.
    lines: (size,) gets a newline, a form, a tab and a lemma for each record.
    blocks: Gets the start of every `_BLOCK_LINES`th line.
    """
    form, lemma = np.empty(_LONGEST_WORD, np.uint8), np.empty(_LONGEST_WORD, np.uint8)
    n_lines, place = _read_number(packed, len(packed[:0]))
    size = lemma_size = 0
    for line in range(n_lines):
        shared, place = _read_number(packed, place)
        added, place = _read_number(packed, place)
        for k in range(added):
            form[shared + k] = packed[place + k]
        form_size, cut, place = shared + added, packed[place + added], place + added + 1
        if cut != _SAME_LEMMA:
            kept = 0 if cut == _UNRELATED_LEMMA else form_size - cut
            added, place = _read_number(packed, place)
            lemma_size = kept + added
            for k in range(lemma_size):
                lemma[k] = form[k] if k < kept else packed[place + k - kept]
            place += added
        if len(lines):
            if line % _BLOCK_LINES == 0:
                blocks[line // _BLOCK_LINES] = size
            lines[size], lines[size + 1 + form_size] = _NEWLINE, _TAB
            for k in range(form_size):
                lines[size + 1 + k] = form[k]
            for k in range(lemma_size):
                lines[size + 2 + form_size + k] = lemma[k]
        size += form_size + lemma_size + 2
    return size, n_lines


def unpack(data: bytes) -> tuple[bytearray, list[int], bool]:
    """Return the lines, the bounds of their blocks, and whether the words are stored backwards.

    They are for a language that inflects by prefixes.
    """
    if not data.startswith(_MAGIC):
        raise TermalignError("Can't read simplemma's lexicons. Install simplemma 2.0.")
    packed = np.frombuffer(data, np.uint8, offset=len(_MAGIC) + 1)
    size, n_lines = _unpack(packed, np.empty(0, np.uint8), np.empty(0, np.int64))
    lines, blocks = bytearray(size + 1), np.empty(-(-n_lines // _BLOCK_LINES), np.int64)
    _unpack(packed, np.frombuffer(lines, np.uint8), blocks)
    lines[-1] = _NEWLINE
    return lines, [*blocks.tolist(), size], bool(data[len(_MAGIC)] & 1)
