"""Words that belong to no field, from the lists in data/general_words."""

from functools import cache
from typing import NamedTuple

from ..resources import DATA
from .codes import base_language


class GeneralWords(NamedTuple):
    """Each is empty for a language without a list."""

    everyday_nouns: frozenset[str]
    general_nouns: frozenset[str]
    modifiers: frozenset[str]
    links: frozenset[str]  # that make a phrase of two nouns


@cache
def general_words(lang: str) -> GeneralWords:
    path = DATA / "general_words" / f"{base_language(lang)}.txt"
    lines = [line.split() for line in path.read_text("utf8").splitlines()] if path.exists() else []
    return GeneralWords(
        *(
            frozenset(word for line in lines if line[:1] == [label] for word in line[1:])
            for label in ("EVERYDAY:", "GENERAL:", "MODIFIER:", "LINK:")
        )
    )
