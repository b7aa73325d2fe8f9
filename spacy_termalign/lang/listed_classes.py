"""The parts of speech that the tables of spacy-lookups-data give to words, in a few languages."""

from collections.abc import Set
from functools import lru_cache
from typing import NamedTuple

from ..resources import lookups_table
from .codes import base_language

_CLASSES = {"noun": "noun", "adj": "adjective", "verb": "verb", "adv": "other"}
# Polish has such tables too, but they take seconds and a gigabyte to load.
_LISTS_FORMS = ("it",)


class ListedClasses(NamedTuple):
    """The words of each class: all of their forms, or only their lemmas."""

    words: dict[str, frozenset[str]]
    has_forms: bool

    @staticmethod
    @lru_cache(maxsize=2)  # those of one language pair
    def of(lang: str) -> "ListedClasses":
        code = base_language(lang)
        if has_forms := code in _LISTS_FORMS:
            tables = {tag: lookups_table(code, f"lemma_lookup_{tag}") for tag in _CLASSES}
        else:
            tables = lookups_table(code, "lemma_index")
        words = {name: frozenset(tables.get(tag, ())) for tag, name in _CLASSES.items()}
        return ListedClasses(words, has_forms)

    def classes(self, form: str, lemmas: Set[str]) -> list[str]:
        wanted = {form} if self.has_forms else lemmas
        return [name for name, words in self.words.items() if not words.isdisjoint(wanted)]
