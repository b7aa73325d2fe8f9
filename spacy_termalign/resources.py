"""Language data: the files in this package, and the tables of spacy-lookups-data."""

import gzip
import math
import re
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import srsly
from spacy.util import registry

DATA = Path(__file__).parent / "data"

# The frequency tables hold a million words, commonest first. Beyond this many bytes, about
# 130,000 words, all are simply rare, and reading on would take a second.
_COMMON_WORDS_BYTES = 3_500_000
_FREQUENCY_ENTRY = re.compile(r'"([^"\\]+)":\s*(-[\d.]+)\s*,')


def _lookups_file(lang: str, table: str) -> Path | None:
    if lang not in registry.lookups or table not in registry.lookups.get(lang):
        return None
    return Path(f"{registry.lookups.get(lang)[table]}.gz")


@cache
def general_frequencies(lang: str) -> dict[str, float]:
    """The probability of common words in everyday language; empty if that is not known."""
    path = _lookups_file(lang, "lexeme_prob")
    if path is None:
        return {}
    with gzip.open(path) as file:
        head = file.read(_COMMON_WORDS_BYTES).decode("utf8", "ignore")
    frequencies: dict[str, float] = {}
    for word, log_probability in _FREQUENCY_ENTRY.findall(head):
        word = word.lower()
        frequencies[word] = frequencies.get(word, 0) + math.exp(float(log_probability))
    return frequencies


def lookups_table(lang: str, table: str) -> dict[str, Any]:
    """Empty if there is no such table."""
    path = _lookups_file(lang, table)
    return dict(srsly.read_gzip_json(path)) if path else {}


@lru_cache(maxsize=2)  # those of one language pair
def lemma_table(lang: str) -> dict[str, Any]:
    """Inflected forms with their lemmas; empty if there is no such table."""
    return lookups_table(lang, "lemma_lookup_noun") or lookups_table(lang, "lemma_lookup")
