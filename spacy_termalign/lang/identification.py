"""Whether the two sides of a text look like the languages that they are said to be in.

Sides that are named wrongly would give a confident glossary of nonsense.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache

import regex

from ..reporting import logger
from .codes import base_language, script_of
from .frequencies import listed_languages, mean_zipf, script_of_list
from .variants import is_bare

SAMPLED_PAIRS, _SAMPLED_CHARACTERS = 300, 500
_WORD = regex.compile(r"[\p{L}\p{M}]{2,}")
# The writing systems that mix several of Unicode's scripts, or use a part of one.
_UNICODE_SCRIPTS = {
    "Hans": ["Han"],
    "Hant": ["Han"],
    "Jpan": ["Han", "Hiragana", "Katakana"],
    "Kore": ["Han", "Hangul"],
}
_CHINESE_CODE_PAGES = {"Hans": "gb2312", "Hant": "big5"}
# Less text than this tells nothing.
_FEWEST_LETTERS, _FEWEST_WORDS = 12, 8
# Names and commands stay in Latin letters in any language. No other script mixes in like that.
_MOST_LATIN, _MOST_FOREIGN = 0.8, 0.2
# In Zipf units above once in a million. Running text has about 2 in its own language, bare
# terms 0.5 to 1.5, and either has under 1 in another language.
_POOR_FIT, _LEAST_LEAD = 1.0, 0.6


def _translated_words(pairs: Sequence[Sequence[str]]) -> list[Counter[str]]:
    """The words of each side, without those that the other side has too, such as names."""
    sides = [Counter[str](), Counter[str]()]
    for n in range(0, len(pairs), 1 + len(pairs) // SAMPLED_PAIRS):
        source, target = (set(_WORD.findall(x[:_SAMPLED_CHARACTERS].lower())) for x in pairs[n])
        sides[0].update(source - target)
        sides[1].update(target - source)
    return sides


@cache
def _letters_of(script: str) -> regex.Pattern[str] | None:
    names = [*_UNICODE_SCRIPTS.get(script, [script]), "Common", "Inherited"]
    try:
        return regex.compile("|".join(rf"\p{{Script={name}}}" for name in names))
    except regex.error:
        return None


def _is_in_other_script(
    words: Counter[str], lang: str, fewest_letters: int = _FEWEST_LETTERS
) -> bool:
    script, letters = script_of(lang), "".join(words)
    if not script or not (own := _letters_of(script)) or len(letters) < fewest_letters:
        return False
    others = own.sub("", letters)
    foreign = regex.sub(r"\p{Latin}", "", others)
    if len(others) > _MOST_LATIN * len(letters) or len(foreign) > _MOST_FOREIGN * len(letters):
        return True
    if script in _CHINESE_CODE_PAGES and not is_bare(lang):
        sizes = {x: len(letters.encode(page, "ignore")) for x, page in _CHINESE_CODE_PAGES.items()}
        return sizes[script] < (1 - _MOST_FOREIGN / 2) * max(sizes.values())
    return False


def is_in_script_of(texts: Sequence[str], lang: str) -> bool:
    """Return whether the texts may be in the language's script. True if that is unknown."""
    words = Counter(word for text in texts for word in _WORD.findall(text[:_SAMPLED_CHARACTERS]))
    return not _is_in_other_script(words, lang, fewest_letters=1)


def _likelier_language(words: Counter[str], lang: str, other: str) -> str | None:
    """Return a language whose frequencies fit the words far better, if the script has spaces."""
    script = script_of(lang)
    if len(words) < _FEWEST_WORDS or not script or script in _UNICODE_SCRIPTS:
        return None
    is_listed = script_of_list(lang) == script
    own = mean_zipf(words, lang) if is_listed else _POOR_FIT
    # A language without a list would pass for its nearest relative.
    rivals = listed_languages() if is_listed and own < _POOR_FIT else {base_language(other), "en"}
    fits = [(mean_zipf(words, x), x) for x in rivals if script_of_list(x) == script and x != lang]
    fit, best = max(fits, default=(0.0, None))
    return best if fit > own + _LEAST_LEAD else None


def _doubt(words: Counter[str], lang: str, other: str) -> tuple[str, bool] | None:
    """What is wrong with a side, and whether it fits the other side's language."""
    if _is_in_other_script(words, lang):
        fits_other = bool(script_of(other)) and not _is_in_other_script(words, other)
        return f"is not written in the script of {lang}", fits_other
    likelier = _likelier_language(words, lang, other)
    return (f"looks like {likelier}", likelier == base_language(other)) if likelier else None


def warn_of_wrong_languages(pairs: Sequence[Sequence[str]], languages: Sequence[str]) -> None:
    """Log a warning if a sample of the pairs looks swapped, or like other languages."""
    sides = list(zip(_translated_words(pairs), languages, languages[::-1], strict=True))
    for (words, lang, other), (other_words, *_) in zip(sides, sides[::-1], strict=True):
        if doubt := _doubt(words, lang, other):
            problem = f"The side that is read as {lang} {doubt[0]}."
            if doubt[1] and not _doubt(other_words, lang, other):
                logger.warning(f"{problem} Are the languages the wrong way round?")
                return
            logger.warning(f"{problem} Name its language with -s or -t.")
