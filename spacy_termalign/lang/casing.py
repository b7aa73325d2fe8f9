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
    if _has_dotted_i(lang):
        text = text.replace("I\u0307", "i").replace("İ", "i").replace("I", "ı")
    return text.lower()


def capitalise(text: str, lang: str) -> str:
    """Give the first letter a capital, and leave the others as they are."""
    first = "İ" if text[:1] == "i" and _has_dotted_i(lang) else text[:1].title()
    return first + text[1:]


def normal_form(text: str, lang: str = "") -> str:
    """The spelling by which models know a word: composed, and in lower case."""
    return unicodedata.normalize("NFC", lower(text, lang))


def has_inner_capital(word: str) -> bool:
    """Whether it is an acronym, or a name like "PostScript". No heading makes a word so."""
    return word[1:] != word[1:].lower()


def without_accents(form: str) -> str:
    """Accents move as a word inflects (Zug, Züge), so stems ignore them."""
    return form if form.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFD", form))
