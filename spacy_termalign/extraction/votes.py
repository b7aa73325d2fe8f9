"""Counting how each term is translated, and how much each occurrence is worth as a vote."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
import regex

from ..lang.genders import GENDERS
from ..lang.phrases import HYPHENS
from ..numeric.arrays import Bools, Doubles, Longs, ranges
from ..numeric.count_table import CountTable
from ..numeric.tally import mix
from ..terms.links import TermLinks
from ..terms.parts_of_speech import NOUN
from ..terms.phrases import Spans, number_phrases
from .genders import objections_before
from .occurrences import Occurrences
from .positions import (
    has_capital,
    in_headings,
    is_cited,
    modifies,
    openings,
    separated_particles,
)
from .word_kinds import WordKinds

_MODIFIER = 0.3  # the weight of a vote from the first part of a compound
# What is left of a link's score where a longer term has the very same translation,
_SWALLOWED = 0.03
_INCOMPLETE = 0.2  # and where a word of the term is linked to one outside of its translation
# A stop word can be a term's translation ("Zeit"), but then it is that in this share of its uses.
_STOP_WORD_SHARE = 0.05
_SURE = 0.75  # a link's score
GAP = " … "  # between a verb and its separated particle
_LOOSE_ENDS = regex.compile(r"^[^\p{L}\p{N}]+|[^\p{L}\p{M}\p{N}+#]+$")
# No term runs across these.
_BREAK = regex.compile(r"""["“”„«»()\[\]{}<>;:!?=%|…「」、。]|[,.] """)


class Wording(NamedTuple):
    """The text of a translation, which is empty if it can't be one.

    is_last_part, is_first_part: Whether it was cut from a compound, after or before the rest.
    """

    text: str
    is_last_part: bool
    is_first_part: bool

    @property
    def is_part(self) -> bool:
        return self.is_last_part or self.is_first_part


class NumberCounts(NamedTuple):
    """How often a form translates a singular or a plural.

    A `cited` term is a subject or a label. It is `bare` if its translation is a label too.
    A `modifier` is the first part of a compound or in an oblique case, and says nothing of number.
    """

    bare: float = 0.0
    cited: float = 0.0
    singular: float = 0.0
    cited_plural: float = 0.0
    plural: float = 0.0
    modifier: float = 0.0

    @property
    def singulars(self) -> float:
        """The number of uses that translate a singular."""
        return self.bare + self.cited + self.singular


class Attestation(NamedTuple):
    """The occurrences of a term that have one and the same wording as their translation."""

    wording: Wording
    times: float
    votes: float
    sure_votes: float  # from links that take in all of the term and nothing else
    as_part: float  # how often a shorter term inside this one has the very same translation
    as_whole: float  # and how often a longer term around it does
    running: float  # how often it stands outside headings,
    inside: float  # how often also inside a sentence,
    as_label: float  # and how often the term has a capital there
    not_masculine: float  # what the words before it say, where the term is singular
    not_feminine: float
    not_neuter: float
    by_number: NumberCounts


# For the id of each term with each of its wordings, the sums of which a `Attestation` is made.
VoteTable = CountTable[tuple[int, Wording]]


def attestations_by_term(table: VoteTable, wanted: Iterable[int]) -> dict[int, list[Attestation]]:
    """Return how each wanted term was translated, from the summed `Votes.count` of the text."""
    uses: dict[int, list[Attestation]] = {term: [] for term in wanted}
    n_plain = len(Attestation._fields) - 2
    columns = "stop_word_uses", *Attestation._fields[1:-1], *NumberCounts._fields
    for (term, wording), (stop_word_uses, *sums) in table.rows(*columns):
        use = Attestation._make((wording, *sums[:n_plain], NumberCounts(*sums[n_plain:])))
        is_stop_word = use.times < _STOP_WORD_SHARE * stop_word_uses / use.times
        if wording.text and use.votes and not is_stop_word:
            uses[term].append(use)
    return uses


def _wording(text: str, lead: int, trail: int) -> Wording:
    part = text[lead : len(text) - trail]
    tidied = _LOOSE_ENDS.sub("", part)
    # "Sättigungs- und …" is as much a first part as "Sättigungs|wert" is.
    return Wording(
        "" if _BREAK.search(tidied) else tidied,
        lead > 0 or part.startswith(HYPHENS),
        trail > 0 or part.endswith(HYPHENS),
    )


def _lengths_of_sharers(terms: Spans, translations: Longs) -> tuple[Longs, Longs]:
    """For each occurrence, the shortest and the longest term that has the very same translation.

    "Boundary" and "boundary wire" may both come out as "Begrenzungskabel".
    """
    distinct, numbers = np.unique(translations, return_inverse=True)
    lengths = terms.ends - terms.starts
    shortest, longest = np.full(len(distinct), lengths.max(initial=0)), np.zeros(len(distinct), int)
    np.minimum.at(shortest, numbers, lengths)
    np.maximum.at(longest, numbers, lengths)
    return shortest[numbers], longest[numbers]


def _is_incomplete(links: TermLinks, kinds: WordKinds) -> Bools:
    """As "стиль" is for "line style" in "стиль и цвет линии": a word is linked elsewhere."""
    (starts, ends), (first, last) = links.terms, links.spans
    owners, tokens = np.arange(len(starts)).repeat(ends - starts), ranges(starts, ends - starts)
    partners = links.partners[tokens]
    is_nominal = np.append(kinds.is_nominal[links.other.tokens.rows], False)[partners]
    is_outside = is_nominal & ((partners < first[owners]) | (partners >= last[owners]))
    is_outside &= links.side.is_content[links.side.tokens.rows[tokens]]
    return np.asarray((np.bincount(owners, is_outside, len(starts)) > 0) & (ends - starts > 1))


