"""Stems as prefixes, which need no knowledge of the language."""

import unicodedata

import regex

# Only the accents of alphabets: the vowel signs of Indic and Thai scripts are part of the word.
_ACCENTS = regex.compile(r"\p{Block=Combining_Diacritical_Marks}")


def without_accents(form: str) -> str:
    """Accents move as a word inflects (Zug, Züge), so stems ignore them."""
    return form if form.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFD", form))


def stem_levels(forms: list[str], lengths: tuple[int, ...]) -> list[list[str]]:
    """The key of every word at each level, from the shortest stem to the word itself."""
    plain = [without_accents(form) for form in forms] if lengths else []
    return [*([form[:length] for form in plain] for length in lengths), forms]
