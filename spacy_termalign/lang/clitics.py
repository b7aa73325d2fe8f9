"""Conjunctions and prepositions that are written as part of the next word, as in Arabic."""

from .frequencies import general_frequencies
from .grammar import grammar_of
from .lexis import Lexis


def without_clitics(text: str, lexis: Lexis) -> str:
    """A phrase without those before its first word: "بعدوى" (with an infection) gives "عدوى".

    A word may start with the same letters by itself, so they only go if that leaves a commoner one.
    """
    if not (clitics := grammar_of(lexis.lang).clitics):
        return text
    word, space, rest = text.partition(" ")
    frequencies = general_frequencies(lexis.lang)

    def commonness(form: str) -> tuple[float, float]:
        return frequencies.of(form), lexis.counts.get(form, 0)

    hosts = [new + word[len(old) :] for old, new in clitics if word.startswith(old)]
    hosts = [host for host in hosts if len(host) > 2 and lexis.is_attested(host)]
    hosts = [
        host for host in hosts if host in lexis.counts or not frequencies.of(word) or len(host) > 4
    ]
    return max([word, *hosts], key=commonness) + space + rest
