"""How frequent words are in everyday language, by wordfreq's lists for about forty languages."""

import gzip
import math
from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files

import srsly
import wordfreq
from langcodes import Language
from wordfreq.preprocess import preprocess_text

from .codes import base_language, script_of

# Where wordfreq knows a language by another code.
_CODES = {"bs": "sh", "hr": "sh", "sr": "sh", "tl": "fil"}
# wordfreq sorts words into bands, each a hundredth of a power of ten below the last.
_CENTIBELS = 600
RARE = 1e-6  # the probability below which words are not listed


@cache
def _simplified_characters() -> dict[int, str]:
    """wordfreq's own function for this needs jieba, which may not be installed."""
    data = (files("wordfreq") / "data" / "_chinese_mapping.msgpack.gz").read_bytes()
    return dict(srsly.msgpack.loads(gzip.decompress(data), raw=False, strict_map_key=False))


def _as_listed(word: str, lang: str) -> str:
    """The spelling that wordfreq's list has: Serbian in Latin letters, Arabic without vowels."""
    if word.isascii() and word == word.lower():
        return word
    code = base_language(lang)
    word = preprocess_text(word, Language.get(code))
    return word.translate(_simplified_characters()) if code == "zh" else word


class Frequencies:
    """The probability of each word that occurs once in a million or more often."""

    def __init__(self, lang: str, table: dict[str, float]) -> None:
        self._lang, self._table = lang, table

    def __bool__(self) -> bool:
        return bool(self._table)

    def of(self, form: str) -> float:
        """Return a word's probability in general text, or 0 if that is under one in a million."""
        return self._table.get(_as_listed(form, self._lang), 0.0) if self else 0.0

    def excess(self, forms: Iterable[str], share: float) -> float:
        """Return the ratio of a word's `share` of a text to its forms' general frequency."""
        return share / (math.fsum(map(self.of, forms)) + RARE)


def _code(lang: str) -> str:
    return _CODES.get(base_language(lang), base_language(lang))


@cache
def listed_languages() -> list[str]:
    own = set(wordfreq.available_languages("small")) - set(_CODES.values())
    return sorted(own | {base_language(lang) for lang in _CODES})


def script_of_list(lang: str) -> str | None:
    """Return the script of the language's frequency list, or None if it has no list."""
    return script_of(_code(lang)) if base_language(lang) in listed_languages() else None


def _bands(lang: str) -> list[list[str]]:
    """Read the list by bands of frequency. wordfreq's own functions would cache it for good."""
    return list(wordfreq.read_cBpack(wordfreq.available_languages("small")[_code(lang)]))


def mean_zipf(words: Counter[str], lang: str) -> float:
    """The mean logarithm of the words' frequencies per million. An unlisted word counts as 0."""
    listed = Counter[str]()
    for word, count in words.items():
        listed[_as_listed(word, lang)] += count
    total = sum(
        (_CENTIBELS - centibels) * listed[word]
        for centibels, band in enumerate(_bands(lang))
        for word in listed.keys() & band
    )
    return total / 100 / words.total()


@lru_cache(maxsize=2)  # those of one language pair
def general_frequencies(lang: str) -> Frequencies:
    """Load a language's word frequencies. They are empty, and so false, if it has no list."""
    bands = enumerate(_bands(lang) if base_language(lang) in listed_languages() else ())
    return Frequencies(lang, {word: 10 ** (-n / 100) for n, band in bands for word in band})
