"""A parallel text as token ids, with the layers that each step of the pipeline adds to it."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from .arrays import LINK, Bools, Ints, Longs, Ragged, offsets_from
from .parallel import batches

_PART_PAIRS = 30_000
# A pair takes about 30 bytes a cell while it is aligned: 500 MB at this size.
MAX_CELLS = 4096 * 4096


class Word(NamedTuple):
    """A token as features see it. Tag, lemma and role are empty where no pipeline set them.

    tag: The universal part of speech.
    role: The label of its dependency.
    """

    text: str
    tag: str = ""
    lemma: str = ""
    is_stop: bool = False
    role: str = ""


def normal_form(text: str) -> str:
    """The spelling by which models know a word."""
    return unicodedata.normalize("NFC", text.lower())


def has_letter_or_digit(text: str) -> bool:
    return any(map(str.isalnum, text))


@dataclass
class Side:
    """The segments of one language. Whitespace is no token here."""

    lang: str
    words: list[Word]
    tokens: Ragged  # indices into `words`
    spaces: Bools  # whether whitespace follows each token
    terms: Ragged | None = None  # SPAN; they may overlap
    has_own_terms: Bools | None = None  # segments that came with terms, which are left alone
    translations: Ragged | None = None  # TRANSLATION, one for each row of `terms`
    paragraph_starts: Longs | None = None  # tokens, other than the first of a segment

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

    @cached_property
    def forms(self) -> list[str]:
        """The normal form of each word."""
        return [normal_form(word.text) for word in self.words]

    @property
    def is_tagged(self) -> bool:
        return any(word.tag for word in self.words)

    @cached_property
    def is_filler(self) -> Bools:
        """Words that may stand inside a term but seldom at its edge, like "de", "-" and "l"."""
        return np.array(
            [
                is_stop or not has_letter_or_digit(text) or (len(text) == 1 and text.islower())
                for text, _, _, is_stop, _ in self.words
            ],
            bool,
        )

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


@dataclass
class Evidence:
    """What the features say about a corpus, for any aligner to use."""

    cells: Ragged  # LINK; each score is added to the log odds that the two tokens are linked
    stem_lengths: tuple[int, ...] = field(default=())  # words with such a prefix share counts


@dataclass
class Corpus:
    source: Side
    target: Side
    evidence: Evidence | None = None
    links: Ragged | None = None  # LINK

    def __len__(self) -> int:
        return len(self.source)

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.source, self.target

    @property
    def cells(self) -> Longs:
        """For each pair, its source tokens times its target tokens."""
        return self.source.tokens.lengths * self.target.tokens.lengths

    @property
    def alignable(self) -> Bools:
        return (self.cells > 0) & (self.cells <= MAX_CELLS)

    @property
    def evidence_cells(self) -> Ragged:
        return self.evidence.cells if self.evidence else Ragged.empty(len(self), LINK)
