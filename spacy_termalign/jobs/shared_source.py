"""A source text that is analysed once, and then paired with each of its translations."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np
from spacy.language import Language

from ..alignment.sides import side_from_docs
from ..components.base import Stage
from ..components.lexicon_tagger import LexiconTagger
from ..components.pipeline import stages_of
from ..components.target import target_maker
from ..components.terms import TermFinder
from ..corpus.corpus import Corpus
from ..corpus.partitions import Executor, PartitionedCorpus
from ..execution.spool import SpooledList
from ..formats.pairs import Pair, Pairs
from ..reporting import progress
from . import analysis
from .stages import run_stages

# A text, and how often it has occurred before in its language's pairs.
_Key = tuple[str, int]


def _keyed(pairs: Iterable[Pair]) -> Iterator[tuple[_Key, Pair]]:
    seen = Counter[str]()
    for pair in pairs:
        yield (pair.source, seen[pair.source]), pair
        seen[pair.source] += 1


def _is_for_source(stage: Stage) -> bool:
    return isinstance(stage, TermFinder | LexiconTagger) and stage.side == "source"


def _with_translations(nlp: Language, part: Corpus, translations: Sequence[str | None]) -> Corpus:
    maker = target_maker(nlp)
    docs = maker.make_docs(text for text in translations if text is not None)
    source = part.source.pick(np.array([text is not None for text in translations], bool))
    target = side_from_docs(docs, maker.languages[1])
    return Corpus(source, target)


class SharedSource:
    """The source segments of several language pairs, of which each may translate only some.

    corpus: All of the source with its terms, once `analyse` has been called.
    """

    corpus: PartitionedCorpus

    def __init__(self) -> None:
        self._numbers: dict[_Key, int] = {}
        self._translations: dict[str, Sequence[tuple[int, str]]] = {}

    def add(self, pairs: Pairs) -> None:
        def numbered(key: _Key, pair: Pair) -> tuple[int, str]:
            return self._numbers.setdefault(key, len(self._numbers)), pair.target

        self._translations[pairs.target_lang] = SpooledList(numbered(*x) for x in _keyed(pairs))

    @property
    def target_langs(self) -> list[str]:
        """The languages that have been added, in that order."""
        return list(self._translations)

    def analyse(self, nlp: Language, executor: Executor) -> None:
        """Tag the source and find its terms, with the pipeline of any of the language pairs."""
        untranslated = (Pair(text, "") for text, _ in self._numbers)
        corpus = analysis.analyse(
            nlp, untranslated, executor, tokenized=False, check_languages=False
        )
        self.corpus = run_stages(list(filter(_is_for_source, stages_of(nlp))), corpus, learn="fit")
        self._numbers.clear()

    def aligned(self, nlp: Language) -> PartitionedCorpus:
        """Train the pipeline on the pairs of its target language, and align them."""
        translations = dict(self._translations[target_maker(nlp).languages[1]])
        texts = self.corpus.cut_alike(map(translations.get, range(self.corpus.n_pairs)))
        with progress("Analysing", 1):
            corpus = PartitionedCorpus(
                self.corpus.executor,
                partial(_with_translations, nlp),
                self.corpus,
                texts,
            )
        return run_stages([x for x in stages_of(nlp) if not _is_for_source(x)], corpus, learn="fit")
