"""A tokenizer for every language code, with or without the packages that some languages have."""

import math
import os
import threading
from collections.abc import Callable, Iterable
from functools import cache, partial
from importlib.util import find_spec
from typing import Any

import regex
import spacy
from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import DummyTokenizer, get_lang_class, registry
from spacy.vocab import Vocab

from ..reporting import TermalignError, logger
from .codes import base_language, script_of
from .frequencies import RARE, Frequencies, general_frequencies

# For each language whose spaCy tokenizer is missing or needs another package: the module that
# segments it into words, if there is one. The extra that installs it is named for the language.
_SEGMENTERS = {"ja": "sudachipy", "ko": "mecab", "th": "pythainlp", "zh": "jieba", "vi": ""}
# Without jieba, Chinese is split by the word list that installs with the package.
_BY_FREQUENCY = "wordfreq"
_LONGEST_WORD = 4  # characters
_UNSPACED_SCRIPTS = "Hans", "Hant", "Jpan", "Khmr", "Laoo", "Mymr", "Thai", "Tibt"
# Unicode counts the marks for long vowels and voicing, of either width, to no script.
_KATAKANA = r"\p{Katakana}ーｰﾞﾟ"
_UNSPACED = _KATAKANA + r"\p{Han}\p{Hiragana}々\p{Hangul}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
_WORD = rf"[[\p{{L}}\p{{M}}\p{{N}}_]--[{_UNSPACED}]]"
_CHUNK = regex.compile(rf"(?V1)([{_UNSPACED}][{_UNSPACED}\p{{M}}]*)|{_WORD}+|\s+|\X")
# Without a dictionary, pieces smaller than words are safest: a term's span joins them again.
_PIECE = regex.compile(
    rf"[{_KATAKANA}]+"
    r"|\p{Hangul}+?(?=(?:에서|으로|에게|부터|까지|입니다|합니다|됩니다|[은는이가을를의에로와과도만])?$)"
    r"|[เ-ไເ-ໄ]?\X(?:(?<=្)\X)*[ะาำະາຳ]*"
)
# In Japanese, though, particles mark off runs of kanji, and a lone kanji keeps its ending.
_JAPANESE_PIECE = regex.compile(
    r"\p{Han}{2,}|\p{Han}(?:(?![のをにはがでとへもやか])\p{Hiragana})?"
    rf"|[{_KATAKANA}]+"
    r"|(?:(?![のをにはがでとへもや])\p{Hiragana})+|\X"
)
# Sudachi refuses longer texts.
_LONGEST_RUN = 4000
# spaCy remembers how it split the first 10,000, and takes four times as long for the rest.
_CACHED_WORDS = 100_000

Segmenter = Callable[[str], Iterable[str]]


class _Segmenters(threading.local):
    """Each thread has its own, since Sudachi and MeCab crash if two threads share one."""

    def __init__(self) -> None:
        self.get = cache(_load_segmenter)


def _load_thai_segmenter() -> Segmenter:
    # When it is imported, PyThaiNLP makes a folder for downloads, which we don't need.
    is_set = any(name.startswith(("PYTHAINLP_DATA", "PYTHAINLP_READ")) for name in os.environ)
    if not is_set:
        os.environ["PYTHAINLP_READ_ONLY"] = "1"
    try:
        from pythainlp.tokenize import word_tokenize
    finally:
        if not is_set:
            os.environ.pop("PYTHAINLP_READ_ONLY", None)
    return lambda text: word_tokenize(text)


def _likeliest_words(run: str, frequencies: Frequencies) -> list[str]:
    """The split whose words have the greatest product of frequencies, by Viterbi's algorithm."""
    best = [(0.0, 0)]  # for each place, the cost up to it and the start of the last word
    for end in range(1, len(run) + 1):
        starts = range(max(end - _LONGEST_WORD, 0), end)
        chances = {start: frequencies.of(run[start:end]) for start in starts}
        chances[end - 1] += RARE
        best.append(min((best[n][0] - math.log(x), n) for n, x in chances.items() if x))
    words, end = [], len(run)
    while end:
        words.append(run[best[end][1] : end])
        end = best[end][1]
    return words[::-1]


def _load_segmenter(module: str) -> Segmenter:
    if module == _BY_FREQUENCY:
        return partial(_likeliest_words, frequencies=general_frequencies("zh"))
    if module == "sudachipy":
        from sudachipy import Dictionary

        dictionary = Dictionary()
        # SudachiPy 0.7 renamed `create`.
        sudachi = getattr(dictionary, "tokenizer", dictionary.create)(mode="A")
        return lambda text: [morpheme.surface() for morpheme in sudachi.tokenize(text)]
    if module == "jieba":
        import jieba

        jieba.setLogLevel("WARNING")
        return lambda text: jieba.lcut(text)
    if module == "mecab":
        from mecab import MeCab

        mecab = MeCab()
        return lambda text: mecab.morphs(text)
    return _load_thai_segmenter()


