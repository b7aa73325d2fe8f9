"""spaCy DocBins of Docs that have a `Doc._.target`. Only their texts are read."""

import zlib
from functools import cached_property

from spacy.tokens import DocBin
from spacy.vocab import Vocab

from ..alignment.storage import stored
from ..lang.codes import UNKNOWN
from ..reporting import TermalignError
from .base import PairFormat, Sign
from .file_languages import Stated
from .files import fault
from .limits import UNPACKS_TOO_FAR
from .pairs import Languages, NoTranslationError, Segment
from .text.decoding import TextFile

_ZLIB_MARKS = b"\x78\x9c", b"\x78\x01", b"\x78\xda"


def _read(file: TextFile) -> tuple[list[Segment], Languages]:
    data, segments, found = file.read_bytes(), [], set()
    try:
        unpacker = zlib.decompressobj()
        size = len(unpacker.decompress(data, max(file.allowance.left, 0) + 1))
        if not file.allowance.claim((file.path, "zlib"), size):
            raise TermalignError(UNPACKS_TOO_FAR)
        docs = DocBin(store_user_data=True).from_bytes(data).get_docs(Vocab())
        for number, doc in enumerate(docs, 1):
            segments.append(Segment(number, doc.text, stored(doc).get("target_text", "")))
            found.add(Languages(*stored(doc).get("languages", ())))
    except TermalignError as error:
        raise fault(file.path, None, str(error)) from None
    except (zlib.error, ValueError, KeyError, TypeError, AssertionError):
        raise fault(file.path, None, "this is no DocBin, or it is cut off or damaged.") from None
    if not any(segment.target for segment in segments):
        raise NoTranslationError(
            file.path, "no Doc has a target. Save with DocBin(store_user_data=True)"
        )
    found.discard(Languages(UNKNOWN, UNKNOWN))
    if len(found) > 1:
        raise fault(file.path, None, "its Docs are of several language pairs.")
    return segments, found.pop() if found else Languages()


class Docs(PairFormat):
    suffixes, sign = (".spacy",), Sign.FIRST_BYTES

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return file.head.startswith(_ZLIB_MARKS)

    @cached_property
    def _contents(self) -> tuple[list[Segment], Languages]:
        return _read(self.file)

    def languages(self, wanted: Languages) -> Stated:
        return Stated.of_two(*self._contents[1])

    def pairs(self) -> list[Segment]:
        return self._contents[0]
