"""How frequent words are in everyday language, by wordfreq's lists for about forty languages."""

from collections import Counter
from functools import cache, lru_cache

from .codes import base_language, script_of

# Where wordfreq knows a language by another code.
_CODES = {"bs": "sh", "hr": "sh", "sr": "sh", "tl": "fil"}
# wordfreq sorts words into bands, each a hundredth of a power of ten below the last.
_CENTIBELS = 600


class Frequencies:
    """The probability of each word that occurs once in a million or more often."""

    def __init__(self, table: dict[str, float]) -> None:
        self._table = table

    def __bool__(self) -> bool:
        return bool(self._table)

    def of(self, form: str) -> float:
        return self._table.get(form.casefold(), 0.0)


def _code(lang: str) -> str:
    return _CODES.get(base_language(lang), base_language(lang))


@cache
def listed_languages() -> list[str]:
    import wordfreq  # slow to import

    own = set(wordfreq.available_languages("small")) - set(_CODES.values())
    return sorted(own | {base_language(lang) for lang in _CODES})


def script_of_list(lang: str) -> str | None:
    """None if the language has no list."""
    return script_of(_code(lang)) if base_language(lang) in listed_languages() else None


def _bands(lang: str) -> list[list[str]]:
    """wordfreq's own functions keep each list for good, and a job may read dozens."""
    import wordfreq  # slow to import

    return list(wordfreq.read_cBpack(wordfreq.available_languages("small")[_code(lang)]))


def mean_zipf(words: Counter[str], lang: str) -> float:
    """The mean logarithm of the words' frequencies per million. An unlisted word counts as 0."""
    total = sum(
        (_CENTIBELS - centibels) * words[word]
        for centibels, band in enumerate(_bands(lang))
        for word in words.keys() & band
    )
    return total / 100 / words.total()


@lru_cache(maxsize=2)  # those of one language pair
def general_frequencies(lang: str) -> Frequencies:
    bands = enumerate(_bands(lang) if base_language(lang) in listed_languages() else ())
    return Frequencies({word: 10 ** (-n / 100) for n, band in bands for word in band})
