"""From an aligned corpus to entries, as a list of steps.

Each step either counts something in a stretch of the text, or decides something from the summed
counts alone. Only this module adds up the counts of all shards.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.side import Side
from ..execution.shards import added_up, anywhere, even_sample, numbers_in_whole, place, totals
from ..glossary.records import Entry, Example
from ..lang.codes import is_english
from ..lang.dictionary_forms import DictionaryForms
from ..numeric.arrays import Longs
from ..terms.links import TermLinks
from ..terms.noun_edges import end_at_nouns
from .edges import WordKinds, count_neighbours, extend, trim
from .examples import Slot, find_examples, with_examples
from .projection import count_words, learn_lexis
from .scoring import decide
from .spelling import Speller
from .terms import Occurrences, Term, Terms, count_terms
from .votes import Votes, uses_by_term

# So many translations are enough to learn a language's forms from.
_MOST_EXAMPLES = 12_000


def collect_terms(side: Side) -> tuple[Terms, Occurrences]:
    occurrences = Occurrences(side)
    variants, words = count_terms(occurrences)
    return Terms(side, added_up(variants), added_up(words)), occurrences


def _count_votes(
    links: TermLinks, occurrences: Occurrences, numbers: Longs, *, repair: bool
) -> tuple[Votes, Speller]:
    """Occurrence k is one of term numbers[k]. The speller is for the side of the translations."""
    lexis = learn_lexis(added_up(count_words(links)), links.other)
    kinds = WordKinds.of(links.other, lexis)
    if repair:
        links = trim(links, kinds)
        links = extend(
            links, kinds, numbers, count_neighbours(links, kinds, numbers).of_all_shards()
        )
        links = end_at_nouns(links) if lexis.capital_nouns else links
    votes = Votes(links, occurrences, numbers, kinds)
    clear = np.flatnonzero(votes.is_clear)
    examples = added_up(votes.examples(clear[even_sample(len(clear), _MOST_EXAMPLES)]))
    return votes, Speller(lexis, DictionaryForms(examples, lexis))


def _in_dictionary_form(
    terms: dict[int, Term], occurrences: Occurrences, numbers: Longs
) -> dict[int, Term]:
    """English terms have theirs already. Those that a pipeline has found may be in any case."""
    side = occurrences.side
    if is_english(side.lang) or not side.is_tagged:
        return terms
    votes, speller = _count_votes(TermLinks.onto_itself(side), occurrences, numbers, repair=False)
    uses = uses_by_term(added_up(votes.count()), terms.keys())
    taken, respelt = {term.text for term in terms.values()}, {}
    for n, term in terms.items():
        # Two terms that a pipeline keeps apart must not get one name.
        new = speller.respell(term, uses[n])
        respelt[n] = term if new.text != term.text and new.text in taken else new
        taken.add(respelt[n].text)
    return respelt


def _entries(
    links: TermLinks, terms: Terms, occurrences: Occurrences, wanted: dict[int, Term]
) -> dict[int, Entry]:
    """By the term's number. Each shard decides a share, and only the first gets them all."""
    numbers, (rank, size) = terms.numbers_of(occurrences), place()
    own = dict(list(_in_dictionary_form(wanted, occurrences, numbers).items())[rank::size])
    votes, speller = _count_votes(links, occurrences, numbers, repair=True)
    uses = uses_by_term(added_up(votes.count()), own.keys())
    possible = totals(numbers, len(terms), votes.weights).tolist()
    decided = added_up(
        [(n, *decide(term, uses[n], possible[n], speller)) for n, term in own.items()]
    )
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
