"""Acronyms that a text defines, as in "personal protective equipment (PPE)" or the other way round.

The long form is the run of words whose initials the acronym has. Failing that, it is the shortest
run that has its letters in their order, and starts with its first (Schwartz and Hearst, 2003). The
cost is linear in the number of brackets.
"""

from collections.abc import Iterator

import numpy as np
import regex

from ..corpus.side import Side
from .phrases import Spans

# Mostly capitals, as in "PPE", "SARS-CoV-2" or "NPLs". In a script without case, nothing is.
_ACRONYM = regex.compile(r"(?=(?:.*\p{Lu}){2})(?!.*\p{Ll}{3})[\p{L}\p{N}][\p{L}\p{N}&/-]{1,11}")
_MOST_ACRONYM_TOKENS = 5
_BREAKS = frozenset('()[];:.!?"“”„«»')


def is_acronym(text: str) -> bool:
    """Return whether a text is written as an acronym: short, and mostly in capitals."""
    return bool(_ACRONYM.fullmatch(text))


def _letters(acronym: str) -> str:
    return "".join(filter(str.isalpha, acronym.removesuffix("s"))).lower()


def _long_form_start(side: Side, acronym: str, first: int, end: int) -> int | None:
    """Return where the acronym's long form starts, if tokens [first, end) end in one."""
    letters, text, initials, shortest = _letters(acronym), "", "", None
    for start in range(end - 1, first - 1, -1):
        word = int(side.tokens.rows[start])
        form, is_filler = side.forms[word], side.is_filler[word]
        text, initials = f"{form} {text}", form[0] * (not is_filler) + initials
        if form in _BREAKS or len(initials) > len(letters) + 1:
            break
        rest = iter(text)
        fits = text[0] == letters[0] and not is_filler and all(x in rest for x in letters)
        if fits and len(text) > 2 * len(acronym) and acronym.lower() not in text.split():
            if initials == letters:
                return start
            shortest = start if shortest is None else shortest
    return shortest


def _definitions(side: Side) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    tokens, offsets = side.tokens.rows, side.tokens.offsets
    is_opening = side.having_form("(")
    is_closing = side.having_form("),;")
    openings = np.flatnonzero(is_opening & ~side.is_first)
    closings = np.append(np.flatnonzero(is_closing), len(tokens))
    ends = closings[closings.searchsorted(openings)]
    segments = offsets.searchsorted(openings, "right") - 1
    columns = openings, ends, offsets[segments], offsets[segments + 1]
    for opening, end, first, last in zip(*(x.tolist() for x in columns), strict=True):
        if not opening + 1 < end < last:
            continue
        if end - opening - 1 <= _MOST_ACRONYM_TOKENS and is_acronym(
            text := side.text(opening + 1, end)
        ):
            if (start := _long_form_start(side, text, first, opening)) is not None:
                yield (opening + 1, end), (start, opening)
            continue
        start = opening - 1
        while start > first and side.joined[start - 1] and opening - start < _MOST_ACRONYM_TOKENS:
            start -= 1
        text = side.text(start, opening)
        if is_acronym(text) and _long_form_start(side, text, opening + 1, end) == opening + 1:
            yield (start, opening), (opening + 1, end)


def find_definitions(side: Side) -> tuple[Spans, Spans]:
    """Return the spans of the acronyms that a side defines, and those of their long forms."""
    found = list(_definitions(side))
    return Spans.collect(short for short, _ in found), Spans.collect(long for _, long in found)
