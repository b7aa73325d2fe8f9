"""The passes that count one side's terms, and choose those that are to get entries.

The counts of the variants are shuffled into groups of terms. The chosen terms stay in those
groups, to which their votes and examples are later sent, and the caller sees only their ids.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.partitions import Partitioned, PartitionedCorpus
from ..corpus.vocabulary import string_ids
from ..numeric.arrays import Longs
from ..numeric.counts import Counts
from ..reporting import progress
from .letter_case import TermCase
from .occurrences import Occurrences, count_variants, find_occurrences
from .term_words import TermWords, term_name
from .termhood import TermFeatures, count_nesting
from .terms import Term, Terms, TextFacts
from .word_kinds import WordKinds

# There is a group for each partition, up to so many: a shuffle has a part for each of both.
_MOST_GROUPS = 64

Choose = Callable[[Terms], Iterable[Term]]
TermGroup = dict[int, Term]  # by their ids


class TermIndex(NamedTuple):
    """What a partition needs to know of the terms.

    places: By a term's id, 2 more than its group if it is chosen, or else 1 if it recurs.
    """

    places: Counts
    n_groups: int

    def groups_of(self, terms: Longs) -> Longs:
        """Return the group of each id, which is negative for a term that is not chosen."""
        return np.asarray(self.places.get(terms) - 2)


class ChosenTerms(NamedTuple):
    """The chosen terms of one side of a text, and what is known of that side's words."""

    side: int
    known: TermWords
    groups: Partitioned[TermGroup]
    term_index: TermIndex


def _count(
    k: int, known: TermWords, kinds: WordKinds | None, n_groups: int, corpus: Corpus
) -> tuple[Occurrences, tuple[Counts, Counts], list[Counts]]:
    """Return the occurrences, the terms' nesting, and each group's counts of variants."""
    occurrences, variants, numbers = find_occurrences(k, known, kinds, corpus)
    counts = count_variants(corpus.sides[k], variants, numbers)
    keys = counts.labels["key"].tolist()
    # Terms with the same words share a group, and so do all that stand in a definition.
    ids = string_ids(map(term_name, keys))
    groups = ids % n_groups * ~np.isin(ids, string_ids(chain(*known.definitions)))
    nesting = count_nesting(keys, counts.sums["count"].astype(np.int64))
    return occurrences, nesting, counts.split(groups, n_groups)


def _choose(
    choose: Choose, text: TextFacts, variants: Counts, group: int
) -> tuple[TermGroup, Counts]:
    terms = Terms(variants, text)
    chosen = list(choose(terms))
    by_id = dict(zip(string_ids(term.name for term in chosen).tolist(), chosen, strict=True))
    is_chosen = np.isin(terms.ids, list(by_id))
    return by_id, Counts(terms.ids, np.where(is_chosen, group + 2, 1)).take(
        is_chosen | (terms.counts > 1)
    )


def find_candidates(
    corpus: PartitionedCorpus,
    side: int,
    known: TermWords,
    choose: Choose,
    kinds: WordKinds | None,
) -> tuple[ChosenTerms, Partitioned[Occurrences]]:
    """Return the chosen terms, and the occurrences of all terms.

    choose: Picks among the terms of a group. Of two with one name, the last is kept.
    kinds: Those of the other side's words, if the translations are to have a say in what a term is.
    """
    words, n_groups = corpus.vocabularies[side], min(len(corpus), _MOST_GROUPS)
    with progress("Counting terms", 2):
        occurrences, nesting, variants = corpus.run(partial(_count, side, known, kinds, n_groups))
        case = TermCase(words.lang, words.by_text(known.inside))
        features = TermFeatures(nesting, words, known)
        text = TextFacts(words.lang, known, set(words.forms), case, features)
        groups, places = variants.map_and_add_up(partial(_choose, choose, text), range(n_groups))
    return ChosenTerms(side, known, groups, TermIndex(places, n_groups)), occurrences
