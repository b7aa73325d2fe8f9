"""Tags for a side that has no tagger, carried over through the word links.

A token's own links vote for its tag, beside what the links of its word said in the training text
and, for a rare word, those of words with the same ending and case. A token also gets the
feature Shift=Yes where the links move on to another clause of the other side.
"""

import numpy as np

from ...corpus.corpus import Corpus
from ...corpus.side import Side
from ...corpus.vocabulary import Vocabulary, WordTypes, numbered
from ...numeric.arrays import LINK, Bools, Floats, Longs, Ragged, make_links, of_previous
from ...numeric.counts import Counts, as_matrix

TAGS = "NOUN PROPN VERB AUX ADJ ADV PRON DET ADP SCONJ CCONJ PART NUM PUNCT SYM INTJ X".split()  # noqa: SIM905
_ENDING = 3
# What a token's own link is worth against its word's whole profile, and an ending's against a link.
_OWN_WEIGHT, _ENDING_WEIGHT = 0.6, 0.7
_LEAST_VOTES = 0.25
_PAUSES = set(",;:—–，、；：،")
# In links: of a shift after a pause, before a conjunction or the like, and elsewhere.
_SHIFT_COSTS = 0.3, 0.8, 1.3

# For a word, or for an ending after a space, its votes by tag.
Profiles = dict[str, dict[str, float]]


def _own_votes(corpus: Corpus, links: Ragged, side: int) -> tuple[Longs, Longs, Floats]:
    """The token, the tag and the score of each link to a tagged word."""
    ours, theirs = (
        links.spread(corpus.sides[k].tokens.offsets[:-1]) + links.rows[("source", "target")[k]]
        for k in (side, 1 - side)
    )
    other = corpus.sides[1 - side]
    tags = np.array([TAGS.index(w.tag) if w.tag in TAGS else -1 for w in other.words], int)
    tags = tags[other.tokens.rows[theirs]]
    return ours[tags >= 0], tags[tags >= 0], links.rows["score"][tags >= 0]


def _endings(side: WordTypes) -> list[str]:
    return [
        f" {'Aa'[word.text[0].islower()]}{form[-_ENDING:]}"
        for word, form in zip(side.words, side.forms, strict=True)
    ]


def count_tags(side: int, corpus: Corpus) -> Counts:
    """Sum the link scores of each word of a side, by the tag at the links' other end."""
    links = corpus.links or Ragged.empty(len(corpus), LINK)
    text, (tokens, tags, scores) = corpus.sides[side], _own_votes(corpus, links, side)
    votes = {tag: scores * (tags == number) for number, tag in enumerate(TAGS)}
    return Counts.of_columns(text.hashes, text.tokens.rows[tokens], votes)


def learn_profiles(counts: Counts, vocabulary: Vocabulary) -> Profiles:
    """Turn the sums of `count_tags` into votes by tag, for each word and each ending."""
    by_word, profiles = as_matrix(counts.get(vocabulary.hashes)), {}
    # Endings speak for rare words, so each distinct word has one vote on them.
    for keys, weights in (
        ([word.text for word in vocabulary.words], by_word),
        (_endings(vocabulary), by_word / vocabulary.counts[:, None]),
    ):
        votes = np.zeros((len(keys), len(TAGS)))
        np.add.at(votes, numbered(keys), weights)
        for key, row in zip(dict.fromkeys(keys), votes.round(2).tolist(), strict=False):
            if any(row):
                profiles[key] = {tag: share for tag, share in zip(TAGS, row, strict=True) if share}
    return profiles


def _shifts(corpus: Corpus, links: Ragged, side: int, tags: Longs) -> Bools:
    from .shifts import find_shifts

    text, other = corpus.sides[side], corpus.sides[1 - side]
    if "clauses" not in other.units:
        return np.zeros(len(tags), bool)
    ours, theirs = ("target", "source") if side else ("source", "target")
    clauses = other.unit_of("clauses", links, theirs)
    votes = make_links(links.offsets, links.rows[ours], clauses, links.rows["score"])
    is_pause = np.array([word.text in _PAUSES for word in text.words], bool)[text.tokens.rows]
    is_opener = np.isin(tags, [TAGS.index(tag) for tag in ("SCONJ", "CCONJ", "PRON", "PART")])
    costs = np.select(
        [of_previous(is_pause & ~text.joined), is_opener], _SHIFT_COSTS[:2], _SHIFT_COSTS[2]
    )
    return find_shifts(
        text.tokens, costs, votes.where(clauses >= 0), other.units["clauses"].lengths
    )


def with_projected_tags(corpus: Corpus, links: Ragged, side: int, profiles: Profiles) -> Side:
    """Return a copy of an untagged side, with tags voted for by its links and the profiles."""
    text = corpus.sides[side]
    by_word, by_ending = np.zeros((2, len(text.words), len(TAGS)), np.float32)
    for table, keys in ((by_word, [word.text for word in text.words]), (by_ending, _endings(text))):
        for n, key in enumerate(keys):
            for tag, share in profiles.get(key, {}).items():
                table[n, TAGS.index(tag)] = share
    by_word += _ENDING_WEIGHT * by_ending / (by_ending.sum(axis=1, keepdims=True) + 1)
    by_word /= by_word.sum(axis=1, keepdims=True) + _LEAST_VOTES
    tokens, tags, scores = _own_votes(corpus, links, side)
    linked, numbers = np.unique(tokens, return_inverse=True)
    votes = by_word[text.tokens.rows[linked]]
    np.add.at(votes, (numbers, tags), scores * _OWN_WEIGHT)
    chosen = np.where(
        by_word.max(axis=1, initial=0) > _LEAST_VOTES, by_word.argmax(axis=1), len(TAGS)
    )
    chosen = chosen[text.tokens.rows]
    chosen[linked] = votes.argmax(axis=1)
    is_shift = _shifts(corpus, links, side, chosen)
    codes = np.ravel_multi_index(
        (text.tokens.rows, chosen, is_shift), shape := (len(text.words), len(TAGS) + 1, 2)
    )
    kinds, rows = np.unique(codes, return_inverse=True)
    words = [
        text.words[word]._replace(tag=[*TAGS, ""][tag], morph="Shift=Yes" * shift)
        for word, tag, shift in np.transpose(np.unravel_index(kinds, shape)).tolist()
    ]
    projected = Side(
        text.lang, words, Ragged(text.tokens.offsets, rows.astype(np.int32)), text.spaces
    )
    projected.paragraph_starts = text.paragraph_starts
    return projected
