"""Choosing a writer by a file's extension."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ..corpus.partitions import PartitionedCorpus
from ..display.concordance import concordance_page
from ..display.findings import findings_page
from ..display.pictures import pictures_page
from ..formats.files import fault
from ..formats.reports import reports_as_json, reports_as_sarif, with_relative_names
from ..formats.tables.writing import (
    as_csv,
    concordance_table,
    dictionary_table,
    findings_table,
    pairs_as_tsv,
    pairs_table,
    terms_table,
)
from ..formats.tables.xlsx_writing import as_xlsx
from ..formats.text.jsonl import (
    alignment_as_jsonl,
    findings_as_jsonl,
    json_line,
    pairs_as_jsonl,
)
from ..formats.text.pharaoh import alignment_as_pharaoh
from ..formats.text.records import alignment_records, rounded_scores
from ..formats.writing import check_destination
from ..formats.xml.tmx import pairs_as_tmx
from ..reporting import progress

LANG_FIELD = "{lang}"  # in the name of a file, it stands for each target language
AnyWriter = Callable[..., Iterator[str] | Iterator[bytes]]
Writer = TypeVar("Writer", bound=AnyWriter)


def tables(table: Callable[..., tuple[object, object]]) -> dict[str, AnyWriter]:
    writers: dict[str, AnyWriter] = {".csv": as_csv, ".xlsx": as_xlsx}
    return {
        suffix: lambda data, write=write: write(*table(data)) for suffix, write in writers.items()
    }


class AlignedText(NamedTuple):
    """Pairs with their aligned corpus, ready to be written.

    min_score: Pairs with a lower one are left out, except in the format of Pharaoh.
    """

    pairs: Sequence[tuple[str, str]]
    corpus: PartitionedCorpus
    min_score: float = 0

    def pairs_that_pass(self, *, passing: bool = True) -> Iterator[tuple[str, str]]:
        """Yield the pairs that reach `min_score` or, with `passing=False`, the others."""
        scores = chain.from_iterable(map(rounded_scores, self.corpus))
        for pair, score in zip(self.pairs, scores, strict=True):
            if passing == (score is None or score >= self.min_score):
                yield pair

    def records(self) -> Iterator[dict[str, Any]]:
        """Yield each pair's tokens and links, as a line of the JSONL output has them."""
        pairs = iter(self.pairs)
        for part in self.corpus:
            yield from alignment_records(islice(pairs, len(part)), part, self.min_score)

    def as_pharaoh(self) -> Iterator[str]:
        with progress("Writing", 1):
            return iter(self.corpus.map(alignment_as_pharaoh))

    def as_jsonl(self) -> Iterator[str]:
        pairs = self.corpus.cut_alike(self.pairs)
        write = partial(alignment_as_jsonl, min_score=self.min_score)
        with progress("Writing", 1):
            return iter(self.corpus.map(write, pairs))

    def as_html(self) -> Iterator[str]:
        return pictures_page(self.records(), self.corpus.languages)


ALIGNMENT_WRITERS = {
    ".align": AlignedText.as_pharaoh,
    ".jsonl": AlignedText.as_jsonl,
    ".html": AlignedText.as_html,
}
PAIR_WRITERS = {
    ".tsv": pairs_as_tsv,
    ".tmx": pairs_as_tmx,
    ".jsonl": pairs_as_jsonl,
    **tables(pairs_table),
}
_REPORT_FORMATS: dict[str, AnyWriter] = {
    ".html": findings_page,
    **tables(lambda reports: findings_table(chain(*reports))),
    ".jsonl": lambda reports: findings_as_jsonl(chain(*reports)),
    ".json": reports_as_json,
    ".sarif": reports_as_sarif,
}
REPORT_WRITERS: dict[str, AnyWriter] = {  # each takes a report for each target language
    suffix: lambda reports, write=write: write(list(map(with_relative_names, reports)))
    for suffix, write in _REPORT_FORMATS.items()
}
CONCORDANCE_WRITERS: dict[str, AnyWriter] = {
    ".html": concordance_page,
    **tables(concordance_table),
    ".jsonl": lambda found: map(json_line, found.records()),
}
DICTIONARY_WRITERS = tables(dictionary_table)
TERM_WRITERS = tables(terms_table)


def for_language(path: Path, lang: str) -> Path:
    """Return the path with "{lang}" replaced by the language."""
    return Path(str(path).replace(LANG_FIELD, lang))


def is_per_language(path: Path) -> bool:
    """Return whether the path has "{lang}", and so names a file for each target language."""
    return LANG_FIELD in str(path)


def writer_for(path: Path, writers: Mapping[str, Writer]) -> Writer:
    """Return the writer for a path's extension. Refuse an unknown extension."""
    if path.suffix.lower() not in writers:
        raise fault(path, None, f"the extension picks the format; use {' or '.join(writers)}.")
    return writers[path.suffix.lower()]


def plan_outputs(
    outputs: list[Path] | None, writers: Mapping[str, Writer], inputs: Iterable[Path | None]
) -> dict[Path, Writer]:
    """Check that each output can be written and is no input, and return the writer of each."""
    given = [path for path in inputs if path]
    for path in outputs or ():
        check_destination(path, given)
    return {path: writer_for(path, writers) for path in outputs or ()}
