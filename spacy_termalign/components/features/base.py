"""What the features share."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...corpus.corpus import Corpus
from ...corpus.partitions import PartitionedCorpus
from ...corpus.vocabulary import Word, WordTypes
from ...lang.casing import normal_form
from ...lang.codes import base_language
from ...numeric.arrays import LINK, Ragged
from ...reporting import TermalignError
from ...resources import lemma_table
from ...settings import check_range
from ..saving import Resource

Languages = tuple[str, str]
Paths = str | list[str] | None
# A user's feature: from the words of a pair to log odds, with a row for each source word.
PairFunction = Callable[[Sequence[Word], Sequence[Word]], ArrayLike]

_MOST_WEIGHT = 25


class Feature:
    """Scores cells from -1 to 1. Times the weight, a score is added to the log odds of a link.

    data: What was read from files or learnt, as plain values. It is saved with the pipeline, so
        that the files are needed only once.
    """

    needs_docs = True
    reads_context = False
    is_portable = True  # whether a copy of it may work in another process of this machine
    resource: Resource | None = None

    def __init__(self, weight: float) -> None:
        check_range("A feature's weight", weight, 0, _MOST_WEIGHT)
        self.weight = weight
        self.data: Any = None

    def load(self, languages: Languages) -> Any:
        """Read the data, or stop with what to do about its absence."""

    def fit(self, corpus: PartitionedCorpus) -> None:
        """Learn from the training text, or stop if the feature can't work on it."""

    def cells(self, corpus: Corpus) -> Ragged:
        """Return LINK rows with the score of each pair of tokens for which there is evidence."""
        raise NotImplementedError


class FunctionFeature(Feature):
    is_portable = False

    def __init__(self, name: str, function: PairFunction) -> None:
        super().__init__(1.0)
        self._name, self._function = name, function

    def cells(self, corpus: Corpus) -> Ragged:
        found = []
        for n in range(len(corpus)):
            words = [[side.words[k] for k in side.tokens.of(n)] for side in corpus.sides]
            shape = tuple(map(len, words))
            odds = np.asarray(self._function(*words), float) if all(shape) else np.zeros(shape)
            if odds.shape != shape or np.isnan(odds).any():
                raise TermalignError(
                    f"The feature {self._name!r} must give a number for each source and target "
                    f"word, in the shape {shape}; it gave {odds.shape}, or NaN."
                )
            rows, columns = odds.nonzero()
            found.append(np.rec.fromarrays([rows, columns, odds[rows, columns]], dtype=LINK))
        return Ragged.from_arrays(found, LINK)


def as_list(paths: Paths) -> list[str]:
    """Return a setting that may be one path, several or None as a list."""
    return [paths] if isinstance(paths, str) else list(paths or ())


def _lemma_table(lang: str) -> dict[str, Any]:
    return lemma_table(base_language(lang))


def has_lemmas(side: WordTypes) -> bool:
    return any(word.lemma for word in side.words) or bool(_lemma_table(side.lang))


def lemmas_of(side: WordTypes) -> list[str]:
    """Each word's lemma in lower case: the pipeline's, or spacy-lookups-data's, or else empty."""
    table = {} if all(word.lemma for word in side.words) else _lemma_table(side.lang)
    lemmas = (
        word.lemma or table.get(word.text) or table.get(form, "")
        for word, form in zip(side.words, side.forms, strict=True)
    )
    return [
        normal_form(lemma if isinstance(lemma, str) else lemma[0], side.lang) for lemma in lemmas
    ]


def require(
    sides: Sequence[WordTypes], feature: str, what: str, has: Callable[[WordTypes], bool]
) -> None:
    """Stop unless both sides have what a feature needs."""
    for side, name in zip(sides, ("source", "target"), strict=True):
        if side.words and not has(side):
            lang = base_language(side.lang)
            model = f"{lang}_core_{'web' if lang in ('en', 'zh') else 'news'}_sm"
            raise TermalignError(
                f"The feature {feature!r} needs {what} on the {side.lang} side. If spaCy has a "
                f"pipeline for it: python -m spacy download {model}, and --{name}-pipeline {model}"
            )
