"""Telling a term's own capitals from those that a heading, a label or a sentence start gave it.

A word is spelt as the text spells it in that very phrase, where nothing else accounts for its case.
Only if there is no such place do the word's other uses decide, and after them the lexicons.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..lang import english
from ..lang.casing import capitalise, has_inner_capital, lower
from ..lang.codes import is_english
from ..lang.lexicon import load_lexicon
from ..lang.phrases import Phrase

# Labels capitalise common nouns too, so a few uses in lower case are proof enough.
_LEAST_LOWER_SHARE = 0.1
_LONGEST_ACRONYM = 4


class Sighting(NamedTuple):
    """How often a phrase is so spelt: at all, outside headings, and inside a sentence.

    as_label: How many of the last have capitals that may be a label's: "click Page Style".
    """

    phrase: Phrase
    times: float
    running: float
    inside: float
    as_label: float


def _own_spellings(phrase: Phrase, number: int, seen: Iterable[Sighting]) -> Counter[str]:
    """Those of one word of a phrase. What an inflected form shows holds for the word too."""
    spellings, form = Counter[str](), phrase.forms[number]
    for other, times, running, inside, _ in seen:
        if len(other.words) == len(phrase.words):
            word = other.inflected({number: form}).words[number]
            if count := times if word == form else running if number else inside:
                spellings[word] += int(count)
    return spellings


class TermCase:
    """Chooses the letter case of phrases in one language.

    inside: How often each spelling of a word stands inside a sentence of running text.
    """

    def __init__(self, lang: str, inside: Mapping[str, float]) -> None:
        self._lang, self._inside = lang, Counter(inside)
        self.has_capital_nouns = not is_english(lang) and load_lexicon(lang).capitalises_nouns

    def of(
        self,
        phrase: Phrase,
        seen: Sequence[Sighting],
        head: int | None = None,
        *,
        has_acronym: bool = False,
        is_name: bool = False,
    ) -> Phrase:
        """The phrase in its own letter case.

        seen: The phrase in all of its forms.
        head: The number of its head, if that is a noun.
        has_acronym: Whether it translates a term with one, so that capitals are no mere emphasis.
        is_name: Whether it translates a name, so that the commoner spelling is the right one.
        """
        if not self.has_capital_nouns and all(
            x.text.islower() for x in (phrase, *(y.phrase for y in seen))
        ):
            return phrase
        is_label = 2 * sum(x.as_label for x in seen) > sum(x.inside for x in seen)
        owns = [_own_spellings(phrase, number, seen) for number in range(len(phrase.words))]
        words = [
            self._spelling(
                word,
                own,
                is_head=number == head,
                is_noun=number == head or phrase.is_hyphenated(number),
                is_label=is_label,
                has_acronym=has_acronym,
                least_lower=0.5 if is_name or self.has_capital_nouns else _LEAST_LOWER_SHARE,
            )
            for number, (word, own) in enumerate(zip(phrase.words, owns, strict=True))
        ]
        if not self.has_capital_nouns and any(word.istitle() and word[1:] for word in words):
            # A name keeps the capitals that nothing speaks against: "European Union".
            pairs = zip(phrase.words, words, owns, strict=True)
            words = [old if old.istitle() and not own else new for old, new, own in pairs]
        spelt = phrase._replace(words=tuple(words))
        if is_label or len(words) == 1:
            return spelt
        # Word by word, "multi-pack-index" and "Multi-Pack-Index" would give a mixture of the two.
        inside = (x.phrase for x in sorted(seen, key=lambda x: -x.inside) if x.inside > x.as_label)
        attested = [x for x in inside if (x.forms, x.gaps) == (phrase.forms, phrase.gaps)]
        return spelt if spelt in attested or not attested else attested[0]

    def _spelling(
        self,
        word: str,
        own: Counter[str],
        *,
        is_head: bool,
        is_noun: bool,
        is_label: bool,
        has_acronym: bool,
        least_lower: float,
    ) -> str:
        """That of one word. own: Its `_own_spellings`.

        least_lower: The share of those in lower case from which that wins.
        """
        plain = word.lower() if word.isascii() and own[word.lower()] else lower(word, self._lang)
        capital = capitalise(plain, self._lang)
        usual = max(sorted(own), key=own.__getitem__, default=word)
        if has_inner_capital(usual) and (own or has_acronym or not self._is_shouted(usual, plain)):
            return usual
        if self.has_capital_nouns and is_head and capital in load_lexicon(self._lang):
            return capital
        if own[plain] > least_lower * own.total():
            return plain
        if own and not is_label:
            return usual
        return capital if self._has_capital(capital, plain, is_noun, bool(own)) else plain

    def _is_shouted(self, word: str, plain: str) -> bool:
        """Whether a word in capitals is an ordinary one, and no acronym."""
        if not (word.isupper() and word.isalpha()):
            return False
        n_ordinary = self._inside[plain] + self._inside[capitalise(plain, self._lang)]
        if len(word) > _LONGEST_ACRONYM and not self._inside[word]:
            return bool(n_ordinary) or self._is_listed_name(word.title(), plain) is not None
        return n_ordinary > self._inside[word]

    def _is_listed_name(self, word: str, plain: str) -> bool | None:
        """Whether general text gives it a capital. None if the word is not known."""
        if is_english(self._lang):
            return english.is_name(word)
        lexicon = load_lexicon(self._lang)
        return False if plain in lexicon else True if word in lexicon else None

    def _has_capital(self, word: str, plain: str, is_noun: bool, is_seen_inside: bool) -> bool:
        """For a word that this phrase only has where any word would have a capital."""
        n_upper, n_lower = self._inside[word], self._inside[plain]
        is_name = self._is_listed_name(word, plain)
        if len(word) == 1 or not word.isalpha():
            return is_seen_inside or n_upper >= n_lower
        if self.has_capital_nouns:
            return is_noun or n_upper > n_lower or (not n_lower and is_name is not False)
        if n_lower > _LEAST_LOWER_SHARE * (n_upper + n_lower):
            return False
        return bool(n_upper) if is_name is None else is_name
