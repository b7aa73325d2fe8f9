"""Between Docs and a `Corpus`, for the layers above the word: sentences, clauses and keywords."""

from collections.abc import Iterator, Sequence

import numpy as np
from spacy.tokens import Doc

from ..corpus.corpus import Corpus
from ..numeric.arrays import MEMBER, Ragged, Records
from ..reporting import TermalignError
from .offsets import to_characters, to_tokens, token_bounds, token_spans
from .span_groups import FoundSpans, current_spans
from .storage import STORED_LINK, STORED_MEMBER, required_target, set_target, store, stored


def write_side(docs: Sequence[Doc], k: int, spans: Ragged, layer: str) -> None:
    """Put spans into `spans[layer]` of each Doc, or with k = 1 of its translation, if absent."""
    label = layer.removesuffix("s").upper()
    for n, doc in enumerate(docs):
        text = required_target(doc) if k else doc
        if layer not in text.spans:
            text.spans[layer] = FoundSpans(text, layer, token_spans(text, spans.of(n), label))
        if k:
            set_target(doc, text)  # what is saved is a snapshot


def write_both_sides(docs: Sequence[Doc], corpus: Corpus, layer: str) -> None:
    for k, side in enumerate(corpus.sides):
        write_side(docs, k, side.units[layer], layer)


def write_beads(docs: Sequence[Doc], corpus: Corpus, layer: str) -> None:
    """Store each pair's aligned groups of "sentences" or "clauses" on its Doc."""
    for n, doc in enumerate(docs):
        members = corpus.beads[layer].of(n)
        rows = np.empty(len(members), STORED_MEMBER)
        for name in ("bead", "side", "score"):
            rows[name] = members[name]
        for side, text in enumerate((doc, required_target(doc))):
            ours = members[members["side"] == side]
            characters = to_characters(token_bounds(text), ours["start"], ours["end"])
            rows["span"][members["side"] == side] = characters
        store(doc, **{layer: rows.tobytes()})


def read_beads(doc: Doc, layer: str) -> Records:
    """Return a Doc's stored beads as MEMBER rows, with token offsets in place of characters."""
    rows = np.frombuffer(stored(doc).get(layer, b""), STORED_MEMBER)
    members = np.empty(len(rows), MEMBER)
    for name in ("bead", "side", "score"):
        members[name] = rows[name]
    for side, text in enumerate((doc, required_target(doc)) if len(rows) else ()):
        spans = to_tokens(text, rows["span"][rows["side"] == side])
        for name in ("start", "end"):
            members[name][rows["side"] == side] = spans[name]
    return members


def write_keyword_links(docs: Sequence[Doc], corpus: Corpus) -> None:
    """Store each pair's keyword links on its Doc, as character offsets."""
    assert corpus.keyword_links is not None
    for n, doc in enumerate(docs):
        found = corpus.keyword_links.of(n)
        rows = np.ones(len(found), STORED_LINK)
        texts = zip(("source", "target"), (doc, required_target(doc)), corpus.sides, strict=True)
        for name, text, side in texts:
            spans = side.units["keywords"].of(n)[found[name]]
            rows[name] = to_characters(token_bounds(text), spans["start"], spans["end"])
        rows["score"] = found["score"]
        store(doc, keywords=rows.tobytes())


def has_keyword_links(doc: Doc) -> bool:
    """Return whether the keyword aligner has run on the Doc, even if it linked nothing."""
    return "keywords" in stored(doc)


def keyword_uses(doc: Doc) -> Iterator[tuple[str, str | None, float]]:
    """Yield each source keyword with its translation and the link's score, or None and 0."""
    if not has_keyword_links(doc):
        raise TermalignError("Some of these Docs are aligned keyword lists, and some are not.")
    links = {link.source.start: link for link in doc._.alignment.keywords}
    for span in current_spans(doc, "keywords"):
        link = links.get(span.start)
        yield span.text, link and link.target.text, link.score if link else 0.0
