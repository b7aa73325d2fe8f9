"""The segments of one language, as token ids."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..lang.casing import normal_form
from ..numeric.arrays import Bools, Doubles, Ints, Longs, Ragged, batches, offsets_from
from ..reporting import TermalignError

_PART_PAIRS = 30_000
_CONTENT_TAGS = "NOUN", "PROPN", "VERB", "ADJ", "ADV", "NUM", "X"


class Word(NamedTuple):
    """A token as features see it. What no pipeline has set is empty.

    tag: The universal part of speech.
    role: The label of its dependency.
    morph: Its features, as in "Number=Sing|VerbForm=Fin".
    """

    text: str
    tag: str = ""
    lemma: str = ""
    is_stop: bool = False
    role: str = ""
    morph: str = ""


def has_letter_or_digit(text: str) -> bool:
    return any(map(str.isalnum, text))


@dataclass
class Side:
    """The segments of one language. Whitespace is no token here."""

    lang: str
    words: list[Word]
    tokens: Ragged  # indices into `words`
    spaces: Bools  # whether whitespace follows each token
    # SPAN rows of "terms", which may overlap, "sentences", "headings", "clauses" or "keywords".
    units: dict[str, Ragged] = field(default_factory=dict)
    came_with: dict[str, Bools] = field(default_factory=dict)  # segments that brought their own
    translations: Ragged | None = None  # TRANSLATION, one for each row of `terms`
    # Tokens other than the first of a segment.
    paragraph_starts: Longs = field(default_factory=lambda: np.empty(0, np.int64))

    @classmethod
    def from_words(cls, lang: str, segments: Iterable[Sequence[str]]) -> "Side":
        """Build a side from tokens that are separated by spaces."""
        index = _Index()
        lengths: list[int] = []

        def measure(segment: Sequence[str]) -> Sequence[str]:
            lengths.append(len(segment))
            return segment

        texts = chain.from_iterable(map(measure, segments))
        ids = np.fromiter(map(index.__getitem__, texts), np.int32)
        tokens = Ragged(offsets_from(lengths), ids)
        return cls(lang, list(map(Word, index)), tokens, np.ones(len(ids), bool))

    def __len__(self) -> int:
        return len(self.tokens.offsets) - 1

    @property
    def terms(self) -> Ragged | None:
        return self.units.get("terms")

    @terms.setter
    def terms(self, spans: Ragged) -> None:
        self.units["terms"] = spans

    def add_units(self, layer: str, found: Ragged) -> None:
        """Set a layer's spans, but leave alone the segments that came with their own."""
        if layer in self.came_with:
            own, is_own = self.units[layer], self.came_with[layer]
            found = Ragged.merge(
                [own.where(own.spread(is_own)), found.where(~found.spread(is_own))]
            )
        self.units[layer] = found

    def check_in_order(self, layer: str) -> None:
        spans = self.units[layer]
        starts = self.starts_of(spans)
        if (starts[1:] < (starts + spans.rows["end"] - spans.rows["start"])[:-1]).any():
            raise TermalignError(
                f'The spans in spans["{layer}"] must be in order, and not overlap.'
            )

    def unit_of(self, layer: str, cells: Ragged, column: str) -> Longs:
        """For the token of each cell, the number within its segment of its span, or -1."""
        spans, tokens = self.units[layer], cells.rows[column]
        starts = self.starts_of(spans)
        found = starts.searchsorted(cells.spread(self.tokens.offsets[:-1]) + tokens, "right") - 1
        numbers = found - cells.spread(spans.offsets[:-1])
        return np.where(
            (numbers >= 0) & (tokens < np.append(spans.rows["end"], 0)[found]), numbers, -1
        )

    def starts_of(self, spans: Ragged) -> Longs:
        """The first token of each span, counted from the start of the corpus."""
        return np.asarray(spans.spread(self.tokens.offsets[:-1]) + spans.rows["start"])

    @cached_property
    def forms(self) -> list[str]:
        """The normal form of each word."""
        return [normal_form(word.text, self.lang) for word in self.words]

    @property
    def is_tagged(self) -> bool:
        return any(word.tag for word in self.words)

    @cached_property
    def is_filler(self) -> Bools:
        """Words that may stand inside a term but seldom at its edge, like "de", "-" and "l"."""
        return np.array(
            [
                is_stop or not has_letter_or_digit(text) or (len(text) == 1 and text.islower())
                for text, _, _, is_stop, _, _ in self.words
            ],
            bool,
        )

    @cached_property
    def is_content(self) -> Bools:
        """Words with a lexical tag; in a language without tags, those that are no fillers."""
        is_lexical = np.array([word.tag in _CONTENT_TAGS for word in self.words], bool)
        return np.where([bool(word.tag) for word in self.words], is_lexical, ~self.is_filler) > 0

    @cached_property
    def joined(self) -> Bools:
        """Whether each token touches the next one of its segment."""
        return ~self.spaces & ~np.roll(self.is_first, -1)

    @cached_property
    def is_first(self) -> Bools:
        """Whether each token starts its segment."""
        is_first = np.zeros(len(self.tokens.rows) + 1, bool)
        is_first[self.tokens.offsets] = True
        return is_first[:-1]

    @cached_property
    def widths(self) -> Ints:
        return np.array([len(word.text) for word in self.words], np.int32)

    @cached_property
    def counts(self) -> Longs:
        """How often each word occurs. A shard is given the counts of the whole corpus."""
        return np.bincount(self.tokens.rows, minlength=len(self.words))

    def parts(self) -> Iterator["Side"]:
        """The tokens in stretches, each with only its own words, to bound the memory of a step."""
        for pairs in batches(len(self), _PART_PAIRS):
            tokens, first = self.tokens.part(pairs), self.tokens.offsets[pairs.start]
            used, rows = np.unique(tokens.rows, return_inverse=True)
            words = [self.words[word] for word in used.tolist()]
            spaces = self.spaces[first : first + len(rows)]
            yield Side(self.lang, words, Ragged(tokens.offsets, rows.astype(np.int32)), spaces)

    def tagged(self, *tags: str) -> Bools:
        """Whether each token has one of the tags."""
        return np.array([word.tag in tags for word in self.words], bool)[self.tokens.rows]

    def share_tagged(self, *tags: str) -> Doubles:
        """For each word, the share of its form's uses in the whole text that have such a tag."""
        forms = numbered(self.forms)
        is_tagged = np.array([word.tag in tags for word in self.words], bool)
        totals = np.bincount(forms, self.counts).clip(min=1)
        return np.asarray((np.bincount(forms, self.counts * is_tagged) / totals)[forms])

    def text(self, start: int, end: int) -> str:
        """The text of tokens [start, end), counted from the start of the corpus."""
        ids, spaces = self.tokens.rows[start:end].tolist(), self.spaces[start:end].tolist()
        words = self.words
        pieces = [
            words[i][0] + " " if space else words[i][0]
            for i, space in zip(ids, spaces, strict=True)
        ]
        return "".join(pieces).rstrip(" ")


class _Index(dict[str, int]):
    def __missing__(self, key: str) -> int:
        self[key] = number = len(self)
        return number


def numbered(keys: Iterable[str]) -> Longs:
    """The same number for the same key."""
    return np.fromiter(map(_Index().__getitem__, keys), np.int64)
