"""The passes that count one side's terms, and choose those that are to get entries.

The counts of the variants are shuffled into groups of terms. The chosen terms stay in those
groups, to which their votes and examples are later sent, and the caller sees only their ids.
"""

from collections.abc import Callable, Iterable, Mapping, Set
from functools import partial
from typing import NamedTuple

import numpy as np

from ..corpus.partitions import Partitioned, PartitionedCorpus
from ..corpus.vocabulary import string_ids
from ..numeric.arrays import Longs
from ..numeric.count_table import CountTable
from ..numeric.tally import Tally
from ..reporting import progress
from .letter_case import TermCase
from .occurrences import Occurrences, Variant, count_terms, term_name
from .term_words import TermWords
from .termhood import Nesting, TermFeatures
from .terms import Term, Terms, TextFacts, Variants
from .word_kinds import WordKindTable

# There is a group for each partition, up to so many: a shuffle has a part for each of both.
_MOST_GROUPS = 64

Choose = Callable[[Terms], Iterable[Term]]
TermGroup = dict[int, Term]  # by their ids
_Table = CountTable[Variant]


class TermIndex(NamedTuple):
    """What a partition needs to know of the terms.

    chosen: For the id of each chosen term, 1 more than the number of its group.
    recurring: The ids of all terms that occur more than once.
    """

    chosen: Tally
    recurring: Longs
    n_groups: int

    def groups_of(self, terms: Longs) -> Longs:
        """The group of each id, or -1 for a term that is not chosen."""
        return self.chosen.of_keys(terms) - 1


class ChosenTerms(NamedTuple):
    """The chosen terms of one side of a text, and what is known of that side's words."""

    side: int
    known: TermWords
    groups: Partitioned[TermGroup]
    term_index: TermIndex


def _survey(
    variants_of: Callable[[_Table], Variants], defined: Set[str], table: _Table
) -> tuple[_Table, tuple[Nesting, _Table]]:
    """Take the terms that stand in a definition out of their group, to bring them together."""
    is_defined = np.array([term_name(variant.key) in defined for variant in table.keys], int)
    rest, taken = table.split(is_defined, 2)
    return rest, (variants_of(table).nesting(), taken)


def _choose(
    choose: Choose, text: TextFacts, table: _Table, added: _Table, group: int
) -> tuple[TermGroup, tuple[Tally, list[Longs]]]:
    terms = Terms(CountTable.add_up([table, added]), text)
    chosen = list(choose(terms))
    by_id = dict(zip(string_ids(term.name for term in chosen).tolist(), chosen, strict=True))
    recurring = string_ids(x for x, n in zip(terms.names, terms.counts, strict=True) if n > 1)
    ids = np.fromiter(by_id, np.int64)
    return by_id, (Tally.of(ids, np.full(len(ids), group + 1)), [recurring])


def find_candidates(
    corpus: PartitionedCorpus,
    side: int,
    known: TermWords,
    choose: Choose,
    kinds: WordKindTable | None,
) -> tuple[ChosenTerms, Partitioned[Occurrences]]:
    """Return the chosen terms, and the occurrences of all terms.

    choose: Picks among the terms of a group. Of two with one name, the last is kept.
    kinds: Those of the other side's words, if the translations are to have a say in what a term is.
    """
    words, n_groups = corpus.vocabularies[side], min(len(corpus.partitions), _MOST_GROUPS)
    forms = set(words.forms)
    with progress("Counting terms", 3):
        count = partial(count_terms, side, known, kinds, n_groups)
        occurrences, (spellings, definitions), tables = corpus.partitions.run(count)
        variants_of = partial(Variants, lang=words.lang, bases=known.bases, forms=forms)
        survey = partial(_survey, variants_of, {name for pair in definitions for name in pair})
        tables, surveyed = tables.map_and_add_up(survey)
        nesting, defined = surveyed
        inside: Mapping[str, float] = {text: n for text, (n,) in spellings.rows("inside")}
        case, features = TermCase(words.lang, inside), TermFeatures(nesting, words, known)
        text = TextFacts(words.lang, known.bases, forms, case, features, definitions)
        added = defined.split(np.zeros(len(defined.keys), int), n_groups)
        groups, sums = tables.map_and_add_up(partial(_choose, choose, text), added, range(n_groups))
    chosen, recurring = sums
    index = TermIndex(chosen, np.sort(np.concatenate(recurring)), n_groups)
    return ChosenTerms(side, known, groups, index), occurrences
