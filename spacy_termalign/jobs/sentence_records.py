"""From the paragraphs of documents to their sentence beads, as plain values."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from ..components.target import target_maker
from ..corpus.side import Side
from ..formats.documents.paragraphs import Paragraph
from ..numeric.arrays import Records, offsets_from
from .analysis import analyse_pairs

_BREAK = "\n\n"


class Document(NamedTuple):
    """The paragraphs of one document.

    lines: If each paragraph is one sentence, the line of each from 0, and then the number of lines.
    """

    paragraphs: list[Paragraph]
    lines: list[int] | None = None

    @property
    def text(self) -> str:
        return _BREAK.join(paragraph.text for paragraph in self.paragraphs)


def _make_doc(nlp: Language, document: Document) -> Doc:
    texts = [paragraph.text for paragraph in document.paragraphs]
    # Between given sentences, only a blank line marks a paragraph.
    gaps = np.diff(document.lines or np.arange(len(texts) + 1) * 2)
    pieces = [text + (_BREAK if gap > 1 else " ") for text, gap in zip(texts, gaps, strict=True)]
    doc = nlp.tokenizer("".join(pieces).rstrip())  # `nlp` itself refuses a long text
    starts = offsets_from(list(map(len, pieces))).tolist()
    spans = [
        doc.char_span(a, a + len(text), alignment_mode="expand")
        for a, text in zip(starts, texts, strict=False)
    ]
    doc.spans["headings"] = [
        s for s, p in zip(spans, document.paragraphs, strict=True) if s and p.is_heading
    ]
    if document.lines:
        doc.spans["sentences"] = list(filter(None, spans))
    return doc


def _bead_sides(
    members: Records, side: Side, n: int, document: Document
) -> dict[int, tuple[str, list[int]]]:
    """The text and the sentence numbers that one side of a document has in each bead."""
    found, first = {}, side.tokens.offsets[n]
    for bead, group in groupby(range(len(members)), members["bead"].tolist().__getitem__):
        numbers = list(group)
        text = side.text(first + members[numbers[0]]["start"], first + members[numbers[-1]]["end"])
        if document.lines:
            numbers = list(range(document.lines[numbers[0]], document.lines[numbers[-1]] + 1))
        found[bead] = text, numbers
    return found


def _record(
    source: tuple[str, list[int]], target: tuple[str, list[int]], score: float
) -> dict[str, Any]:
    return {
        "source": source[0],
        "target": target[0],
        "source_sentences": source[1],
        "target_sentences": target[1],
        "score": round(score, 3),
    }


def _records(
    members: Records, sides: Sequence[Side], n: int, pair: Sequence[Document]
) -> Iterator[dict[str, Any]]:
    source, target = (
        _bead_sides(members[members["side"] == k], sides[k], n, pair[k]) for k in (0, 1)
    )
    for bead, score in sorted(dict(members[["bead", "score"]].tolist()).items()):
        yield _record(source.get(bead, ("", [])), target.get(bead, ("", [])), score)


def _with_blank_lines(
    records: Iterator[dict[str, Any]], pair: Sequence[Document]
) -> Iterator[dict[str, Any]]:
    """Give each blank line between beads one of its own, so that every line is in exactly one."""
    done = [0, 0]
    empty = _record(("", []), ("", []), 1.0)
    for record in [*records, None]:
        for k, key in enumerate(("source_sentences", "target_sentences")):
            lines = pair[k].lines or [0]
            if numbers := record[key] if record else [lines[-1]]:
                yield from ({**empty, key: [line]} for line in range(done[k], numbers[0]))
                done[k] = numbers[-1] + 1
        if record:
            yield record


def align_documents(
    nlp: Language, pairs: Sequence[Sequence[Document]]
) -> Iterator[list[dict[str, Any]]]:
    """Learn from all pairs of documents, and yield the records of each one's beads."""
    docs = [(_make_doc(nlp, a), _make_doc(target_maker(nlp).nlp, b)) for a, b in pairs]
    corpus = analyse_pairs(nlp, False, docs)
    docs.clear()
    aligner: Any = nlp.pipeline[-1][1]
    aligner.fit_and_apply(corpus)
    for n, pair in enumerate(pairs):
        records = _records(corpus.beads["sentences"].of(n), corpus.sides, n, pair)
        yield list(_with_blank_lines(records, pair))
