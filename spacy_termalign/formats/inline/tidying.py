"""From a segment as a file has it to plain text, and from offsets in that back to the file's."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import accumulate

from rapidfuzz.distance import Indel

from ..text.decoding import clean
from .accelerators import without_accelerator
from .escapes import without_escapes
from .icu import in_each_case
from .light_markup import without_light_markup
from .placeholders import without_placeholders
from .rtf import without_rtf
from .tags import without_tags

_SUSPECT = re.compile(r"[<&%{_~`*\[\\$|^]|::|''")
# Java and ICU messages double the apostrophe.
_DOUBLED_APOSTROPHE = re.compile(r"(?<=[\w}])''(?=[\w{])|''(?=\{)|(?<=\})''")

# Tags, also as entities, and the addresses of Markdown links. Their words are never the text's.
_MARKUP = re.compile(
    r"""</?\w[\w:.-]*+\s(?:[^<>"']|"[^"]*+"|'[^']*+')*?=(?:[^<>"']|"[^"]*+"|'[^']*+')*+>"""
    r"|&(?:amp;)*lt;\w[\w:.-]*+\s[^<>=]*+=.*?&(?:amp;)*gt;|\]\([^()]*+\)|<!--.*?-->",
    re.DOTALL,
)
_PIECE = re.compile(r"\w+|\W")
_CLOSING_TAG = re.compile(r"</(\w[\w:.-]*+)>")


def _plain(text: str, other: str) -> str:
    """Strip one side's markup. What `other` has letter for letter, like file_name, stays."""
    if _SUSPECT.search(text):
        text = without_light_markup(without_tags(without_escapes(without_rtf(text), other)))
        text = without_placeholders(_DOUBLED_APOSTROPHE.sub("'", text))
        text = without_accelerator(text, other)
    return clean(text)


def plain_pairs(source: str, target: str) -> Iterator[tuple[str, str]]:
    """Yield a segment's two sides without markup, escapes, placeholders and accelerators.

    That is one pair, or one for each case of an ICU message with plurals or choices.
    """
    for one, other in in_each_case(source, target):
        yield _plain(one, other), _plain(other, one)


def _masked(original: str) -> str:
    """A tag without attributes is markup if it is closed, whereas "<file>" stands for a word."""
    for name in set(_CLOSING_TAG.findall(original)):
        for tag in (f"<{name}>", f"</{name}>"):
            original = original.replace(tag, "\0" * len(tag))
    return _MARKUP.sub(lambda markup: "\0" * len(markup[0]), original)


@lru_cache(maxsize=4)  # a segment's spans are asked for in turn
def _common_runs(tidied: str, original: str) -> list[tuple[int, int, int]]:
    """Return where each run of equal text ends in the one and the other, and its length.

    The texts are compared by words, and by characters only between the words that match.
    """
    texts = tidied, _masked(original)
    ours, theirs = (_PIECE.findall(text) for text in texts)
    left, right = ([0, *accumulate(map(len, pieces))] for pieces in (ours, theirs))
    runs, i, j = [], 0, 0
    for a, b, size in Indel.editops(ours, theirs).as_matching_blocks():
        gap = SequenceMatcher(None, tidied[i : left[a]], texts[1][j : right[b]], autojunk=False)
        runs += [(i + x + n, j + y + n, n) for x, y, n in gap.get_matching_blocks() if n]
        i, j = left[a + size], right[b + size]
        runs += [(i, j, i - left[a])] if size else []
    return runs


def in_original(span: tuple[int, int], tidied: str, original: str) -> tuple[int, int]:
    """Map a span of a tidied segment to the offsets of the same text in the original.

    Tidying has removed markup and placeholders, so the two are compared by a diff. If nothing of
    the span is found, the result covers the whole original.
    """
    start, end = span
    if tidied == original or start == end:
        return span
    runs = _common_runs(tidied, original)
    first = bisect_right(runs, start, key=lambda run: run[0])
    last = bisect_left(runs, end, key=lambda run: run[0] - run[2]) - 1
    if first > last:
        return 0, len(original)
    (ours, theirs, size), (our_end, their_end, _) = runs[first], runs[last]
    return theirs - min(ours - start, size), their_end - max(our_end - end, 0)
