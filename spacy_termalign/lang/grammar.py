"""The facts about each language that the files in `data/languages` list."""

import tomllib
from functools import cache
from typing import Any, NamedTuple

from ..resources import DATA
from .codes import base_language
from .endings import Change

_HEAD_FIRST = "romance", "slavic"


class Grammar(NamedTuple):
    """A language's function words, endings and word order. See `data/languages/README.md`."""

    word_order: str = ""
    has_cases: bool = False
    joins_words: bool = False
    prefixes: tuple[str, ...] = ()
    clitics: tuple[Change, ...] = ()
    enclitics: tuple[Change, ...] = ()
    article: str = ""
    determiners: tuple[str, ...] = ()
    adpositions: tuple[str, ...] = ()
    conjunctions: tuple[str, ...] = ()
    pronouns: tuple[str, ...] = ()
    auxiliaries: tuple[str, ...] = ()
    masculine: frozenset[str] = frozenset()
    feminine: frozenset[str] = frozenset()
    neuter: frozenset[str] = frozenset()
    also_plural: frozenset[str] = frozenset()
    hides_gender: tuple[str, ...] = ()
    negations: frozenset[str] = frozenset()
    verb_markers: frozenset[str] = frozenset()
    particles: frozenset[str] = frozenset()
    infixes: tuple[str, ...] = ()
    infinitives: tuple[str, ...] = ()
    nouns: tuple[str, ...] = ()
    adjectives: tuple[str, ...] = ()
    adverbs: tuple[str, ...] = ()
    participles: tuple[str, ...] = ()
    adjective_forms: tuple[Change, ...] = ()
    genitives: tuple[str, ...] = ()
    plurals: tuple[Change, ...] = ()
    plural_only: tuple[str, ...] = ()
    joiners: frozenset[str] = frozenset()
    links: frozenset[str] = frozenset()
    fixed_expressions: tuple[str, ...] = ()
    vague: frozenset[str] = frozenset()
    modifiers: frozenset[str] = frozenset()
    everyday_nouns: frozenset[str] = frozenset()
    general_nouns: frozenset[str] = frozenset()
    general_verbs: frozenset[str] = frozenset()

    @property
    def is_head_first(self) -> bool:
        """Whether a noun precedes the nouns that modify it, as in "liquide de frein"."""
        return self.word_order in _HEAD_FIRST

    @property
    def is_head_last(self) -> bool:
        """Whether a noun follows the nouns that modify it. False if the order is unknown."""
        return bool(self.word_order) and not self.is_head_first

    def singulars(self, plural: str) -> list[str]:
        """Return the singulars that a plural may have by the regular endings."""
        return changes_of(plural, self.plurals)

    def regular_plurals(self, singular: str) -> list[str]:
        """Return the plurals that a singular may have by the regular endings."""
        return changes_of(singular, tuple((new, old) for old, new in self.plurals))


def changes_of(word: str, changes: tuple[Change, ...]) -> list[str]:
    """Apply each change of ending that fits a word, and return the results."""
    return [word.removesuffix(old) + new for old, new in changes if word.endswith(old)]


def _parse(name: str, value: Any) -> Any:
    default = Grammar._field_defaults[name]
    if not isinstance(default, tuple | frozenset):
        return value
    # Either apostrophe may stand in a text.
    words = dict.fromkeys([*value.split(), *value.replace("'", "’").split()])
    return type(default)(tuple(word.split(">")) if ">" in word else word for word in words)


@cache
def grammar_of(lang: str) -> Grammar:
    """Load a language's grammar. All fields are empty for one without a data file."""
    path = DATA / "languages" / f"{base_language(lang)}.toml"
    facts = tomllib.loads(path.read_text("utf8")) if path.exists() else {}
    return Grammar(**{name: _parse(name, value) for name, value in facts.items()})
