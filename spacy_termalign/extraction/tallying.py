"""The passes that count the votes for the translations of one side's terms."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.partitions import Outputs, Partitioned, PartitionedCorpus
from ..lang.morphology.text_words import TextWords
from ..numeric.arrays import Records
from ..numeric.counts import Counts
from ..reporting import progress
from ..terms.links import TermLinks
from ..terms.noun_edges import end_at_nouns
from .candidates import TermIndex
from .edges import count_neighbours, extend, fit_to_definitions, trim
from .occurrences import Occurrences
from .projected_tags import count_words, learn_text_words, sure_adjectives
from .votes import cast_votes
from .word_kinds import WordKinds

_Linker = Callable[[Corpus], TermLinks]
# The sums of a group's votes, and from each partition the POINTER rows to them.
GroupVotes = tuple[Counts, list[Records]]


class TranslationWords(NamedTuple):
    """What is known of the words that translate a side's terms.

    link: Gives a partition's term links.
    translate: False if each occurrence of a term is its own translation.
    """

    link: _Linker
    text_words: TextWords
    kinds: WordKinds
    translate: bool


def study_translations(
    corpus: PartitionedCorpus, side: int, *, translate: bool
) -> TranslationWords:
    """Learn that in two passes: one over the text, and one over its vocabulary."""
    link = partial(TermLinks.of if translate else TermLinks.onto_itself, term_side=side)
    words = corpus.vocabularies[1 - side if translate else side]
    adjectives = sure_adjectives(words if words.is_tagged else corpus.vocabularies[side])
    with progress("Classifying words", 2):
        counts = corpus.add_up(lambda part: count_words(link(part), adjectives))
        return TranslationWords(link, *learn_text_words(*counts, words, corpus.executor), translate)


def _count_neighbours(
    link: _Linker, table: WordKinds, index: TermIndex, corpus: Corpus, occurrences: Occurrences
) -> tuple[Records, Counts]:
    """Return the TRANSLATION rows without stray words, and the counts of their neighbours."""
    links, terms = link(corpus), occurrences.terms
    links = trim(links, kinds := table.of(links.other))
    is_counted = index.places.get(terms) > 0
    return links.rows, count_neighbours(links, kinds, terms, occurrences.is_verb, is_counted)


def _vote(
    link: _Linker,
    table: WordKinds,
    index: TermIndex,
    neighbours: Counts | None,
    capital_nouns: bool,
    corpus: Corpus,
    partition: int,
    occurrences: Occurrences,
    trimmed: Records | None = None,
) -> Outputs:
    """Shuffle a partition's votes to the groups of their terms."""
    links, terms = link(corpus), occurrences.terms
    kinds, is_wanted = table.of(links.other), index.groups_of(terms) >= 0
    if neighbours is not None and trimmed is not None:
        is_wanted &= ~corpus.is_doubtful[links.pairs]  # a pair that is no translation has no say
        links = extend(replace(links, rows=trimmed), kinds, terms, occurrences.is_verb, neighbours)
        links = fit_to_definitions(end_at_nouns(links) if capital_nouns else links)
    counts, pointers = cast_votes(links, occurrences, is_wanted, kinds)
    pointers["partition"], groups = partition, index.groups_of(pointers["term"])
    parts = counts.split(index.groups_of(counts.labels["term"]), index.n_groups)
    return None, None, [(x, [pointers[np.flatnonzero(groups == n)]]) for n, x in enumerate(parts)]


def count_votes(
    corpus: PartitionedCorpus,
    index: TermIndex,
    occurrences: Partitioned[Occurrences],
    words: TranslationWords,
) -> Partitioned[GroupVotes]:
    """Count the votes for the chosen terms' translations."""
    link, text_words, kinds, translate = words
    layers, neighbours = list[Partitioned[Any]]([occurrences]), None
    with progress("Counting translations", 1 + translate):
        if translate:
            count = partial(_count_neighbours, link, kinds, index)
            trimmed, neighbours = corpus.map_and_add_up(count, occurrences)
            layers.append(trimmed)
        vote = partial(_vote, link, kinds, index, neighbours, text_words.capital_nouns)
        return corpus.run(vote, range(len(corpus)), *layers)[2]
