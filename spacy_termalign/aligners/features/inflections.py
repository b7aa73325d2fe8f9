"""Finding listed words in a text that inflects them, with no knowledge of the language."""

from collections.abc import Iterable

# An ending has this many letters at most, and leaves a stem of at least so many.
_ENDING, _STEM = 3, 4


class WordList:
    """A list of words, in which inflected forms can be looked up by their stems."""

    def __init__(self, words: Iterable[str]) -> None:
        self._words = dict.fromkeys(words)
        # An ending may replace the last letter: "library", "libraries".
        self._by_stem = {word[:-1]: word for word in self._words} | {w: w for w in self._words}

    def find(self, form: str, lemma: str = "") -> list[str]:
        """Return the listed words that this may be a form of: by its lemma, or else its stem."""
        found = [word for word in dict.fromkeys((form, lemma)) if word in self._words]
        if not lemma:
            for end in range(len(form), max(len(form) - _ENDING, _STEM) - 1, -1):
                if self._by_stem.get(form[:end], form) != form:
                    return [*found, self._by_stem[form[:end]]]
        return found
