"""Conjunctions and prepositions that are written as part of the next word, as in Arabic."""

from .frequencies import general_frequencies
from .grammar import changes_of, grammar_of
from .morphology.text_words import TextWords

_FAR_COMMONER = 5


def hosts(word: str, lang: str) -> list[str]:
    """Return the word, and what is left of it without each clitic that it may have."""
    grammar = grammar_of(lang)
    bare = [word[len(x) :] for x in ("", *grammar.prefixes) if word.startswith(x)]
    bare += [host for x in bare for host in changes_of(x, grammar.enclitics)]
    return [word, *(host for host in bare[1:] if len(host) > 1)]


def without_clitics(text: str, text_words: TextWords) -> str:
    """Strip the clitics from a phrase's first word: "بعدوى" (with an infection) gives "عدوى".

    A word may start with the same letters by itself, so they only go if that leaves a commoner one.
    """
    if not (clitics := grammar_of(text_words.lang).clitics):
        return text
    word, space, rest = text.partition(" ")
    frequencies = general_frequencies(text_words.lang)

    def commonness(form: str) -> tuple[float, float]:
        return frequencies.of(form), text_words.count(form)

    found = [new + word[len(old) :] for old, new in clitics if word.startswith(old)]
    found = [host for host in found if len(host) > 2 and text_words.is_attested(host)]
    # A short word is easily another by chance, unless the text has it or it is far commoner.
    least = _FAR_COMMONER * frequencies.of(word)
    found = [x for x in found if x in text_words or len(x) > 4 or frequencies.of(x) >= least]
    return _without_article(max([word, *found], key=commonness) + space + rest, text_words)


def _without_article(text: str, text_words: TextWords) -> str:
    """Strip a joined article, if all words have it and all are attested without it."""
    article, words = grammar_of(text_words.lang).article, text.split(" ")
    bare = [word.removeprefix(article) for word in words if word.startswith(article)]
    is_known = all(len(word) > 2 and text_words.is_attested(word) for word in bare)
    return " ".join(bare) if len(bare) == len(words) and is_known else text
