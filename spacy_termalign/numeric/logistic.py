"""Logistic regression over named features. Its weights are data, and NumPy alone applies them."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from operator import mul
from pathlib import Path

import numpy as np

from .arrays import Doubles

_NEWTON_STEPS = 25


def _sigmoid(log_odds: Doubles) -> Doubles:
    return np.asarray(1 / (1 + np.exp(-log_odds.clip(-30, 30))))


@dataclass(frozen=True)
class Logistic:
    """A probability is the sigmoid of the bias plus each feature's value times its weight."""

    bias: float
    weights: Mapping[str, float]

    @classmethod
    def from_disk(cls, path: Path) -> "Logistic":
        return cls(**json.loads(path.read_text("utf8")))

    def to_disk(self, path: Path) -> None:
        weights = {name: round(weight, 3) for name, weight in self.weights.items()}
        text = json.dumps({"bias": round(self.bias, 3), "weights": weights}, indent=2)
        path.write_text(f"{text}\n", "utf8")

    def probability(self, features: Mapping[str, float]) -> float:
        """Return that of one example. A feature without a weight counts for nothing."""
        return (1 + math.tanh(self.log_odds_of(features) / 2)) / 2

    def log_odds_of(self, features: Mapping[str, float]) -> float:
        """Return the log odds of one example."""
        return self.bias + sum(
            map(mul, map(self.weights.get, features, repeat(0)), features.values())
        )

    def probabilities(self, features: Mapping[str, Doubles]) -> Doubles:
        """As `probability`, where each feature has a value for every example."""
        return _sigmoid(self.log_odds(features))

    def log_odds(self, features: Mapping[str, Doubles]) -> Doubles:
        """Return the log odds of each example, where each feature has a value for every one."""
        terms = (self.weights.get(name, 0) * x for name, x in features.items())
        return np.asarray(self.bias + sum(terms), float)

    @classmethod
    def fit(
        cls,
        examples: Sequence[Mapping[str, float]],
        labels: Sequence[float],
        importance: Sequence[float],
        shrinkage: float = 1.0,
    ) -> "Logistic":
        """Fit a model to examples with labels from 0 to 1, by Newton's method.

        importance: How much each example counts.
        shrinkage: The L2 penalty on the weights, which spares the bias.
        """
        names = list(dict.fromkeys(name for example in examples for name in example))
        values = np.array([[1, *(example.get(name, 0) for name in names)] for example in examples])
        penalty, weights = shrinkage * np.r_[0, np.ones(len(names))], np.zeros(len(names) + 1)
        for _ in range(_NEWTON_STEPS):
            chances = _sigmoid(values @ weights)
            gradient = values.T @ ((chances - labels) * importance) + penalty * weights
            curvature = (values.T * (chances * (1 - chances) * importance)) @ values
            weights -= np.linalg.solve(curvature + np.diag(penalty), gradient)
        return cls(float(weights[0]), dict(zip(names, weights[1:].tolist(), strict=True)))
