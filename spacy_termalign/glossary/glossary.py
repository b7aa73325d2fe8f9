"""The glossary that users hold."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

from spacy.tokens import Doc

from ..alignment.conversion import aligned_corpus_from_docs, languages_of
from ..alignment.units import has_keyword_links, keyword_uses
from ..formats.writing import write_glossary
from ..models.corpus import Corpus
from ..settings import check_range
from .building import MIN_COUNT, MIN_SCORE, best_first, found_entries, listed_entries
from .exclusion import without_known
from .keywords import keyword_entries
from .records import Entry


@dataclass
class Glossary:
    """Entries, best first. It can be iterated, indexed and measured like a list."""

    source_lang: str
    target_lang: str
    entries: list[Entry] = field(repr=False)

    @classmethod
    def from_docs(
        cls,
        docs: Iterable[Doc],
        *,
        top: int | None = None,
        min_count: int | None = None,
        min_score: float = MIN_SCORE,
        exclude: Iterable[str] = (),
    ) -> "Glossary":
        """Pool the term links or keyword links of aligned Docs, which are read once and not kept.

        top: Keep only this many entries.
        min_count: Leave out terms that occur less often: by default 2, and 1 for keywords.
        min_score: Leave out entries with a lower confidence.
        exclude: Leave out these source terms, in any case, number or hyphenation.
        """
        first = list(islice(docs := iter(docs), 1))
        if first and has_keyword_links(first[0]):
            entries = best_first(
                keyword_entries(use for doc in chain(first, docs) for use in keyword_uses(doc))
            )
            return cls(
                *languages_of(first[0]),
                _limit(without_known(entries, exclude), top, min_count or 1, min_score),
            )
        corpus = aligned_corpus_from_docs(chain(first, docs))
        return build_glossary(
            corpus, exclude=exclude, top=top, min_count=min_count, min_score=min_score
        )

    def to_disk(
        self, path: str | Path, *, preset: str | None = None, tbx_version: int | None = None
    ) -> None:
        """Write the format that the file's extension names.

        preset: "omegat" or "deepl", for a file as that tool takes it.
        tbx_version: 2, which is the default, or 3.
        """
        write_glossary(self, Path(path), preset, tbx_version)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    def __getitem__(self, index: int) -> Entry:
        return self.entries[index]


def _limit(entries: list[Entry], top: int | None, min_count: int, min_score: float) -> list[Entry]:
    if top is not None:
        check_range("top", top, 1)
    return [entry for entry in entries if entry.count >= min_count and entry.score >= min_score][
        :top
    ]


def build_glossary(
    corpus: Corpus,
    *,
    listed: Mapping[str, Sequence[str]] | None = None,
    exclude: Iterable[str] = (),
    top: int | None = None,
    min_count: int | None = None,
    min_score: float | None = None,
) -> Glossary:
    """Terms that the user listed are all kept, unless a limit is given."""
    if min_count is None:
        min_count = MIN_COUNT if listed is None else 0
    if min_score is None:
        min_score = MIN_SCORE if listed is None else 0
    entries = found_entries(corpus, min_count) if listed is None else listed_entries(corpus, listed)
    kept = _limit(without_known(entries, exclude), top, min_count, min_score)
    return Glossary(corpus.source.lang, corpus.target.lang, kept)
