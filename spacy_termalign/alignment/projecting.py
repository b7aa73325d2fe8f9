"""From Spans of one Doc of a pair to Spans of the other."""

from collections.abc import Iterable
from typing import NamedTuple

from spacy.tokens import Doc, Span

from ..aligners.projection.nesting import project_span
from ..aligners.projection.pair import LinkedPair, Offsets
from ..reporting import TermalignError
from .conversion import linked_corpus_from_docs
from .offsets import touched_tokens
from .posteriors import read_posteriors
from .storage import required_target, stored


class Projection(NamedTuple):
    """A span's counterpart on the other side.

    span: Whole tokens, or None if it was not translated.
    characters: The exact offsets, which may cover only a part of a compound.
    """

    span: Span | None
    score: float
    characters: Offsets | None


def side_of(text: Doc, doc: Doc) -> int:
    """Return 0 if `text` is the Doc itself, and 1 if it is the Doc's translation."""
    texts = doc, required_target(doc)
    found = [k for k in (0, 1) if text is texts[k]] or [
        k for k in (0, 1) if text.text == texts[k].text
    ]
    if not found:
        raise TermalignError(
            f"This is from neither the Doc nor its translation: {text.text[:80]!r}"
        )
    return found[0]


def _span_like(model: Span, doc: Doc, characters: Offsets) -> Span:
    """Return the Span of `doc` at these characters, with the label and ids of `model`."""
    start, end = touched_tokens(doc, *characters)
    return Span(doc, start, end, model.label_, kb_id=model.kb_id_, span_id=model.id_)


def _characters(span: Span) -> Offsets:
    """An empty Span stands for the gap between two tokens, and is no closer to either."""
    has_gap = not len(span) and span.start > 0 and span.doc[span.start - 1].whitespace_
    return span.start_char - bool(has_gap), span.end_char


def project(doc: Doc, given: Iterable[Span]) -> list[Projection]:
    """Project each span through the word links onto the other side of the pair.

    A span may belong to the Doc or to its translation.
    """
    spans = list(given)
    if not all(isinstance(span, Span) for span in spans):
        raise TermalignError("Give a list of Spans, such as doc.ents or [doc[2:4]].")
    if "words" not in stored(doc):
        raise TermalignError("Spans are projected through word links, and this Doc has none.")
    if not spans:
        return []
    corpus, texts = linked_corpus_from_docs([doc]), (doc, required_target(doc))
    corpus.posteriors = read_posteriors(doc)
    pair, results = LinkedPair.of(corpus, 0, [text.text for text in texts]), []
    for span in spans:
        side = side_of(span.doc, doc)
        found, score = project_span(pair.turned() if side else pair, *_characters(span))
        results.append(Projection(found and _span_like(span, texts[1 - side], found), score, found))
    return results
