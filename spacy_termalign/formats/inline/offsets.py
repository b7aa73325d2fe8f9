"""From a place in a tidied segment back to the same words in the file's own text."""

import re
from difflib import SequenceMatcher

# Tags, also as entities, and the addresses of Markdown links. Their words are never the text's.
_MARKUP = re.compile(
    r"""</?\w[\w:.-]*+\s(?:[^<>"']|"[^"]*+"|'[^']*+')*?=(?:[^<>"']|"[^"]*+"|'[^']*+')*+>"""
    r"|&(?:amp;)*lt;\w[\w:.-]*+\s[^<>=]*+=.*?&(?:amp;)*gt;|\]\([^()]*+\)|<!--.*?-->",
    re.DOTALL,
)
_CLOSING_TAG = re.compile(r"</(\w[\w:.-]*+)>")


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
