"""The log-linear models of morphology: conditional logits (McFadden, 1974) with bundled weights.

Each model chooses among options. An option is a list of traits, each with the features that it is
crossed with, and its score is the sum of one weight for each such pair. A trait or a feature with a
colon in it contains letters of one language. The others mean the same in every language, so their
weights also serve languages without a treebank. `scripts/fit_morphology.py` fits them all.
"""

import gzip
import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, repeat
from typing import NamedTuple, TypeVar

import numpy as np
import srsly

from ...numeric.arrays import Doubles
from ...resources import DATA
from ..codes import base_language

FOLDER = DATA / "morphology"
ANY_LANGUAGE = "xx"
# Languages that are close enough to another to use its weights.
_SHARED = {"bs": "hr", "sr": "hr", "no": "nb"}
_LONGEST_EDIT = 8  # letters

Option = Sequence[tuple[str, Sequence[str]]]
Key = TypeVar("Key")


class Weights(NamedTuple):
    """All that was fitted for one language.

    models: By model, trait and feature, a weight.
    edits: By model and a word's ending, the endings that replace it in the treebank.
    """

    models: dict[str, dict[str, dict[str, float]]]
    edits: dict[str, dict[str, list[str]]]

    @classmethod
    def load(cls, lang: str) -> "Weights":
        """Load a language's own weights, or else the language-independent ones."""
        code = base_language(lang)
        paths = (FOLDER / f"{name}.msgpack.gz" for name in (_SHARED.get(code, code), ANY_LANGUAGE))
        data = next(path for path in paths if path.is_file()).read_bytes()
        return cls(*srsly.msgpack.loads(gzip.decompress(data), raw=False))

    def probabilities(self, model: str, options: Mapping[Key, Option]) -> dict[Key, float]:
        """Return the probability that a model gives each option."""
        weights, odds = self.models.get(model, {}), []
        for option in options.values():
            score = 0.0
            for trait, features in option:
                if row := weights.get(trait):
                    score += sum(map(row.get, features, repeat(0.0)))
            odds.append(math.exp(score))
        total = sum(odds)
        return {key: share / total for key, share in zip(options, odds, strict=True)}

    def edited(self, model: str, word: str) -> list[str]:
        """Return what the treebank's suffix edits make of a word, keeping two letters at least."""
        edits = self.edits.get(model, {})
        cuts = range(max(len(word) - _LONGEST_EDIT, 2), len(word))
        return [word[:n] + ending for n in cuts for ending in edits.get(word[n:], ())]


class Classifier:
    """A model whose options are classes that have the same features, as a matrix of weights."""

    def __init__(self, weights: Mapping[str, Mapping[str, float]], classes: Sequence[str]) -> None:
        # Row 0 is for the features that have no weight.
        self._rows = {x: n for n, x in enumerate(dict.fromkeys(chain(*weights.values())), 1)}
        self._matrix = np.zeros((len(self._rows) + 1, len(classes)))
        for name, own in weights.items():
            self._matrix[list(map(self._rows.__getitem__, own)), classes.index(name)] = list(
                own.values()
            )

    def probabilities(self, examples: Iterable[Sequence[str]]) -> Doubles:
        """Return (examples, classes) probabilities. Each example has at least one feature."""
        rows, starts = list[int](), []
        for features in examples:
            starts.append(len(rows))
            rows += map(self._rows.get, features, repeat(0))
        odds = np.exp(np.add.reduceat(self._matrix[rows], starts))
        return np.asarray(odds / odds.sum(axis=1, keepdims=True))


def bucket(probability: float) -> int:
    """Return a probability's log odds as a whole number from -3 to 3, for use in a feature."""
    return round(math.log((probability + 0.01) / (1.01 - probability)) / 1.5)


def suffixes(word: str, longest: int, label: str = "") -> list[str]:
    """Return a word's last letter, its last two and so on, as features."""
    return [f"{label}:{word[-length:]}" for length in range(1, min(longest, len(word)) + 1)]
