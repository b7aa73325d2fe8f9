"""Finding a listed word inside a compound, in any inflection."""

from collections.abc import Iterator, Set
from functools import lru_cache

import regex

from ..lang.casing import without_accents
from ..lang.clitics import hosts
from ..lang.morphology.analyser import Analyser
from ..lang.morphology.compounds import LINKING_LETTERS, LONGEST_COMPOUND, SHORTEST_PART, Compounds

_KATAKANA = regex.compile(r"[\p{Katakana}ー]+")
_CACHE_SIZE = 100_000


class CompoundSearch:
    """`place_in(word, listed)` returns where a word has a listed one, or None.

    Both are in their normal form. What stands beside the listed word must be words too.

    vocabulary: The words of the text and the termbase.
    """

    def __init__(self, analyser: Analyser, vocabulary: Set[str]) -> None:
        self._analyser = analyser
        self._compounds = Compounds(analyser.lexicon, dict.fromkeys(vocabulary, 1))
        self.place_in = lru_cache(_CACHE_SIZE)(self._find_place)

    def _may_precede(self, word: str, start: int) -> bool:
        """Whether a word may be cut before `start`. A preposition is a mere prefix: "Vor|lage"."""
        first = word[:start]
        if len(first) < SHORTEST_PART and first.isascii():
            return False
        is_prefix = start <= SHORTEST_PART and first in self._analyser.grammar.adpositions
        return bool(self._compounds.modifier_score(first)) and not (
            is_prefix and self._analyser.lexicon.is_listed(word)
        )

    def _ends(self, word: str, start: int, listed: str) -> Iterator[int]:
        """Yield where the listed word may end, if it starts here and only whole words follow."""
        if start and self._analyser.same_word(word[start:], listed):
            yield len(word)
        stems = listed, listed[:-1] if len(listed) > SHORTEST_PART + 1 else listed
        whole = start + len(listed)  # first, since "Download|bildschirm" has no "Downloa"
        for end in (whole, whole + 1, whole + 2, whole - 1):
            part, rest = word[start:end], word[end:]
            if self._compounds.word_score(rest) and (
                len(rest) >= SHORTEST_PART or not rest.isascii()
            ):
                is_linked = part[:-1] == listed and part.endswith(LINKING_LETTERS)
                if part in stems or is_linked or self._analyser.same_word(part, listed):
                    yield end

    def _place_in_loanwords(self, word: str, listed: str) -> tuple[int, int] | None:
        """Find a word in a run of katakana, in which Japanese joins loanwords.

        A known word is not cut: "プロファイル" (profile) holds no "ファイル" (file).
        """
        is_known, start = self._analyser.zipf, word.find(listed)
        if start < 0 or is_known(word):
            return None
        end = start + len(listed)
        rests = [rest for rest in (word[:start], word[end:]) if rest]
        is_cut_well = all(
            len(rest) > 1 and rest[0] not in "ーッンャュョァィゥェォ" for rest in rests
        )
        longer = (word[a:b] for a in range(start + 1) for b in range(end, len(word) + 1))
        is_held = any(is_known(part) for part in longer if len(part) > len(listed) + 1)
        return (start, end) if is_cut_well and not is_held else None

    def _find_place(self, word: str, listed: str) -> tuple[int, int] | None:
        analyser = self._analyser
        for host in hosts(word, analyser.lang):
            if analyser.same_word(host, listed):
                return len(word) - len(host) if word.endswith(host) else 0, len(word)
        if _KATAKANA.fullmatch(listed):
            return self._place_in_loanwords(word, listed)
        # Where compounds are rare, a known word holds another by chance: "sup|port".
        is_simple = not analyser.grammar.joins_words and analyser.lexicon.is_listed(word)
        if is_simple or len(word) > LONGEST_COMPOUND:
            return None
        opening = without_accents(listed[:2])
        for start in range(len(word) - len(listed) + 2):
            if without_accents(word[start : start + 2]) == opening:
                for end in self._ends(word, start, listed):
                    if not start or self._may_precede(word, start):
                        return start, end
        return None
