"""Agreement of lemmas, which lets all forms of a word profit from what its other forms show."""

import numpy as np

from ...corpus.corpus import Corpus
from ...corpus.side import numbered
from ...numeric.arrays import Ragged
from ..words.association import find_partners
from .cells import score_cells

_LEAST_MEETINGS = 2


def pair_lemmas(corpus: Corpus, lemmas: list[list[str]]) -> dict[str, str]:
    """The lemmas that are each other's best partner by log-likelihood."""
    names = [list(dict.fromkeys(side)) for side in lemmas]
    source, target = (
        Ragged(side.tokens.offsets, numbered(words)[side.tokens.rows])
        for side, words in zip(corpus.sides, lemmas, strict=True)
    )
    shape = len(names[0]), len(names[1])
    found = find_partners(source, target, shape, "log-likelihood", frequencies=False)
    best = (found.for_source == 1) & (found.for_target == 1) & (found.both >= _LEAST_MEETINGS)
    # Lemmas that only ever occur together tie, and nothing says which goes with which.
    for words, size in zip(found[:2], shape, strict=True):
        best &= np.bincount(words[best], minlength=size)[words] == 1
    pairs = zip(found.source[best], found.target[best], strict=True)
    return {names[0][e]: names[1][f] for e, f in pairs}


def lemma_cells(corpus: Corpus, lemmas: list[list[str]], partners: dict[str, str]) -> Ragged:
    expected = [partners.get(lemma, lemma) for lemma in lemmas[0]]
    source, target = np.split(numbered([*expected, *lemmas[1]]), [len(expected)])
    wanted = [np.isin(source, target), np.isin(target, source)]
    wanted = [keep & ~side.is_filler for keep, side in zip(wanted, corpus.sides, strict=True)]
    return score_cells(corpus, wanted, lambda e, f: (source[e] == target[f]).astype(float))
