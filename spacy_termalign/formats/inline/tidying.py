"""From a segment's two sides as a file has them to plain text."""

import re
from collections.abc import Iterator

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
