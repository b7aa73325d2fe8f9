"""Conjunctions and prepositions that are written as part of the next word, as in Arabic."""

from .frequencies import general_frequencies
from .grammar import grammar_of
from .lexis import Lexis

_FAR_COMMONER = 5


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
    # A short word is easily another by chance, unless the text has it or it is far commoner.
    least = _FAR_COMMONER * frequencies.of(word)
    hosts = [x for x in hosts if x in lexis.counts or len(x) > 4 or frequencies.of(x) >= least]
    return _without_article(max([word, *hosts], key=commonness) + space + rest, lexis)


def _without_article(text: str, lexis: Lexis) -> str:
    """Only where all words have it, as a noun and its adjectives do, and are known without it."""
    article, words = grammar_of(lexis.lang).article, text.split(" ")
    bare = [word.removeprefix(article) for word in words if word.startswith(article)]
    is_known = all(len(word) > 2 and lexis.is_attested(word) for word in bare)
    return " ".join(bare) if len(bare) == len(words) and is_known else text
