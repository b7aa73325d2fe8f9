"""How frequent words are in everyday language, by wordfreq's lists for about forty languages."""

from functools import cache

from .codes import base_language

# Where wordfreq knows a language by another code.
_CODES = {"bs": "sh", "hr": "sh", "sr": "sh", "no": "nb", "tl": "fil"}


class Frequencies:
    """The probability of each word that occurs once in a million or more often."""

    def __init__(self, table: dict[str, float]) -> None:
        self._table = table

    def __bool__(self) -> bool:
        return bool(self._table)

    def of(self, form: str) -> float:
        return self._table.get(form.casefold(), 0.0)


@cache
def general_frequencies(lang: str) -> Frequencies:
    import wordfreq  # slow to import

    code = _CODES.get(base_language(lang), base_language(lang))
    is_known = code in wordfreq.available_languages("small")
    return Frequencies(wordfreq.get_frequency_dict(code, "small") if is_known else {})
