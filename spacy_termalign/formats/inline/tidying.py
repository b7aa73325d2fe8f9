"""From a segment as a file has it to plain text, and from offsets in that back to the file's."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher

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


def in_original(span: tuple[int, int], tidied: str, original: str) -> tuple[int, int]:
    """Map a span of a tidied segment to the offsets of the same text in the original.

    Tidying has removed markup and placeholders, so the two are compared by a diff. If nothing of
    the span is found, the result covers the whole original.
    """
    start, end = span
    if tidied == original or start == end:
        return span
    blocks = SequenceMatcher(None, tidied, _masked(original), autojunk=False).get_matching_blocks()
    kept = [
        (max(start, ours) - ours + theirs, min(end, ours + size) - ours + theirs)
        for ours, theirs, size in blocks
        if ours < end and start < ours + size
    ]
    return (kept[0][0], kept[-1][1]) if kept else (0, len(original))
