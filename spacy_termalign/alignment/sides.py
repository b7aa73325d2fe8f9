"""Gathering the tokens and marked spans of Docs into one side of a `Corpus`."""

import sys
from collections.abc import Iterable, Sequence

import numpy as np
from spacy.attrs import DEP, IS_SPACE, LEMMA, MORPH, ORTH, POS, SENT_START, SPACY
from spacy.tokens import Doc, Span, Token

from ..corpus.side import Side
from ..corpus.vocabulary import Word
from ..numeric.arrays import SPAN, Bools, Longs, Ragged, Records, number_rows, of_next, offsets_from
from ..reporting import TermalignError
from .offsets import to_tokens
from .span_groups import FollowingSpans, current_spans

TERMS_KEY = "terms"
_LAYERS = TERMS_KEY, "sentences", "headings", "clauses", "keywords"
_WORD_COLUMNS = [ORTH, POS, LEMMA, DEP, MORPH]
_COLUMNS = [*_WORD_COLUMNS, SPACY, IS_SPACE, SENT_START]


def _marked(doc: Doc, layer: str) -> Records:
    given: Iterable[Span]
    if layer not in doc.spans:
        given = (sentence for sentence in doc.sents if sentence.text.strip())
    elif not isinstance(given := doc.spans[layer], FollowingSpans):  # which needs no check
        given = current_spans(doc, layer)
    characters = [(span.start_char, span.end_char) for span in given]
    spans = to_tokens(doc, np.array(characters, np.int64).reshape(-1, 2))
    if (spans["start"] >= spans["end"]).any():
        raise TermalignError(f'A span in doc.spans["{layer}"] holds no word: {doc.text[:200]!r}')
    return spans


def _paragraph_breaks(doc: Doc) -> Longs:
    """The tokens that are blank lines, or line breaks in a text without those."""
    lines = np.array([token.is_space and token.text.count("\n") for token in doc[1:-1]], np.int64)
    return np.flatnonzero(lines > (lines.max(initial=0) > 1)) + 1


def _word(token: Token) -> Word:
    # Equal strings are shared, in memory and in a pickle.
    text, morph = token.text, sys.intern(str(token.morph)) if token.has_morph() else ""
    lemma = text if token.lemma == token.orth else token.lemma_
    return Word(text, token.pos_, lemma, token.is_stop, token.dep_, morph)


def _add_marked_spans(side: Side, docs: Sequence[Doc], has_sentences: Bools) -> None:
    marked = [
        {*doc.spans, *["sentences"] * has_own}
        for doc, has_own in zip(docs, has_sentences.tolist(), strict=True)
    ]
    for layer in _LAYERS:
        if any(is_own := [layer in layers for layers in marked]):
            spans = [
                _marked(doc, layer) if own else np.empty(0, SPAN)
                for doc, own in zip(docs, is_own, strict=True)
            ]
            side.units[layer] = Ragged.from_arrays(spans, SPAN)
            side.came_with[layer] = np.array(is_own, bool)


def side_from_docs(docs: Iterable[Doc], lang: str) -> Side:
    """Convert Docs of one language to a `Side`: token ids, vocabulary and marked spans.

    Whitespace tokens are left out. Words get their ids in the order of their first occurrence.
    """
    docs = list(docs)
    arrays = [doc.to_array(_COLUMNS) for doc in docs]
    table = np.concatenate([np.empty((0, len(_COLUMNS)), np.uint64), *arrays])
    *_, spaced, is_space, sentence_mark = table.T
    rows = Ragged(offsets_from(list(map(len, arrays))), np.arange(len(table)))
    owners = rows.pairs
    offsets, kept = rows.where(is_space == 0)
    firsts, numbers = number_rows(table[kept, : len(_WORD_COLUMNS)])
    places = kept[np.sort(firsts)]
    within = places - rows.offsets[owners[places]]
    words = [
        _word(docs[n][i]) for n, i in zip(owners[places].tolist(), within.tolist(), strict=True)
    ]
    tokens = Ragged(offsets, firsts.argsort().argsort()[numbers].astype(np.int32))
    side = Side(lang, words, tokens, (spaced | of_next(is_space))[kept] > 0)
    if with_spaces := sorted(set(owners[is_space > 0].tolist())):
        breaks = [rows.offsets[n] + _paragraph_breaks(docs[n]) for n in with_spaces]
        side.paragraph_starts = kept.searchsorted(np.concatenate(breaks))
    # Every Doc's first token is marked, also where nothing has looked for sentences.
    is_marked = (sentence_mark != 0) & (rows.rows > rows.offsets[owners])
    _add_marked_spans(side, docs, np.bincount(owners[is_marked], minlength=len(docs)) > 0)
    return side
