"""Between Docs and the arrays of a `Corpus`."""

from collections.abc import Iterable, Sequence

import numpy as np
from spacy.attrs import DEP, IDX, IS_SPACE, LEMMA, LENGTH, ORTH, POS, SPACY
from spacy.tokens import Doc, Span
from spacy.util import minibatch

from ..models.arrays import LINK, SPAN, TRANSLATION, Longs, Ragged, Records, offsets_from
from ..models.corpus import Corpus, Evidence, Side, Word
from ..reporting import TermalignError
from .storage import MISSING, STORED_LINK, get_target, set_target, store, stored, stored_links

TERMS_KEY = "terms"
TERM_LAYERS = ("source_terms", "target_terms")
# Docs are read this many at a time, and then let go.
_BATCH_DOCS = 1000
# Odd, so that no bit of a hash is lost in mixing it with the next.
_MIX = np.uint64(0x9E3779B97F4A7C15)


def token_bounds(doc: Doc) -> tuple[Longs, Longs]:
    """Where each token that is not whitespace starts and ends, in characters."""
    array = doc.to_array([IDX, LENGTH, IS_SPACE]).astype(np.int64).reshape(-1, 3)
    starts, lengths, _ = array[array[:, 2] == 0].T
    return starts, starts + lengths


def _to_tokens(doc: Doc, characters: Records) -> Records:
    """SPAN rows of the tokens that (n, 2) character offsets touch."""
    starts, ends = token_bounds(doc)
    spans = np.zeros(len(characters), SPAN)
    spans["start"] = np.searchsorted(ends, characters[:, 0], side="right")
    spans["end"] = np.searchsorted(starts, characters[:, 1], side="left")
    return spans


def _to_characters(bounds: tuple[Longs, Longs], starts: Records, ends: Records) -> Longs:
    characters = np.full((len(starts), 2), MISSING)
    found = starts < ends
    characters[found, 0], characters[found, 1] = (
        bounds[0][starts[found]],
        bounds[1][ends[found] - 1],
    )
    return characters


def _marked_terms(doc: Doc) -> Records:
    if TERMS_KEY not in doc.spans:
        return np.empty(0, SPAN)
    characters = [(span.start_char, span.end_char) for span in doc.spans[TERMS_KEY]]
    spans = _to_tokens(doc, np.array(characters, np.int64).reshape(-1, 2))
    if (spans["start"] >= spans["end"]).any():
        raise TermalignError(f'A span in doc.spans["{TERMS_KEY}"] holds no word: {doc.text!r}')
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
        self._terms: list[Ragged] = []
        self._has_terms: list[bool] = []
        self._paragraph_starts: list[Longs] = [np.empty(0, np.int64)]
        self._n_tokens = 0

    def add(self, docs: Sequence[Doc]) -> None:
        columns = [ORTH, POS, LEMMA, DEP, SPACY, IS_SPACE]
        arrays = [doc.to_array(columns).reshape(-1, len(columns)) for doc in docs]
        orth, tag, lemma, role, spaced, is_space = np.concatenate(arrays).T
        offsets = offsets_from([len(array) for array in arrays])
        kept = np.flatnonzero(is_space == 0)
        hashes = (((orth * _MIX + lemma) * _MIX + role) * _MIX + tag)[kept]
        distinct, first, inverse = np.unique(hashes, return_index=True, return_inverse=True)
        keys, places = distinct.tolist(), kept[first]
        owners = np.searchsorted(offsets, places, side="right") - 1
        for key, owner, i in zip(
            keys, owners.tolist(), (places - offsets[owners]).tolist(), strict=True
        ):
            if key not in self._numbers:
                token = docs[owner][i]
                self._numbers[key] = len(self._words)
                self._words.append(
                    Word(token.text, token.pos_, token.lemma_, token.is_stop, token.dep_)
                )
        numbers = np.array([self._numbers[key] for key in keys], np.int32)
        for owner in np.unique(np.searchsorted(offsets, np.flatnonzero(is_space), "right") - 1):
            starts = np.searchsorted(kept, offsets[owner] + _paragraph_breaks(docs[owner]))
            self._paragraph_starts.append(self._n_tokens + starts)
        self._n_tokens += len(kept)
        self._tokens.append(Ragged(np.searchsorted(kept, offsets), numbers[inverse]))
        self._spaces.append((spaced | np.roll(is_space, -1))[kept] > 0)
        terms = [_marked_terms(doc) for doc in docs]
        self._terms.append(Ragged.from_arrays(terms, SPAN))
        self._has_terms += [TERMS_KEY in doc.spans for doc in docs]

    def build(self, lang: str) -> Side:
        tokens = Ragged.concatenate(self._tokens, np.dtype(np.int32))
        side = Side(lang, self._words, tokens, np.concatenate(self._spaces))
        side.paragraph_starts = np.concatenate(self._paragraph_starts)
        if any(self._has_terms):
            side.terms = Ragged.concatenate(self._terms, SPAN)
            side.has_own_terms = np.array(self._has_terms)
        return side


