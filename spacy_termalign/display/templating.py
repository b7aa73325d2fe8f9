"""The templates, and what they need to know about a text's language."""

import hashlib
import json
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import chain, islice
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from ..lang.codes import UNKNOWN, parsed

_SAMPLE_CHARACTERS = 5000
# Right-to-left text is often half made of Latin names, and the reverse is rare.
_LEAST_RIGHT_TO_LEFT = 0.25


@cache
def template(name: str) -> Template:
    loader = PackageLoader(__package__, "templates")
    environment = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template(name)


def direction(texts: Iterable[str]) -> str:
    """Return "rtl" or "ltr" for some texts, by the share of right-to-left letters.

    A browser would go by the first letter, which may be that of a product's name.
    """
    kinds = Counter(map(unicodedata.bidirectional, islice(chain(*texts), _SAMPLE_CHARACTERS)))
    leftward = kinds["R"] + kinds["AL"]
    return "rtl" if leftward > _LEAST_RIGHT_TO_LEFT * (leftward + kinds["L"]) else "ltr"


class ShownLanguage(NamedTuple):
    """A language as a page shows it: its tag, its English name and its writing direction."""

    tag: str
    name: str
    direction: str

    @classmethod
    def of(cls, tag: str, texts: Iterable[str]) -> "ShownLanguage":
        name = parsed(tag).display_name()
        return cls(tag, tag if tag == UNKNOWN or "Unknown" in name else name, direction(texts))


class PageData(NamedTuple):
    """What a page's scripts get. key: A digest, under which a browser keeps the work on it."""

    json: str
    key: str

    @classmethod
    def of(cls, data: dict[str, Any]) -> "PageData":
        # Without "<", no text can end the script element or open a comment in it.
        text = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
        return cls(text, hashlib.sha256(text.encode()).hexdigest()[:24])
