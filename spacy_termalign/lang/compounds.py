"""Compounds: where a word can be cut into other words, by a lexicon and the user's text.

`head_start` finds the last part, which gives an unknown compound its lemma. `Compounds` scores
every cut, so that an aligner can link a term to a part. `CompoundSearch` looks for one given word.
Since that word is evidence already, it asks less of the other parts than `Compounds` does: it
accepts the "ungsdaten" of "Planungsdaten", for instance. All are dictionary-based, and try each cut
of a word.
"""

import re
from collections.abc import Iterator, Mapping, Set
from functools import lru_cache
from typing import TYPE_CHECKING

import regex

from .casing import capitalise, normal_form, without_accents
from .endings import can_inflect
from .frequencies import general_frequencies
from .grammar import grammar_of

if TYPE_CHECKING:
    from .inflections import Inflections
    from .lemmas import Lemmas
    from .lexicon import Lexicon

HYPHENS = ("-", "‐", "‑")
_HYPHEN = re.compile(f"[{''.join(HYPHENS)}]")
_KATAKANA = regex.compile(r"[\p{Katakana}ー]+")
_AT_HYPHEN = 2.5  # better than any cut between two letters
# Nearly any shorter string is some word. Even one of this length is weak evidence.
_SHORTEST_PART = 3
_SHORT_PART = 0.5
_SHORTEST_HEAD = 5  # letters of a last part that gives its lemma to the whole, whatever precedes it
_LONGEST_LINK = 2  # the letters between two parts, as in "Schraube|n|kopf"
_LINKED = 0.8  # for a part that is a word only without its last letter
# Longer strings are addresses or code, and would cost the square of their length.
_LONGEST_COMPOUND = 60
_REMEMBERED = 100_000  # parts of words


def head_start(form: str, lemmas: "Lemmas") -> int:
    """Return where the longest word of the lexicon at the end of a compound starts, or 0.

    A compound inflects like that word, which is its head.
    """
    places = range(_SHORTEST_PART, len(form) - _SHORTEST_HEAD + 1)
    heads = (n for n in places if (lemmas.listed(form[n:]) or "")[:1] == form[n])
    return next(heads, 0) if lemmas.lexicon and can_inflect(form) else 0


class Compounds:
    """Scores the places at which a word may be cut into two words.

    counts: How often each normal form occurs in the text.
    """

    def __init__(self, lang: str, lexicon: "Lexicon", counts: Mapping[str, int]) -> None:
        self.lang, self.counts, self.lexicon = lang, counts, lexicon
        self._as_word = lru_cache(_REMEMBERED)(self._judge)
        self._lemma = lru_cache(_REMEMBERED)(self._look_up)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Compounds, (self.lang, self.lexicon, self.counts)

    def places(self, word: str) -> dict[int, float]:
        """Return the offsets at which a word might be cut, each with its highest `wordness`."""
        form = normal_form(word, self.lang)
        if len(form) != len(word) or len(word) > _LONGEST_COMPOUND:
            return {}
        return {
            n: _AT_HYPHEN if form[n - 1] in HYPHENS else 2
            for n in range(2, len(form) - 1)
            if form[n - 1] in HYPHENS or form[n - 1 : n + 1].isalpha()
        }

    def wordness(self, word: str, place: int) -> float | None:
        """Score a cut at one of the `places`: up to 1 for each of the two parts that is a word.

        None if the word can't be cut there. A linking letter stays with the first part, as in
        "Wartungs|plan", and so does a hyphen.
        """
        form = normal_form(word, self.lang)
        if form[place - 1] in HYPHENS:
            return _AT_HYPHEN
        first, last = _HYPHEN.split(form[:place])[-1], _HYPHEN.split(form[place:])[0]
        head = self._as_word(last)
        if not (lemma := self._lemma(form)):
            return self._as_modifier(first) + head
        # A word that the lexicon has may be no compound, and hold others by chance: "Schwan|ger".
        if head > _SHORT_PART and self._is_head_of(last, lemma):
            modifier = self._as_modifier(first)
            return modifier + head if modifier > _SHORT_PART else None
        return None

    def _as_modifier(self, part: str) -> float:
        """Score the first part of a compound, which may end in a linking letter."""
        is_long = len(part) > _SHORTEST_PART + 1
        return max(self._as_word(part), _LINKED * self._as_word(part[:-1]) * is_long)

    def _judge(self, part: str) -> float:
        """Return 1 for a word or a compound of two, less for a short word, or else 0."""
        if len(part) < _SHORTEST_PART:
            return _SHORT_PART * (part in self.counts)
        if self._is_known(part):
            return _SHORT_PART if len(part) == _SHORTEST_PART else 1
        places = range(_SHORTEST_PART + 1, len(part) - _SHORTEST_PART)
        return any(self._as_word(part[:n]) == 1 and self._is_known(part[n:]) for n in places)

    def _is_known(self, form: str) -> bool:
        return form in self.counts or self._lemma(form) is not None

    def _is_head_of(self, part: str, lemma: str) -> bool:
        """Whether the part's lemma ends like the compound's, as that of its head would."""
        own = self._lemma(part)
        return own is None or own[-2:] == lemma[-2:]

    def _look_up(self, form: str) -> str | None:
        as_noun = self.lexicon.capitalises_nouns and self.lexicon.lemma(capitalise(form, self.lang))
        return as_noun or self.lexicon.lemma(form)


