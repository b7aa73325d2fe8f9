"""Fitting and saving the package's logistic regressions."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from scipy.special import expit

from spacy_termalign.numeric.logistic import Logistic

NEWTON_STEPS = 25


def save(model: Logistic, path: Path) -> None:
    weights = {name: round(weight, 3) for name, weight in model.weights.items()}
    text = json.dumps({"bias": round(model.bias, 3), "weights": weights}, indent=2)
    path.write_text(f"{text}\n", "utf8")


def fit_logistic(
    examples: Sequence[Mapping[str, float]],
    labels: Sequence[float],
    importance: Sequence[float],
    shrinkage: float = 1.0,
) -> Logistic:
    """Fit a model to examples with labels from 0 to 1, by Newton's method.

    importance: How much each example counts.
    shrinkage: The L2 penalty on the weights, which spares the bias.
    """
    names = list(dict.fromkeys(name for example in examples for name in example))
    values = np.array([[1, *(example.get(name, 0) for name in names)] for example in examples])
    penalty, weights = shrinkage * np.r_[0, np.ones(len(names))], np.zeros(len(names) + 1)
    for _ in range(NEWTON_STEPS):
        chances = expit(values @ weights)
        gradient = values.T @ ((chances - labels) * importance) + penalty * weights
        curvature = (values.T * (chances * (1 - chances) * importance)) @ values
        weights -= np.linalg.solve(curvature + np.diag(penalty), gradient)
    return Logistic(float(weights[0]), dict(zip(names, weights[1:].tolist(), strict=True)))
