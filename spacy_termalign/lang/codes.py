"""Language tags, as files and users write them."""

import re
from functools import cache

from ..reporting import TermalignError
from ..resources import DATA

UNKNOWN = "und"
_TAG = re.compile(r"[a-z]{2,3}(-[a-z0-9]{1,8})*")


@cache
def _codes() -> dict[str, str]:
    rows = (line.split("\t") for line in (DATA / "languages.tsv").read_text("utf8").splitlines())
    return {name.lower(): row[0] for row in rows for name in row}


def recognise(name: str) -> str | None:
    """The tag for a well-known language's code or name, or None: "DE_de" gives "de-DE"."""
    name = re.sub(r"\s*\(.*\)$", "", name.strip().lower()).replace("_", "-")
    first, *rest = name.split("-")
    if first not in _codes() or not all(re.fullmatch(r"[a-z]{2}|[a-z]{4}|\d{3}", x) for x in rest):
        return None
    return _tidy([first if len(first) == 2 else _codes()[first], *rest])


def normal_tag(name: str) -> str:
    """As `recognise`, but any well-formed tag will do."""
    lower = name.strip().lower().replace("_", "-")
    if tag := recognise(name) or (_TAG.fullmatch(lower) and _tidy(lower.split("-"))):
        return tag
    raise TermalignError(f"{name!r} is no language code. Use one such as en, de or pt-BR.")


def _tidy(parts: list[str]) -> str:
    subtags = (p.upper() if len(p) == 2 else p.title() if len(p) == 4 else p for p in parts[1:])
    return "-".join([parts[0], *subtags])


def base_language(tag: str) -> str:
    """The language without its region or script: "pt-BR" gives "pt"."""
    first = tag.lower().replace("_", "-").partition("-")[0]
    return _codes().get(first, first)


def three_letter_code(tag: str) -> str:
    base = base_language(tag)
    return next((name for name, code in _codes().items() if code == base and len(name) == 3), base)


def same_language(one: str, other: str) -> bool:
    return base_language(one) == base_language(other)


def is_english(tag: str) -> bool:
    return base_language(tag) == "en"
