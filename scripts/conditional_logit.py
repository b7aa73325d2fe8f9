"""Fitting a model that chooses one of several candidates by their features."""

from collections.abc import Collection, Mapping, Sequence
from typing import Protocol

import numpy as np
from scipy.sparse import csr_array

from spacy_termalign.numeric.logistic import Logistic

SHRINKAGE, NEWTON_STEPS = 0.5, 30


class Choice(Protocol):
    """features: Each has a value for every candidate. right: The right one's index, if any."""

    features: Mapping[str, np.ndarray]
    right: int | None


def fit(
    given: Sequence[Choice], without: Collection[str], start: Logistic | None = None
) -> Logistic:
    """Conditional logistic regression, by Newton's method with halved steps."""
    given = [x for x in given if x.right is not None]
    names = list(dict.fromkeys(name for x in given for name in x.features if name not in without))
    sizes = [len(next(iter(x.features.values()))) for x in given]
    firsts, owners = np.cumsum([0, *sizes[:-1]]), np.repeat(np.arange(len(given)), sizes)
    values = np.zeros((len(names), len(owners)), np.float32)
    for choice, first, size in zip(given, firsts, sizes, strict=True):
        for k, name in enumerate(names):
            values[k, first : first + size] = choice.features.get(name, 0)
    right = firsts + [x.right for x in given]

    def loss_and_chances(weights):
        scores = (weights.astype(np.float32) @ values).astype(float)
        scores -= np.logaddexp.reduceat(scores, firsts)[owners]
        return SHRINKAGE * weights @ weights / 2 - scores[right].sum(), np.exp(scores)

    weights = np.array([start.weights[name] if start else 0.0 for name in names])
    loss, chances = loss_and_chances(weights)
    for _ in range(NEWTON_STEPS):
        likely = np.flatnonzero(chances > 1e-6)
        rows = values[:, likely].T.astype(float)
        means = csr_array((chances[likely], (owners[likely], np.arange(len(likely))))) @ rows
        gradient = means.sum(axis=0) - values[:, right].sum(axis=1) + SHRINKAGE * weights
        curvature = (rows.T * chances[likely]) @ rows - means.T @ means
        step = np.linalg.solve(curvature + SHRINKAGE * np.eye(len(names)), gradient)
        while (trial := loss_and_chances(weights - step))[0] > loss and step.any():
            step /= 2
        weights, gain, (loss, chances) = weights - step, loss - trial[0], trial
        if gain < 0.1:
            break
    return Logistic(0.0, dict(zip(names, weights.tolist(), strict=True)))
