"""Which side of a language pair is analysed, and by what."""

from pathlib import Path

from ..lang.codes import is_english
from ..lang.grammar import grammar_of
from ..lang.lexicon import load_lexicon
from .lexicon_tagger import can_tag

SIDES = "source", "target"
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


def _merit(lang: str, pipeline: str | Path | None, has_patterns: bool) -> tuple[bool, ...]:
    has_say = can_tag(lang) and not (has_patterns or pipeline)
    return is_english(lang), bool(pipeline), *(_ease(lang) if has_say else ())


def best_side(languages: tuple[str, str], pipelines: Pipelines, *, has_patterns: bool) -> str:
    """A user's own patterns are for the source, unless the target has the better tagger."""
    source, target = (_merit(*side, has_patterns) for side in zip(languages, pipelines, strict=True))
    return SIDES[target > source and not is_english(languages[0])]


def sides_to_tag(
    languages: tuple[str, str], pipelines: Pipelines, term_side: str, *, clauses: bool
) -> list[str]:
    """Those that need the lexicon tagger.

    The translations do without it where tags projected from the other side are better: those of
    English, and for clauses those of any trained pipeline.
    """
    is_projected = any(map(is_english, languages)) or (clauses and any(pipelines))
    return [
        side
        for side, lang, pipeline in zip(SIDES, languages, pipelines, strict=True)
        if can_tag(lang) and not pipeline and (side == term_side or not is_projected)
    ]
