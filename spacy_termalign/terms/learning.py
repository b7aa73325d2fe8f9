"""Learning a text's terms, so that they are found wherever the tagger would miss them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Set
from functools import partial

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..corpus.vocabulary import Vocabulary
from ..lang.casing import normal_form
from ..lang.frequencies import general_frequencies
from ..numeric.counts import Counts, as_labels
from ..reporting import progress
from .acronyms import find_definitions
from .finding import Matches, TermLexicon, joined_key
from .parts_of_speech import count_pos, retagged
from .patterns import Patterns
from .phrases import NOUN_TAGS, Spans, key_of, learn_bases, phrase_ids, word_keys

# A phrase that seldom matches a pattern did so by the tagger's mistake: "function returns".
_LEAST_MATCHING_SHARE = 0.2
# A word is the field's own if it is so many times as frequent here as in general.
_TYPICAL = 2
# A verb or an adjective must be more so, and the more the fewer its uses: times their square root.
_TYPICAL_IF_NO_NOUN = 30


def _count_matches(
    k: int, patterns: Patterns, bases: dict[str, str], pos_counts: Counts, corpus: Corpus
) -> Counts:
    """For each phrase, how often it matches any pattern, a plain one as a whole, and a learnt one.

    "defined" is how often it is an acronym that is being defined, or its long form.
    """
    side = retagged(corpus.sides[k], pos_counts)
    matches, keys = Matches(side, patterns), word_keys(side, bases)
    (whole, inner), proposed = matches.of(), Spans.union(*matches.of(learnt=True))
    kinds = {
        "matches": Spans.union(whole, inner, proposed),
        "as_whole": whole,
        "proposed": proposed,
        "defined": Spans.union(*find_definitions(side)),
    }
    spans = Spans(*map(np.concatenate, zip(*kinds.values(), strict=True)))
    kind = np.repeat(np.arange(len(kinds)), [len(own.starts) for own in kinds.values()])
    ids = phrase_ids(side, spans, keys)
    ids, firsts, numbers = np.unique(ids, return_index=True, return_inverse=True)
    phrases = (joined_key(key_of(words, keys)) for words in spans.where(firsts).words(side))
    columns = {name: kind == n for n, name in enumerate(kinds)}
    return Counts.of_columns(ids, numbers, columns, as_labels(phrases))


def _count_anywhere(k: int, lexicon: TermLexicon, corpus: Corpus) -> Counts:
    side = corpus.sides[k]
    ids = phrase_ids(side, lexicon.find(side, least_words=2), word_keys(side, lexicon.bases))
    return Counts(*np.unique(ids, return_counts=True))


def _typical_words(words: Vocabulary, bases: dict[str, str], proposed: Set[str]) -> Iterator[str]:
    """Yield all forms of the proposed words that recur far more often here than in general."""
    forms: defaultdict[str, set[str]] = defaultdict(set)
    counts, keys = Counter[str](), word_keys(words, bases)
    for word, form, key, count in zip(
        words.words, words.forms, keys, words.counts.tolist(), strict=True
    ):
        if key in proposed:
            lemma = normal_form(word.lemma, words.lang) if word.tag == "VERB" else key
            forms[lemma or key].add(form)
            counts[lemma or key] += count
    nouns = {key for word, key in zip(words.words, keys, strict=True) if word.tag in NOUN_TAGS}
    frequencies, total = general_frequencies(words.lang), int(words.counts.sum())
    for lemma, count in counts.items():
        least = (
            _TYPICAL if lemma in nouns else max(_TYPICAL, _TYPICAL_IF_NO_NOUN / math.sqrt(count))
        )
        if count > 1 and frequencies.excess({lemma, *forms[lemma]}, count / total) >= least:
            yield from forms[lemma]


def learn_lexicon(corpus: PartitionedCorpus, k: int, patterns: Patterns) -> TermLexicon:
    """Learn the terms of side k in three passes.

    They are the phrases that match a pattern as a whole or recur, and the field's typical words.
    """
    vocabulary = corpus.vocabularies[k]
    bases = learn_bases(vocabulary)
    with progress("Learning the terms", 3):
        pos_counts = corpus.add_up(lambda part: count_pos(part.sides[k]))
        _, counts, phrases = corpus.add_up(partial(_count_matches, k, patterns, bases, pos_counts))
        is_likely = ((counts["matches"] > 1) | (counts["as_whole"] > 0)) & (phrases != "")
        draft = TermLexicon(phrases[is_likely].tolist(), bases)
        ids = draft.ids  # now, so that the workers get its index with it
        n_anywhere = corpus.add_up(partial(_count_anywhere, k, draft)).get(ids)
    is_term = counts["matches"][is_likely] >= _LEAST_MATCHING_SHARE * n_anywhere
    terms = set(phrases[is_likely][is_term])
    proposed, defined = (set(phrases[counts[x] > 0]) for x in ("proposed", "defined"))
    words = set(_typical_words(vocabulary, bases, proposed))
    if proposed:  # patterns without such lines are meant to find nothing else
        terms.update(defined)
        words.update(key for key in defined if "\t" not in key)
    return TermLexicon(sorted(terms), bases, frozenset(words))
