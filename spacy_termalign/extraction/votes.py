"""Counting how each term is translated, and how much each occurrence is worth as a vote."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import regex

from ..corpus.vocabulary import string_ids
from ..lang.genders import GENDERS
from ..lang.phrases import HYPHENS
from ..numeric.arrays import Bools, Doubles, Longs, Records, ranges
from ..numeric.counts import Counts, mix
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
_EXAMPLE_TOKENS = 12  # examples read best at about this length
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


# Where a vote was cast: its pair, and the characters of its term and its translation there.
POINTER = np.dtype(
    [
        *[(name, "<i8") for name in ("term", "wording")],
        ("demerit", "<f8"),
        *[(name, "<i4") for name in ("partition", "pair")],
        ("spans", "<i4", (2, 2)),
    ]
)
_LABEL = np.dtype([("term", "<i8"), *zip(Wording._fields, (object, bool, bool), strict=True)])


def wording_ids(wordings: Iterable[Wording]) -> Longs:
    return string_ids(f"{text} {is_last} {is_first}" for text, is_last, is_first in wordings)


def attestations_by_term(votes: Counts, wanted: Iterable[int]) -> dict[int, list[Attestation]]:
    """Return how each wanted term was translated, from the summed votes of the text."""
    uses: dict[int, list[Attestation]] = {term: [] for term in wanted}
    n_plain, times = len(Attestation._fields) - 2, votes.sums["times"]
    is_stop_word = times < _STOP_WORD_SHARE * votes.sums["stop_word_uses"] / times
    for sums, label in votes.take((votes.sums["votes"] > 0) & ~is_stop_word).items():
        if (wording := Wording(*label[1:])).text:
            by_number = NumberCounts(*sums[n_plain:-1])
            uses[label[0]].append(Attestation._make((wording, *sums[:n_plain], by_number)))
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


def _wordings(links: TermLinks, is_verb: Bools, found: Longs) -> tuple[list[Wording], Longs]:
    """Return the wordings of some occurrences' translations, and the number of each one's."""
    other, spans, rows = links.other, links.spans.where(found), links.rows[found]
    particles = np.where(is_verb[found], separated_particles(other, spans), -1)
    keys = mix(mix(mix(number_phrases(other, spans)[0], rows["lead"]), rows["trail"]), particles)
    _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
    texts, rows = other.texts(*spans.where(firsts)), rows[firsts]
    wordings = list(map(_wording, texts, rows["lead"].tolist(), rows["trail"].tolist()))
    for n, word in enumerate(particles[firsts].tolist()):
        if word >= 0 and wordings[n].text:
            wordings[n] = wordings[n]._replace(text=wordings[n].text + GAP + other.forms[word])
    return wordings, numbers


def _starts_in_lower_case(text: str) -> bool:
    return text[0].islower()


def _number_columns(links: TermLinks, is_plural: Bools) -> Longs:
    """Return which of the `NumberCounts` each occurrence is, unless it is a modifier."""
    other, spans, cited = links.other, links.spans, is_cited(links.side, links.terms)
    if (other.table or other).has_feature("Case=").any():
        cited &= spans.hold(other.has_feature("Case=Nom")[other.tokens.rows])
    # After a label comes a mark, a capital or nothing. After a subject comes its verb.
    goes_on = other.test_texts(_starts_in_lower_case)[other.tokens.rows]
    opens = other.is_first | (openings(other) & ~goes_on)
    is_label = np.append(opens, False)[spans.starts] & ~spans.precede(other, goes_on)
    cases = ~is_plural & cited & is_label, ~is_plural & cited, ~is_plural, cited
    return np.select(cases, range(4), 4)


def _pointers(links: TermLinks, found: Longs, demerits: Doubles) -> Records:
    """Return POINTER rows for some occurrences. A pair of a readable length has less demerit."""
    pointers, pairs = np.zeros(len(found), POINTER), links.pairs[found]
    misfit = np.abs(np.log(links.side.tokens.lengths[pairs] / _EXAMPLE_TOKENS))
    pointers["pair"], pointers["demerit"] = pairs, (misfit / 5 + demerits[found]).round(6)
    for k, (side, spans) in enumerate([(links.side, links.terms), (links.other, links.spans)]):
        first, _ = side.characters(side.tokens.offsets[pairs], pairs * 0)
        pointers["spans"][:, k] = np.transpose(side.characters(*spans.where(found)) - first)
    pointers["spans"][:, 1] += np.transpose([links.rows["lead"], -links.rows["trail"]])[found]
    return pointers


def cast_votes(
    links: TermLinks, occurrences: Occurrences, is_wanted: Bools, kinds: WordKinds
) -> tuple[Counts, Records]:
    """Sum the wanted occurrences' votes by term and wording, and return a POINTER to each.

    The columns are those of an `Attestation`, and then the uses of a stop word.
    """
    side, other, terms, rows = links.side, links.other, links.terms, links.rows
    (starts, ends), lengths = links.spans, terms.ends - terms.starts
    is_noun, is_plural = occurrences.classes == NOUN, occurrences.is_inflected
    is_modifier = modifies(side, terms) & is_noun
    translations = mix(mix(mix(mix(rows["lead"], 0), rows["trail"]), starts), ends)
    shortest, longest = _lengths_of_sharers(terms, translations)
    scores = rows["score"] * _SWALLOWED ** (lengths < longest)
    scores *= _INCOMPLETE ** _is_incomplete(links, kinds)
    votes = _MODIFIER**is_modifier * scores
    is_running = np.append(~in_headings(other), False)[starts]
    is_inside = is_running & np.append(~openings(other), False)[starts]
    objections = objections_before(other, links.spans, kinds)
    objections *= (is_noun & ~is_modifier & ~is_plural)[:, None]
    number = np.where(is_modifier | occurrences.is_oblique, 5, _number_columns(links, is_plural))
    stop_counts = np.append(kinds.filler_counts[other.tokens.rows], 0)[starts]
    values = {
        "times": np.ones(len(votes), bool),
        "votes": votes,
        "sure_votes": votes * (scores > _SURE),
        "as_part": lengths > shortest,
        "as_whole": lengths < longest,
        "running": is_running,
        "inside": is_inside,
        "as_label": is_inside & has_capital(side, terms),
        **{f"not_{gender}": x for gender, x in zip(GENDERS, objections.T, strict=True)},
        **{name: votes * (number == k) for k, name in enumerate(NumberCounts._fields)},
        # Each occurrence adds how often its translation, if a stop word, is in the text.
        "stop_word_uses": stop_counts * (ends - starts == 1),
    }
    found = np.flatnonzero((starts < ends) & is_wanted)
    wordings, numbers = _wordings(links, occurrences.is_verb, found)
    pointers = _pointers(links, found, is_plural / 5 - votes)
    pointers["term"], pointers["wording"] = occurrences.terms[found], wording_ids(wordings)[numbers]
    keys = mix(pointers["term"], pointers["wording"])
    keys, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
    own = zip(pointers["term"][firsts].tolist(), numbers[firsts].tolist(), strict=True)
    labels = np.array([(term, *wordings[n]) for term, n in own], _LABEL)
    columns = {name: x[found] for name, x in values.items()}
    return Counts.of_columns(keys, places, columns, labels), pointers
