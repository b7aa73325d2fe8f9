"""Between Docs and the arrays of a `Corpus`."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from spacy.tokens import Doc

from ..corpus.corpus import Corpus, Evidence
from ..corpus.partitions import PartitionedCorpus, cut
from ..execution.local import LocalExecutor
from ..lang.codes import UNKNOWN
from ..numeric.arrays import LINK, MEMBER, SPAN, TRANSLATION, Ragged, Records
from ..reporting import TermalignError
from .offsets import (
    best_of_each,
    distinct_terms,
    to_characters,
    to_tokens,
    token_bounds,
)
from .posteriors import as_stored
from .sides import side_from_docs
from .storage import MISSING, STORED_LINK, required_target, store, stored, stored_links
from .units import read_beads

TERM_LAYERS = ("source_terms", "target_terms")
# The character offsets of the terms that a pair marks on each side, or None.
MarkedTerms = Sequence[Sequence[tuple[int, int]] | None]


def with_translation(docs: Sequence[Doc]) -> list[Doc]:
    """Return the Docs that have a translation, as a Doc or as a string.

    Components pass the others on untouched, since spaCy's rulers send their patterns down the
    pipeline.
    """
    return [doc for doc in docs if "target_text" in stored(doc)]


def languages_of(doc: Doc) -> tuple[str, str]:
    """Return a pair's source and target language: the stored tags, or else those of its Docs."""
    source, target = stored(doc).get("languages") or (doc.lang_, required_target(doc).lang_)
    return source, target


def corpus_from_docs(docs: Sequence[Doc], *, with_evidence: bool = True) -> Corpus:
    """Convert a batch of Docs to a `Corpus` of their tokens and marked spans.

    with_evidence: Whether to read what "termalign_features" stored too, if every Doc has it.
    """
    source_lang, target_lang = languages_of(docs[0]) if docs else (UNKNOWN, UNKNOWN)
    source = side_from_docs(docs, source_lang)
    corpus = Corpus(source, side_from_docs(map(required_target, docs), target_lang))
    evidence = [stored(doc).get("evidence", {}) for doc in docs]
    if with_evidence and evidence and all(evidence):
        sizes = np.stack([side.tokens.lengths for side in corpus.sides], axis=1).tolist()
        if any(list(item["tokens"]) != size for item, size in zip(evidence, sizes, strict=True)):
            raise TermalignError(
                'A Doc was retokenized after "termalign_features" saw it. Move that component '
                "behind the one that changes the tokens."
            )
        cells = Ragged.from_arrays([np.frombuffer(item["cells"], LINK) for item in evidence], LINK)
        first = evidence[0]
        corpus.evidence = Evidence(cells, tuple(first["stem_lengths"]), first["in_context"])
    return corpus


def _characters(doc: Doc) -> int:
    last = doc[-1:]
    return (last.end_char if len(doc) else 0) + len(stored(doc).get("target_text", ""))


def in_partitions(
    docs: Iterable[Doc], convert: Callable[[Sequence[Doc]], Corpus]
) -> PartitionedCorpus:
    """Cut a stream of Docs into batches, and `convert` each to a partition of a corpus.

    The Docs are read once, in this process, and are not kept.
    """
    return PartitionedCorpus.of(LocalExecutor(), map(convert, cut(docs, _characters)))


def has_passed_pipeline(doc: Doc) -> bool:
    """Return whether "termalign_target" has run on the Doc."""
    return "languages" in stored(doc)


def is_aligned(doc: Doc, layers: Iterable[str] = ("words", "keywords")) -> bool:
    """Return whether the Doc has at least one of these layers of links."""
    return not stored(doc).keys().isdisjoint(layers)


def require_alignment(doc: Doc, layers: Iterable[str] = ("words", "keywords")) -> None:
    """Raise a `TermalignError` unless the Doc has at least one of these layers of links."""
    if not is_aligned(doc, layers):
        raise TermalignError(
            "A Doc has no alignment. Run a trained pipeline first: "
            "docs = nlp.pipe(spacy_termalign.pair_docs(nlp, pairs))"
        )


def aligned_corpus_from_docs(docs: Sequence[Doc], marked: Sequence[MarkedTerms] = ()) -> Corpus:
    """Convert aligned Docs to a `Corpus` with their word links, term links, clauses and scores.

    marked: For each Doc, the terms that must each have one row, in that order.
    """
    for doc in docs:
        # A third-party aligner may leave a Doc that has passed the pipeline without links.
        if not has_passed_pipeline(doc) or "keywords" in stored(doc):
            require_alignment(doc, ["words"])
    corpus = linked_corpus_from_docs(docs)
    scores = [stored(doc).get("score") for doc in docs]
    if any(score is not None for score in scores):
        corpus.pair_scores = np.array([1 if x is None else x for x in scores], np.float32)
    for k, side in enumerate(corpus.sides):
        links = [
            _read_term_links(x, k, marked[n][k] if marked else None) for n, x in enumerate(docs)
        ]
        side.terms = Ragged.from_arrays([spans for spans, _ in links], SPAN)
        side.translations = Ragged.from_arrays([found for _, found in links], TRANSLATION)
    if any("clauses" in stored(doc) for doc in docs):
        beads = [read_beads(doc, "clauses") for doc in docs]
        corpus.beads["clauses"] = Ragged.from_arrays(beads, MEMBER)
    return corpus


