"""The glossary that users hold, and making one of aligned text."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path

from spacy.tokens import Doc

from ..alignment.conversion import (
    aligned_corpus_from_docs,
    has_passed_pipeline,
    in_partitions,
    is_aligned,
    languages_of,
    require_alignment,
)
from ..alignment.units import has_keyword_links, keyword_uses
from ..corpus.partitions import PartitionedCorpus
from ..extraction.candidates import ChosenTerms
from ..extraction.entries import found_entries, listed_entries
from ..extraction.keywords import keyword_entries
from ..formats.termbases.decisions import read_decisions
from ..formats.termbases.glossaries import read_glossary
from ..glossary.decisions import merge_decisions
from ..glossary.glossary import BaseGlossary
from ..glossary.records import Entry
from ..glossary.review import Review
from ..glossary.selection import DEFAULT_LIMITS, MIN_SCORE, Selection, best_first
from ..lang.codes import UNKNOWN, normal_tag
from ..reporting import TermalignError
from .glossary_files import write_result

Listed = Mapping[str, Sequence[str]]  # the tokens of each term
ReviewFiles = str | Path | Iterable[str | Path]


class Glossary(BaseGlossary):
    """Entries, best first. It can be iterated, indexed and measured like a list."""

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
        pos: str | Sequence[str] | None = None,
    ) -> "Glossary":
        """Pool the term links or keyword links of aligned Docs, which are read once and not kept.

        top: Keep only this many entries.
        min_count: Leave out terms that occur less often: by default 2, and 1 for keywords.
        min_score: Leave out entries with a lower confidence: by default 0.4.
        exclude: Leave out these source terms, in any case, number or hyphenation.
        review: Files of decisions from the review page. Accepted entries are kept whatever the
            limits, and rejected ones left out. Where two change the same, the last one holds.
        only: With a review, keep only the "accepted" or the "new" entries.
        keep_phrases: Keep unlikely terms too, and unsure pairs unless `min_score` is given.
        pos: Keep only these parts of speech, of "NOUN", "PROPN", "VERB" and "ADJ".
        """
        first, docs = [], iter(docs)
        for doc in docs:  # a third-party aligner may have given the first ones no links
            first.append(doc)
            if is_aligned(doc) or not has_passed_pipeline(doc):
                break
        if first:
            require_alignment(first[-1])
        languages = languages_of(first[0]) if first else (UNKNOWN, UNKNOWN)
        earlier = read_review(review, languages)
        selection = Selection(top, min_count, min_score, exclude, earlier, only, keep_phrases, pos)
        if first and has_keyword_links(first[-1]):
            return keyword_glossary(chain(first, docs), languages, selection)
        return build_glossary(
            in_partitions(chain(first, docs), aligned_corpus_from_docs), selection
        )

    @classmethod
    def from_disk(
        cls,
        path: str | Path,
        *,
        source_lang: str | None = None,
        target_lang: str | None = None,
        encoding: str | None = None,
    ) -> "Glossary":
        """Open what `to_disk` wrote, or any termbase. Only JSONL brings back examples and rivals.

        source_lang, target_lang, encoding: As for `read`. Our tables and JSONL name no languages.
        """
        source, target = (normal_tag(x) if x else UNKNOWN for x in (source_lang, target_lang))
        languages, entries = read_glossary(Path(path), (source, target), encoding)
        return cls(*languages, entries)

    def to_disk(
        self,
        path: str | Path,
        *,
        preset: str | None = None,
        tbx_version: int | None = None,
        merge: str | Path | None = None,
    ) -> None:
        """Write the format that the file's extension names. ".html" is the review page.

        preset: "omegat" or "deepl", for a file as that tool takes it.
        tbx_version: 2, which is the default, or 3.
        merge: A termbase, which is written whole with those of these entries that it lacks.
        """
        write_result(self, Path(path), preset, tbx_version, merge)


def review_files(paths: ReviewFiles) -> list[Path]:
    return list(map(Path, [paths] if isinstance(paths, str | Path) else paths))


def read_review(paths: ReviewFiles, languages: tuple[str, str]) -> Review | None:
    files = review_files(paths)
    decisions = merge_decisions(
        decision for path in files for decision in read_decisions(path, languages)
    )
    return Review(decisions, languages) if files else None


def selected_glossary(
    found: list[Entry], languages: tuple[str, str], selection: Selection
) -> Glossary:
    entries, past_the_cut = selection.of(found := best_first(found), languages[0])
    return Glossary(*languages, entries, selection.review, past_the_cut, found)


def keyword_glossary(
    docs: Iterable[Doc], languages: tuple[str, str], selection: Selection
) -> Glossary:
    if selection.keep_phrases:
        raise TermalignError("Keywords are all kept, so keeping phrases has no effect.")
    found = keyword_entries((use for doc in docs for use in keyword_uses(doc)), languages)
    return selected_glossary(found, languages, selection.with_defaults(1, MIN_SCORE))


def build_glossary(
    corpus: PartitionedCorpus,
    selection: Selection | None = None,
    *,
    listed: Listed | None = None,
    shared: ChosenTerms | None = None,
) -> Glossary:
    """Make the glossary of an aligned text.

    listed: The user's terms, which are all kept unless a limit is given.
    shared: The source's terms, if they were chosen once for several of its translations.
    """
    selection = selection or Selection()
    if listed is None:
        selection = selection.with_defaults(*DEFAULT_LIMITS)
        entries = found_entries(corpus, selection, shared)
    else:
        selection, entries = selection.with_defaults(0, 0), listed_entries(corpus, listed)
    return selected_glossary(entries, corpus.languages, selection)
