"""Counting how each term is translated, and how much each occurrence is worth as a vote."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import regex

from ..models.arrays import Bools, Doubles, Longs
from ..models.corpus import Side
from ..models.shards import added_up, place, summable
from ..models.terms.phrases import HYPHENS, NOUN_TAGS, Spans, hyphen_marks
from .ballots import BALLOT, Ballots, collect
from .capital_nouns import capitalises_nouns, end_at_noun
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
    ballots: Ballots
    samples: range  # the rows of some of them, the best example first
    times: int
    opening: float  # how many of the translations open a sentence
    votes: float
    sure_votes: float  # from links that take in all of the term and nothing else
    bound_votes: float  # from where the term is part of a compound
    base_votes: float  # from where the term is in the form that its entry shows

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
        opens, is_sure = self.capitals.is_opening, is_noun & (self._scores > _LIKELY)
        found = trim(other, found, table.numbers, is_sure, opens)
        self.has_capital_nouns = capitalises_nouns(
            side, spans.where(is_sure), other, found.where(is_sure), opens
        )
        if self.has_capital_nouns:
            found = end_at_noun(side, spans, other, found, opens)
        self.translations = found
        self._scores[_is_swallowed(spans, self.translations)] *= _SWALLOWED
        is_clear = (self.weights == 1) & (self._scores > _LIKELY) & ~table.is_inflected
        starts, is_cited = self.translations.starts[is_clear], _is_cited(side, spans)[is_clear]
        self.inflection = Inflection(other, opens, starts, is_cited)

    def uses(self, wanted: list[int]) -> Iterator[tuple[int, list[Use]]]:
        """Wanted terms with their uses, a share of them at a time. Each shard gets its own."""
        rank, size = place()
        n_rounds = 1 + added_up(len(self._found)) // (_OCCURRENCES_AT_ONCE * size)
        shares = np.array_split(np.array(wanted, np.int64), n_rounds * size)
        for first in range(0, len(shares), size):
            ballots = collect([self._ballots(share) for share in shares[first : first + size]])
            by_term = self._uses_of(ballots)
            yield from ((term, by_term.get(term, [])) for term in shares[first + rank].tolist())

    def _ballots(self, wanted: Longs) -> Ballots:
        table, side = self.table, self.side
        assert side.terms is not None
        found = self._found[np.isin(table.numbers[self._found], wanted)]
        rows = np.zeros(len(found), BALLOT)
        rows["term"] = table.numbers[found]
        rows["pair"] = pairs = side.terms.offsets.searchsorted(found, side="right") - 1
        rows["span"] = side.terms.rows[found]
        starts, ends = self.translations.where(found)
        first = self.other.tokens.offsets[pairs]
        rows["translation"]["start"], rows["translation"]["end"] = starts - first, ends - first
        votes = summable(self.weights[found] * self._scores[found])
        shown_inflected = np.array([term.is_inflected for term in table.terms], bool)
        is_base = table.is_inflected[found] == shown_inflected[rows["term"]]
        shares = 1, self._scores[found] > _SURE, self._is_bound[found], is_base
        counted = np.ones(len(found)), self.capitals.is_opening[starts]
        rows["sums"] = np.stack([*counted, *(votes * share for share in shares)], axis=1)
        lengths = side.tokens.lengths[pairs]
        rows["merit"] = votes + (is_base - np.abs(np.log(lengths / _EXAMPLE_TOKENS))) / 5
        return Ballots(side, self.other, rows).condensed()

    def _uses_of(self, ballots: Ballots) -> dict[int, list[Use]]:
        firsts = ballots.firsts
        spans, rows = ballots.translations.where(firsts), ballots.rows[firsts]
        # A stop word can be a term's translation ("Zeit"), but then it is that fairly often.
        words = ballots.other.tokens.rows[spans.starts]
        stop_counts = self.other.counts[words] * self.other.is_filler[words]
        least_counts = _STOP_WORD_SHARE * stop_counts * (spans.ends - spans.starts == 1)
        by_term = defaultdict(list)
        for term, raw, least, bounds, (count, opening, total, sure, bound, base) in zip(
            rows["term"].tolist(),
            spans.texts(ballots.other),
            least_counts.tolist(),
            pairwise([*firsts.tolist(), len(ballots.rows)]),
            rows["sums"].tolist(),
            strict=True,
        ):
            text = _LOOSE_ENDS.sub("", raw)
            if text and not _BREAK.search(text) and count >= least:
                # "Sättigungs-" is a vote for "Sättigung", but no model of its form.
                base *= not raw.endswith(HYPHENS)
                if text.isupper() and not self.table.terms[term].text.isupper():
                    base *= _SHOUTED
                sums = int(count), opening, total, sure, bound, base
                by_term[term].append(Use(text, ballots, range(*bounds), *sums))
        return by_term
