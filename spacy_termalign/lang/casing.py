"""Letter case, by the rules of a language."""

import unicodedata
from functools import cache

import regex

from .codes import base_language

# Only the accents of alphabets: the vowel signs of Indic and Thai scripts are part of the word.
_ACCENTS = regex.compile(r"\p{Block=Combining_Diacritical_Marks}")

# Unicode's SpecialCasing.txt: in these languages I goes with ı, and İ with i.
_DOTTED_I_LANGUAGES = ("tr", "az")


@cache
def _has_dotted_i(lang: str) -> bool:
    return base_language(lang) in _DOTTED_I_LANGUAGES


def lower(text: str, lang: str) -> str:
    """Return the text in lower case, with the Turkish and Azerbaijani rules for I."""
    if _has_dotted_i(lang):
        text = text.replace("I\u0307", "i").replace("İ", "i").replace("I", "ı")
    return text.lower()


def capitalise(text: str, lang: str) -> str:
    """Give the first letter a capital, and leave the others as they are."""
    first = "İ" if text[:1] == "i" and _has_dotted_i(lang) else text[:1].title()
    return first + text[1:]


def normal_form(text: str, lang: str = "") -> str:
    """Return the spelling by which models know a word: in lower case, and in Unicode NFC."""
    return unicodedata.normalize("NFC", lower(text, lang))


def starts_with_capital(word: str) -> bool:
    return word[:1].isupper()


def has_inner_capital(word: str) -> bool:
    """Return whether a capital follows the first letter, as in "USB" or "PostScript"."""
    return word[1:] != word[1:].lower()


def without_accents(form: str) -> str:
    """Strip accents, so that stems match where inflection changes them: "Zug", "Züge"."""
    return form if form.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFD", form))
