"""Counting how each term is translated, and how much each occurrence is worth as a vote."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import regex

from ..models.arrays import Bools, Doubles, Longs
from ..models.corpus import Side
from ..models.terms.phrases import HYPHENS, NOUN_TAGS, Spans, hyphen_marks, number_phrases
from .capitals import Capitals, openings
from .edges import complete_words, trim
from .inflection import Inflection
from .terms import TermTable

# The weight of a vote from the first part of a compound, from its last, and from a verb.
_MODIFIER, _HEAD, _NO_NOUN = 0.3, 0.5, 0.1
# What is left of a link's score where a longer term has the very same translation.
_SWALLOWED = 0.03
# Text in capitals drops accents, so it is a poor model of a form.
_SHOUTED = 0.2
_STOP_WORD_SHARE = 0.05
# Link scores.
_LIKELY, _SURE = 0.5, 0.75
# Examples read best at about this many tokens.
_EXAMPLE_TOKENS = 12
_OCCURRENCES_AT_ONCE = 500_000
_LOOSE_ENDS = regex.compile(r"^[^\p{L}\p{N}]+|[^\p{L}\p{M}\p{N}+#]+$")
# No term runs across these.
_BREAK = regex.compile(r"""["“”„«»()\[\]{}<>;:!?=%|…「」、。]|[,.] """)


class Use(NamedTuple):
    """The occurrences of a term that have one and the same text as their translation."""

    text: str
    occurrences: Longs  # their numbers in `Side.terms`, the best example first
    votes: float
    sure_votes: float  # from links that take in all of the term and nothing else
    bound_votes: float  # from where the term is part of a compound
    base_votes: float  # from where the term is in the form that its entry shows
    opening: float  # how many of the translations open a sentence

    @property
    def sure_base(self) -> bool:
        return self.base_votes > _LIKELY


def _is_cited(side: Side, spans: Spans) -> Bools:
    """Whether a term is a subject or a label: its phrase opens a sentence or precedes "is"."""
    is_modifier = side.tagged("DET", "ADJ")
    for _ in range(3):
        spans = Spans(spans.starts - spans.follow(side, is_modifier), spans.ends)
    is_subject = spans.precede(side, side.tagged("AUX"))
    is_subject &= spans.follow(side, side.tagged("SCONJ", "PUNCT", "ADV"))
    return openings(side)[spans.starts] | is_subject


def _is_swallowed(terms: Spans, translations: Spans) -> Bools:
    """As "boundary" is, when both it and "boundary wire" come out as "Begrenzungskabel"."""
    lengths = translations.ends - translations.starts
    keys = translations.starts * (int(lengths.max(initial=0)) + 1) + lengths
    distinct, numbers = np.unique(keys, return_inverse=True)
    longest = np.zeros(len(distinct), np.int64)
    np.maximum.at(longest, numbers, terms.ends - terms.starts)
    return np.asarray(terms.ends - terms.starts < longest[numbers])


class Votes:
    """The occurrences of the terms of `side`, whose translations are spans of `other`."""

    def __init__(self, table: TermTable, side: Side, other: Side) -> None:
        assert side.translations is not None
        self.table, self.side, self.other = table, side, other
        self.capitals = Capitals(other)
        spans, rows = table.spans, side.translations.rows
        binds = side.tagged(*NOUN_TAGS) | hyphen_marks(side)
        modifies, is_modified = spans.precede(side, binds), spans.follow(side, binds)
        is_noun = ~side.tagged("VERB", "AUX", "ADJ", "ADV")[spans.ends - 1]
        is_noun |= spans.ends - spans.starts > 1
        # How far each occurrence can be trusted to be translated on its own, and as a noun.
        self.weights: Doubles = _MODIFIER**modifies * _HEAD**is_modified * _NO_NOUN**~is_noun
        self._is_bound = modifies | is_modified
        self._scores = rows["score"].astype(float)
        self._found = np.flatnonzero(rows["start"] < rows["end"])
        found = complete_words(
            other, Spans.from_ragged(side.translations, other), table.numbers, spans
        )
        self.translations = trim(
            other,
            found,
            table.numbers,
            is_noun & (self._scores > _LIKELY),
            self.capitals.is_opening,
        )
        del found
        self._scores[_is_swallowed(spans, self.translations)] *= _SWALLOWED
        is_clear = (self.weights == 1) & (self._scores > _LIKELY) & ~table.is_inflected
        starts, is_cited = self.translations.starts[is_clear], _is_cited(side, spans)[is_clear]
        self.inflection = Inflection(other, self.capitals.is_opening, starts, is_cited)

    def uses(self, wanted: list[int]) -> Iterator[tuple[int, list[Use]]]:
        """Each wanted term with its uses, worked out for a share of the terms at a time."""
        n_shares = 1 + len(self._found) // _OCCURRENCES_AT_ONCE
        for share in np.array_split(np.array(wanted, np.int64), n_shares):
            by_term = self._count_uses(share)
            yield from ((term, by_term.get(term, [])) for term in share.tolist())

    def _count_uses(self, wanted: Longs) -> dict[int, list[Use]]:
        table, side = self.table, self.side
        found = self._found[np.isin(table.numbers[self._found], wanted)]
        spans = self.translations.where(found)
        phrase_numbers, examples = number_phrases(self.other, spans)
        phrases = examples.texts(self.other)
        keys = table.numbers[found] * len(phrases) + phrase_numbers
        uses, numbers, counts = np.unique(keys, return_inverse=True, return_counts=True)
        votes = self.weights[found] * self._scores[found]
        shown_inflected = np.array([term.is_inflected for term in table.terms], bool)
        is_base = table.is_inflected[found] == shown_inflected[table.numbers[found]]
        opens = self.capitals.is_opening[spans.starts]
        summed = (
            votes,
            votes * (self._scores[found] > _SURE),
            votes * self._is_bound[found],
            votes * is_base,
            opens,
        )
        sums = (np.bincount(numbers, values).tolist() for values in summed)
        assert side.terms is not None
        lengths = side.tokens.lengths[side.terms.offsets.searchsorted(found, side="right") - 1]
        merit = votes + (is_base - np.abs(np.log(lengths / _EXAMPLE_TOKENS))) / 5
        ordered, ends = found[np.lexsort((-merit, numbers))], np.cumsum(counts).tolist()
        # A stop word can be a term's translation ("Zeit"), but then it is that fairly often.
        stop_counts = (self.other.counts * self.other.is_filler)[
            self.other.tokens.rows[examples.starts]
        ]
        least_counts = (
            _STOP_WORD_SHARE * stop_counts * (examples.ends - examples.starts == 1)
        ).tolist()
        by_term = defaultdict(list)
        for key, count, end, total, sure, bound, base, opening in zip(
            uses.tolist(), counts.tolist(), ends, *sums, strict=True
        ):
            term, phrase = divmod(key, len(phrases))
            raw = phrases[phrase]
            text = _LOOSE_ENDS.sub("", raw)
            if text and not _BREAK.search(text) and count >= least_counts[phrase]:
                # "Sättigungs-" is a vote for "Sättigung", but no model of its form.
                base *= not raw.endswith(HYPHENS)
                if text.isupper() and not table.terms[term].text.isupper():
                    base *= _SHOUTED
                by_term[term].append(
                    Use(text, ordered[end - count : end], total, sure, bound, base, opening)
                )
        return by_term
