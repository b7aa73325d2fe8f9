"""Logistic regression over named features. Its weights are data, and NumPy alone applies them."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import repeat
from operator import mul
from pathlib import Path

import numpy as np

from .arrays import Doubles


@dataclass(frozen=True)
class Logistic:
    """A probability is the sigmoid of the bias plus each feature's value times its weight."""

    bias: float
    weights: Mapping[str, float]

    @classmethod
    def from_disk(cls, path: Path) -> "Logistic":
        return cls(**json.loads(path.read_text("utf8")))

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
        return np.asarray(1 / (1 + np.exp(-self.log_odds(features).clip(-30, 30))))

    def log_odds(self, features: Mapping[str, Doubles]) -> Doubles:
        """Return the log odds of each example, where each feature has a value for every one."""
        terms = (self.weights.get(name, 0) * x for name, x in features.items())
        return np.asarray(self.bias + sum(terms), float)
