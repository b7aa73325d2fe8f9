"""The segments of one language, as token ids."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from ..numeric.arrays import Bools, Longs, Ragged, Records, of_next, offsets_from
from ..numeric.counts import Counts, as_labels
from ..reporting import TermalignError
from .vocabulary import Numbering, Vocabulary, Word, WordTypes, per_word, string_ids


@per_word
def _spaced_texts(words: WordTypes) -> Records:
    """(words, 2): each word's text, without and with a space after it."""
    texts = as_labels(word.text for word in words.words)
    return np.column_stack([texts, texts + " "])


@dataclass
class Side(WordTypes):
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
        index, segments = Numbering(), list(segments)
        ids = np.fromiter(map(index.__getitem__, chain.from_iterable(segments)), np.int32)
        tokens = Ragged(offsets_from(list(map(len, segments))), ids)
        return cls(lang, list(map(Word, index)), tokens, np.ones(len(ids), bool))

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the table and all that is cached."""
        return {
            name: x for name, x in vars(self).items() if name in (*self.__match_args__, "hashes")
        }

    @cached_property
    def hashes(self) -> Longs:
        """A hash of each word, by which it is found in a `Vocabulary`."""
        return string_ids(map("%s\t%s\t%s\t%d\t%s\t%s".__mod__, self.words))

    def without_words(self) -> "Side":
        """Return a copy that has only numbers, for storing."""
        bare = replace(self, words=[])
        bare.hashes = self.hashes
        return bare

    def attach(self, table: Vocabulary) -> None:
        """Give a stored side its words back, from those of the whole text."""
        self.table, self.table_rows = table, table.hashes.searchsorted(self.hashes)
        self.words = list(map(table.words.__getitem__, self.table_rows.tolist()))

    def __len__(self) -> int:
        return len(self.tokens.offsets) - 1

    @property
    def terms(self) -> Ragged | None:
        return self.units.get("terms")

    @terms.setter
    def terms(self, spans: Ragged) -> None:
        self.units["terms"] = spans

    def pick(self, segments: Bools) -> "Side":
        """Return a side of the marked segments, with their spans and only their own words."""
        tokens = self.tokens.pick(segments)
        used, numbers = np.unique(tokens.rows, return_inverse=True)
        return Side(
            self.lang,
            [self.words[n] for n in used.tolist()],
            Ragged(tokens.offsets, numbers.astype(np.int32)),
            self.spaces[self.tokens.spread(segments)],
            {layer: spans.pick(segments) for layer, spans in self.units.items()},
        )

    def add_units(self, layer: str, found: Ragged) -> None:
        """Set a layer's spans, but leave alone the segments that came with their own."""
        if layer in self.came_with:
            own, is_own = self.units[layer], self.came_with[layer]
            found = Ragged.merge(
                [own.where(own.spread(is_own)), found.where(~found.spread(is_own))]
            )
        self.units[layer] = found

    def check_in_order(self, layer: str) -> None:
        """Raise an error unless a layer's spans are in order and do not overlap."""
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
    def joined(self) -> Bools:
        """Whether each token touches the next one of its segment."""
        return ~self.spaces & ~of_next(self.is_first)

    @cached_property
    def is_first(self) -> Bools:
        """Whether each token starts its segment."""
        is_first = np.zeros(len(self.tokens.rows) + 1, bool)
        is_first[self.tokens.offsets] = True
        return is_first[:-1]

    def count_words(self) -> Counts:
        """Return this side's words with their counts, which add up across partitions."""
        counts = np.bincount(self.tokens.rows, minlength=len(self.words))
        return Counts.of(self.hashes, counts, as_labels(map(tuple, self.words)))

    def tagged(self, *tags: str) -> Bools:
        """Whether each token has one of the tags."""
        return self.has_tag(*tags)[self.tokens.rows]

    def having_form(self, forms: Iterable[str]) -> Bools:
        """Whether each token has one of the normal forms."""
        return self.has_form(frozenset(forms))[self.tokens.rows]

    def ending_in(self, *endings: str) -> Bools:
        """Whether each token's normal form has one of the endings."""
        return self.has_ending(*endings)[self.tokens.rows]

    @cached_property
    def _running_text(self) -> tuple[str, Longs, Longs]:
        """All tokens with their spaces, and where in that each one starts and ends."""
        pieces = _spaced_texts(self)[self.tokens.rows, self.spaces.astype(int)]
        widths = self.widths[self.tokens.rows]
        starts = offsets_from(widths + self.spaces)
        return "".join(pieces.tolist()), starts, np.append(0, starts[:-1] + widths)

    def characters(self, starts: Longs, ends: Longs) -> tuple[Longs, Longs]:
        """Return where each run of tokens [start, end) starts and ends in the running text."""
        return self._running_text[1][starts], self._running_text[2][ends]

    def texts(self, starts: Longs, ends: Longs) -> list[str]:
        """Return the text of each run of tokens, which are counted from the start of the corpus."""
        whole, bounds = self._running_text[0], (x.tolist() for x in self.characters(starts, ends))
        return [whole[start:end] for start, end in zip(*bounds, strict=True)]

    def text(self, start: int, end: int) -> str:
        """Return the text of one run of tokens."""
        tokens = zip(self.tokens.rows[start:end].tolist(), self.spaces[start:end], strict=True)
        return "".join(self.words[n].text + " " * int(x) for n, x in tokens).rstrip(" ")

    def token_spans(self, segment: int, text: str) -> list[tuple[int, int]]:
        """Where a segment's tokens stand in the text that it was made of."""
        spans, end = [], 0
        for word in self.tokens.of(segment).tolist():
            start = text.index(self.words[word].text, end)
            end = start + len(self.words[word].text)
            spans.append((start, end))
        return spans
