"""From two documents, or two folders of them, to pairs of sentences."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, repeat
from pathlib import Path
from typing import Any, NamedTuple, cast

from spacy.language import Language

from ..components.building import sentence_pipeline, with_encoder
from ..components.features.base import as_list
from ..components.sentences import SentenceAligner
from ..formats.documents.paragraphs import Paragraph, n_letters
from ..formats.documents.plain import PlainText
from ..formats.documents.reading import (
    document_format,
    document_language,
    pair_files,
    read_document,
)
from ..formats.files import fault
from ..formats.pairs import Languages, LocatedPair, Pair, Pairs
from ..formats.termbases.reading import read_termbase
from ..formats.text.decoding import TextFile, clean
from ..glossary.findings import Origin
from ..lang.codes import UNKNOWN, normal_tag, same_language
from ..lang.identification import warn_of_wrong_languages
from ..reporting import TermalignError, counted, logger
from .dictionary import word_dictionary
from .sentence_records import Document, align_documents

Record = dict[str, Any]
# Of a sound translation, far more beads than this are sure.
_SURE, _FEW_SURE = 0.9, 0.3
_DICTIONARY = "dictionary.path"
_TOO_FEW = 10  # beads to judge by
# A pair of sentences that is more likely wrong than this would do a glossary more harm than good.
_LEAST_SENTENCE_SCORE = 0.3


def _read_lines(file: TextFile) -> Document:
    if not isinstance(document_format(file), PlainText):
        raise fault(file.path, None, "--presplit is for plain text with one sentence a line.")
    lines = list(map(clean, file.lines()))
    numbers = [n for n, line in enumerate(lines) if line]
    return Document([Paragraph(lines[n]) for n in numbers], [*numbers, len(lines)])


def _languages(paths: Sequence[Path], given: Sequence[str | None]) -> Languages:
    named = [document_language(TextFile(path)) or UNKNOWN for path in paths]
    named = named if named[0] != named[1] else [UNKNOWN] * 2
    tags = [normal_tag(tag) if tag else name for tag, name in zip(given, named, strict=True)]
    for path, tag, own, other in zip(paths, tags, named, named[::-1], strict=True):
        if (
            UNKNOWN not in (own, other)
            and same_language(tag, other)
            and not same_language(tag, own)
        ):
            raise fault(path, None, f"the name says {own}, not {tag}. Give the source first.")
    return Languages(*tags)


class _Places:
    """Follows a document's sentences through its paragraphs, by counting their letters."""

    def __init__(self, document: Document) -> None:
        self._paragraphs, self._position = document.paragraphs, 0
        self._starts = [0, *accumulate(n_letters(x.text) for x in self._paragraphs)][:-1]

    def of_next(self, text: str) -> tuple[int | None, str | None]:
        """Return the line, or else the page or paragraph, at which the next sentence starts."""
        number = bisect_right(self._starts, position := self._position) - 1
        self._position += n_letters(text)
        if number < 0:
            return None, None
        paragraph, within = self._paragraphs[number], position - self._starts[number]
        if pages := [page for n_before, page in paragraph.pages if n_before <= within]:
            return None, f"page {pages[-1]}"
        return paragraph.line, None if paragraph.line else f"paragraph {number + 1}"


