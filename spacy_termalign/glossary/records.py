"""What a glossary is made of."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ..lang.genders import Gender

SideName = Literal["source", "target"]
PartOfSpeech = Literal["NOUN", "PROPN", "VERB", "ADJ"]
SIDES: tuple[SideName, SideName] = "source", "target"
OTHER_SIDE: dict[SideName, SideName] = {"source": "target", "target": "source"}
MOST_EXAMPLES = 3


def word_class(pos: PartOfSpeech | None) -> PartOfSpeech:
    """Reduce a part of speech to NOUN, VERB or ADJ. Proper nouns and None count as NOUN.

    Two terms that are spelt alike are different terms only if this differs.
    """
    return pos if pos in ("VERB", "ADJ") else "NOUN"


@dataclass(frozen=True)
class Example:
    """A pair in which the term has its translation, with both as [start, end) in characters."""

    source: str
    target: str
    source_span: tuple[int, int]
    target_span: tuple[int, int]


def _example(record: Mapping[str, Any]) -> Example:
    source_span, target_span = (tuple(record[f"{side}_span"]) for side in SIDES)
    return Example(record["source"], record["target"], source_span, target_span)


@dataclass(frozen=True)
class Rival:
    """Another translation of a term, how often it was found, and in which forms."""

    text: str
    count: int
    example: Example | None = None
    forms: tuple[str, ...] = ()
    gender: Gender = ""

    def __str__(self) -> str:
        return f"{self.text} ({self.count})"


@dataclass(frozen=True)
class Entry:
    """A term and its translation, both in dictionary form.

    target: Empty only for a listed term whose translation was not found.
    score: The probability that the translation is right, in this form.
    count: How often the term occurs.
    pair_count: How often it has this translation, in any inflection.
    termhood: The probability that it is a term of the field.
    rivals: Other translations, the likeliest first.
    examples: Up to three that differ, the clearest first. After an edit, a side that does not show
        the new wording is empty.
    side: Where the term was found. Its translation and the rivals are on the other side.
    status: After a review, "accepted" or "new".
    source_forms, target_forms: The forms that the text has, the commonest first and up to ten.
        The first part of a compound ends in a hyphen.
    synonyms, forbidden: Other translations that a review has allowed, or has ruled out.
    pos: The term's part of speech. A noun and a verb that are spelt alike are two entries.
    acronym, long_form: Where the text links these two terms, the entries of both name both.
    source_gender, target_gender: "masculine", "feminine" or "neuter" where the text's articles and
        adjectives leave no doubt, and otherwise empty.
    definition, note: Those of a reviewer.
    """

    source: str
    target: str
    score: float
    count: int
    pair_count: int
    termhood: float
    rivals: tuple[Rival, ...] = ()
    examples: tuple[Example, ...] = ()
    side: SideName = "source"
    status: Literal["accepted", "new"] | None = None
    source_forms: tuple[str, ...] = ()
    target_forms: tuple[str, ...] = ()
    synonyms: tuple[str, ...] = ()
    forbidden: tuple[str, ...] = ()
    pos: PartOfSpeech = "NOUN"
    acronym: str = ""
    long_form: str = ""
    source_gender: Gender = ""
    target_gender: Gender = ""
    definition: str = ""
    note: str = ""

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "Entry":
        """Build an entry from a dict of plain values, as a line of JSONL has them."""
        own: dict[str, Any] = {
            name: tuple(x) if isinstance(x, list) else x for name, x in record.items()
        }
        own["examples"] = tuple(map(_example, own["examples"]))
        own["rivals"] = tuple(
            Rival(
                **x | {"example": x["example"] and _example(x["example"]), "forms": (*x["forms"],)}
            )
            for x in own["rivals"]
        )
        return cls(**own)

    @property
    def term(self) -> str:
        """`source` or `target`, whichever side the term was found on."""
        return self.source if self.side == "source" else self.target

    @property
    def translation(self) -> str:
        """`target` or `source`, whichever is the translation of `term`."""
        return self.target if self.side == "source" else self.source

    def forms(self, side: SideName) -> tuple[str, ...]:
        """Return `source_forms` or `target_forms`."""
        return self.source_forms if side == "source" else self.target_forms

    def gender(self, side: SideName) -> Gender:
        """Return `source_gender` or `target_gender`."""
        return self.source_gender if side == "source" else self.target_gender

    @property
    def concept(self) -> tuple[str, ...]:
        """A key that only an acronym and its long form have in common."""
        return self.long_form or self.term, word_class(self.pos), self.side


@dataclass(frozen=True)
class WordPair:
    """An entry of the dictionary that an aligner has learnt.

    score: The share of the source word's uses that have this translation. For an association of
        the flow aligner, the mean score of its links.
    count: How often the two were linked. A link counts by its probability.
    """

    source: str
    target: str
    score: float
    count: float
