"""Telling a term's own capitals from those that a heading, a label or a sentence start gave it."""

from collections import Counter
from collections.abc import Mapping

from ..lang import english
from ..lang.casing import has_inner_capital, lower
from ..lang.codes import is_english
from ..lang.lexicon import load_lexicon
from ..lang.phrases import Phrase

# Labels and headings capitalise common nouns too, so a few lower-case uses are proof enough.
_LEAST_LOWER_SHARE = 0.1
_LONGEST_ACRONYM = 4


class TermCase:
    """inside: How often each spelling of a word stands elsewhere than at an opening."""

    def __init__(self, lang: str, inside: Mapping[str, float]) -> None:
        self._lang, self._inside = lang, Counter(inside)

    def choose(self, spellings: Mapping[str, tuple[float, float]]) -> str:
        """From spellings that differ in case, with how often each is used, and how often inside."""
        total = sum(count for count, _ in spellings.values())
        usual = Phrase.of(max(sorted(spellings), key=lambda t: spellings[t][0]), self._lang)
        common = (t for t in sorted(spellings) if spellings[t][0] >= _LEAST_LOWER_SHARE * total)
        plainest = Phrase.of(min(common, key=_capitals, default=usual.text), self._lang)
        # An acronym or a name like "PostScript" is not made plain by a few careless uses.
        if any(has_inner_capital(word) and not self._is_shouted(word) for word in usual.words):
            both = zip(usual.words, plainest.words, strict=False)
            plainest = usual._replace(
                words=tuple(a if has_inner_capital(a) else b for a, b in both)
            )
        is_inside = any(inside for _, inside in spellings.values())
        is_name = [self._is_name(word, plainest, is_inside) for word in plainest.words]
        is_all_capitals = not any(word.islower() and word != "of" for word in plainest.words)
        if any(is_name) and is_all_capitals and is_inside and not plainest.text.isupper():
            return plainest.text  # "European Union"
        words = tuple(
            word if keeps or self._is_symbol(word) else lower(word, self._lang)
            for word, keeps in zip(plainest.words, is_name, strict=True)
        )
        return plainest._replace(words=words).text

    def _is_symbol(self, word: str) -> bool:
        return (
            len(word) == 1
            or not word.isalpha()
            or (has_inner_capital(word) and not self._is_shouted(word))
        )

    def _is_shouted(self, word: str) -> bool:
        plain = lower(word, self._lang)
        is_known = is_english(self._lang) and english.is_name(word.title()) is False
        is_word = self._inside[plain] > self._inside[word] or (
            is_known and len(word) > _LONGEST_ACRONYM
        )
        return word.isupper() and is_word

    def _is_name(self, word: str, phrase: Phrase, is_inside: bool) -> bool:
        """Or a German noun."""
        if not word.istitle() or self._is_symbol(word):
            return False
        plain = lower(word, self._lang)
        upper, in_lower = self._inside[word], self._inside[plain]
        if (
            in_lower
            and in_lower >= _LEAST_LOWER_SHARE * (upper + in_lower)
            and is_english(self._lang)
        ):
            return False
        if not is_english(self._lang):
            is_noun = load_lexicon(self._lang).capitalises_nouns and not in_lower
            return upper > in_lower or is_noun
        # In "Writer document", no heading can be the cause.
        stands_out = is_inside and phrase.words[-1].islower() and not in_lower
        known = english.is_name(word)
        return stands_out or (upper > 0 if known is None else known)


def _capitals(text: str) -> int:
    return sum(map(str.isupper, text))
