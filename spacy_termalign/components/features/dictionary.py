"""The feature of a bilingual dictionary."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import regex
from spacy.util import registry

from ...corpus.corpus import Corpus
from ...corpus.partitions import PartitionedCorpus
from ...formats.termbases.reading import read_termbase
from ...lang.morphology.analyser import WordList
from ...numeric.arrays import Ragged
from ...reporting import TermalignError, logger
from .base import Feature, Languages, Paths, as_list, lemmas_of

if TYPE_CHECKING:
    from ...aligners.features.bilingual import BilingualList


class Dictionary(Feature):
    def __init__(self, paths: list[str], weight: float) -> None:
        if not paths:
            raise TermalignError("The feature 'dictionary' needs a file: --dictionary FILE")
        super().__init__(weight)
        self._paths = paths

    def load(self, languages: Languages) -> list[tuple[str, str]]:
        return read_termbase(map(Path, self._paths), languages)

    @cached_property
    def _index(self) -> tuple["BilingualList", list[list[str]]]:
        from ...aligners.features.bilingual import BilingualList

        entries = BilingualList([(e, f, 1.0) for e, f in self.data], single_words=False)
        sides = (" ".join(side) for side in zip(*self.data, strict=True))
        return entries, [regex.findall(r"\w+", side) for side in sides]

    def fit(self, corpus: PartitionedCorpus) -> None:
        if not corpus.add_up(lambda part: len(self.cells(part).rows)):
            logger.warning(
                "No entry of the dictionary occurs on both sides of a pair. Is its first column "
                f"the source, {corpus.languages[0]}?"
            )

    def cells(self, corpus: Corpus) -> Ragged:
        entries, words = self._index
        word_lists = map(WordList, words, (side.lang for side in corpus.sides))
        spellings = [
            [
                list(dict.fromkeys([form, lemma or form, *listed.find(form)]))
                for form, lemma in zip(side.forms, lemmas_of(side), strict=True)
            ]
            for side, listed in zip(corpus.sides, word_lists, strict=True)
        ]
        return entries.cells(corpus, spellings)


@registry.misc("termalign.Dictionary.v1")  # type: ignore[untyped-decorator]
def make_dictionary(path: Paths = None, weight: float = 4.0) -> Feature:
    """Favour the words and phrases that a dictionary pairs, in any inflection.

    path: One or more files of pairs, in any format that `read` takes.
    """
    return Dictionary(as_list(path), weight)
