"""Learning a text's terms, so that they are found wherever the tagger would miss them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..corpus.vocabulary import Vocabulary
from ..lang.casing import normal_form
from ..lang.frequencies import general_frequencies
from ..reporting import progress
from .acronyms import find_definitions
from .finding import Matches, TermLexicon, keys_of
from .patterns import Patterns
from .phrases import NOUN_TAGS, Key, Spans, learn_bases, word_keys
from .retagging import Habits, learn_habits, retagged

# A phrase that seldom matches a pattern did so by the tagger's mistake: "function returns".
_LEAST_MATCHING_SHARE = 0.2
# A word is the field's own if it is so many times as frequent here as in general.
_TYPICAL = 2
# A verb or an adjective must be more so, and the more the fewer its uses: times their square root.
_TYPICAL_IF_NO_NOUN = 30


class _Counts(NamedTuple):
    """How often each phrase matches any pattern, a plain one as a whole, and a learnt one.

    defined: How often it is an acronym that is being defined, or its long form.
    """

    matches: Counter[Key]
    as_whole: Counter[Key]
    proposed: Counter[Key]
    defined: Counter[Key]


def _count_matches(
    k: int, patterns: Patterns, bases: dict[str, str], habits: Habits, corpus: Corpus
) -> _Counts:
    side = retagged(corpus.sides[k], habits)
    matches = Matches(side, patterns)
    (whole, inner), proposed = matches.of(), Spans.union(*matches.of(learnt=True))
    kinds = (
        Spans.union(whole, inner, proposed),
        whole,
        proposed,
        Spans.union(*find_definitions(side)),
    )
    return _Counts(*(Counter(keys_of(side, spans, bases)) for spans in kinds))


def _count_anywhere(k: int, lexicon: TermLexicon, corpus: Corpus) -> Counter[Key]:
    side = corpus.sides[k]
    return Counter(keys_of(side, lexicon.find(side, least_words=2), lexicon.bases))


def _typical_words(
    words: Vocabulary, bases: dict[str, str], proposed: Counter[Key]
) -> Iterator[str]:
    """All forms of those that recur, and are far more frequent here than in general."""
    forms: defaultdict[str, set[str]] = defaultdict(set)
    counts, keys = Counter[str](), word_keys(words, bases)
    for word, form, key, count in zip(
        words.words, words.forms, keys, words.counts.tolist(), strict=True
    ):
        if (key,) in proposed:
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
    """Of side k: the phrases that match as a whole or recur, and the words that are typical."""
    vocabulary = corpus.vocabularies[k]
    bases = learn_bases(vocabulary)
    with progress("Learning the terms", 3):
        count = partial(_count_matches, k, patterns, bases, learn_habits(corpus, k))
        matches, as_whole, proposed, defined = corpus.partitions.add_up(count)
        draft = [key for key, n in matches.items() if key and (n > 1 or as_whole[key])]
        n_anywhere = corpus.partitions.add_up(
            partial(_count_anywhere, k, TermLexicon(draft, bases))
        )
    terms = {key for key in draft if matches[key] >= _LEAST_MATCHING_SHARE * n_anywhere[key]}
    words = set(_typical_words(vocabulary, bases, proposed))
    if proposed:  # patterns without such lines are meant to find nothing else
        terms.update(defined)
        words.update(key[0] for key in defined if len(key) == 1)
    return TermLexicon(sorted(terms), bases, frozenset(words))
