"""From an aligned text to entries: count the terms, count the votes, decide, and quote examples."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.partitions import Partitioned, PartitionedCorpus
from ..glossary.records import Entry, Example
from ..glossary.review import Review
from ..glossary.selection import Selection
from ..lang.codes import is_english
from ..numeric.arrays import Longs, Records
from ..reporting import progress
from ..terms.finding import listed_forms, listed_key
from ..terms.phrases import Key
from .candidates import Choose, ChosenTerms, TermGroup, find_candidates
from .examples import shortlist, with_examples
from .occurrences import Occurrences, find_occurrences
from .scoring import decide_group
from .spelling import Speller
from .tallying import GroupVotes, count_votes, study_translations
from .term_words import TermWords, study_words, term_name, with_corrected_tags
from .terms import Term, Terms
from .votes import attestations_by_term


def _respell(speller: Speller, terms: TermGroup, votes: GroupVotes) -> TermGroup:
    uses = attestations_by_term(votes[0], terms)
    return {n: speller.respell(term, uses[n]) for n, term in terms.items()}


def _in_dictionary_form(
    corpus: PartitionedCorpus, candidates: ChosenTerms, occurrences: Partitioned[Occurrences]
) -> ChosenTerms:
    """English terms have theirs already. Those that a pipeline has found may be in any case."""
    words = corpus.vocabularies[candidates.side]
    if is_english(words.lang) or not words.is_tagged:
        return candidates
    own_words = study_translations(corpus, candidates.side, translate=False)
    votes = count_votes(corpus, candidates.term_index, occurrences, own_words)
    with progress("Choosing the terms' forms", 1):
        respelt = list(
            candidates.groups.map(partial(_respell, Speller(own_words.text_words)), votes)
        )
    old = [(x, n, k) for k, group in enumerate(candidates.groups) for n, x in group.items()]
    taken = {(term.text, term.pos) for term, _, _ in old}
    for term, n, k in sorted(old, key=lambda row: row[0].name):
        # Two terms that a pipeline keeps apart must not get one text.
        if respelt[k][n].text != term.text and (respelt[k][n].text, term.pos) in taken:
            respelt[k][n] = term
        taken.add((respelt[k][n].text, term.pos))
    return candidates._replace(groups=corpus.executor.partition(respelt))


def monolingual_candidates(corpus: PartitionedCorpus, choose: Choose) -> ChosenTerms:
    """Choose, rank and spell the terms of the source by itself, whatever its translations."""
    corpus, known = study_words(corpus, 0)
    return _in_dictionary_form(corpus, *find_candidates(corpus, 0, known, choose, None))


def _occurrences_only(known: TermWords, corpus: Corpus) -> Occurrences:
    return find_occurrences(0, known, None, corpus)[0]


def counted_votes(
    corpus: PartitionedCorpus, side: int, known: TermWords, terms: Choose | ChosenTerms
) -> tuple[ChosenTerms, Partitioned[GroupVotes], Speller]:
    """Return the chosen terms of a side, the votes for their translations, and their speller.

    corpus, known: What `study_words` gives.
    terms: How to choose them, or those that were chosen in a text that has this one's source.
    """
    words = study_translations(corpus, side, translate=True)
    if isinstance(terms, ChosenTerms):
        occurrences = corpus.map(partial(_occurrences_only, known))
    else:
        terms, occurrences = find_candidates(corpus, side, known, terms, words.kinds)
        terms = _in_dictionary_form(corpus, terms, occurrences)
    return (
        terms,
        count_votes(corpus, terms.term_index, occurrences, words),
        Speller(words.text_words),
    )


def _decide(
    speller: Speller, terms: TermGroup, votes: GroupVotes
) -> tuple[list[tuple[str, int, Entry]], list[tuple[Records, Longs]]]:
    """Return each term's name, id and entry, and the shortlist of their examples."""
    decided = decide_group(speller, terms, votes[0])
    entries = [(terms[n].name, n, entry) for n, (entry, _) in decided.items()]
    return entries, [shortlist(decided, np.concatenate(votes[1]))]


def _entries(
    corpus: PartitionedCorpus, side: int, known: TermWords, terms: Choose | ChosenTerms
) -> dict[str, Entry]:
    """Return the entries by the names of their terms, and in the order of those."""
    chosen, votes, speller = counted_votes(corpus, side, known, terms)
    with progress("Choosing translations", 2):
        decided, shortlists = chosen.groups.add_up(partial(_decide, speller), votes)
        entries = with_examples(corpus, side, {n: entry for _, n, entry in decided}, shortlists)
    return {name: entries[n] for name, n, _ in sorted(decided, key=lambda row: row[:2])}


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


def choose_by(selection: Selection, reviews: Sequence[Review | None]) -> Choose:
    """Choose the terms that are frequent and likely enough, or that a review may concern."""
    limits = selection.min_count or 0, selection.least_termhood_wanted
    tests = [test for review in reviews if review and (test := review.concerns())]

    def choose(terms: Terms) -> Iterator[Term]:
        yield from terms.recurring(*limits)
        if tests:
            yield from (
                x for x in terms.recurring(0) if any(test(x.text, x.forms) for test in tests)
            )

    return choose


def found_entries(
    corpus: PartitionedCorpus, selection: Selection, shared: ChosenTerms | None = None
) -> list[Entry]:
    """Return the entries that have a translation, and that the selection may want.

    shared: The source's terms, if they were chosen once for several of its translations.
    """
    entries: list[Entry] = []
    for side in (0, 1):
        if shared and side == shared.side:
            retagged, known = (
                with_corrected_tags(corpus, side, shared.known.pos_counts),
                shared.known,
            )
        elif corpus.n_terms[side]:
            retagged, known = study_words(corpus, side)
        else:
            continue
        terms = shared or choose_by(selection, [selection.review])
        decided = _entries(retagged, side, known, terms)
        found = (entry for entry in decided.values() if entry.target)
        entries += map(_turned, found) if side else found
    return entries


def _choose_listed(listed: Sequence[tuple[Key, bool]], terms: Terms) -> list[Term]:
    found = terms.listed([key for key, _ in listed], [is_plural for _, is_plural in listed])
    # A term that is listed in both numbers gets its translation in the singular.
    return sorted(found, key=lambda term: term.number != "plural")


def listed_entries(corpus: PartitionedCorpus, listed: Mapping[str, Sequence[str]]) -> list[Entry]:
    """Return an entry for each listed term, found or not. `listed` gives the tokens of each."""
    (corpus, known), lang, keys = study_words(corpus, 0), corpus.languages[0], []
    for text, tokens in listed.items():
        key = listed_key(forms := listed_forms(text, tokens, lang), known.bases, lang)
        keys.append((key, key[-1:] != tuple(forms[-1:])))
    decided = _entries(corpus, 0, known, partial(_choose_listed, keys))
    # Only one part of speech was chosen for each.
    by_words = {name.partition("\t")[0]: entry for name, entry in decided.items()}
    absent = Entry("", "", 0.0, 0, 0, 0.0)
    return [
        replace(by_words.get(term_name(key), absent), source=text)
        for text, (key, _) in zip(listed, keys, strict=True)
    ]
