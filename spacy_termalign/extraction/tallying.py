"""The passes that count the votes for the translations of one side's terms."""

from collections.abc import Callable, Set
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.partitions import Partitioned, PartitionedCorpus
from ..lang.morphology.text_words import TextWords
from ..numeric.arrays import Records
from ..numeric.count_table import CountTable
from ..numeric.tally import Tally
from ..reporting import progress
from ..terms.links import TermLinks
from ..terms.noun_edges import end_at_nouns
from .candidates import TermIndex
from .edges import count_neighbours, extend, fit_to_definitions, trim
from .occurrences import Occurrences
from .projected_tags import count_words, learn_text_words, sure_adjectives
from .spelling import Speller
from .votes import Votes, VoteTable
from .word_kinds import WordKindTable

_Linker = Callable[[Corpus], TermLinks]


class Counted(NamedTuple):
    """votes: Those of each partition. tables: Their sums, for each group of terms.

    speller: For the language of the translations.
    """

    votes: Partitioned[Votes]
    tables: Partitioned[VoteTable]
    speller: Speller


def _count_words(
    link: _Linker, adjectives: Set[str], corpus: Corpus
) -> tuple[CountTable[str], CountTable[str]]:
    return count_words(link(corpus), adjectives)


class TranslationWords(NamedTuple):
    """What is known of the words that translate a side's terms.

    link: Gives a partition's term links.
    translate: False if each occurrence of a term is its own translation.
    """

    link: _Linker
    text_words: TextWords
    kinds: WordKindTable
    translate: bool


def study_translations(
    corpus: PartitionedCorpus, side: int, *, translate: bool
) -> TranslationWords:
    """Learn that in two passes: one over the text, and one over its vocabulary."""
    link = partial(TermLinks.of if translate else TermLinks.onto_itself, term_side=side)
    words = corpus.vocabularies[1 - side if translate else side]
    adjectives = sure_adjectives(words if words.is_tagged else corpus.vocabularies[side])
    with progress("Classifying words", 2):
        counts = corpus.partitions.add_up(partial(_count_words, link, adjectives))
        text_words, lemmas = learn_text_words(*counts, words, corpus.executor)
    kinds = WordKindTable.build(text_words, lemmas, words)
    return TranslationWords(link, text_words, kinds, translate)


def _trim(
    link: _Linker, table: WordKindTable, index: TermIndex, corpus: Corpus, occurrences: Occurrences
) -> tuple[Records, Tally]:
    """The TRANSLATION rows without stray words, and the counts of their neighbours."""
    links, terms = link(corpus), occurrences.terms
    kinds = table.of(links.other)
    links = trim(links, kinds)
    is_counted = (index.groups_of(terms) >= 0) | np.isin(terms, index.recurring)
    return links.rows, count_neighbours(links, kinds, terms, occurrences.is_verb, is_counted)


class _Repair(NamedTuple):
    neighbours: Tally
    capital_nouns: bool


def _vote(
    link: _Linker,
    table: WordKindTable,
    index: TermIndex,
    repair: _Repair | None,
    corpus: Corpus,
    occurrences: Occurrences,
    trimmed: Records | None = None,
) -> tuple[Votes, int, list[VoteTable]]:
    """Return the votes, and their counts for each group of terms."""
    links, terms = link(corpus), occurrences.terms
    kinds, is_wanted = table.of(links.other), index.groups_of(terms) >= 0
    if links.other is not links.side:  # a pair that is no translation has no say
        is_wanted &= ~corpus.is_doubtful[links.pairs]
    if repair and trimmed is not None:
        links = extend(
            replace(links, rows=trimmed), kinds, terms, occurrences.is_verb, repair.neighbours
        )
        links = end_at_nouns(links) if repair.capital_nouns else links
        links = fit_to_definitions(links)
    votes = Votes(links, occurrences, is_wanted, kinds)
    counts = votes.count()
    groups = index.groups_of(np.array([term for term, _ in counts.keys], np.int64))
    return votes, 0, counts.split(groups, index.n_groups)


def count_votes(
    corpus: PartitionedCorpus,
    index: TermIndex,
    occurrences: Partitioned[Occurrences],
    words: TranslationWords,
) -> Counted:
    """Count the votes for the chosen terms' translations."""
    link, text_words, kinds, translate = words
    with progress("Counting translations", 1 + translate):
        layers: list[Partitioned[Any]] = [occurrences]
        repair = None
        if translate:
            trimmed, neighbours = corpus.partitions.map_and_add_up(
                partial(_trim, link, kinds, index), occurrences
            )
            layers, repair = [occurrences, trimmed], _Repair(neighbours, text_words.capital_nouns)
        vote = partial(_vote, link, kinds, index, repair)
        votes, _, tables = corpus.partitions.run(vote, *layers)
        return Counted(votes, tables, Speller(text_words))
