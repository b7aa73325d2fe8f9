"""From an aligned corpus to ranked entries."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from ..models.corpus import Corpus, Side
from ..models.shards import anywhere, place, totals
from ..models.terms.finding import listed_key
from .forms import dictionary_form
from .inflection import words_of
from .records import Entry, Example, Rival
from .terms import Term, TermTable, collect_terms, spelling
from .translations import Translation, pool
from .uses import Votes

# By default, leave out one-off phrases and pairs that are more likely wrong than right.
MIN_COUNT, MIN_SCORE = 2, 0.4
_MOST_RIVALS, _MOST_EXAMPLES = 5, 3
# A rival needs this many votes, and this share of the winner's.
_LEAST_RIVAL_VOTES, _LEAST_RIVAL_SHARE = 0.5, 0.03
# In a confidence: what a vote that was not cast counts against the winner, the votes against it
# that every term starts with, and the factor for each unit of odds that its form is inflected.
_ABSTENTION, _DOUBT, _OBLIQUE = 0.3, 0.4, 0.9
# What stays as it is needs no glossary, and if it has several words it is a command or a name.
_COPIED_WORD, _COPIED_PHRASE = 0.5, 0.15
_NO_NOUN = 0.3
_ABSENT = -1  # the number of a listed term that the text lacks


def _confidence(translations: list[Translation], possible: float, obliqueness: float) -> float:
    """`possible` is what the votes would add up to if every occurrence were a sure link.

    The root forgives rivals, which are often right as well.
    """
    best, cast = translations[0].votes, sum(translation.votes for translation in translations)
    share = best / (cast + _ABSTENTION * (possible - cast))
    return round(math.sqrt(share) * best / (best + _DOUBT) * math.pow(_OBLIQUE, obliqueness), 3)


def _worth(term: Term, target: str, votes: Votes) -> float:
    """The discount on a term's rank for what its translation shows about it."""
    if target == term.text:
        return _COPIED_PHRASE if len(words_of(target)) > 1 else _COPIED_WORD
    return _NO_NOUN if votes.has_capital_nouns and target.islower() else 1


def _is_rival(other: Translation, best: Translation) -> bool:
    """Whether it is a translation in its own right, and no slip of the aligner."""
    if not other.count or other.votes < max(_LEAST_RIVAL_VOTES, _LEAST_RIVAL_SHARE * best.votes):
        return False
    ours, theirs = set(other.usual), set(best.usual)
    has_stray_word = other.count == 1 and (ours < theirs or theirs < ours)
    return not has_stray_word and any(use.sure_votes for use in other.uses)


def _examples(translation: Translation, form: str, most: int) -> tuple[Example, ...]:
    """Those with the form that is shown come first, and a repeated segment counts once."""
    uses = sorted(translation.uses, key=lambda use: (use.text != form, -use.votes))
    found: dict[str, Example] = {}
    for example in islice((u.ballots.example(row) for u in uses for row in u.samples), 3 * most):
        found.setdefault(example.source, example)
        if len(found) == most:
            break
    return tuple(found.values())


def _rival(translation: Translation, form: str) -> Rival:
    return Rival(form, translation.count, *_examples(translation, form, 1))


def _entries(table: TermTable, side: Side, other: Side, wanted: list[int]) -> dict[int, Entry]:
    """By the term's number. Of the wanted terms, a shard gets only its own."""
    votes = Votes(table, side, other)
    possible = totals(table.numbers, len(table.terms), votes.weights).tolist()
    entries = {}
    for number, uses in votes.uses(wanted):
        term = table.terms[number]
        entry = Entry(term.text, "", 0.0, term.count, 0, term.termhood)
        if translations := pool(uses, votes):
            best, *others = translations
            name = partial(dictionary_form, votes=votes, term=term)
            rivals = [other for other in others if _is_rival(other, best)][:_MOST_RIVALS]
            target = name(best)
            obliqueness = votes.inflection.obliqueness(words_of(target), [])
            entry = replace(
                entry,
                target=target,
                score=_confidence(translations, possible[number], obliqueness),
                pair_count=best.count,
                termhood=round(term.termhood * _worth(term, target, votes), 3),
                rivals=tuple(_rival(rival, name(rival)) for rival in rivals),
                examples=_examples(best, target, _MOST_EXAMPLES),
            )
        entries[number] = entry
    return entries


def _turned(entry: Entry) -> Entry:
    def turn(e: Example) -> Example:
        return Example(e.target, e.source, e.target_span, e.source_span)

    return replace(
        entry,
        source=entry.target,
        target=entry.source,
        rivals=tuple(replace(r, example=r.example and turn(r.example)) for r in entry.rivals),
        examples=tuple(map(turn, entry.examples)),
        side="target",
    )


def best_first(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda e: (-e.termhood * e.score, e.source, e.target))


def found_entries(corpus: Corpus, is_wanted: Callable[[Term], bool]) -> list[Entry]:
    """An entry for each wanted term that has a translation."""
    entries: list[Entry] = []
    for side, other in (corpus.sides, corpus.sides[::-1]):
        if side.terms is not None and anywhere(len(side.terms.rows)):
            table = collect_terms(side)
            wanted = [n for n, term in enumerate(table.terms) if is_wanted(term)]
            found = (e for e in _entries(table, side, other, wanted).values() if e.target)
            entries += found if side is corpus.source else map(_turned, found)
    return entries


def listed_entries(corpus: Corpus, listed: Mapping[str, Sequence[str]]) -> list[Entry]:
    """An entry for each listed term, found or not. `listed` gives the tokens of each."""
    table = collect_terms(corpus.source)
    numbers = {
        text: table.by_spelling.get(spelling(listed_key(forms, table.bases)), _ABSENT)
        for text, forms in listed.items()
    }
    wanted = sorted(set(numbers.values()) - {_ABSENT})
    # A term that is listed in the plural gets its translation in the plural, if the text has both.
    in_plural = set(
        totals(table.numbers[table.is_inflected], len(table.terms)).nonzero()[0].tolist()
    )
    in_plural -= {
        numbers[t] for t, f in listed.items() if listed_key(f, table.bases)[-1:] == tuple(f[-1:])
    }
    for number in in_plural.intersection(wanted):
        table.terms[number] = replace(table.terms[number], is_inflected=True)
    found = _entries(table, corpus.source, corpus.target, wanted)
    if place()[0] == 0:
        found[_ABSENT] = Entry("", "", 0.0, 0, 0, 0.0)
    return [replace(found[n], source=text) for text, n in numbers.items() if n in found]