class Votes:
    """The occurrences of terms in one partition, as votes for their translations."""

    def __init__(
        self,
        links: TermLinks,
        occurrences: Occurrences,
        is_wanted: Bools,
        kinds: WordKinds,
    ) -> None:
        """Occurrence k casts a vote if is_wanted[k]."""
        self.links, self.terms, self.is_plural = links, occurrences.terms, occurrences.is_inflected
        side, spans, rows = links.side, links.terms, links.rows
        self._is_noun, self._is_verb = occurrences.classes == NOUN, occurrences.is_verb
        self._modifies = modifies(side, spans) & self._is_noun
        self._is_oblique = occurrences.is_oblique
        # How far each occurrence can be trusted to be translated on its own.
        self.weights: Doubles = _MODIFIER**self._modifies
        self._cuts = mix(mix(rows["lead"], 0), rows["trail"])
        translations = mix(mix(self._cuts, rows["start"]), rows["end"])
        shortest, longest = _lengths_of_sharers(spans, translations)
        self._holds_shorter = spans.ends - spans.starts > shortest
        self._is_swallowed = is_swallowed = spans.ends - spans.starts < longest
        self.scores: Doubles = (
            rows["score"] * _SWALLOWED**is_swallowed * _INCOMPLETE ** _is_incomplete(links, kinds)
        )
        self.found = np.flatnonzero((rows["start"] < rows["end"]) & is_wanted)
        self._is_cited = is_cited(side, spans)
        self._kinds, other = kinds, links.other
        if kinds.has_case:
            is_nominative = np.array(["Case=Nom" in word.morph for word in other.words], bool)
            self._is_cited &= links.spans.hold(is_nominative[links.other.tokens.rows])

    @cached_property
    def wordings(self) -> tuple[list[Wording], Longs]:
        """The distinct wordings of the translations, and for each vote the number of its own."""
        links, found = self.links, self.found
        phrases, _ = number_phrases(links.other, links.spans.where(found))
        particles = np.where(self._is_verb, separated_particles(links.other, links.spans), -1)[
            found
        ]
        keys = mix(mix(self._cuts[found], phrases), particles)
        _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
        texts, rows = links.spans.where(found[firsts]).texts(links.other), links.rows[found[firsts]]
        wordings = list(map(_wording, texts, rows["lead"].tolist(), rows["trail"].tolist()))
        for n, word in enumerate(particles[firsts].tolist()):
            if word >= 0 and wordings[n].text:
                wordings[n] = wordings[n]._replace(
                    text=wordings[n].text + GAP + links.other.forms[word]
                )
        return wordings, numbers

    @cached_property
    def _uses(self) -> Longs:
        """Which of the `NumberCounts` each occurrence is."""
        other, spans = self.links.other, self.links.spans
        # After a label comes a mark, a capital or nothing. After a subject comes its verb.
        goes_on = np.array([word.text[0].islower() for word in other.words], bool)[
            other.tokens.rows
        ]
        opens = other.is_first | (openings(other) & ~goes_on)
        is_label = np.append(opens, False)[spans.starts] & ~spans.precede(other, goes_on)
        singular, cited = ~self.is_plural, self._is_cited
        cases = singular & cited & is_label, singular & cited, singular, cited
        return np.where(self._modifies | self._is_oblique, 5, np.select(cases, range(4), 4))

    def count(self) -> VoteTable:
        """Sum the votes by term and wording, in the columns that make an `Attestation`."""
        votes, other, (starts, ends) = (
            self.weights * self.scores,
            self.links.other,
            self.links.spans,
        )
        stop_counts = np.append(self._kinds.filler_counts[other.tokens.rows], 0)[starts]
        is_running = np.append(~in_headings(other), False)[starts]
        is_inside = is_running & np.append(~openings(other), False)[starts]
        is_label = has_capital(self.links.side, self.links.terms)
        objections = objections_before(other, self.links.spans, self._kinds)
        objections *= (self._is_noun & ~self._modifies & ~self.is_plural)[:, None]
        values = {
            "times": np.ones(len(votes)),
            "votes": votes,
            "sure_votes": votes * (self.scores > _SURE),
            "as_part": self._holds_shorter,
            "as_whole": self._is_swallowed,
            "running": is_running,
            "inside": is_inside,
            "as_label": is_inside & is_label,
            **{f"not_{gender}": x for gender, x in zip(GENDERS, objections.T, strict=True)},
            **{name: votes * (self._uses == k) for k, name in enumerate(NumberCounts._fields)},
            # Each occurrence adds how often its translation, if a stop word, is in the text.
            "stop_word_uses": stop_counts * (ends - starts == 1),
        }
        terms, (wordings, numbers) = self.terms[self.found], self.wordings
        _, firsts, rows = np.unique(mix(terms, numbers), return_index=True, return_inverse=True)
        keys = zip(terms[firsts].tolist(), [wordings[n] for n in numbers[firsts]], strict=True)
        return CountTable.of(keys, rows, {name: x[self.found] for name, x in values.items()})
