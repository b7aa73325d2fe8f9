"""Pooling all occurrences of each term into its translations."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..models.arrays import Bools, Doubles
from ..models.corpus import Side, normal_form
from ..models.terms.phrases import HYPHENS, NOUN_TAGS, Spans, number_phrases
from .capitals import Capitals
from .inflection import Inflection, words_of, E
from .terms import TermTable

# Examples read best at about this many tokens.
_EXAMPLE_TOKENS = 12


class _Use(NamedTuple):
    """The occurrences of a term that have one and the same text as their translation."""

    text: str
    count: int
    votes: float
    base_votes: float  # from where the term is in the form that its entry shows
    cited: float  # from where it is also a subject or a label
    opening: float  # how many of the translations open a sentence
    example: int
    example_merit: float


@dataclass
class Translation:
    text: str
    count: int
    votes: float
    example: int  # the number of an occurrence


@dataclass
class Ballot:
    """A term's translations, best first, and the votes that all its occurrences could cast."""

    translations: list[Translation] = field(default_factory=list)
    possible: float = 0.0


def _tagged(side: Side, tags: tuple[str, ...]) -> Bools:
    return np.array([word.tag in tags for word in side.words], bool)[side.tokens.rows]


def _weights(side: Side, spans: Spans) -> Doubles:
    """How far each occurrence can be trusted to be translated on its own, and as a noun."""
    is_noun = _tagged(side, NOUN_TAGS)
    binds = is_noun | np.array([form in HYPHENS for form in side.forms], bool)[side.tokens.rows]
    is_last = np.isin(spans.ends, side.tokens.offsets)
    is_first = np.isin(spans.starts, side.tokens.offsets)
    modifies = np.append(binds, False)[spans.ends] & ~is_last
    is_modified = binds[spans.starts - 1] & ~is_first
    is_verb = _tagged(side, ("VERB", "AUX", "ADJ", "ADV"))[spans.ends - 1]
    is_verb &= spans.ends - spans.starts == 1
    return np.asarray(
        E("WM", 0.3) ** modifies * E("WH", 0.3) ** is_modified * E("WV", 0.1) ** is_verb
    )


def _is_cited(side: Side, spans: Spans, opens: Bools) -> Bools:
    """Terms that open a sentence, perhaps after an article, are mostly subjects or labels."""
    after_article = (_tagged(side, ("DET",)) & opens)[spans.starts - 1]
    is_whole = ~np.append(_tagged(side, NOUN_TAGS) & ~opens, False)[spans.ends]
    return (opens[spans.starts] | after_article) & is_whole


def _count_uses(
    table: TermTable, side: Side, other: Side, weights: Doubles, capitals: Capitals
) -> dict[int, list[_Use]]:
    assert side.translations is not None
    rows = side.translations.rows
    found = np.flatnonzero(rows["start"] < rows["end"])
    spans = Spans.from_ragged(side.translations, other).where(found)
    phrase_numbers, phrases = number_phrases(other, spans)
    uses, numbers = np.unique(
        table.numbers[found] * len(phrases) + phrase_numbers, return_inverse=True
    )
    votes = (weights * rows["score"])[found]
    shown_inflected = np.array([term.is_inflected for term in table.terms], bool)[table.numbers]
    is_base = (table.is_inflected == shown_inflected)[found]
    is_cited = _is_cited(side, table.spans, Capitals(side).is_opening)[found]
    sums = [votes, votes * is_base, votes * is_base * is_cited, capitals.is_opening[spans.starts]]
    lengths = side.translations.spread(side.tokens.lengths)[found]
    merit = votes + 0.2 * is_base - 0.2 * np.abs(np.log(lengths / _EXAMPLE_TOKENS))
    order = np.lexsort((-merit, numbers))
    best = order[np.flatnonzero(np.diff(numbers[order], prepend=-1))]
    columns = [
        np.bincount(numbers),
        *(np.bincount(numbers, x) for x in sums),
        found[best],
        merit[best],
    ]
    by_term = defaultdict(list)
    for use, *values in zip(uses.tolist(), *(column.tolist() for column in columns), strict=True):
        term, phrase = divmod(use, len(phrases))
        by_term[term].append(_Use(phrases[phrase].text, *values))
    return by_term


def _group_forms(
    uses: list[_Use], inflection: Inflection
) -> list[dict[tuple[str, ...], list[_Use]]]:
    """Group the uses by their words, and those by the translation that they are forms of."""
    forms = defaultdict(list)
    for use in sorted(uses, key=lambda use: (-use.votes, use.text)):
        if words := words_of(use.text):
            forms[words].append(use)
    groups: list[dict[tuple[str, ...], list[_Use]]] = []
    by_start = defaultdict(list)
    for words, members in forms.items():
        start = words[0][0]
        for group in by_start[start]:
            if inflection.are_forms_of_one(words, next(iter(group))):
                group[words] = members
                break
        else:
            groups.append({words: members})
            by_start[start].append(groups[-1])
    return groups


def _name(
    forms: dict[tuple[str, ...], list[_Use]],
    inflection: Inflection,
    capitals: Capitals,
    is_inflected: bool,
) -> str:
    def merit(words: tuple[str, ...]) -> float:
        votes = sum(
            use.base_votes + E("CB", 1) * use.cited + E("PB", 0.05) * use.votes
            for use in forms[words]
        )
        return math.log(votes) + (0 if is_inflected else inflection.baseness(words, forms))

    uses = forms[max(forms, key=merit) if len(forms) > 1 else next(iter(forms))]
    uses = [use for use in uses if normal_form(use.text) == normal_form(uses[0].text)]
    inside: dict[str, float] = defaultdict(float)
    opening: dict[str, float] = defaultdict(float)
    for use in uses:
        inside[use.text] += use.count - use.opening
        opening[use.text] += use.opening
    text = capitals.choose(inside, opening)
    return text if is_inflected or not E("AL", 1) else inflection.attested_lemma(text)


def count_ballots(table: TermTable, side: Side, other: Side, wanted: list[int]) -> list[Ballot]:
    """One ballot for each wanted term of `side`, whose translations are spans of `other`."""
    weights = _weights(side, table.spans)
    possible = np.bincount(table.numbers, weights, len(table.terms)).tolist()
    capitals, inflection = Capitals(other), Inflection(other)
    uses = _count_uses(table, side, other, weights, capitals)
    for term_uses in uses.values():
        for use in term_uses:
            if use.base_votes > 0.5:
                inflection.observe(words_of(use.text), use.cited > 0.25)
    ballots = []
    for number in wanted:
        translations = []
        for forms in _group_forms(uses.get(number, []), inflection):
            members = [use for form in forms.values() for use in form]
            translations.append(
                Translation(
                    _name(forms, inflection, capitals, table.terms[number].is_inflected),
                    sum(use.count for use in members),
                    math.fsum(use.votes for use in members),
                    max(members, key=lambda use: use.example_merit).example,
                )
            )
        translations.sort(key=lambda translation: (-translation.votes, translation.text))
        ballots.append(Ballot(translations, possible[number]))
    return ballots
