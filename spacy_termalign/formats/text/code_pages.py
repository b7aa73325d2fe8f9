"""Telling the code page of text that is not Unicode, by whether it then spells its language.

General detectors need far more text than a small table has, and can't be told its languages.
"""

import re
from collections.abc import Collection, Iterator

from ...lang.codes import UNKNOWN, base_language
from ...resources import DATA

# Marks that any language has, where they don't stand inside a word.
_MARKS = r"[’‘“”„‚«»‹›–—…•·°§©®™€£¥±×µ²³½ºª\xa0\u3000-\u303f\uff01-\uff5e]"
_ANYWHERE = r"[’–—…·\xa0\xad\u3000-\u303f\uff01-\uff5e]"
_LATIN = "\u0370"  # Latin letters come before this one
_LEAST_FIT, _LEAST_LEAD = 0.8, 0.05


def _candidates(languages: Collection[str]) -> Iterator[tuple[str, str]]:
    """Code pages, each with the letters that the text would then be expected to have."""
    lines = (DATA / "code_pages.tsv").read_text("utf8").splitlines()[1:]
    rows = [(set(a.split()), b.split(), c) for a, b, c in (line.split("\t") for line in lines)]
    known = [row for row in rows if row[0] & set(map(base_language, languages))]
    is_open = UNKNOWN in languages or not known
    for _, pages, letters in rows if is_open else known:
        yield from ((page, letters + "".join(row[2] for row in known)) for page in pages)


def _is_plausible(before: str, character: str, after: str, letter: re.Pattern[str]) -> bool:
    is_inside = before.isalpha() and after.isalpha()
    if not letter.match(character):
        return bool(re.match(_ANYWHERE if is_inside else _MARKS, character))
    if character.isupper() and (before.islower() or (before.isupper() and character > _LATIN)):
        return False  # KOI8 and Windows Cyrillic swap each other's case
    if character < _LATIN:
        return not is_inside or before.isascii() or after.isascii()
    return not re.search("[a-z]", before + after)


def _fit(text: str, letters: str) -> float:
    """The share of the characters beyond ASCII that are where they might be."""
    letter, padded = re.compile(f"[{letters}]", re.IGNORECASE), f" {text} "
    places = [match.start() for match in re.finditer(r"[^\x00-\x7f]", padded)]
    good = sum(_is_plausible(padded[n - 1], padded[n], padded[n + 1], letter) for n in places)
    return good / max(len(places), 1)


def likely_code_pages(sample: bytes, languages: Collection[str]) -> list[str]:
    """Return the code pages that fit the sample about equally well, best first.

    Each decodes it differently, so more than one means that the encoding can't be told.
    """
    fits: dict[str, tuple[float, str]] = {}
    for page, letters in _candidates(languages):
        try:
            text = sample.decode(page)
        except UnicodeDecodeError:
            continue
        best, first_page = fits.get(text, (0.0, page))
        fits[text] = max(best, _fit(text, letters)), first_page
    ranked = sorted(fits.values(), key=lambda item: -item[0])
    return [page for fit, page in ranked if fit >= max(_LEAST_FIT, ranked[0][0] - _LEAST_LEAD)]