def linked_corpus_from_docs(docs: Sequence[Doc]) -> Corpus:
    """Convert Docs to a `Corpus` of their tokens and spans, with any word links that they have."""
    corpus = corpus_from_docs(docs, with_evidence=False)
    corpus.links = Ragged.from_arrays(list(map(_read_word_links, docs)), LINK)
    return corpus


def _read_word_links(doc: Doc) -> Records:
    rows = stored_links(doc, "words")
    links = np.empty(len(rows), LINK)
    links["source"] = to_tokens(doc, rows["source"])["start"]
    links["target"] = to_tokens(required_target(doc), rows["target"])["start"]
    links["score"] = rows["score"]
    cells = list(zip(links["source"].tolist(), links["target"].tolist(), strict=True))
    if len(set(cells)) < len(cells):  # tokens were merged after aligning
        return links[best_of_each(cells, links["score"].tolist())]
    return links


def _term_rows(doc: Doc, side: int, marked: Sequence[tuple[int, int]] | None) -> Records:
    """Return the stored links of a side's terms: one for each marked term, or the distinct ones."""
    rows, name = stored_links(doc, TERM_LAYERS[side]), ("source", "target")[side]
    if not marked and len(rows) < 2:
        return rows
    text = required_target(doc) if side else doc
    tokens = to_tokens(text, rows[name]).tolist()
    if not marked:
        return rows[distinct_terms(tokens, rows[name])]
    wanted = np.array([((MISSING,) * 2, (MISSING,) * 2, 0, True)] * len(marked), STORED_LINK)
    wanted[name] = marked
    own_tokens = to_tokens(text, wanted[name]).tolist()
    if tokens == own_tokens:
        return rows
    for n, own in enumerate(own_tokens):
        if own in tokens:
            wanted[n] = rows[tokens.index(own)]
    return wanted


def _read_term_links(
    doc: Doc, side: int, marked: Sequence[tuple[int, int]] | None
) -> tuple[Records, Records]:
    rows = _term_rows(doc, side, marked)
    found = np.zeros(len(rows), TRANSLATION)
    if len(rows) == 0:
        return np.empty(0, SPAN), found
    texts = doc, required_target(doc)
    spans = to_tokens(texts[0], rows["source"]), to_tokens(texts[1], rows["target"])
    found["start"], found["end"] = spans[1 - side]["start"], spans[1 - side]["end"]
    found["score"], found["exact"] = rows["score"], rows["exact"]
    given = rows["source" if side else "target"]
    whole = to_characters(token_bounds(texts[1 - side]), found["start"], found["end"])
    found["lead"], found["trail"] = np.maximum((given - whole) * [1, -1], 0).T
    return spans[side], found


def write_evidence(docs: Sequence[Doc], corpus: Corpus) -> None:
    """Store each pair's share of `corpus.evidence` on its Doc, for an aligner to read later."""
    assert corpus.evidence is not None
    sizes = np.stack([side.tokens.lengths for side in corpus.sides], axis=1).tolist()
    evidence = corpus.evidence
    shared = {"stem_lengths": list(evidence.stem_lengths), "in_context": evidence.in_context}
    for n, doc in enumerate(docs):
        store(doc, evidence={"cells": evidence.cells.of(n).tobytes(), "tokens": sizes[n], **shared})


def write_alignment(docs: Sequence[Doc], corpus: Corpus) -> None:
    """Store each pair's word links, term links, posteriors and score on its Doc."""
    assert corpus.links is not None
    for n, doc in enumerate(docs):
        bounds = token_bounds(doc), token_bounds(required_target(doc))
        links = corpus.links.of(n)
        words = np.ones(len(links), STORED_LINK)
        for name, limits in zip(("source", "target"), bounds, strict=True):
            words[name] = to_characters(limits, links[name], links[name] + 1)
        words["score"] = links["score"]
        layers = {"words": words.tobytes()} | dict.fromkeys(TERM_LAYERS, b"")
        for k, side in enumerate(corpus.sides):
            if side.terms is not None and side.translations is not None:
                found = side.translations.of(n)
                spans = (found, side.terms.of(n)) if k else (side.terms.of(n), found)
                terms = np.empty(len(found), STORED_LINK)
                for name, limits, rows in zip(("source", "target"), bounds, spans, strict=True):
                    terms[name] = to_characters(limits, rows["start"], rows["end"])
                terms["source" if k else "target"] += np.stack([found["lead"], -found["trail"]], 1)
                terms["score"], terms["exact"] = found["score"], found["exact"]
                layers[TERM_LAYERS[k]] = terms.tobytes()
        score = None if corpus.pair_scores is None else corpus.pair_scores.item(n)
        store(doc, **layers, posteriors=as_stored(corpus, n, bounds), score=score)
