"""What is kept in `Doc.user_data`: only strings, numbers and bytes, which msgpack returns as given.

Links are kept as character offsets, so that they outlive a change of tokens.
"""

import threading
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

import numpy as np
import srsly
from spacy.tokens import Doc
from spacy.util import get_lang_class
from spacy.vocab import Vocab, create_vocab

from ..numeric.arrays import Records
from ..reporting import TermalignError

FORMAT_VERSION = 1
_KEY = "termalign"

# A side that a link lacks has the offsets (MISSING, MISSING).
MISSING = -1
STORED_LINK = np.dtype(
    [("source", "<i4", 2), ("target", "<i4", 2), ("score", "<f4"), ("exact", "?")]
)
# A sentence or clause of side 0 or 1, in the bead of that number.
STORED_MEMBER = np.dtype([("bead", "<i4"), ("side", "<i4"), ("span", "<i4", 2), ("score", "<f4")])

# Links and `doc._.target` must be Spans and tokens of one and the same Doc.
_targets: WeakKeyDictionary[Doc, tuple[bytes, Doc]] = WeakKeyDictionary()
_of_thread = threading.local()
# The Docs whose entry in `_targets` points into a memory zone.
_in_zone: WeakSet[Doc] = WeakSet()
# For translations that are read back, by language and by whether their Doc is in a memory zone.
_vocabs: dict[tuple[str, bool], Vocab] = {}
_MAX_ZONE_STRINGS = 100_000


class Stored(dict[str, Any]):
    """A dict with a short repr, which spaCy prints in the warning W102 of `Doc.from_docs`."""

    def __repr__(self) -> str:
        return "<translation and alignment>"


def stored(doc: Doc) -> dict[str, Any]:
    """Return this package's data in `doc.user_data`, or {}. To change it, use `store`."""
    data: dict[str, Any] = doc.user_data.get(_KEY, {})
    if data and data["version"] > FORMAT_VERSION:
        raise TermalignError(
            f"This Doc's alignment has format version {data['version']}, and this release reads "
            f"up to {FORMAT_VERSION}. Upgrade spacy-termalign."
        )
    return data


def store(doc: Doc, **fields: Any) -> None:
    """Add or replace fields of this package's data in `doc.user_data`."""
    # A new dict each time, since copies of a Doc may share the old one.
    doc.user_data[_KEY] = Stored(stored(doc), **fields, version=FORMAT_VERSION)


def stored_links(doc: Doc, layer: str) -> Records:
    """Return the STORED_LINK rows of a layer such as "words", which are none if it is absent."""
    return np.frombuffer(stored(doc).get(layer, b""), STORED_LINK)


def _in_memory_zone(doc: Doc) -> bool:
    return bool(doc.vocab.in_memory_zone)  # type: ignore[attr-defined]


def _vocab(lang: str, in_zone: bool) -> Vocab:
    """A Vocab for memory zones is replaced and never cleared, so its Docs stay valid."""
    vocab = _vocabs.get((lang, in_zone))
    if vocab is None or (in_zone and len(vocab.strings) > _MAX_ZONE_STRINGS):
        vocab = _vocabs[lang, in_zone] = create_vocab(lang, get_lang_class(lang).Defaults)
    return vocab


def release_targets() -> None:
    """Drop the translations of a memory zone that has ended. Their snapshots remain."""
    for doc in list(_in_zone):
        if doc not in _targets or not _in_memory_zone(_targets[doc][1]):
            _targets.pop(doc, None)
            _in_zone.discard(doc)
    for lang, _ in list(_vocabs):
        _vocabs.pop((lang, True), None)


def get_target(doc: Doc) -> Doc | None:
    """Return the translation as a Doc, or None while it is missing or still only a string."""
    data = stored(doc)
    if "target" not in data:
        return None
    if doc not in _targets or _targets[doc][0] != data["target"]:
        vocab = _vocab(data["target_vocab"], _in_memory_zone(doc))
        _targets[doc] = data["target"], Doc(vocab).from_bytes(data["target"])
    return _targets[doc][1]


def _snapshot(doc: Doc) -> bytes:
    """Serialise a Doc as `to_bytes` does, but with a packer that is reused.

    `to_bytes` makes a new one each time, which reads all entry points.
    """
    if not hasattr(_of_thread, "packer"):
        _of_thread.packer = srsly.msgpack.Packer(use_bin_type=True)
    return bytes(_of_thread.packer.pack(doc.to_dict(exclude=["tensor"])))


def set_target(doc: Doc, target: Doc | str | None) -> None:
    """Store a snapshot of the translation. A new text voids the links to the old one."""
    if not isinstance(target, Doc | str | None):
        raise TypeError(f"Doc._.target takes a Doc or a string, not {type(target).__name__}.")
    text = target.text if isinstance(target, Doc) else target
    if isinstance(target, str) or text != stored(doc).get("target_text"):
        doc.user_data.pop(_KEY, None)
    if isinstance(target, Doc):
        snapshot = _snapshot(target)
        store(doc, target=snapshot, target_text=text, target_vocab=target.lang_ or "xx")
        _targets[doc] = snapshot, target
        if _in_memory_zone(target):
            _in_zone.add(doc)
    elif target is not None:
        store(doc, target_text=text)


def required_target(doc: Doc) -> Doc:
    """Return the translation as a Doc, or raise a `TermalignError` that says how to get one."""
    target = get_target(doc)
    if target is None and stored(doc).get("target_text") is not None:
        raise TermalignError(
            'This Doc\'s translation is still a string. To make a Doc of it, put "termalign_target"'
            " earlier in the pipeline and run that, or use pair_docs(..., tokenized=True)."
        )
    if target is None:
        raise TermalignError(
            "This Doc has no Doc._.target. Make the Docs with spacy_termalign.pair_docs(nlp, pairs)"
            ' or set doc._.target, and put "termalign_target" earlier in the pipeline.'
        )
    return target
