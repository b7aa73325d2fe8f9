"""The templates, and what they need to know about a text's script."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import chain, islice

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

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
    """A browser would go by the first letter, which may be that of a product's name."""
    kinds = Counter(map(unicodedata.bidirectional, islice(chain(*texts), _SAMPLE_CHARACTERS)))
    leftward = kinds["R"] + kinds["AL"]
    return "rtl" if leftward > _LEAST_RIGHT_TO_LEFT * (leftward + kinds["L"]) else "ltr"