def side_from_docs(docs: Iterable[Doc], lang: str) -> Side:
    builder = SideBuilder()
    for batch in minibatch(docs, _BATCH_DOCS):
        builder.add(batch)
    return builder.build(lang)


def with_translation(docs: Sequence[Doc]) -> list[Doc]:
    """Other Docs pass untouched, since spaCy's rulers send their patterns down the pipeline."""
    return [doc for doc in docs if "target_text" in stored(doc)]


def required_target(doc: Doc) -> Doc:
    target = get_target(doc)
    if target is None:
        raise TermalignError(
            "This Doc has no Doc._.target. Make the Docs with spacy_termalign.pair_docs(nlp, pairs)"
            ' or set doc._.target, and put "termalign_target" earlier in the pipeline.'
        )
    return target


def languages_of(doc: Doc) -> tuple[str, str]:
    source, target = stored(doc).get("languages") or (doc.lang_, required_target(doc).lang_)
    return source, target


def corpus_from_docs(docs: Sequence[Doc], *, with_evidence: bool = True) -> Corpus:
    """The tokens, terms and evidence of a batch of pairs."""
    source_lang, target_lang = languages_of(docs[0])
    source = side_from_docs(docs, source_lang)
    corpus = Corpus(source, side_from_docs(map(required_target, docs), target_lang))
    evidence = [stored(doc).get("evidence", {}) for doc in docs]
    if with_evidence and all(evidence):
        sizes = np.stack([side.tokens.lengths for side in corpus.sides], axis=1).tolist()
        if any(list(item["tokens"]) != size for item, size in zip(evidence, sizes, strict=True)):
            raise TermalignError(
                'A Doc was retokenized after "termalign_features" saw it. Move that component '
                "behind the one that changes the tokens."
            )
        cells = Ragged.from_arrays([np.frombuffer(item["cells"], LINK) for item in evidence], LINK)
        corpus.evidence = Evidence(cells, tuple(evidence[0]["stem_lengths"]))
    return corpus


def aligned_corpus_from_docs(docs: Iterable[Doc]) -> Corpus:
    """The tokens, word links and term links of any number of aligned pairs."""
    builders, languages = (SideBuilder(), SideBuilder()), ("xx", "xx")
    links: list[Records] = []
    terms: tuple[list[Records], list[Records]] = [], []
    translations: tuple[list[Records], list[Records]] = [], []
    for batch in minibatch(docs, _BATCH_DOCS):
        for doc in batch:
            if "words" not in stored(doc):
                raise TermalignError(
                    "A Doc has no alignment. Run a trained pipeline first: "
                    "docs = nlp.pipe(spacy_termalign.pair_docs(nlp, pairs))"
                )
            links.append(_read_word_links(doc))
            for side in (0, 1):
                spans, found = _read_term_links(doc, side)
                terms[side].append(spans)
                translations[side].append(found)
        languages = languages_of(batch[0])
        builders[0].add(batch)
        builders[1].add([required_target(doc) for doc in batch])
    source, target = (
        builder.build(lang) for builder, lang in zip(builders, languages, strict=True)
    )
    for text, spans_, found_ in zip((source, target), terms, translations, strict=True):
        text.terms = Ragged.from_arrays(spans_, SPAN)
        text.translations = Ragged.from_arrays(found_, TRANSLATION)
    return Corpus(source, target, links=Ragged.from_arrays(links, LINK))


