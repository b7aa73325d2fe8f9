"""From an aligned text to entries: count the terms, count the votes, decide, and quote examples."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from ..corpus.corpus import Corpus
from ..corpus.partitions import Partitioned, PartitionedCorpus
from ..glossary.records import Entry, Example
from ..glossary.review import Review
from ..glossary.selection import Selection
from ..lang.codes import is_english
from ..reporting import progress
from .examples import with_examples
from .occurrences import Occurrences, count_terms, term_bases
from .ranking import WordUse
from .scoring import decide
from .spelling import Speller
from .tallying import Candidates, Group, TranslationWords, count_votes
from .terms import Term, Terms
from .votes import Wording, uses_by_term

_Choose = Callable[[Terms], dict[int, Term]]


def collect_terms(
    corpus: PartitionedCorpus, side: int
) -> tuple[Callable[[], Terms], Partitioned[Occurrences]]:
    """The terms are merged and ranked when they are called for."""
    words = corpus.vocabularies[side]
    with progress("Counting terms", 1):
        bases = term_bases(words)
        occurrences, tables = corpus.partitions.map_and_add_up(
            partial(count_terms, side, bases, WordUse.of(words))
        )
    return partial(Terms, words, bases, *tables), occurrences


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
    taken = {term.text for term in candidates.terms.values()}
    for n, term in candidates.terms.items():
        # Two terms that a pipeline keeps apart must not get one name.
        if respelt[n].text != term.text and respelt[n].text in taken:
            respelt[n] = term
        taken.add(respelt[n].text)
    return candidates._replace(terms=respelt)


def _decide(
    speller: Speller, min_score: float, group: Group
) -> list[tuple[int, Entry, list[list[Wording]]]]:
    uses = uses_by_term(group.votes, group.terms)
    return [
        (n, *decided)
        for n, term in group.terms.items()
        if (decided := decide(term, uses[n], group.possible[n], speller, min_score))
    ]


def _candidates(
    corpus: PartitionedCorpus, side: int, choose: _Choose, words: TranslationWords
) -> Candidates:
    rank, occurrences = collect_terms(corpus, side)

    def chosen() -> Candidates:
        wanted = choose(terms := rank())
        return Candidates(side, wanted, terms.numbers(wanted), occurrences)

    candidates = corpus.executor.meanwhile(chosen)
    words.kinds  # noqa: B018  (the pass beside which the terms are ranked)
    return _in_dictionary_form(corpus, candidates())


def _entries(
    corpus: PartitionedCorpus, side: int, choose: _Choose, min_score: float = 0
) -> dict[int, Entry]:
    """Those of the chosen terms of a side, by their numbers."""
    words = TranslationWords(corpus, side, translate=True)
    return _translated(corpus, _candidates(corpus, side, choose, words), words, min_score)


def _translated(
    corpus: PartitionedCorpus, candidates: Candidates, words: TranslationWords, min_score: float
) -> dict[int, Entry]:
    votes, groups, speller = count_votes(corpus, candidates, words)
    with progress("Choosing translations", 1):
        decided = groups.add_up(partial(_decide, speller, min_score))
    wanted = {
        (term, wording): (translation, rank)
        for term, _, translations in decided
        for translation, wordings in enumerate(translations)
        for rank, wording in enumerate(wordings)
    }
    with progress("Choosing examples", 2):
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


def _choose_by(
    selection: Selection, reviews: Sequence[Review | None], terms: Terms
) -> dict[int, Term]:
    """Those that pass the limits, and those that a reviewer may have accepted."""
    keep_phrases = selection.keep_phrases or selection.min_score == 0
    numbers = terms.chosen(selection.min_count or 0, keep_phrases=keep_phrases)
    chosen = {n: terms[n] for n in numbers}
    if tests := [test for review in reviews if review and (test := review.concerns())]:
        chosen |= {n: x for n, x in enumerate(terms) if any(t(x.text, x.forms) for t in tests)}
    return chosen


def _least_score(selection: Selection) -> float:
    """An accepted entry stays whatever its score."""
    return 0 if selection.review and selection.review.concerns() else selection.min_score or 0


def found_entries(corpus: PartitionedCorpus, selection: Selection) -> list[Entry]:
    """Those that have a translation, and that the selection may want."""
    choose = partial(_choose_by, selection, [selection.review])
    entries: list[Entry] = []
    for side in (0, 1):
        if corpus.n_terms[side]:
            decided = _entries(corpus, side, choose, _least_score(selection))
            found = (entry for entry in decided.values() if entry.target)
            entries += map(_turned, found) if side else found
    return entries


class SourceTerms:
    """The terms of one source text, ranked and named once for all of its translations."""

    def __init__(
        self, source: PartitionedCorpus, selection: Selection, reviews: Sequence[Review | None]
    ) -> None:
        words = source.vocabularies[0]
        self._count = partial(count_terms, 0, term_bases(words), WordUse.of(words))
        rank, occurrences = collect_terms(source, 0)
        wanted = _choose_by(selection, reviews, terms := rank())
        # A term has one name, whatever the number of a translation.
        wanted = {n: replace(term, plural_text="") for n, term in wanted.items()}
        candidates = Candidates(0, wanted, terms.numbers(wanted), occurrences)
        self._candidates = _in_dictionary_form(source, candidates)

    def entries(self, corpus: PartitionedCorpus, selection: Selection) -> list[Entry]:
        """corpus: Segments of that text, aligned with their translations."""
        occurrences = corpus.partitions.map(partial(_occurrences_only, self._count))
        words = TranslationWords(corpus, 0, translate=True)
        candidates = self._candidates._replace(occurrences=occurrences)
        decided = _translated(corpus, candidates, words, _least_score(selection))
        return [entry for entry in decided.values() if entry.target]


def _occurrences_only(
    count: Callable[[Corpus], tuple[Occurrences, object]], corpus: Corpus
) -> Occurrences:
    return count(corpus)[0]


def listed_entries(corpus: PartitionedCorpus, listed: Mapping[str, Sequence[str]]) -> list[Entry]:
    """An entry for each listed term, found or not. `listed` gives the tokens of each."""
    found: dict[str, tuple[int, Term] | None] = {}

    def choose(terms: Terms) -> dict[int, Term]:
        found.update((text, terms.as_listed(text, tokens)) for text, tokens in listed.items())
        # A term that is listed in both numbers gets its translation in the singular.
        occurring = filter(None, found.values())
        return dict(sorted(occurring, key=lambda x: (x[0], x[1].number != "plural")))

    decided, absent = _entries(corpus, 0, choose), Entry("", "", 0.0, 0, 0, 0.0)
    return [replace(decided[x[0]] if x else absent, source=text) for text, x in found.items()]
