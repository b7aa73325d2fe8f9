"""`Doc._.target`, `Doc._.alignment` and `Span._.entry`. Their code is imported on first use."""

from collections.abc import Callable
from typing import Any

import srsly
from spacy.tokens import Doc, Span


def _get_target(doc: Doc) -> Doc | None:
    from ..alignment.storage import get_target

    return get_target(doc)


def _set_target(doc: Doc, target: Doc | str | None) -> None:
    from ..alignment.storage import set_target

    set_target(doc, target)


def _get_alignment(doc: Doc) -> Any:
    from ..alignment.views import get_alignment

    return get_alignment(doc)


def _get_entry(span: Span) -> Any:
    from .term_entries import get_entry

    return get_entry(span)


def _decode(data: dict[Any, Any], chain: Callable[[Any], Any] | None = None) -> Any:
    if "target_text" in data and "version" in data and ("target_vocab" in data or len(data) == 2):
        from ..alignment.storage import Stored

        return Stored(data)
    return data if chain is None else chain(data)


Doc.set_extension("target", getter=_get_target, setter=_set_target, force=True)
Doc.set_extension("alignment", getter=_get_alignment, force=True)
Span.set_extension("entry", getter=_get_entry, force=True)
srsly.msgpack_decoders.register("termalign", func=_decode)