def _read_word_links(doc: Doc) -> Records:
    rows = stored_links(doc, "words")
    links = np.empty(len(rows), LINK)
    links["source"] = _to_tokens(doc, rows["source"])["start"]
    links["target"] = _to_tokens(required_target(doc), rows["target"])["start"]
    links["score"] = rows["score"]
    return links


def _read_term_links(doc: Doc, side: int) -> tuple[Records, Records]:
    rows = stored_links(doc, TERM_LAYERS[side])
    found = np.empty(len(rows), TRANSLATION)
    if len(rows) == 0:
        return np.empty(0, SPAN), found
    spans = _to_tokens(doc, rows["source"]), _to_tokens(required_target(doc), rows["target"])
    found["start"], found["end"] = spans[1 - side]["start"], spans[1 - side]["end"]
    found["score"], found["exact"] = rows["score"], rows["exact"]
    return spans[side], found


def write_terms(docs: Sequence[Doc], side: Side) -> None:
    assert side.terms is not None
    for n, doc in enumerate(docs):
        if side.has_own_terms is None or not side.has_own_terms[n]:
            places = np.flatnonzero(doc.to_array([IS_SPACE]) == 0).tolist()
            doc.spans[TERMS_KEY] = [
                Span(doc, places[start], places[end - 1] + 1, label="TERM")
                for start, end in side.terms.of(n).tolist()
            ]


def write_target_terms(docs: Sequence[Doc], side: Side) -> None:
    targets = [required_target(doc) for doc in docs]
    write_terms(targets, side)
    for doc, target in zip(docs, targets, strict=True):
        set_target(doc, target)


def write_evidence(docs: Sequence[Doc], corpus: Corpus) -> None:
    assert corpus.evidence is not None
    sizes = np.stack([side.tokens.lengths for side in corpus.sides], axis=1).tolist()
    for n, doc in enumerate(docs):
        cells, stem_lengths = corpus.evidence.cells.of(n), list(corpus.evidence.stem_lengths)
        store(
            doc,
            evidence={"cells": cells.tobytes(), "tokens": sizes[n], "stem_lengths": stem_lengths},
        )


def write_alignment(docs: Sequence[Doc], corpus: Corpus) -> None:
    assert corpus.links is not None
    for n, doc in enumerate(docs):
        bounds = token_bounds(doc), token_bounds(required_target(doc))
        links = corpus.links.of(n)
        words = np.ones(len(links), STORED_LINK)
        for name, limits in zip(("source", "target"), bounds, strict=True):
            words[name] = _to_characters(limits, links[name], links[name] + 1)
        words["score"] = links["score"]
        layers = {"words": words.tobytes()} | dict.fromkeys(TERM_LAYERS, b"")
        for k, side in enumerate(corpus.sides):
            if side.terms is not None and side.translations is not None:
                found = side.translations.of(n)
                spans = (found, side.terms.of(n)) if k else (side.terms.of(n), found)
                terms = np.empty(len(found), STORED_LINK)
                for name, limits, rows in zip(("source", "target"), bounds, spans, strict=True):
                    terms[name] = _to_characters(limits, rows["start"], rows["end"])
                terms["score"], terms["exact"] = found["score"], found["exact"]
                layers[TERM_LAYERS[k]] = terms.tobytes()
        store(doc, **layers)
