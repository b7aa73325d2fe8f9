"""Spans of a corpus, and when two of them are the same phrase or the same term."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..corpus.side import Side
from ..corpus.vocabulary import Vocabulary, WordTypes, string_ids
from ..lang.casing import normal_form
from ..lang.codes import is_english
from ..lang.phrases import HYPHENS
from ..numeric.arrays import SPAN, Bools, Longs, Ragged, of_previous, offsets_from
from ..numeric.counts import mix

NOUN_TAGS = ("NOUN", "PROPN")

# A tagger misses many plurals in headings and labels, so a minority of tokens may decide.
_LEAST_INFLECTED_SHARE = 0.25
_PLURAL_ACRONYM = re.compile(r"[A-Z]\w*[A-Z]s")  # "URLs", which it takes for a name

# The words of a term without hyphens, capitals or inflection.
Key = tuple[str, ...]


class Spans(NamedTuple):
    """Tokens [start, end), counted from the start of the corpus."""

    starts: Longs
    ends: Longs

    @classmethod
    def collect(cls, spans: Iterable[tuple[int, int]]) -> "Spans":
        """Make the arrays from (start, end) pairs."""
        array = np.fromiter(chain.from_iterable(spans), np.int64).reshape(-1, 2)
        return cls(array[:, 0], array[:, 1])

    @classmethod
    def of_terms(cls, side: Side) -> "Spans":
        """Return the spans of all occurrences of a side's terms."""
        spans = side.terms or Ragged.empty(len(side), SPAN)
        first = spans.spread(side.tokens.offsets[:-1])
        return cls(first + spans.rows["start"], first + spans.rows["end"])

    @classmethod
    def union(cls, *parts: "Spans") -> "Spans":
        """Each span once, in order of start and then longest first."""
        starts, ends = map(np.concatenate, zip(*parts, strict=True))
        order = np.lexsort((-ends, starts))
        starts, ends = starts[order], ends[order]
        is_new = (np.diff(starts, prepend=-1) != 0) | (np.diff(ends, prepend=-1) != 0)
        return cls(starts[is_new], ends[is_new])

    def to_ragged(self, side: Side) -> Ragged:
        """The spans must be in order of their segments."""
        spans = Ragged(
            np.searchsorted(self.starts, side.tokens.offsets), np.empty(len(self.ends), SPAN)
        )
        first = spans.spread(side.tokens.offsets[:-1])
        spans.rows["start"], spans.rows["end"] = self.starts - first, self.ends - first
        return spans

    def where(self, keep: Bools | Longs) -> "Spans":
        """Return those that are marked, or whose numbers are given."""
        return Spans(self.starts[keep], self.ends[keep])

    def words(self, side: Side) -> Iterator[list[int]]:
        """Yield the tokens of each span, as indices into `side.words`."""
        rows = side.tokens.rows.tolist()
        return map(rows.__getitem__, map(slice, self.starts.tolist(), self.ends.tolist()))

    def hold(self, marked: Bools) -> Bools:
        """Whether each span holds a marked token."""
        running = np.concatenate([[0], np.cumsum(marked, dtype=np.int32)])
        return np.asarray(running[self.ends] > running[self.starts])

    def precede(self, side: Side, marked: Bools) -> Bools:
        """Whether the next token of each span's segment is marked."""
        return np.append(marked & ~side.is_first, False)[self.ends]

    def follow(self, side: Side, marked: Bools) -> Bools:
        """Whether the token before each span is marked, and in the same segment."""
        return marked[self.starts - 1] & ~side.is_first[self.starts]

    def containers(self) -> Longs:
        """For each span, a longer span that holds it, or -1."""
        order = np.lexsort((-self.ends, self.starts))
        starts, ends = self.starts[order], self.ends[order]
        reach = np.maximum.accumulate(ends)
        is_outer = np.diff(reach, prepend=-1) > 0
        outer = np.maximum.accumulate(np.where(is_outer, np.arange(len(ends)), 0))
        is_inside = ends - starts < ends[outer] - starts[outer]
        containers = np.empty(len(order), np.int64)
        containers[order] = np.where(is_inside, order[outer], -1)
        return containers


