"""Ranking the terms of a text in one language."""

from collections.abc import Iterable
from functools import partial

from spacy.language import Language

from ..alignment.sides import side_from_docs
from ..components.building import source_language
from ..components.terms import TermFinder
from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus, cut
from ..corpus.side import Side
from ..execution.local import LocalExecutor
from ..extraction.entries import monolingual_candidates
from ..extraction.terms import Term, Terms
from ..glossary.selection import MIN_COUNT
from ..lang.codes import normal_tag
from ..reporting import progress
from .stages import run_stages


def _analyse(nlp: Language, lang: str, texts: list[str]) -> Corpus:
    nlp.max_length = max([nlp.max_length, *map(len, texts)])
    return Corpus(side_from_docs(nlp.pipe(texts), lang), Side.from_words(lang, [()] * len(texts)))


def find_terms(
    texts: Iterable[str],
    lang: str,
    pipeline: str | None = None,
    patterns: str | None = None,
    min_count: int = MIN_COUNT,
) -> list[Term]:
    """Return the candidate terms that occur at least `min_count` times, the likeliest first.

    pipeline: The name of one that tags the text. patterns: The text of a pattern file.
    """
    lang = normal_tag(lang)
    nlp, finder = source_language(lang, pipeline), TermFinder("termalign_terms", side="source")
    finder.initialize(patterns=patterns)
    parts = (executor := LocalExecutor()).partition(cut(texts, len))
    with progress("Analysing", 1):
        corpus = PartitionedCorpus(executor, partial(_analyse, nlp, lang), parts)
    corpus = run_stages([finder], corpus, learn="fit")
    groups = monolingual_candidates(corpus, partial(Terms.recurring, min_count=min_count)).groups
    terms = (term for group in groups for term in group.values())
    return sorted(terms, key=lambda term: (-term.termhood, term.text, term.pos, term.name))
