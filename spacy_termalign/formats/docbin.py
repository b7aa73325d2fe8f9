"""spaCy DocBins of Docs that have a `Doc._.target`. Only their texts are read."""

import zlib

from spacy.tokens import DocBin
from spacy.vocab import Vocab

from ..alignment.storage import stored
from ..lang.codes import UNKNOWN
from ..reporting import TermalignError
from .files import fault
from .limits import UNPACKS_TOO_FAR
from .multilingual import bilingual
from .pairs import Contents, Languages, NoTranslationError, Segment
from .text.decoding import TextFile


def read_docbin(file: TextFile, wanted: Languages) -> Contents:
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
    return bilingual(file.path, segments, found.pop(), wanted) if found else Contents(segments)
