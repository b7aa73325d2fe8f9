"""Joining lines that were wrapped, and mending the words that were broken at their ends."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import regex

from ...lang.frequencies import general_frequencies
from ...lang.grammar import grammar_of

FINISHED = regex.compile(r"""[\p{Sentence_Terminal}:…][\p{Pe}\p{Pf}"'“ \ufdd0\ufdd1]*+$""")
UNSPACED = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}ー、。，！？]")
# After these, a hyphen at the end of a line is a suspended one: "Ein- und Ausgabe".
_COORDINATORS = "and", "or", "und", "oder", "bzw.", "en", "of", "och", "og"
_FEW_BREAKS = 4  # more hyphens at line ends, per hundred lines, show that a text breaks words
_LONGEST_WORD, _SHORTEST_WORD = 100, 3
_LAST_WORD, _FIRST_WORD = regex.compile(r"(?r)\w+(?=-$)"), re.compile(r"\w+")


def _broken_word(line: str, following: str) -> tuple[str, str] | None:
    """What stands on either side of a hyphen at the end of the line."""
    before = line.endswith("-") and _LAST_WORD.search(line[-_LONGEST_WORD:])
    after = _FIRST_WORD.match(following)
    return (before[0], after[0]) if before and after else None


class LineEnds:
    """Tells a hyphen that breaks a word from one that belongs to it, by the rest of the text."""

    def __init__(self, lines: Sequence[str], lang: str) -> None:
        self._lang, text = lang, "\n".join(lines).lower()
        self._counts = Counter(re.findall(r"\w+", text))
        compounds = (word.split("-") for word in re.findall(r"[\w-]+", text) if "-" in word)
        self._hyphenated = Counter(two for parts in compounds for two in pairwise(parts))
        broken = [x for two in pairwise(text.split("\n")) if (x := _broken_word(*two))]
        # Many programs wrap text without ever breaking a word.
        are_many = len(broken) > _FEW_BREAKS * max(1, len(lines) / 100)
        self._breaks_words = are_many or any(self._is_word(a + b) for a, b in broken)

    def _is_word(self, text: str) -> bool:
        return text in self._counts or general_frequencies(self._lang).of(text) > 0

    def _only_breaks(self, before: str, after: str) -> bool:
        first, second = before.lower(), after.lower()
        n_joined, n_hyphenated = self._counts[first + second], self._hyphenated[first, second]
        if n_joined or n_hyphenated:
            return n_joined > n_hyphenated
        if not (self._breaks_words and before[-1].isalpha() and after[0].isalpha()):
            return False
        if before[-1].isupper() != after[0].isupper() or after.istitle():  # "PDF-based", "CD-Satz"
            return len(before) == 1 and before.isupper() and self._is_word(first + second)
        if self._is_word(first + second) or grammar_of(self._lang).joins_words:
            return True
        known = general_frequencies(self._lang).of
        return not all(len(part) >= _SHORTEST_WORD and known(part) for part in (first, second))

    def join(self, lines: Sequence[str]) -> str:
        """Join a paragraph's lines, mending broken words. No line may be blank."""
        pieces = []
        for line, following in pairwise(lines):
            word = following.split()[0]
            if (broken := _broken_word(line, following)) and word not in _COORDINATORS:
                pieces.append(line[:-1] if self._only_breaks(*broken) else line)
            else:
                is_unspaced = UNSPACED.match(line[-1]) and UNSPACED.match(word)
                is_address = line.endswith(("/", "-")) and "://" in line.split()[-1]
                line = line.removesuffix("-") if is_address and line.endswith("/-") else line
                pieces.append(line + " " * (not (is_unspaced or is_address)))
        return "".join([*pieces, *lines[-1:]])