class CompoundSearch:
    """Finds a given word inside another, in any inflection. All words are in their normal form.

    `place_in(word, listed)` returns the start and end of `listed` in `word`, or None.

    vocabulary: The words of the text and the termbase, which may be parts of compounds too.
    """

    def __init__(self, inflections: "Inflections", vocabulary: Set[str]) -> None:
        self._inflections, self._vocabulary = inflections, vocabulary
        self._grammar = grammar_of(inflections.lang)
        self.place_in = lru_cache(_REMEMBERED)(self._find_place)
        self._is_word = lru_cache(_REMEMBERED)(self._is_word_or_compound)

    def _is_word_or_compound(self, part: str) -> bool:
        if len(part) < _SHORTEST_PART:
            return part in self._vocabulary and not part.isascii()  # "Öl"
        if part in self._vocabulary or self._inflections.lemmas(part):
            return True
        cuts = range(_SHORTEST_PART, len(part) - _SHORTEST_PART + 1)
        return any(self._is_modifier(part[:n]) and self._is_word(part[n:]) for n in cuts)

    def _is_modifier(self, part: str) -> bool:
        """Whether a string can be the first part of a compound.

        It may have a linking letter more than a word has, or an ending less: "Brems|klotz".
        """
        variants = part[:-1], *(part + ending for ending in ("e", *self._grammar.infinitives))
        is_long = len(part) > _SHORTEST_PART
        return self._is_word(part) or (is_long and any(map(self._is_known, variants)))

    def _is_prefixed(self, word: str, start: int) -> bool:
        """Whether a listed word has only a short preposition before `start`: "Vor|lage"."""
        is_prefix = start <= _SHORTEST_PART and word[:start] in self._grammar.adpositions
        return is_prefix and self._inflections.is_listed(word)

    def _is_known(self, word: str) -> bool:
        return word in self._vocabulary or self._inflections.is_listed(word)

    def _ends(self, word: str, start: int, listed: str) -> Iterator[int]:
        """Where the listed word may end, if it starts here and only whole words follow."""
        if start and self._inflections.is_form(word[start:], listed):
            yield len(word)
        shortest = len(listed) - (len(listed) > _SHORTEST_PART + 1)
        last = min(start + len(listed) + _LONGEST_LINK, len(word) - 2)
        whole = start + len(listed)  # "Download|bildschirm" is no "Downloa|d|bildschirm"
        for end in sorted(range(start + shortest, last + 1), key=lambda end: end < whole):
            part = word[start:end]
            is_stem = part in (listed, listed[:-1]) or part[:-1] == listed
            if (is_stem or self._inflections.is_form(part, listed)) and self._is_word(word[end:]):
                yield end

    def _place_in_loanwords(self, word: str, listed: str) -> tuple[int, int] | None:
        """Find a word in a run of katakana, in which Japanese joins loanwords.

        A known word is not cut: "プロファイル" (profile) holds no "ファイル" (file).
        """
        is_known, start = general_frequencies(self._inflections.lang).of, word.find(listed)
        if start < 0 or is_known(word):
            return None
        end = start + len(listed)
        before, after = word[:start], word[end:]
        rests = [rest for rest in (before, after) if rest]
        is_cut_well = all(
            len(rest) > 1 and rest[0] not in "ーッンャュョァィゥェォ" for rest in rests
        )
        longer = (word[a:b] for a in range(start + 1) for b in range(end, len(word) + 1))
        is_held = any(is_known(part) for part in longer if len(part) > len(listed) + 1)
        return (start, end) if is_cut_well and not is_held else None

    def _find_place(self, word: str, listed: str) -> tuple[int, int] | None:
        """Where the word has the listed one: as a whole, or as a part beside other words."""
        for host in self._inflections.hosts(word):
            if self._inflections.is_form(host, listed):
                return len(word) - len(host) if word.endswith(host) else 0, len(word)
        if _KATAKANA.fullmatch(listed):
            return self._place_in_loanwords(word, listed)
        # Where compounds are rare, a known word holds another by chance: "sup|port".
        if len(word) > _LONGEST_COMPOUND or (
            not self._grammar.joins_words and self._inflections.is_listed(word)
        ):
            return None
        for start in range(len(word) - len(listed) + 2):
            if word.startswith(listed[0], start) or without_accents(word[start:]).startswith(
                listed[0]
            ):
                for end in self._ends(word, start, listed):
                    if not start or (
                        self._is_modifier(word[:start]) and not self._is_prefixed(word, start)
                    ):
                        return start, end
        return None
