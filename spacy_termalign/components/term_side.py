"""Which side of a language pair is analysed, and by what."""

from pathlib import Path

from spacy.util import get_installed_models

from ..lang.codes import base_language, is_english
from ..lang.grammar import grammar_of
from ..lang.lexicon import load_lexicon
from .lexicon_tagger import can_tag

SIDES = "source", "target"
# The languages for which spaCy publishes trained pipelines.
_HAVE_PIPELINES = "ca da de el es fi fr hr it ja ko lt mk nb nl pl pt ro ru sl sv uk zh"
Pipelines = tuple[str | Path | None, str | Path | None]


def _ease(lang: str) -> tuple[bool, ...]:
    """How well the lexicon tagger does for glossaries, by what matters most first.

    Without cases, a noun's number is plain and the text has its dictionary form. A phrase finds its
    compound more easily than a compound finds all of its phrase. Capitals show nouns for certain.
    """
    grammar = grammar_of(lang)
    has_capitals = grammar.joins_words and load_lexicon(lang).capitalises_nouns
    is_plain, is_open = not grammar.has_cases, not grammar.joins_words
    return is_plain and is_open, has_capitals, is_plain, is_open


def _merit(lang: str, pipeline: str | Path | None, *, by_grammar: bool) -> tuple[bool, ...]:
    ease = _ease(lang) if by_grammar and can_tag(lang) else (False,)
    return ease[0], bool(pipeline), *ease


def choose_side(languages: tuple[str, str], pipelines: Pipelines, *, by_grammar: bool) -> str:
    """Return the side on which to find terms: the English one, one with a pipeline, or the source.

    by_grammar: Whether, without English, to prefer the language that the lexicon tagger suits.
    """
    for side, lang in zip(SIDES, languages, strict=True):
        if is_english(lang):
            return side  # without loading the other language's lexicon to compare it
    sides = zip(languages, pipelines, strict=True)
    source, target = (_merit(*side, by_grammar=by_grammar) for side in sides)
    return SIDES[target > source]


def describe_side(languages: tuple[str, str], pipelines: Pipelines, side: str) -> str:
    """Return a line that tells the user how terms are found, and which pipeline would do better."""
    lang, pipeline = languages[SIDES.index(side)], pipelines[SIDES.index(side)]
    tagger = pipeline or ("its lexicon" if can_tag(lang) else "its stop words")
    line = f"Finding terms in the {side} ({lang}), by {tagger}."
    code = base_language(lang)
    installed = [name for name in get_installed_models() if name.startswith(f"{code}_")]
    if pipeline or not (installed or code in _HAVE_PIPELINES.split()):
        return line
    name = max(installed, default=f"{code}_core_{'web' if code == 'zh' else 'news'}_sm", key=_size)
    advice = "It is installed" if installed else f"Get it with 'spacy download {name}'"
    return f"{line} To use a trained tagger, add --{side}-pipeline {name}. {advice}."


def _size(name: str) -> int:
    return "sm md lg".find(name.rpartition("_")[2])


def sides_to_tag(
    languages: tuple[str, str], pipelines: Pipelines, term_side: str, *, clauses: bool
) -> list[str]:
    """Return the names of the sides that need the lexicon tagger.

    The translations do without it where tags projected from the other side are better: those of
    English, and for clauses those of any trained pipeline.
    """
    is_projected = any(map(is_english, languages)) or (clauses and any(pipelines))
    return [
        side
        for side, lang, pipeline in zip(SIDES, languages, pipelines, strict=True)
        if can_tag(lang) and not pipeline and (side == term_side or not is_projected)
    ]
