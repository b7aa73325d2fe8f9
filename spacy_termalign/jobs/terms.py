"""Ranking the terms of a text in one language."""

from collections.abc import Iterable
from functools import partial

from spacy.language import Language

from ..alignment.sides import side_from_docs
from ..components.building import source_language
from ..components.terms import TermFinder
from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus, cut
from ..execution.local import LocalExecutor
from ..extraction.entries import monolingual_terms
from ..extraction.terms import Term
from ..glossary.selection import MIN_COUNT
from ..lang.codes import normal_tag
from ..reporting import progress
from .analysis import survives_fork
from .running import apply_stage


def _analyse(nlp: Language, lang: str, texts: list[str]) -> Corpus:
    nlp.max_length = max([nlp.max_length, *map(len, texts)])
    return Corpus.monolingual(side_from_docs(nlp.pipe(texts), lang))


def find_terms(
    texts: Iterable[str],
    lang: str,
    pipeline: str | None = None,
    patterns: str | None = None,
    min_count: int = MIN_COUNT,
) -> list[Term]:
    """All candidates that occur so often, the likeliest first.

    pipeline: The name of one that tags the text. patterns: The text of a pattern file.
    """
    lang = normal_tag(lang)
    nlp, finder = source_language(lang, pipeline), TermFinder("termalign_terms", side="source")
    finder.initialize(patterns=patterns)
    with progress("Analysing", 1):
        corpus = PartitionedCorpus.build(
            LocalExecutor(), cut(texts, len), partial(_analyse, nlp, lang), forks=survives_fork(nlp)
        )
    finder.fit(corpus)
    return monolingual_terms(apply_stage(finder, corpus), min_count)
