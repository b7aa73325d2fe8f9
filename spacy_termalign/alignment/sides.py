"""Gathering the tokens and marked spans of Docs into one side of a `Corpus`."""

from collections.abc import Iterable, Sequence

import numpy as np
from spacy.attrs import DEP, IS_SPACE, LEMMA, MORPH, ORTH, POS, SENT_START, SPACY
from spacy.tokens import Doc
from spacy.util import minibatch

from ..corpus.side import Side
from ..corpus.vocabulary import Word
from ..numeric.arrays import SPAN, Longs, Ragged, Records, offsets_from
from ..reporting import TermalignError
from .offsets import to_tokens

TERMS_KEY = "terms"
_LAYERS = TERMS_KEY, "sentences", "headings", "clauses", "keywords"
# Docs are read this many at a time, and then let go.
BATCH_DOCS = 1000
# Odd, so that no bit of a hash is lost in mixing it with the next.
_MIX = np.uint64(0x9E3779B97F4A7C15)


def _layers(doc: Doc) -> list[str]:
    return [*doc.spans, *["sentences"] * (len(doc) > 1 and doc.has_annotation(SENT_START))]


def _marked(doc: Doc, layer: str) -> Records:
    given = doc.spans[layer] if layer in doc.spans else (s for s in doc.sents if s.text.strip())
    characters = [(span.start_char, span.end_char) for span in given]
    spans = to_tokens(doc, np.array(characters, np.int64).reshape(-1, 2))
    if (spans["start"] >= spans["end"]).any():
        raise TermalignError(f'A span in doc.spans["{layer}"] holds no word: {doc.text[:200]!r}')
    return spans


def _paragraph_breaks(doc: Doc) -> Longs:
    """The tokens that are blank lines, or line breaks in a text without those."""
    lines = np.array([token.is_space and token.text.count("\n") for token in doc[1:-1]], np.int64)
    return np.flatnonzero(lines > (lines.max(initial=0) > 1)) + 1


class SideBuilder:
    """Gathers the tokens and terms of Docs, without keeping the Docs."""

    def __init__(self) -> None:
        self._words: list[Word] = []
        self._numbers: dict[int, int] = {}
        self._tokens: list[Ragged] = []
        self._spaces: list[Records] = [np.empty(0, bool)]
        self._marks: dict[str, list[tuple[Longs, Ragged]]] = {layer: [] for layer in _LAYERS}
        self._paragraph_starts: list[Longs] = [np.empty(0, np.int64)]
        self._n_tokens = self._n_docs = 0

    def add(self, docs: Sequence[Doc]) -> None:
        columns = [ORTH, POS, LEMMA, DEP, MORPH, SPACY, IS_SPACE]
        arrays = [doc.to_array(columns).reshape(-1, len(columns)) for doc in docs]
        orth, tag, lemma, role, morph, spaced, is_space = np.concatenate(arrays).T
        offsets = offsets_from([len(array) for array in arrays])
        kept = np.flatnonzero(is_space == 0)
        hashes = ((((orth * _MIX + lemma) * _MIX + role) * _MIX + morph) * _MIX + tag)[kept]
        distinct, first, inverse = np.unique(hashes, return_index=True, return_inverse=True)
        keys, places = distinct.tolist(), kept[first]
        holders = np.searchsorted(offsets, places, side="right") - 1
        # In the order of the text, so that a word's number does not depend on the batches.
        within = (places - offsets[holders]).tolist()
        for owner, i, key in sorted(zip(holders.tolist(), within, keys, strict=True)):
            if key not in self._numbers:
                token = docs[owner][i]
                self._numbers[key] = len(self._words)
                self._words.append(
                    Word(
                        token.text,
                        token.pos_,
                        token.lemma_,
                        token.is_stop,
                        token.dep_,
                        str(token.morph),
                    )
                )
        numbers = np.array([self._numbers[key] for key in keys], np.int32)
        for owner in np.unique(np.searchsorted(offsets, np.flatnonzero(is_space), "right") - 1):
            starts = np.searchsorted(kept, offsets[owner] + _paragraph_breaks(docs[owner]))
            self._paragraph_starts.append(self._n_tokens + starts)
        self._n_tokens += len(kept)
        self._tokens.append(Ragged(np.searchsorted(kept, offsets), numbers[inverse]))
        self._spaces.append((spaced | np.roll(is_space, -1))[kept] > 0)
        layers = [_layers(doc) for doc in docs]
        for layer, marks in self._marks.items():
            if owners := [n for n, found in enumerate(layers) if layer in found]:
                spans = Ragged.from_arrays([_marked(docs[n], layer) for n in owners], SPAN)
                marks.append((self._n_docs + np.array(owners), spans))
        self._n_docs += len(docs)

    def build(self, lang: str) -> Side:
        tokens = Ragged.concatenate(self._tokens, np.dtype(np.int32))
        side = Side(lang, self._words, tokens, np.concatenate(self._spaces))
        side.paragraph_starts = np.concatenate(self._paragraph_starts)
        for layer, marks in self._marks.items():
            if marks:
                owners = np.concatenate([owners for owners, _ in marks])
                spans = Ragged.concatenate([spans for _, spans in marks], SPAN)
                lengths = np.bincount(owners, spans.lengths, self._n_docs).astype(np.int64)
                side.units[layer] = Ragged(offsets_from(lengths), spans.rows)
                side.came_with[layer] = np.isin(np.arange(self._n_docs), owners)
        return side


def side_from_docs(docs: Iterable[Doc], lang: str) -> Side:
    builder = SideBuilder()
    for batch in minibatch(docs, BATCH_DOCS):
        builder.add(batch)
    return builder.build(lang)
