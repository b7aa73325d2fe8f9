"""Stems as prefixes, which need no knowledge of the language."""

from ...lang.casing import without_accents


def stem_levels(forms: list[str], lengths: tuple[int, ...]) -> list[list[str]]:
    """The key of every word at each level, from the shortest stem to the word itself."""
    plain = [without_accents(form) for form in forms] if lengths else []
    return [*([form[:length] for form in plain] for length in lengths), forms]
