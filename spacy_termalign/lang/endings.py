"""Comparing words by their endings, with no knowledge of the language."""

from functools import lru_cache

import regex
from rapidfuzz.distance import Prefix

from .casing import without_accents

# In these scripts a shared beginning is a shared word of a compound, not a stem.
_UNINFLECTED = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}\p{Thai}\p{Lao}\p{N}]")
SHORTEST_STEM, LONGEST_ENDING = 3, 3

# What to take off the end of a word, and what to put there: ("žu", "ze") for bremžu, bremze.
Change = tuple[str, str]


def can_inflect(word: str) -> bool:
    """Return whether a word may take endings, by its length and script. One with digits can't."""
    return len(word) >= SHORTEST_STEM and not _UNINFLECTED.search(word)


@lru_cache(maxsize=1 << 16)
def _plain(word: str) -> str:
    return without_accents(word) if can_inflect(word) else ""


def differ_in_ending(one: str, other: str) -> bool:
    """Return whether two words share a stem and differ only in a short ending, or in accents."""
    one, other = _plain(one), _plain(other)
    stem = Prefix.similarity(one, other)
    ending = max(len(one), len(other)) - stem
    return stem >= SHORTEST_STEM and ending <= LONGEST_ENDING and ending < stem


def change_between(form: str, other: str) -> Change:
    """Return the ending to take off `form`, and the one to put on, to make `other`."""
    stem = Prefix.similarity(form, other)
    return form[stem:], other[stem:]


def changed(form: str, change: Change) -> str:
    """Return the form with its ending replaced. It must have the ending that the change removes."""
    return form[: len(form) - len(change[0])] + change[1]


def suffixes(word: str, longest: int, label: str = "-") -> list[str]:
    """Return a word's last letter, its last two and so on, as features for a `ChoiceModel`."""
    return [label + word[-length:] for length in range(1, min(longest, len(word)) + 1)]
