"""From the paragraphs of documents to their sentence beads, as plain values."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from ..formats.documents.paragraphs import Paragraph
from ..models.arrays import Records, offsets_from
from ..models.corpus import Side
from . import pipeline
from .target import target_maker

_BREAK = "\n\n"


class Document(NamedTuple):
    """lines: If each paragraph is one sentence, the line of each from 0, and then their number."""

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


def _records(
    members: Records, sides: Sequence[Side], n: int, pair: Sequence[Document]
) -> Iterator[dict[str, Any]]:
    beads: dict[int, list[list[tuple[int, int, int]]]] = {}
    scores = dict(zip(members["bead"].tolist(), members["score"].tolist(), strict=True))
    for k in (0, 1):
        for number, (bead, _, start, end, _) in enumerate(members[members["side"] == k].tolist()):
            beads.setdefault(bead, [[], []])[k].append((number, start, end))
    for bead in sorted(beads):
        record: dict[str, Any] = {}
        for name, side, sentences, document in zip(
            ("source", "target"), sides, beads[bead], pair, strict=True
        ):
            first, numbers = side.tokens.offsets[n], [number for number, _, _ in sentences]
            record[name] = (
                side.text(first + sentences[0][1], first + sentences[-1][2]) if numbers else ""
            )
            if document.lines and numbers:
                numbers = list(range(document.lines[numbers[0]], document.lines[numbers[-1]] + 1))
            record[f"{name}_sentences"] = numbers
        yield {key: record[key] for key in sorted(record, key=len)} | {
            "score": round(scores[bead], 3)
        }


def _with_blank_lines(
    records: Iterator[dict[str, Any]], pair: Sequence[Document]
) -> Iterator[dict[str, Any]]:
    """Give each blank line between beads one of its own, so that every line is in exactly one."""
    done = [0, 0]
    empty = {
        "source": "",
        "target": "",
        "source_sentences": [],
        "target_sentences": [],
        "score": 1.0,
    }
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
    docs = ((_make_doc(nlp, a), _make_doc(target_maker(nlp).nlp, b)) for a, b in pairs)
    corpus = pipeline.align(nlp, docs, learn=True, tokenized=False, with_terms=True)
    for n, pair in enumerate(pairs):
        records = _records(corpus.beads["sentences"].of(n), corpus.sides, n, pair)
        yield list(_with_blank_lines(records, pair))
