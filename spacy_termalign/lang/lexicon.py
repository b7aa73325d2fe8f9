"""The lemma lexicons of simplemma: word forms with one lemma each, for about fifty languages.

simplemma's own readers take from 2.5 s (low memory) to 14 s for Finnish. So its file is unpacked
here by compiled code, into sorted lines of text in which a look-up is a bisection.
"""

import lzma
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property, lru_cache
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray

from ..languages import base_language
from ..models.arrays import Longs
from ..models.kernel import kernel
from ..reporting import TermalignError

Bytes = NDArray[np.uint8]

# Where simplemma knows a language by another code.
_CODES = {"bs": "hbs", "hr": "hbs", "sr": "hbs", "sh": "hbs", "no": "nb", "fil": "tl"}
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
    n_lines, place = _read_number(packed, np.int64(0))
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


class Lexicon:
    """Forms with their lemmas. It is empty for a language that simplemma lacks."""

    def __init__(self, data: bytes | None = None) -> None:
        self._lines, self._size, self._step = bytearray(), 0, 1
        self._blocks: list[int] = []
        if data is not None:
            if not data.startswith(_MAGIC):
                raise TermalignError("Can't read simplemma's lexicons. Install simplemma 2.0.")
            # A language that inflects by prefixes has its words stored backwards.
            self._step = -1 if data[len(_MAGIC)] & 1 else 1
            packed = np.frombuffer(data, np.uint8, offset=len(_MAGIC) + 1)
            n_bytes, self._size = _unpack(packed, np.empty(0, np.uint8), np.empty(0, np.int64))
            self._lines = bytearray(n_bytes + 1)
            blocks = np.empty(-(-self._size // _BLOCK_LINES), np.int64)
            _unpack(packed, np.frombuffer(self._lines, np.uint8), blocks)
            self._lines[-1] = _NEWLINE
            self._blocks = [*blocks.tolist(), n_bytes]
        lines = self._lines
        self._first_forms = [bytes(lines[n + 1 : lines.index(_TAB, n)]) for n in self._blocks[:-1]]

    def __len__(self) -> int:
        return self._size

    def __contains__(self, form: str) -> bool:
        return self.lemma(form) is not None

    def lemma(self, form: str) -> str | None:
        """Letter case counts: "Schrauben" is a noun, and "schrauben" a verb."""
        key = form.encode(errors="replace")[:: self._step]
        block = bisect_right(self._first_forms, key) - 1
        if block < 0:
            return None
        start = self._lines.find(b"\n%b\t" % key, self._blocks[block], self._blocks[block + 1])
        if start < 0:
            return None
        start += len(key) + 2
        return self._lines[start : self._lines.index(_NEWLINE, start)][:: self._step].decode()

    def forms(self, lemma: str, stem: str) -> list[str]:
        """Those of a lemma's forms that begin with the stem."""
        if self._step < 0 or not self._size:
            return []
        key, lines = stem.encode(errors="replace"), self._lines
        start = self._blocks[max(bisect_right(self._first_forms, key) - 1, 0)]
        end = self._blocks[bisect_right(self._first_forms, key + b"\xff")] + 1
        ending, found = b"\t%b\n" % lemma.encode(errors="replace"), []
        while (tab := lines.find(ending, start, end)) >= 0:
            found.append(lines[lines.rindex(_NEWLINE, 0, tab) + 1 : tab].decode())
            start = tab + 1
        return [form for form in found if form.startswith(stem)]

    def sample(self, most: int) -> Iterator[tuple[str, str]]:
        """Up to about so many forms with their lemmas, from all over the alphabet."""
        stride = 1 + self._size // most
        for start, end in zip(self._blocks[::stride], self._blocks[1::stride], strict=False):
            words = self._lines[start + 1 : end][:: self._step].decode().replace("\t", "\n")
            fields = words.split("\n")[:: self._step]
            yield from zip(fields[::2], fields[1::2], strict=True)

    @cached_property
    def capitalises_nouns(self) -> bool:
        """Whether most of its forms have a capital, which names alone never bring about."""
        firsts = (form[:: self._step].decode()[:1] for form in self._first_forms)
        return 2 * sum(map(str.isupper, firsts)) > len(self._first_forms)


@lru_cache(maxsize=2)  # those of one language pair
def load_lexicon(lang: str) -> Lexicon:
    code = base_language(lang)
    file = files("simplemma") / "strategies/dictionaries/data" / f"{_CODES.get(code, code)}.plzma"
    return Lexicon(lzma.decompress(file.read_bytes()) if file.is_file() else None)
