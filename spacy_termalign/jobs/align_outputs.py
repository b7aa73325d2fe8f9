"""The outputs of `align` that need more than its links: a cleaned memory, and a DocBin."""

from collections.abc import Iterator, Sequence
from itertools import starmap

from spacy.language import Language
from spacy.tokens import Doc, DocBin, Span

from ..alignment.offsets import touched_tokens
from ..alignment.projecting import project
from ..alignment.storage import required_target, set_target
from ..components.pipeline import pair_docs
from ..execution.spool import SpooledList
from ..formats.pairs import Pair, Pairs
from ..formats.text.decoding import TextFile
from ..formats.text.records import SPANS, fields_of, labelled_spans
from ..formats.xml.tmx import tmx_without
from ..reporting import progress
from .outputs import PAIR_WRITERS, AlignedText
from .preparing import Job

_FIELDS_KEY = "fields"
_OWN_FIELDS = "source", "target", "terms", SPANS


def cleaned_memory(job: Job, suffix: str, text: AlignedText) -> Iterator[str] | Iterator[bytes]:
    """Return the content of a memory without the pairs that score under `text.min_score`.

    suffix: The extension of the format to write. If one TMX file is written as TMX, the result is a
        copy that keeps everything else.
    """
    languages, file = text.corpus.languages, TextFile(job.inputs[0], job.encoding)
    if suffix == file.suffix == ".tmx" and len(job.inputs) == 1 and file.path.is_file():
        return tmx_without(file, languages[1], set(text.pairs_that_pass(passing=False)))
    kept = SpooledList(starmap(Pair, text.pairs_that_pass()))
    return PAIR_WRITERS[suffix](Pairs(*languages, kept))


def _add_record(doc: Doc, pair: tuple[str, str]) -> None:
    """Copy a record's labelled spans to a span group on both sides, and its fields to the Doc."""
    fields = fields_of(pair)
    if others := {name: x for name, x in fields.items() if name not in _OWN_FIELDS}:
        doc.user_data[_FIELDS_KEY] = others
    if SPANS in fields:
        doc.spans[SPANS], target = [], required_target(doc)
        for span in labelled_spans(pair):
            tokens = touched_tokens(doc, span["start"], span["end"])
            doc.spans[SPANS].append(Span(doc, *tokens, str(span.get("label", ""))))
        target.spans[SPANS] = [x.span for x in project(doc, doc.spans[SPANS]) if x.span is not None]
        set_target(doc, target)


def as_docbin(
    nlp: Language, pairs: Sequence[tuple[str, str]], *, tokenized: bool
) -> Iterator[bytes]:
    """Run the pairs through a trained pipeline, and yield the bytes of a DocBin of them."""
    docs = DocBin(store_user_data=True)
    with progress("Making Docs", None):
        for pair, doc in zip(
            pairs, nlp.pipe(pair_docs(nlp, pairs, tokenized=tokenized)), strict=True
        ):
            _add_record(doc, pair)
            docs.add(doc)
    yield docs.to_bytes()
