"""How frequent words are in everyday language, by the tables of spacy-lookups-data."""

import gzip
import json
import math
from functools import cache

from ..languages import base_language
from ..resources import lookups_file
from .casing import normal_form

# The tables hold a million words, commonest first, one on each line. Beyond this many, all are
# simply rare, and reading on would take a second.
_COMMON_WORDS = 130_000


@cache
def spelling_frequencies(lang: str) -> dict[str, float]:
    """The probability of each common word in each letter case; empty if that is not known."""
    path = lookups_file(base_language(lang), "lexeme_prob")
    if path is None:
        return {}
    with gzip.open(path, "rt", encoding="utf8") as file:
        head = "".join(line for _, line in zip(range(_COMMON_WORDS), file, strict=False))
    table = json.loads(head.rstrip(",\n}") + "}")
    return {word: math.exp(log_probability) for word, log_probability in table.items()}


@cache
def general_frequencies(lang: str) -> dict[str, float]:
    """The same for normal forms, whatever their letter case."""
    frequencies: dict[str, float] = {}
    for word, probability in spelling_frequencies(lang).items():
        form = normal_form(word, lang)
        frequencies[form] = frequencies.get(form, 0) + probability
    return frequencies
