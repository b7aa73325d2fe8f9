"""From an aligned text to entries: count the terms, count the votes, decide, and quote examples."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from ..corpus.partitions import Partitioned, PartitionedCorpus
from ..glossary.records import Entry, Example
from ..lang.codes import is_english
from ..reporting import progress
from .examples import with_examples
from .occurrences import Occurrences, count_terms, term_bases
from .ranking import WordUse
from .scoring import decide
from .spelling import Speller
from .tallying import Candidates, Group, count_votes
from .terms import Term, Terms
from .votes import Wording, uses_by_term

IsWanted = Callable[[str, Iterable[str]], bool]  # of a term, with the forms that the text has


def collect_terms(corpus: PartitionedCorpus, side: int) -> tuple[Terms, Partitioned[Occurrences]]:
    words = corpus.vocabularies[side]
    with progress("Ranking terms", 1):
        bases = term_bases(words)
        occurrences, tables = corpus.partitions.map_and_add_up(
            partial(count_terms, side, bases, WordUse.of(words))
        )
        return Terms(words, bases, *tables), occurrences


def _respell(speller: Speller, group: Group) -> list[tuple[int, Term]]:
    uses = uses_by_term(group.votes, group.terms)
    return [(n, speller.respell(term, uses[n])) for n, term in group.terms.items()]


def _in_dictionary_form(corpus: PartitionedCorpus, candidates: Candidates) -> Candidates:
    """English terms have theirs already. Those that a pipeline has found may be in any case."""
    words = corpus.vocabularies[candidates.side]
    if is_english(words.lang) or not words.is_tagged:
        return candidates
    _, groups, speller = count_votes(corpus, candidates, translate=False)
    with progress("Choosing the terms' forms", 1):
        respelt = dict(groups.add_up(partial(_respell, speller)))
    taken = {term.text for term in candidates.terms.values()}
    for n, term in candidates.terms.items():
        # Two terms that a pipeline keeps apart must not get one name.
        if respelt[n].text != term.text and respelt[n].text in taken:
            respelt[n] = term
        taken.add(respelt[n].text)
    return candidates._replace(terms=respelt)


def _decide(speller: Speller, group: Group) -> list[tuple[int, Entry, list[list[Wording]]]]:
    uses = uses_by_term(group.votes, group.terms)
    return [
        (n, *decide(term, uses[n], group.possible[n], speller)) for n, term in group.terms.items()
    ]


def _entries(corpus: PartitionedCorpus, candidates: Candidates) -> dict[int, Entry]:
    """By the term's number."""
    candidates = _in_dictionary_form(corpus, candidates)
    votes, groups, speller = count_votes(corpus, candidates, translate=True)
    with progress("Choosing translations", 3):
        decided = groups.add_up(partial(_decide, speller))
        wanted = {
            (term, wording): (translation, rank)
            for term, _, translations in decided
            for translation, wordings in enumerate(translations)
            for rank, wording in enumerate(wordings)
        }
        return with_examples({term: entry for term, entry, _ in decided}, wanted, votes)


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


def _candidates(
    corpus: PartitionedCorpus,
    side: int,
    min_count: int,
    keep_phrases: bool,
    is_wanted: IsWanted | None,
) -> Candidates:
    terms, occurrences = collect_terms(corpus, side)
    wanted = {n: terms[n] for n in terms.chosen(min_count, keep_phrases=keep_phrases)}
    if is_wanted:
        wanted |= {n: term for n, term in enumerate(terms) if is_wanted(term.text, term.forms)}
    return Candidates(side, wanted, terms.numbers(wanted), occurrences)


def found_entries(
    corpus: PartitionedCorpus, min_count: int, keep_phrases: bool, is_wanted: IsWanted | None
) -> list[Entry]:
    """An entry for each term that has a translation, and passes the limits or else is wanted."""
    entries: list[Entry] = []
    for side in (0, 1):
        if corpus.n_terms[side]:
            decided = _entries(
                corpus, _candidates(corpus, side, min_count, keep_phrases, is_wanted)
            )
            found = (entry for entry in decided.values() if entry.target)
            entries += map(_turned, found) if side else found
    return entries


def listed_entries(corpus: PartitionedCorpus, listed: Mapping[str, Sequence[str]]) -> list[Entry]:
    """An entry for each listed term, found or not. `listed` gives the tokens of each."""
    terms, occurrences = collect_terms(corpus, 0)
    found = {text: terms.as_listed(text, tokens) for text, tokens in listed.items()}
    # A term that is listed in both numbers gets its translation in the singular.
    wanted = dict(
        sorted(filter(None, found.values()), key=lambda x: (x[0], x[1].number != "plural"))
    )
    decided = _entries(corpus, Candidates(0, wanted, terms.numbers(wanted), occurrences))
    absent = Entry("", "", 0.0, 0, 0, 0.0)
    return [replace(decided[x[0]] if x else absent, source=text) for text, x in found.items()]