class DocumentPairs(NamedTuple):
    """Documents and their translations, read into paragraphs and not yet aligned."""

    files: list[tuple[Path, Path]]
    documents: list[list[Document]]
    languages: Languages

    @classmethod
    def read(
        cls,
        paths: Sequence[Path],
        languages: Sequence[str | None],
        encoding: str | None,
        *,
        presplit: bool = False,
    ) -> "DocumentPairs":
        """Read a document and its translation, or two folders whose files are paired.

        languages: The two tags. For None, the one in the path's name is taken, if any.
        presplit: Whether the files are plain text with one sentence a line.
        """
        if len(paths) != 2:
            raise TermalignError("Give a document and its translation, or two folders of them.")
        tags = _languages(paths, languages)
        source, target = (TextFile(paths[k], encoding, [tags[k]]) for k in (0, 1))
        files = pair_files(source, target, tags)
        documents = [
            [_read_lines(file) if presplit else Document(read_document(file)) for file in pair]
            for pair in files
        ]
        for k, path in enumerate(paths):
            if not any(pair[k].paragraphs for pair in documents):
                raise fault(path, None, "there is no text in it.")
        warn_of_wrong_languages([(a.text, b.text) for a, b in documents], tags)
        return cls([(a.path, b.path) for a, b in files], documents, tags)

    def whole(self) -> Pairs:
        """Return each document and its translation as one pair."""
        return Pairs(*self.languages, [Pair(a.text, b.text) for a, b in self.documents])

    def _pipeline(self, settings: Mapping[str, Any], model: Language | None) -> Language:
        """Build the sentence aligner, with the translations that a dictionary or a model knows."""
        own = {name: x for name, x in settings.items() if name != _DICTIONARY}
        paths = map(Path, as_list(settings.get(_DICTIONARY)))
        known = [(*pair, 1.0) for pair in read_termbase(paths, self.languages)]
        known += ((x.source, x.target, x.score) for x in (word_dictionary(model) if model else ()))
        nlp = sentence_pipeline(*self.languages, own)
        cast(SentenceAligner, nlp.pipeline[-1][1]).known = known
        return nlp

    def align(self, settings: Mapping[str, Any], model: Language | None = None) -> list[Record]:
        """Align the sentences, and return a record for each bead. Warn of documents that fit badly.

        model: A trained pipeline, whose word translations help.
        """
        records: list[Record] = []
        found = align_documents(self._pipeline(settings, model), self.documents)
        for (source, target), beads in zip(self.files, found, strict=True):
            names = {"source_file": str(source), "target_file": str(target)}
            records += [bead | names for bead in beads] if len(self.files) > 1 else beads
            scores = [
                bead["score"] * bool(bead["source"] and bead["target"])
                for bead in beads
                if bead["source"] or bead["target"]
            ]
            if sum(score > _SURE for score in scores) < _FEW_SURE * (len(scores) - _TOO_FEW):
                logger.warning(
                    f"{source} and {target} fit badly. Is one a translation of the other?"
                )
        logger.info(f"Aligned the sentences of {counted(len(self.files), 'document')}.")
        return records

    def sentences(
        self, settings: Mapping[str, Any], model: Language | None = None, *, located: bool = False
    ) -> Pairs:
        """The pairs of sentences that are sure enough to learn from."""
        records = self.align(settings, model)
        origins = self._origins(records) if located else None
        return translated(records, self.languages, _LEAST_SENTENCE_SCORE, origins)

    def _origins(self, records: Iterable[Record]) -> Iterator[Origin]:
        """Where each record's target stands: its paragraph's line, or else its number."""
        places = {
            str(path): _Places(document)
            for (_, path), (_, document) in zip(self.files, self.documents, strict=True)
        }
        for record in records:
            file = record.get("target_file", str(self.files[0][1]))
            line, locator = places[file].of_next(record["target"])
            yield Origin(record["source"], record["target"], file, line, locator=locator)


def read_documents(
    source: str | Path,
    target: str | Path,
    *,
    source_lang: str | None = None,
    target_lang: str | None = None,
    encoding: str | None = None,
    encoder: str | Path | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Pairs:
    """Read a document and its translation, or two folders of them, as pairs of sentences.

    These are the pairs that `--documents` gives a command: those that are likely wrong are skipped.

    source_lang, target_lang, encoding: As for `read`.
    encoder: The name or folder of a multilingual encoder that tells which words mean the same.
    settings: Those of the sentence aligner, as in {"sentence_aligner.iterations": 2}, and
        "dictionary.path" for known translations.
    """
    paths, languages = (Path(source), Path(target)), (source_lang, target_lang)
    documents = DocumentPairs.read(paths, languages, encoding)
    return documents.sentences(with_encoder(settings or {}, encoder))


def translated(
    records: Iterable[Record],
    languages: Languages,
    min_score: float,
    origins: Iterable[Origin | None] | None = None,
) -> Pairs:
    """Return the beads with text on both sides and at least `min_score` as pairs.

    origins: One for each record, if the pairs are to be located.
    """
    pairs, skipped = list[Pair](), Counter[str]()
    for record, origin in zip(records, origins or repeat(None), strict=False):
        if record["source"] and record["target"] and record["score"] >= min_score:
            pair = Pair(record["source"], record["target"])
            pairs.append(LocatedPair.of(pair, origin) if origin else pair)
        elif record["source"] or record["target"]:
            skipped[
                "a low score" if record["source"] and record["target"] else "no translation"
            ] += 1
    return Pairs(*languages, pairs, skipped)
