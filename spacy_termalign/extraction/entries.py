"""From an aligned text to entries: count the terms, count the votes, decide, and quote examples."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..glossary.records import Entry, Example
from ..glossary.review import Review
from ..glossary.selection import Selection
from ..lang.codes import is_english
from ..reporting import progress
from .examples import with_examples
from .occurrences import Occurrences, TermCounts, count_terms, find_occurrences
from .scoring import decide_group
from .spelling import Speller
from .tallying import Candidates, Counted, Group, TranslationWords, count_votes
from .term_words import TermWords, study_words, with_corrected_tags
from .terms import Term, Terms
from .votes import uses_by_term

_Choose = Callable[[Terms], dict[int, Term]]


def _candidates(
    corpus: PartitionedCorpus,
    side: int,
    known: TermWords,
    choose: _Choose,
    translations: TranslationWords | None,
) -> Candidates:
    """translations: What is known of their words, if they are to have a say in what a term is."""
    kinds = translations.kinds if translations else None
    with progress("Counting terms", 1):
        occurrences, counts = corpus.partitions.map_and_add_up(
            partial(count_terms, side, known, kinds)
        )
    wanted = choose(terms := Terms(corpus.vocabularies[side], known, TermCounts(*counts)))
    return _in_dictionary_form(corpus, Candidates(side, wanted, terms.numbers(wanted), occurrences))


def monolingual_terms(corpus: PartitionedCorpus, min_count: int) -> list[Term]:
    """Those of the source that occur so often, the likeliest first."""
    corpus, known = study_words(corpus, 0)
    choose = partial(Terms.recurring, min_count=min_count)
    terms = _candidates(corpus, 0, known, choose, None).terms.values()
    return sorted(terms, key=lambda term: (-term.termhood, term.text, term.pos))


def _respell(speller: Speller, group: Group) -> list[tuple[int, Term]]:
    uses = uses_by_term(group.votes, group.terms)
    return [(n, speller.respell(term, uses[n])) for n, term in group.terms.items()]


def _in_dictionary_form(corpus: PartitionedCorpus, candidates: Candidates) -> Candidates:
    """English terms have theirs already. Those that a pipeline has found may be in any case."""
    words = corpus.vocabularies[candidates.side]
    if is_english(words.lang) or not words.is_tagged:
        return candidates
    own_words = TranslationWords(corpus, candidates.side, translate=False)
    _, groups, speller = count_votes(corpus, candidates, own_words)
    with progress("Choosing the terms' forms", 1):
        respelt = dict(groups.add_up(partial(_respell, speller)))
    taken = {(term.text, term.pos) for term in candidates.terms.values()}
    for n, term in candidates.terms.items():
        # Two terms that a pipeline keeps apart must not get one name.
        if respelt[n].text != term.text and (respelt[n].text, term.pos) in taken:
            respelt[n] = term
        taken.add((respelt[n].text, term.pos))
    return candidates._replace(terms=respelt)


def counted_votes(corpus: PartitionedCorpus, side: int, choose: _Choose) -> Counted:
    """Those for the translations of the chosen terms of a side."""
    corpus, known = study_words(corpus, side)
    words = TranslationWords(corpus, side, translate=True)
    return count_votes(corpus, _candidates(corpus, side, known, choose, words), words)


def _entries(counted: Counted) -> dict[int, Entry]:
    """By the numbers of their terms."""
    votes, groups, speller = counted
    with progress("Choosing translations", 1):
        decided = groups.add_up(partial(decide_group, speller))
    wanted = {
        (term, wording): (translation, rank)
        for term, (_, translations) in decided
        for translation, wordings in enumerate(translations)
        for rank, wording in enumerate(wordings)
    }
    with progress("Choosing examples", 2):
        return with_examples({term: entry for term, (entry, _) in decided}, wanted, votes)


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
        source_gender=entry.target_gender,
        target_gender=entry.source_gender,
    )


def _choose_by(
    selection: Selection, reviews: Sequence[Review | None], terms: Terms
) -> dict[int, Term]:
    """Those that are frequent and likely enough, and those that a reviewer may have decided."""
    chosen = terms.recurring(selection.min_count or 0, selection.least_termhood_wanted)
    if tests := [test for review in reviews if review and (test := review.concerns())]:
        chosen |= {n: x for n, x in enumerate(terms) if any(t(x.text, x.forms) for t in tests)}
    return chosen


def found_entries(corpus: PartitionedCorpus, selection: Selection) -> list[Entry]:
    """Those that have a translation, and that the selection may want."""
    choose = partial(_choose_by, selection, [selection.review])
    entries: list[Entry] = []
    for side in (0, 1):
        if corpus.n_terms[side]:
            decided = _entries(counted_votes(corpus, side, choose))
            found = (entry for entry in decided.values() if entry.target)
            entries += map(_turned, found) if side else found
    return entries


class SourceTerms:
    """The terms of one source text, ranked and named once for all of its translations."""

    def __init__(
        self, source: PartitionedCorpus, selection: Selection, reviews: Sequence[Review | None]
    ) -> None:
        source, self._known = study_words(source, 0)
        found = _candidates(source, 0, self._known, partial(_choose_by, selection, reviews), None)
        # A term has one name, whatever the number of a translation.
        terms = {n: replace(term, plural_text="") for n, term in found.terms.items()}
        self._candidates = found._replace(terms=terms)

    def entries(self, corpus: PartitionedCorpus) -> list[Entry]:
        """corpus: Segments of that text, aligned with their translations."""
        corpus = with_corrected_tags(corpus, 0, self._known.habits)
        occurrences = corpus.partitions.map(partial(_occurrences_only, self._known))
        candidates = self._candidates._replace(occurrences=occurrences)
        counted = count_votes(corpus, candidates, TranslationWords(corpus, 0, translate=True))
        return [entry for entry in _entries(counted).values() if entry.target]


def _occurrences_only(known: TermWords, corpus: Corpus) -> Occurrences:
    return find_occurrences(0, known, None, corpus)[0]


def listed_entries(corpus: PartitionedCorpus, listed: Mapping[str, Sequence[str]]) -> list[Entry]:
    """An entry for each listed term, found or not. `listed` gives the tokens of each."""
    found: dict[str, tuple[int, Term] | None] = {}

    def choose(terms: Terms) -> dict[int, Term]:
        found.update((text, terms.as_listed(text, tokens)) for text, tokens in listed.items())
        # A term that is listed in both numbers gets its translation in the singular.
        occurring = filter(None, found.values())
        return dict(sorted(occurring, key=lambda x: (x[0], x[1].number != "plural")))

    decided, absent = _entries(counted_votes(corpus, 0, choose)), Entry("", "", 0.0, 0, 0, 0.0)
    return [replace(decided[x[0]] if x else absent, source=text) for text, x in found.items()]