_segmenters = _Segmenters()


class ScriptTokenizer(DummyTokenizer):
    """Splits at spaces, punctuation and changes of script, and then within unspaced scripts."""

    def __init__(self, vocab: Vocab, segmenter: str) -> None:
        self.vocab, self.segmenter = vocab, segmenter
        self._said_so = False

    def _segment(self, run: str) -> list[str]:
        if not self.segmenter and not self._said_so and _SEGMENTERS.get(self.vocab.lang):
            self._said_so = True
            logger.info(
                f"Splitting {self.vocab.lang} without a dictionary, so some words may be cut. "
                f"The [{self.vocab.lang}] extra does better."
            )
        if self.segmenter and len(run) <= _LONGEST_RUN:
            words = list(filter(None, _segmenters.get(self.segmenter)(run)))
            if "".join(words) == run:
                return words
        return (_JAPANESE_PIECE if self.vocab.lang == "ja" else _PIECE).findall(run)

    def __call__(self, text: str) -> Doc:
        words: list[str] = []
        spaces: list[bool] = []
        for chunk in _CHUNK.finditer(text):
            if chunk[0] == " " and words:
                spaces[-1] = True
            else:
                pieces = self._segment(chunk[0]) if chunk[1] else [chunk[0]]
                words += pieces
                spaces += [False] * len(pieces)
        return Doc(self.vocab, words=words, spaces=spaces)


@registry.tokenizers("termalign.ScriptTokenizer.v1")  # type: ignore[untyped-decorator]
def create_script_tokenizer(segmenter: str = "") -> Callable[[Language], ScriptTokenizer]:
    """segmenter: "sudachipy", "jieba", "mecab", "pythainlp", "wordfreq", or "" for script alone."""
    extras = {module: lang for lang, module in _SEGMENTERS.items() if module}
    extras[_BY_FREQUENCY] = "zh"
    if segmenter and segmenter not in extras:
        raise TermalignError(f"No such segmenter: {segmenter!r}. Choose from {', '.join(extras)}.")
    if segmenter and not find_spec(segmenter):
        raise TermalignError(
            f"This pipeline splits words with {segmenter}, which is not installed. "
            f"Install spacy-termalign's [{extras[segmenter]}] extra."
        )
    return lambda nlp: ScriptTokenizer(nlp.vocab, segmenter)


def installed_segmenter(lang: str) -> str:
    """Return the name of the best installed word segmenter for a language, or ""."""
    module = _SEGMENTERS.get(base_language(lang), "")
    if module and find_spec(module):
        return module
    return _BY_FREQUENCY if base_language(lang) == "zh" else ""


def _add_latin_stop_words(nlp: Language) -> None:
    """spaCy lists the Serbian ones in Cyrillic only, and a saved pipeline keeps no such flags."""
    from wordfreq.transliterate import SR_LATN_TABLE  # slow to import

    stop_words = nlp.Defaults.stop_words
    stop_words |= {word.translate(SR_LATN_TABLE) for word in stop_words}


def blank_language(lang: str, segmenter: str) -> Language:
    """Return spaCy's blank pipeline for a language, or its multilingual one if there is none.

    segmenter: What splits a script without spaces, as `installed_segmenter` names it.
    """
    code = base_language(lang)
    config: dict[str, Any] = {}
    if code in _SEGMENTERS or script_of(lang) in _UNSPACED_SCRIPTS:
        tokenizer = {"@tokenizers": "termalign.ScriptTokenizer.v1", "segmenter": segmenter}
        config = {"nlp": {"tokenizer": tokenizer}}
    try:
        get_lang_class(code).Defaults  # noqa: B018
    except (ImportError, AttributeError):
        code = "xx"
    nlp = spacy.blank(code, config=config)
    if hasattr(nlp.tokenizer, "max_cache_size"):
        nlp.tokenizer.max_cache_size = _CACHED_WORDS
    if code == "sr":
        _add_latin_stop_words(nlp)
    return nlp


def split_on_spaces(vocab: Vocab, text: str) -> Doc:
    """Make a Doc of text that is tokenized already, keeping its exact whitespace."""
    pieces = regex.findall(r"([^ ]+| +)( ?)", text)
    return Doc(vocab, words=[word for word, _ in pieces], spaces=[bool(gap) for _, gap in pieces])
