"""The facts about each language that `data/grammar.toml` lists."""

import tomllib
from functools import cache
from typing import Any, NamedTuple

from ..resources import DATA
from .codes import base_language


class Grammar(NamedTuple):
    """The file explains each field."""

    joins_words: bool = False
    infinitives: tuple[str, ...] = ()
    prefixes: tuple[str, ...] = ()


@cache
def _languages() -> dict[str, dict[str, Any]]:
    return tomllib.loads((DATA / "grammar.toml").read_text("utf8"))


@cache
def grammar_of(lang: str) -> Grammar:
    facts = _languages().get(base_language(lang), {})
    fields: dict[str, Any] = {
        name: tuple(value.split()) if isinstance(value, str) else value
        for name, value in facts.items()
    }
    return Grammar(**fields)
