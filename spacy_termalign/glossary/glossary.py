"""The glossary that users hold."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

from spacy.tokens import Doc

from ..alignment.conversion import aligned_corpus_from_docs, languages_of, require_alignment
from ..alignment.units import has_keyword_links, keyword_uses
from ..corpus.corpus import Corpus
from ..extraction.entries import found_entries, listed_entries
from ..extraction.keywords import keyword_entries
from ..formats.termbases.decisions import read_decisions
from ..jobs.outputs import write_glossary
from ..lang.codes import UNKNOWN
from ..reporting import TermalignError
from .records import Entry
from .review import Review, latest
from .selection import MIN_COUNT, MIN_SCORE, Selection, best_first

Listed = Mapping[str, Sequence[str]]  # the tokens of each term
ReviewFiles = str | Path | Iterable[str | Path]


@dataclass
class Glossary:
    """Entries, best first. It can be iterated, indexed and measured like a list."""

    source_lang: str
    target_lang: str
    entries: list[Entry] = field(repr=False)
    # The review page hands on the earlier decisions, also those that no entry shows.
    _review: Review | None = field(default=None, repr=False, compare=False)

    @classmethod
    def from_docs(
        cls,
        docs: Iterable[Doc],
        *,
        top: int | None = None,
        min_count: int | None = None,
        min_score: float | None = None,
        exclude: Iterable[str] = (),
        review: ReviewFiles = (),
        only: str | None = None,
        keep_phrases: bool = False,
    ) -> "Glossary":
        """Pool the term links or keyword links of aligned Docs, which are read once and not kept.

        top: Keep only this many entries.
        min_count: Leave out terms that occur less often: by default 2, and 1 for keywords.
        min_score: Leave out entries with a lower confidence: by default 0.4.
        exclude: Leave out these source terms, in any case, number or hyphenation.
        review: Files of decisions from the review page. Accepted entries are kept whatever the
            limits, and rejected ones left out. Where files disagree, the last one holds.
        only: With a review, keep only the "accepted" or the "new" entries.
        keep_phrases: Keep free combinations, fragments and everyday words, as `min_score=0` does.
        """
        first = list(islice(docs := iter(docs), 1))
        if first:
            require_alignment(first[0])
        languages = languages_of(first[0]) if first else (UNKNOWN, UNKNOWN)
        earlier = read_review(review, languages)
        selection = Selection(top, min_count, min_score, exclude, earlier, only, keep_phrases)
        if first and has_keyword_links(first[0]):
            if keep_phrases:
                raise TermalignError("Keywords are all kept, so keeping phrases has no effect.")
            found = keyword_entries(
                (use for doc in chain(first, docs) for use in keyword_uses(doc)), languages
            )
            entries = selection.with_defaults(1, MIN_SCORE).of(best_first(found), languages[0])
            return cls(*languages, entries, earlier)
        return build_glossary(aligned_corpus_from_docs(chain(first, docs)), selection)

    def to_disk(
        self, path: str | Path, *, preset: str | None = None, tbx_version: int | None = None
    ) -> None:
        """Write the format that the file's extension names. ".html" is the review page.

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


def read_review(paths: ReviewFiles, languages: tuple[str, str]) -> Review | None:
    files = list(map(Path, [paths] if isinstance(paths, str | Path) else paths))
    decisions = latest(decision for path in files for decision in read_decisions(path, languages))
    return Review(decisions, languages) if files else None


def _with_defaults(selection: Selection, listed: Listed | None) -> Selection:
    """Terms that the user listed are all kept, unless a limit is given."""
    return selection.with_defaults(*((MIN_COUNT, MIN_SCORE) if listed is None else (0, 0)))


def find_entries(corpus: Corpus, selection: Selection, listed: Listed | None) -> list[Entry]:
    """All that the selection may want. Each shard of a corpus gives a share of them."""
    if listed is not None:
        return listed_entries(corpus, listed)
    least = _with_defaults(selection, listed).min_count or 0
    keep_phrases = selection.keep_phrases or selection.min_score == 0
    return found_entries(
        corpus, least, keep_phrases, selection.review.concerns() if selection.review else None
    )


def glossary_of(
    entries: list[Entry], languages: tuple[str, str], selection: Selection, listed: Listed | None
) -> Glossary:
    chosen = _with_defaults(selection, listed).of(best_first(entries), languages[0])
    return Glossary(*languages, chosen, selection.review)


def build_glossary(
    corpus: Corpus, selection: Selection | None = None, *, listed: Listed | None = None
) -> Glossary:
    selection, languages = selection or Selection(), (corpus.source.lang, corpus.target.lang)
    return glossary_of(find_entries(corpus, selection, listed), languages, selection, listed)
