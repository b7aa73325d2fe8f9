"""Comparing words by their endings, with no knowledge of the language."""

import regex
from rapidfuzz.distance import Prefix

# In these scripts a shared beginning is a shared word of a compound, not a stem.
_UNINFLECTED = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}\p{Thai}\p{Lao}\p{N}]")
SHORTEST_STEM = 3

# What to take off the end of a word, and what to put there: ("žu", "ze") for bremžu, bremze.
Change = tuple[str, str]


def can_inflect(word: str) -> bool:
    """Return whether a word may take endings, by its length and script. One with digits can't."""
    return len(word) >= SHORTEST_STEM and not _UNINFLECTED.search(word)


def change_between(form: str, other: str) -> Change:
    """Return the ending to take off `form`, and the one to put on, to make `other`."""
    stem = Prefix.similarity(form, other)
    return form[stem:], other[stem:]


def changed(form: str, change: Change) -> str:
    """Return the form with its ending replaced. It must have the ending that the change removes."""
    return form[: len(form) - len(change[0])] + change[1]
