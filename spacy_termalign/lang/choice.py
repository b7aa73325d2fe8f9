"""A log-linear model that picks one of several options (conditional logit; McFadden, 1974).

It learns all that the text shows about a language's endings. An option's score is the sum of one
weight for each pair of a feature of the case and a trait of the option. Training is by L-BFGS, and
takes time linear in their number.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..numeric.arrays import Doubles, Longs, offsets_from
from ..numeric.blas import one_blas_thread

Features = Sequence[str]
Option = Sequence[str]  # its traits

_STEPS = 40


class Case(NamedTuple):
    """A training example: its features, and the options to choose from.

    weights: How often each option was the right one.
    """

    features: Features
    options: Sequence[Option]
    weights: Sequence[float]


def _numbered(names: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def _incidence(rows: Sequence[Sequence[str]], numbers: dict[str, int]) -> Any:
    """Sparse (rows, names), with a one for each known name of each row."""
    known = [[numbers[name] for name in row if name in numbers] for row in rows]
    columns = np.array([number for row in known for number in row], np.int64)
    offsets = offsets_from([len(row) for row in known])
    return sparse.csr_array((np.ones(len(columns)), columns, offsets), (len(rows), len(numbers)))


def _softmax(scores: Doubles, owners: Longs) -> Doubles:
    odds = np.exp(scores.clip(-30, 30))
    return np.asarray(odds / np.bincount(owners, odds)[owners])


class ChoiceModel:
    """A conditional logit model, which is trained on the cases when it is made.

    shrinkage: The L2 penalty: about how many cases a feature needs before it counts.
    """

    def __init__(self, cases: Sequence[Case], shrinkage: float = 1.0) -> None:
        self._features = _numbered(name for case in cases for name in case.features)
        options = [option for case in cases for option in case.options]
        self._traits = _numbered(trait for option in options for trait in option)
        self._weights = np.zeros((len(self._features), len(self._traits)))
        if cases:
            self._train(cases, _incidence(options, self._traits).tocoo(), shrinkage)

    def _train(self, cases: Sequence[Case], traits: Any, shrinkage: float) -> None:
        from scipy.optimize import minimize  # slow to import

        features = _incidence([case.features for case in cases], self._features)
        owners = np.repeat(np.arange(len(cases)), [len(case.options) for case in cases])
        seen = np.array([weight for case in cases for weight in case.weights], float)
        totals = np.bincount(owners, seen)[owners]
        shape = len(cases), len(self._traits)
        cells = owners[traits.row] * shape[1] + traits.col
        transposed = features.T.tocsr()

        def loss(flat: Doubles) -> tuple[float, Doubles]:
            weights = flat.reshape(self._weights.shape)
            scores = np.bincount(traits.row, (features @ weights).ravel()[cells], len(seen))
            chances = _softmax(scores.astype(float, copy=False), owners)
            errors = (totals * chances - seen)[traits.row]
            gradient = transposed @ np.bincount(cells, errors, shape[0] * shape[1]).reshape(shape)
            value = shrinkage * (flat**2).sum() / 2 - (seen * np.log(chances)).sum()
            return value, gradient.ravel() + shrinkage * flat

        # More threads would add up in another order, and are slower at this size.
        with one_blas_thread():
            options = {"maxiter": _STEPS, "maxcor": 5}
            best = minimize(
                loss, self._weights.ravel(), jac=True, method="L-BFGS-B", options=options
            )
        self._weights = best.x.reshape(self._weights.shape)

    def probabilities(self, features: Features, options: Sequence[Option]) -> list[float]:
        """Return the probability of each option, for a case with these features."""
        known = [self._features[name] for name in features if name in self._features]
        by_trait = self._weights.take(known, axis=0).sum(axis=0).tolist()
        scores = [sum(by_trait[self._traits[t]] for t in o if t in self._traits) for o in options]
        best = max(scores)
        odds = [math.exp(score - best) for score in scores]
        total = sum(odds)
        return [share / total for share in odds]

    def table(self, cases: Sequence[Features], options: Sequence[Option]) -> Doubles:
        """Return the probabilities (cases, options) for many cases with the same options."""
        by_trait = _incidence(cases, self._features) @ self._weights
        odds = np.exp((_incidence(options, self._traits) @ by_trait.T).T.clip(-30, 30))
        return np.asarray(odds / odds.sum(axis=1, keepdims=True))
