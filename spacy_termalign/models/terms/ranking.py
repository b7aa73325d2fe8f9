"""Termhood: the C-value of Frantzi, Ananiadou and Mima, times frequency against general language.

The C-value discounts a phrase that occurs mostly as part of a longer one. The second factor
discounts one whose words are no more frequent here than anywhere.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping

import numpy as np

from ..corpus import Side
from .phrases import Key
import os

E = lambda k, d: float(os.environ.get(k, d))

# The probability in general language of a word too rare to be listed.
_RARE = E("RARE", 1e-7)


def c_values(counts: Mapping[Key, int]) -> dict[Key, float]:
    """Each term's count, less the mean count of the longer terms that hold it, times its length."""
    longer: defaultdict[Key, list[int]] = defaultdict(list)
    for key, count in counts.items():
        size = len(key)
        parts = {key[a:b] for a in range(size) for b in range(a + 1, size + 1) if b - a < size}
        for part in parts & counts.keys():
            longer[part].append(count)
    values = {}
    for key, count in counts.items():
        nested = sum(longer[key]) / len(longer[key]) if key in longer else 0
        values[key] = math.log2(len(key) + 1) ** E("LP", 1) * max(count - nested, 0)
    return values


def word_specificity(side: Side, keys: list[str], general: Mapping[str, float]) -> dict[str, float]:
    """For each word key, the log of how many times more frequent it is here than in general."""
    here: Counter[str] = Counter()
    forms: defaultdict[str, set[str]] = defaultdict(set)
    counts = np.bincount(side.tokens.rows, minlength=len(keys)).tolist()
    for key, form, count in zip(keys, side.forms, counts, strict=True):
        here[key] += count
        forms[key].update((form, key))
    total = len(side.tokens.rows)
    return {
        key: math.log1p(count / total / (math.fsum(general.get(f, 0) for f in forms[key]) + _RARE))
        for key, count in here.items()
    }


def termhood(counts: Mapping[Key, int], specificity: Mapping[str, float]) -> dict[Key, float]:
    values = {}
    for key, c_value in c_values(counts).items():
        weights = [specificity.get(word, 0) for word in key]
        blend = E("MX", 0.5) * max(weights) + (1 - E("MX", 0.5)) * sum(weights) / len(weights)
        values[key] = math.log1p(c_value) * blend ** E("SP", 1)
    return values
