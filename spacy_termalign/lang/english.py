"""Number and proper names in English, by the word lists and frequencies of spacy-lookups-data."""

import gzip
import json
import math
import re
from functools import cache, lru_cache
from itertools import islice
from typing import Any

import numpy as np

from ..numeric.arrays import Doubles, Longs
from ..numeric.counts import Counts
from ..resources import lookups_file, lookups_table
from .grammar import grammar_of

# The table has a million words, commonest first, one on each line. Reading all would take a second.
_COMMON_WORDS, _WORDS_PER_READ = 130_000, 10_000
# One number is as good as absent if the other is so many times more frequent.
_PLURAL_ONLY, _SINGULAR_ONLY = 8, 50
# A word is a name if at least this share of its uses in everyday language have a capital.
_NAME_SHARE = 0.75


@cache
def _frequencies() -> Counts:
    """Return the probability of each spelling by its hash. A dict would take 30 MB."""
    path = lookups_file("en", "lexeme_prob")
    assert path is not None
    hashes, logs = list[Longs](), list[Doubles]()
    with gzip.open(path, "rt", encoding="utf8") as file:
        next(file)
        for _ in range(_COMMON_WORDS // _WORDS_PER_READ):
            part = json.loads("{" + "".join(islice(file, _WORDS_PER_READ)).rstrip(",\n") + "}")
            hashes.append(np.fromiter(map(hash, part), np.int64))
            logs.append(np.fromiter(part.values(), float))
    return Counts.of(np.concatenate(hashes), np.exp(np.concatenate(logs)))


def _frequency(*spellings: str) -> float:
    """Return the summed probability of these spellings, each in its own letter case."""
    return math.fsum(_frequencies().get(np.array([hash(x) for x in set(spellings)], np.int64)))


def _in_any_case(*words: str) -> float:
    return _frequency(*words, *map(str.capitalize, words), *map(str.upper, words))


@cache
def word_table(name: str) -> dict[str, Any]:
    """A table of WordNet's, by universal tag."""
    return {tag.upper(): entries for tag, entries in lookups_table("en", name).items()}


@cache
def listed_words(tag: str) -> frozenset[str]:
    """Return WordNet's lemmas for a universal tag: "NOUN", "VERB", "ADJ" or "ADV"."""
    return frozenset(word_table("lemma_index")[tag])


def plurals(singular: str) -> set[str]:
    """Return the spellings that a noun's plural may have. Not all of them are words."""
    irregular = _irregular_plurals().get(singular, ())
    regular = re.sub("y$", "ies", singular), re.sub("(?<=[sxzho])$", "es", singular)
    return {f"{singular}s", *regular, *irregular} - {singular}


@cache
def _irregular_plurals() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for plural, singulars in word_table("lemma_exc")["NOUN"].items():
        for singular in singulars:
            found.setdefault(singular, []).append(plural)
    return found


def has_singular(plural: str, singular: str, *, is_attested: bool) -> bool:
    """Return whether a plural may be reduced to this singular.

    "Pliers", "data" and "goods" may not, nor a word like "Kubernetes", whose singular is a guess.

    is_attested: Whether the text has the singular.
    """
    nouns = listed_words("NOUN")
    if plural in grammar_of("en").plural_only:
        return False
    if plural in nouns:
        is_rare = _in_any_case(plural) > _PLURAL_ONLY * _in_any_case(singular)
        return singular in nouns and not is_rare
    if is_attested:
        return True
    # A compound like "subdocument" counts by its last part.
    return (
        any(singular[n:] in nouns for n in range(len(singular) - 3)) or _in_any_case(singular) > 0
    )


@lru_cache(maxsize=1 << 14)
def is_uncountable(noun: str) -> bool:
    """Return whether a noun has no contrast of number, like "information" or "pliers"."""
    if noun in grammar_of("en").plural_only:
        return True
    in_plural = _in_any_case(*plurals(noun))
    return _in_any_case(noun) > _SINGULAR_ONLY * in_plural


def is_name(word: str) -> bool | None:
    """Return whether a capitalised word mostly has its capital in general text; None if unknown."""
    if total := _frequency(word) + _frequency(form := word.lower()):
        return _frequency(word) >= _NAME_SHARE * total
    return False if any(form in listed_words(tag) for tag in ("NOUN", "ADJ", "VERB")) else None


def verb_bases(form: str) -> set[str]:
    """Return the infinitives of which a word such as "bled" or "stopping" may be a form."""
    rules = word_table("lemma_rules")["VERB"]
    regular = {form.removesuffix(old) + new for old, new in rules if form.endswith(old)}
    return {*regular, *word_table("lemma_exc")["VERB"].get(form, ())} - {form}
