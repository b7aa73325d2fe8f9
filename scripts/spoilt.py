"""Translated text of which some pairs are spoilt by rule, to learn from and to measure on.

docs/figures.md describes the data folder.
"""

import random
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Indel

import spacy_termalign as termalign

SPOILT_SHARE = 0.1
SHORTEST_CUT = 30  # characters; a shorter target that is cut may still be a translation
ALIKE = 0.75  # the share of their characters from which two targets may both be right
# Not EUR-Lex, which is left for measuring.
PATTERNS = (
    "prose/git.*.gz",
    "prose/tico.*.gz",
    "projects/*.po.gz",
    "entries/*.tsv.gz",
    "foreign/*.tsv.gz",
)
# How many pairs to take from a text, and how many times. Users check deliveries of every size.
SIZES = {1500: 1, 200: 2, 30: 4, 4: 10}


class Sample(NamedTuple):
    field: str
    languages: tuple[str, str]
    pairs: list[tuple[str, str]]
    is_sound: list[bool]
    size: int


def _is_alike(text: str, target: str) -> bool:
    return Indel.normalized_similarity(text, target) > ALIKE and not target.startswith(text)


def spoil(pairs: list[tuple[str, str]], n: int, chance: random.Random) -> str:
    """In place of a pair's target: another one, its neighbour, its beginning, or its source."""
    source, target = pairs[n]
    options = [chance.choice(pairs)[1], pairs[n - 1][1], source]
    if len(target.encode()) >= SHORTEST_CUT:
        start = target[: int(len(target) * chance.uniform(0.3, 0.7))]
        options.append(start.rpartition(" ")[0] or start)
    # A number stays a translation if it is copied, and so does a line with one word changed.
    has_words = re.search(r"[^\W\d]{2}", source)
    unlike = [x for x in options if has_words and not _is_alike(x, target)]
    return chance.choice(unlike or [target])


def samples(data: Path) -> Iterator[Sample]:
    for path in (path for pattern in PATTERNS for path in sorted(data.glob(pattern))):
        field, languages = path.name.split(".")[:2]  # as in "car.en-de"
        source_lang, target_lang = languages.split("-")
        read = termalign.read(path, source_lang=source_lang, target_lang=target_lang, located=True)
        pairs = [(source, target) for source, target in read if target]
        chance = random.Random(path.name)
        for size, times in SIZES.items():
            for _ in range(times):
                first = chance.randrange(max(len(pairs) - size, 1))
                numbers = range(first, min(first + size, len(pairs)))
                own = [
                    (pairs[n][0], spoil(pairs, n, chance))
                    if chance.random() < SPOILT_SHARE
                    else pairs[n]
                    for n in numbers
                ]
                is_sound = [pair == pairs[n] for pair, n in zip(own, numbers, strict=True)]
                yield Sample(field, (source_lang, target_lang), own, is_sound, size)
