"""The outputs of `align` that need more than its links: a cleaned memory, and a DocBin."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import starmap

from spacy.language import Language
from spacy.tokens import Doc, DocBin, Span

from ..alignment.offsets import touched_tokens
from ..alignment.projecting import project
from ..alignment.storage import required_target, set_target
from ..components.pipeline import pair_docs
from ..corpus.partitions import cut
from ..execution.local import LocalExecutor
from ..execution.spool import SpooledList
from ..formats.files import format_suffix
from ..formats.inputs import inputs_of
from ..formats.pairs import Languages, Pair, Pairs
from ..formats.reading import files_to_read
from ..formats.tables.copying import TableCopy
from ..formats.tables.delimited import Delimited
from ..formats.tables.xlsx import Workbook
from ..formats.text.records import SPANS, fields_of, labelled_spans
from ..formats.xml.tmx import Tmx, tmx_without
from ..reporting import progress
from .analysis import characters
from .outputs import PAIR_WRITERS, AlignedText
from .preparing import Job

_FIELDS_KEY = "fields"
_OWN_FIELDS = "source", "target", "terms", SPANS


def _is_copied(job: Job, suffix: str) -> bool:
    """Whether a cleaned memory with this extension is a copy of the job's one input file."""
    path, *others = job.inputs
    return suffix == format_suffix(path) and not (others or job.documents or path.is_dir())


def cleaned_memory(job: Job, suffix: str, text: AlignedText) -> Iterator[str] | Iterator[bytes]:
    """Return the content of a memory without the pairs that score under `text.min_score`.

    suffix: The extension of the format to write. If it is that of the input, the result is a copy
        that keeps everything else.
    """
    languages = Languages(*text.corpus.languages)
    if _is_copied(job, suffix):
        failed = set(text.pairs_that_pass(passing=False))
        files, _ = files_to_read(job.inputs, languages, job.encoding, job.columns)
        [given] = inputs_of(files, languages)
        if isinstance(given, Tmx):
            return tmx_without(given.file, languages.target, failed)
        if isinstance(given, Delimited | Workbook):
            segments = given.segments(given.choose(languages, overrules_name=True))
            removed = (x for x in segments if (x.source, x.target) in failed and not x.skip)
            copy = TableCopy(given.file, is_workbook=isinstance(given, Workbook))
            # The other languages of a row keep their translations.
            return copy.without(removed, keeps_rows=len(given.languages(languages).tags) > 2)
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


def _docbin(nlp: Language, tokenized: bool, pairs: Sequence[tuple[str, str]]) -> bytes:
    docs = DocBin(store_user_data=True)
    for pair, doc in zip(pairs, nlp.pipe(pair_docs(nlp, pairs, tokenized=tokenized)), strict=True):
        _add_record(doc, pair)
        docs.add(doc)
    return docs.to_bytes()


def as_docbin(
    nlp: Language, pairs: Iterable[tuple[str, str]], *, tokenized: bool
) -> Iterator[bytes]:
    """Run the pairs through a trained pipeline, and yield the bytes of a DocBin of them."""
    docs, parts = DocBin(store_user_data=True), LocalExecutor().partition(cut(pairs, characters))
    with progress("Making Docs", 1):
        for part in parts.map(partial(_docbin, nlp, tokenized)):
            docs.merge(DocBin(store_user_data=True).from_bytes(part))
    yield docs.to_bytes()
