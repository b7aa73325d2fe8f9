"""Agreement of lemmas, which lets all forms of a word profit from what its other forms show."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...corpus.corpus import Corpus
from ...corpus.partitions import PartitionedCorpus
from ...corpus.vocabulary import WordTypes, numbered
from ...numeric.arrays import Ragged
from ..words.association import find_partners
from .cells import score_cells

_LEAST_MEETINGS = 2

Lemmatizer = Callable[[WordTypes], list[str]]


def _lemma_ids(
    indexes: list[dict[str, int]], lemmas_of: Lemmatizer, corpus: Corpus
) -> list[Ragged]:
    texts = []
    for side, index in zip(corpus.sides, indexes, strict=True):
        numbers = np.array([index[lemma] for lemma in lemmas_of(side)], int)
        texts.append(Ragged(side.tokens.offsets, numbers[side.tokens.rows]))
    return texts


def pair_lemmas(corpus: PartitionedCorpus, lemmas_of: Lemmatizer) -> dict[str, str]:
    """Map source lemmas to target lemmas that are their mutual best by log-likelihood."""
    names = [list(dict.fromkeys(lemmas_of(vocabulary))) for vocabulary in corpus.vocabularies]
    indexes = [{lemma: number for number, lemma in enumerate(side)} for side in names]
    texts = corpus.map(partial(_lemma_ids, indexes, lemmas_of))
    shape = len(names[0]), len(names[1])
    found = find_partners(texts, shape, "log-likelihood", frequencies=False)
    best = (found.for_source == 1) & (found.for_target == 1) & (found.both >= _LEAST_MEETINGS)
    # Lemmas that only ever occur together tie, and nothing says which goes with which.
    for words, size in zip(found[:2], shape, strict=True):
        best &= np.bincount(words[best], minlength=size)[words] == 1
    pairs = zip(found.source[best], found.target[best], strict=True)
    return {names[0][e]: names[1][f] for e, f in pairs}


def lemma_cells(corpus: Corpus, lemmas: list[list[str]], partners: dict[str, str]) -> Ragged:
    """Return LINK rows where a target lemma is the source lemma's partner, or else equals it.

    lemmas: For each side, that of each distinct word.
    partners: The result of `pair_lemmas`.
    """
    expected = [partners.get(lemma, lemma) for lemma in lemmas[0]]
    source, target = np.split(numbered([*expected, *lemmas[1]]), [len(expected)])
    wanted = [np.isin(source, target), np.isin(target, source)]
    wanted = [keep & ~side.is_filler for keep, side in zip(wanted, corpus.sides, strict=True)]
    return score_cells(corpus, wanted, lambda e, f: (source[e] == target[f]).astype(float))