def number_phrases(side: Side, spans: Spans) -> tuple[Longs, Spans]:
    """Give spans of the same words and spacing the same number, and return one for each number."""
    ids = side.tokens.rows.astype(np.int64) * 2
    # The spacing after a span's last token doesn't count.
    inner = run_ids(ids + side.spaces, Spans(spans.starts, spans.ends - 1))
    keys = mix(inner, ids[spans.ends - 1])
    _, examples, numbers = np.unique(keys, return_index=True, return_inverse=True)
    return numbers, spans.where(examples)


def hyphen_marks(side: Side) -> Bools:
    """Whether each token is a hyphen, with or without spaces around it."""
    return side.having_form(HYPHENS)


def inner_hyphens(side: Side) -> Bools:
    """Whether each token is a hyphen that joins two others, as in "drop-down"."""
    return np.asarray(hyphen_marks(side) & side.joined & of_previous(side.joined))


def _inflecting_tags(side: WordTypes) -> tuple[str, ...]:
    # An English adjective's lemma changes the term: "lower case" is not "low case".
    return NOUN_TAGS if is_english(side.lang) else (*NOUN_TAGS, "ADJ")


def learn_bases(side: Vocabulary) -> dict[str, str]:
    """Return the uninflected form of each noun, by the lemmas of all its tokens together.

    Outside English, adjectives get one too.
    """
    counts = side.counts.tolist()
    tags = _inflecting_tags(side)
    lemmas: dict[str, Counter[str]] = {}
    for word, form, count in zip(side.words, side.forms, counts, strict=True):
        if _PLURAL_ACRONYM.fullmatch(word.text) and is_english(side.lang):
            lemmas.setdefault(form, Counter())[form[:-1]] += count
        elif word.tag in tags and word.lemma:
            lemmas.setdefault(form, Counter())[normal_form(word.lemma, side.lang)] += count
    bases = {}
    for form, votes in sorted(lemmas.items()):
        total = votes.total()
        del votes[form]
        lemma = max(sorted(votes), key=votes.__getitem__, default=form)
        bases[form] = lemma if votes[lemma] >= _LEAST_INFLECTED_SHARE * total else form
    return bases


def word_keys(side: WordTypes, bases: dict[str, str]) -> list[str]:
    """What each word adds to a term's key; nothing for a hyphen."""
    tags = _inflecting_tags(side)
    return [
        ""
        if form in HYPHENS
        else bases.get(form)
        or (normal_form(word.lemma, side.lang) if word.tag in tags else "")
        or form
        for word, form in zip(side.words, side.forms, strict=True)
    ]


def key_of(words: list[int], keys: list[str]) -> Key:
    """Return the key of a span, from its `Spans.words` and the side's `word_keys`."""
    return tuple(filter(None, map(keys.__getitem__, words)))


def run_ids(ids: Longs, runs: Spans) -> Longs:
    """Return a hash of each run ids[start:end]."""
    found, longer = np.zeros(len(runs.starts), np.int64), np.arange(len(runs.starts))
    for place in range((runs.ends - runs.starts).max(initial=0)):
        longer = longer[runs.starts[longer] + place < runs.ends[longer]]
        found[longer] = mix(found[longer], ids[runs.starts[longer] + place])
    return found


def phrase_ids(side: Side, spans: Spans, keys: list[str]) -> Longs:
    """For each span a hash of its key, the same in every partition. keys: The `word_keys`."""
    is_word = ~hyphen_marks(side)
    places = np.append(0, is_word.cumsum())
    ids = string_ids(keys)[side.tokens.rows[is_word]]
    return run_ids(ids, Spans(places[spans.starts], places[spans.ends]))


def key_ids(keys: Sequence[Key]) -> tuple[Longs, Spans]:
    """Return the ids of all the keys' words, and each key's run of them, for `run_ids`."""
    offsets = offsets_from(list(map(len, keys)))
    return string_ids(chain.from_iterable(keys)), Spans(offsets[:-1], offsets[1:])
