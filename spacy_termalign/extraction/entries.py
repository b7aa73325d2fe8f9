"""From an aligned corpus to entries, as a list of steps.

Each step either counts something in a stretch of the text, or decides something from the summed
counts alone. Only this module adds up the counts of all shards.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..glossary.records import Entry, Example
from ..lang.dictionary_forms import DictionaryForms
from ..lang.nouns import Uses
from ..lang.phrases import Links
from ..models.corpus import Corpus, Side
from ..models.shards import added_up, anywhere, even_sample, numbers_in_whole, place, totals
from ..models.terms.links import TermLinks
from ..models.terms.noun_edges import end_at_nouns
from .counts import CountTable
from .edges import WordKinds, count_neighbours, extend, trim
from .examples import Slot, find_examples, with_examples
from .projection import count_words, learn_lexis
from .scoring import decide
from .spelling import Speller
from .terms import Occurrences, Term, Terms, count_terms
from .votes import USE_COLUMNS, Use, Votes, Wording

# So many translations are enough to learn a language's forms from.
_MOST_EXAMPLES = 12_000


def collect_terms(side: Side) -> tuple[Terms, Occurrences]:
    occurrences = Occurrences(side)
    variants, words = count_terms(occurrences)
    return Terms(side, added_up(variants), added_up(words)), occurrences


def _uses_by_term(
    table: CountTable[tuple[int, Wording]], wanted: Sequence[int]
) -> dict[int, list[Use]]:
    uses: dict[int, list[Use]] = defaultdict(list)
    chosen = set(wanted)
    for (term, wording), (
        needed,
        times,
        votes,
        sure,
        bound,
        first,
        last,
        elsewhere,
        *by_number,
    ) in table.rows("needed", *USE_COLUMNS):
        if term in chosen and votes and wording.text and times**2 >= needed:
            uses[term].append(
                Use(
                    wording,
                    times,
                    votes,
                    sure,
                    bound,
                    Links(first, last, elsewhere),
                    Uses(*by_number),
                )
            )
    return uses


def _entries(
    links: TermLinks, terms: Terms, occurrences: Occurrences, wanted: Mapping[int, Term]
) -> dict[int, Entry]:
    """By the term's number. Only the first shard gets any."""
    numbers = terms.numbers_of(occurrences)
    # Repair the spans.
    lexis = learn_lexis(added_up(count_words(links)), links.other)
    kinds = WordKinds.of(links.other, lexis)
    links = trim(links, kinds)
    links = extend(links, kinds, numbers, count_neighbours(links, kinds, numbers).of_all_shards())
    if lexis.capital_nouns:
        links = end_at_nouns(links)
    # Count the votes, and learn the language's forms from the clearest.
    votes = Votes(links, occurrences, numbers, kinds)
    table, possible = added_up(votes.count()), totals(numbers, len(terms), votes.weights).tolist()
    clear = np.flatnonzero(votes.is_clear)
    examples = added_up(votes.examples(clear[even_sample(len(clear), _MOST_EXAMPLES)]))
    forms = DictionaryForms(examples, lexis)
    # Pool, choose the form and score, each term by itself.
    (rank, size), speller = place(), Speller(lexis, forms)
    own = list(wanted)[rank::size]
    uses = _uses_by_term(table, own)
    decided = added_up([(n, *decide(wanted[n], uses[n], possible[n], lexis, speller)) for n in own])
    slots = {
        (term, wording): (Slot(term, translation), order)
        for term, _, translations in decided
        for translation, wordings in enumerate(translations)
        for order, wording in enumerate(wordings)
    }
    found = added_up(find_examples(votes, slots, numbers_in_whole(len(links.side))[0]))
    return with_examples({term: entry for term, entry, _ in decided if rank == 0}, found)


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
        source_forms=entry.target_forms,
        target_forms=entry.source_forms,
    )


def found_entries(
    corpus: Corpus,
    min_count: int,
    keep_phrases: bool,
    is_wanted: Callable[[str, Iterable[str]], bool] | None,
) -> list[Entry]:
    """An entry for each term that has a translation, and passes the limits or else is wanted."""
    entries: list[Entry] = []
    for k, side in enumerate(corpus.sides):
        if side.terms is not None and anywhere(len(side.terms.rows)):
            terms, occurrences = collect_terms(side)
            wanted = {n: terms[n] for n in terms.chosen(min_count, keep_phrases=keep_phrases)}
            if is_wanted:
                wanted |= {
                    n: term for n, term in enumerate(terms) if is_wanted(term.text, term.forms)
                }
            decided = _entries(TermLinks.of(corpus, k), terms, occurrences, wanted)
            found = (entry for entry in decided.values() if entry.target)
            entries += map(_turned, found) if k else found
    return entries


def listed_entries(corpus: Corpus, listed: Mapping[str, Sequence[str]]) -> list[Entry]:
    """An entry for each listed term, found or not. `listed` gives the tokens of each."""
    terms, occurrences = collect_terms(corpus.source)
    found = {text: terms.as_listed(text, tokens) for text, tokens in listed.items()}
    # A term that is listed in both numbers gets its translation in the singular.
    in_order = sorted(filter(None, found.values()), key=lambda x: (x[0], x[1].number != "plural"))
    decided = _entries(TermLinks.of(corpus, 0), terms, occurrences, dict(in_order))
    if place()[0]:
        return []
    absent = Entry("", "", 0.0, 0, 0, 0.0)
    return [replace(decided[x[0]] if x else absent, source=text) for text, x in found.items()]
