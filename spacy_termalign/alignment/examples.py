"""The Doc to predict on, for a reference Doc that has a translation and perhaps links."""

from spacy.tokens import Doc

from .sides import TERMS_KEY
from .storage import get_target, set_target, stored
from .views import get_alignment


def _tokens_of(doc: Doc) -> Doc:
    return Doc(doc.vocab, [token.text for token in doc], [bool(t.whitespace_) for t in doc])


def unannotated(reference: Doc) -> Doc:
    """Return the Doc to predict on for a reference Doc: the same tokens, without the links.

    The reference's source terms are marked on it, since only those are scored.
    """
    doc, target, links = _tokens_of(reference), get_target(reference), get_alignment(reference)
    set_target(doc, stored(reference)["target_text"] if target is None else _tokens_of(target))
    if links and (terms := dict.fromkeys((x.source.start, x.source.end) for x in links.terms)):
        doc.spans[TERMS_KEY] = [doc[start:end] for start, end in terms]
    return doc
