"""The passes that count the votes for the translations of one side's terms."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Set
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.partitions import Partitioned, PartitionedCorpus, Sample, even_samples
from ..lang.dictionary_forms import DictionaryForms, Example
from ..numeric.arrays import Longs, Records
from ..numeric.count_table import CountTable
from ..numeric.tally import Tally
from ..reporting import progress
from ..terms.links import TermLinks
from ..terms.noun_edges import end_at_nouns
from .edges import count_neighbours, extend, fit_to_definitions, trim
from .occurrences import Occurrences
from .projection import count_words, learn_lexis, sure_adjectives
from .spelling import Speller
from .terms import Term
from .votes import Votes, Wording
from .word_kinds import WordKindTable

# So many translations are enough to learn a language's forms from.
_MOST_EXAMPLES = 12_000
_TERMS_PER_GROUP = 400

_Linker = Callable[[Corpus], TermLinks]
_VoteTable = CountTable[tuple[int, Wording]]


class Candidates(NamedTuple):
    """The terms of one side that are to get entries, by their numbers."""

    side: int
    terms: dict[int, Term]
    numbers: Mapping[str, int]  # of their ids, and of all others that recur
    occurrences: Partitioned[Occurrences]


class Group(NamedTuple):
    """Some terms with all of their votes, which can be decided without the rest."""

    terms: dict[int, Term]
    votes: _VoteTable


class Counted(NamedTuple):
    votes: Partitioned[Votes]
    groups: Partitioned[Group]
    speller: Speller  # for the language of the translations


def _count_words(
    link: _Linker, adjectives: Set[str], corpus: Corpus
) -> tuple[CountTable[str], CountTable[str]]:
    return count_words(link(corpus), adjectives)


class TranslationWords:
    """What is known of the words that translate a side's terms. Making one takes a pass.

    Without `translate`, each occurrence of a term is its own translation.
    """

    def __init__(self, corpus: PartitionedCorpus, side: int, *, translate: bool) -> None:
        self.translate, self._executor = translate, corpus.executor
        self.link = partial(TermLinks.of if translate else TermLinks.onto_itself, term_side=side)
        self._words = words = corpus.vocabularies[1 - side if translate else side]
        adjectives = sure_adjectives(words if words.is_tagged else corpus.vocabularies[side])
        with progress("Counting word classes", 1):
            counts = corpus.partitions.add_up(partial(_count_words, self.link, adjectives))
        self.lexis = corpus.executor.meanwhile(partial(learn_lexis, *counts, words))

    @cached_property
    def kinds(self) -> WordKindTable:
        """This is a pass over the vocabulary."""
        with progress("Classifying words", 1):
            kinds = WordKindTable.build(self.lexis(), self._words, self._executor)
        self.lexis().classes.remember(kinds.rows, kinds.classes)
        return kinds


def _trim(
    link: _Linker,
    table: WordKindTable,
    numbers: Mapping[str, int],
    corpus: Corpus,
    occurrences: Occurrences,
) -> tuple[Records, Tally]:
    """The TRANSLATION rows without stray words, and the counts of their neighbours."""
    links = link(corpus)
    kinds = table.of(links.other)
    links = trim(links, kinds)
    return links.rows, count_neighbours(
        links, kinds, occurrences.terms(numbers), occurrences.is_verb
    )


class _Repair(NamedTuple):
    neighbours: Tally
    capital_nouns: bool


def _vote(
    link: _Linker,
    table: WordKindTable,
    numbers: Mapping[str, int],
    wanted: Longs,
    repair: _Repair | None,
    corpus: Corpus,
    occurrences: Occurrences,
    trimmed: Records | None = None,
) -> tuple[Votes, tuple[_VoteTable, list[int]]]:
    """With the votes' counts, and how many are clear."""
    links, terms = link(corpus), occurrences.terms(numbers)
    kinds, is_wanted = table.of(links.other), np.isin(terms, wanted)
    if links.other is not links.side:  # a pair that is no translation has no say
        is_wanted &= ~corpus.is_doubtful[links.pairs]
    if repair and trimmed is not None:
        links = extend(
            replace(links, rows=trimmed), kinds, terms, occurrences.is_verb, repair.neighbours
        )
        links = end_at_nouns(links) if repair.capital_nouns else links
        links = fit_to_definitions(links)
    votes = Votes(links, occurrences, terms, is_wanted, kinds)
    return votes, (votes.count(), [int(votes.is_clear.sum())])


def _sample_examples(votes: Votes, sample: Sample) -> Counter[Example]:
    clear = np.flatnonzero(votes.is_clear)
    return votes.examples(clear[sample.of(len(clear))])


def _groups(terms: dict[int, Term], votes: _VoteTable) -> Iterator[Group]:
    """An acronym is in the group of its long form."""
    numbers = sorted(terms)
    groups = {n: place // _TERMS_PER_GROUP for place, n in enumerate(numbers)}
    groups |= {n: groups[x.long_form] for n, x in terms.items() if x.long_form in groups}
    owners = np.array([groups[term] for term, _ in votes.keys], np.int64)
    for group in range(max(groups.values(), default=0) + 1):
        own = {n: terms[n] for n in numbers if groups[n] == group}
        yield Group(own, votes.take(np.flatnonzero(owners == group)))


def count_votes(
    corpus: PartitionedCorpus, candidates: Candidates, words: TranslationWords
) -> Counted:
    _, terms, numbers, occurrences = candidates
    link, lexis, kinds = words.link, words.lexis(), words.kinds
    with progress("Counting translations", 2 + words.translate):
        layers: list[Partitioned[Any]] = [occurrences]
        repair = None
        if words.translate:
            trimmed, neighbours = corpus.partitions.map_and_add_up(
                partial(_trim, link, kinds, numbers), occurrences
            )
            layers, repair = [occurrences, trimmed], _Repair(neighbours, lexis.capital_nouns)
        votes, sums = corpus.partitions.map_and_add_up(
            partial(_vote, link, kinds, numbers, np.array(list(terms), np.int64), repair), *layers
        )
        table, n_clear = sums
        grouping = partial(corpus.executor.partition, _groups(terms, table))
        groups = corpus.executor.meanwhile(grouping)
        examples = votes.add_up(_sample_examples, even_samples(n_clear, _MOST_EXAMPLES))
        return Counted(votes, groups(), Speller(lexis, DictionaryForms(examples, lexis)))
