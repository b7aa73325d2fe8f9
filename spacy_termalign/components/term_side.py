"""Which side of a language pair is analysed, and by what."""

from pathlib import Path

from ..lang.codes import is_english
from ..lang.grammar import grammar_of
from .lexicon_tagger import can_tag

SIDES = "source", "target"
Pipelines = tuple[str | Path | None, str | Path | None]

# The best first. A phrase of several words finds its compound more easily than a compound finds
# its phrase, and without cases a noun's number is plain and its dictionary form is in the text.
_WORD_ORDERS = "romance", "germanic", "slavic", "head_final", "possessive"


def _merit(lang: str, pipeline: str | Path | None, has_patterns: bool) -> tuple[bool, bool, int]:
    rank = _WORD_ORDERS.index(grammar_of(lang).word_order) if can_tag(lang) else len(_WORD_ORDERS)
    return is_english(lang), bool(pipeline), 0 if has_patterns or pipeline else -rank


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
