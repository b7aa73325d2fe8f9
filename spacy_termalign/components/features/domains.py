"""The feature of WordNet domains."""

from functools import reduce
from operator import or_
from pathlib import Path

from spacy.util import registry

from ...aligners.features.cells import overlap
from ...corpus.corpus import Corpus
from ...corpus.side import Side
from ...formats.termbases.wordnet import read_domains
from ...lang.morphology.analyser import WordList
from ...numeric.arrays import Ragged
from ...settings import check_range
from .base import Feature, Languages, lemmas_of


class Domains(Feature):
    def __init__(
        self,
        path: str | None,
        wordnets: tuple[str | None, str | None],
        weight: float,
        penalty: float,
    ) -> None:
        check_range("penalty", penalty, 0, 1)
        super().__init__(weight)
        self._path, self._wordnets, self._penalty = path, wordnets, penalty
        self._word_lists: dict[int, WordList] = {}

    def load(self, languages: Languages) -> list[dict[str, list[int]]]:
        path, source, target = (Path(x) if x else None for x in (self._path, *self._wordnets))
        return read_domains(path, languages, (source, target))

    def _domains(self, k: int, side: Side) -> list[int]:
        """Those of all of a word's senses, as bits. Stop words have none: "a" is no ampere."""
        if k not in self._word_lists:
            self._word_lists[k] = WordList(self.data[k], side.lang)
        words = zip(side.forms, lemmas_of(side), side.is_filler, strict=True)
        find = self._word_lists[k].find
        entries = (() if stop else find(lemma or form) for form, lemma, stop in words)
        return [
            reduce(or_, (1 << domain for entry in found for domain in self.data[k][entry]), 0)
            for found in entries
        ]

    def cells(self, corpus: Corpus) -> Ragged:
        domains = [self._domains(k, side) for k, side in enumerate(corpus.sides)]
        return overlap(corpus, domains, self._penalty)


@registry.misc("termalign.Domains.v1")  # type: ignore[untyped-decorator]
def make_domains(
    path: str | None = None,
    source_wordnet: str | None = None,
    target_wordnet: str | None = None,
    weight: float = 2.0,
    penalty: float = 0.5,
) -> Feature:
    """Favour words that share a WordNet domain, and disfavour those that share none.

    path: The WordNet Domains file, with the synsets of WordNet 3.0.
    source_wordnet, target_wordnet: Open Multilingual Wordnet .tab files, in place of NLTK's data.
    penalty: The share of the weight that is taken off where no domain is shared.
    """
    return Domains(path, (source_wordnet, target_wordnet), weight, penalty)
