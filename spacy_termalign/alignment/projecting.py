"""From Spans of one Doc of a pair to Spans of the other."""

from collections.abc import Iterable

import numpy as np
from spacy.tokens import Doc, Span

from ..corpus.corpus import Corpus
from ..numeric.arrays import SPAN, Ragged
from ..reporting import TermalignError
from .conversion import aligned_corpus_from_docs
from .offsets import to_tokens
from .posteriors import read_posteriors
from .storage import required_target, stored

_SURE = 0.5  # from this score, a term link holds the other way round as well


def side_of(text: Doc, doc: Doc) -> int:
    """0 for the Doc itself, and 1 for its translation."""
    texts = doc, required_target(doc)
    found = [k for k in (0, 1) if text is texts[k]] or [
        k for k in (0, 1) if text.text == texts[k].text
    ]
    if not found:
        raise TermalignError(
            f"This is from neither the Doc nor its translation: {text.text[:80]!r}"
        )
    return found[0]


def _term_links(corpus: Corpus, side: int) -> dict[tuple[int, int], tuple[int, int, float]]:
    """The terms of this side that have a translation, and the whole translations of the other's.

    The aligner saw more than a Doc keeps, so its answer stands. Of several, the longest does.
    """
    known = {}
    for k in (1 - side, side):
        text = corpus.sides[k]
        assert text.terms is not None and text.translations is not None
        links = zip(text.terms.rows.tolist(), text.translations.rows.tolist(), strict=True)
        for term, (start, end, score, _, lead, trail) in sorted(
            links, key=lambda x: x[0][1] - x[0][0]
        ):
            if start < end and k == side:
                known[term] = start, end, score
            elif start < end and not (lead or trail) and score > _SURE:
                known[start, end] = *term, score
    return known


def project(doc: Doc, given: Iterable[Span]) -> list[tuple[Span | None, float]]:
    """Each span's translation with its score."""
    from ..aligners.projection import project_spans  # numba is slow to load

    spans = list(given)
    if not all(isinstance(span, Span) for span in spans):
        raise TermalignError("Give a list of Spans, such as doc.ents or [doc[2:4]].")
    if "words" not in stored(doc):
        raise TermalignError("Spans are projected through word links, and this Doc has none.")
    results: list[tuple[Span | None, float]] = [(None, 0.0)] * len(spans)
    if not spans:
        return results
    corpus, texts = aligned_corpus_from_docs([doc]), (doc, required_target(doc))
    corpus.posteriors = read_posteriors(doc)
    sides = [side_of(span.doc, doc) for span in spans]
    for side in set(sides):
        numbers = [n for n, span in enumerate(spans) if sides[n] == side and span.text.strip()]
        characters = [(spans[n].start_char, spans[n].end_char) for n in numbers]
        rows = to_tokens(texts[side], np.array(characters, np.int64).reshape(-1, 2))
        found = project_spans(corpus, side, Ragged.from_arrays([rows], SPAN))
        other = texts[1 - side]
        places = [token.i for token in other if not token.is_space]
        known = _term_links(corpus, side)
        for n, own_tokens, row in zip(numbers, rows.tolist(), found.tolist(), strict=True):
            start, end, score = known.get(own_tokens) or row[:3]
            if start < end:
                own, first, last = spans[n], places[start], places[end - 1]
                span = Span(other, first, last + 1, own.label_, kb_id=own.kb_id_, span_id=own.id_)
                results[n] = span, score
    return results
