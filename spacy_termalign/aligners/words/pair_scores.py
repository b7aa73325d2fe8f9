"""The probability that a pair is a translation: not another sentence, cut short, or a mere copy.

It is a logistic regression over features that name no word or language. Its weights are in
`data/models`, and `scripts/fit_pair_model.py` fits them. Rare words get linked in any pair, so a
link only counts if other pairs or the words' spelling bear it out. A word that lacks such a link
counts against its pair the more, the better the model knows it. So in a text that is too small to
learn from, only lengths, endings and copies cast doubt.
"""

from functools import cache

import numpy as np

from ...corpus.corpus import Corpus
from ...corpus.side import Side
from ...numeric.arrays import COUNT_UNITS, Bools, Doubles, Floats, Ints, Ragged, is_among
from ...numeric.counts import mix
from ...numeric.logistic import Logistic
from ...resources import DATA
from .encoding import Encoded
from .table import TranslationTable
from .trust import has_evidence

MODEL_FILE = DATA / "models" / "pair.json"
_HALF_KNOWN = 6  # a word that other pairs have so often counts half as much as a common one
# More words than a long sentence has add no certainty, or any whole document would be in doubt.
_MOST_WORDS, _MOST_CHARACTERS = 50, 600
_FINAL_MARKS = tuple(".…!?:。！？：؟।")
_SPARE_CHARACTERS = 5  # added to both lengths, since short labels differ widely
# A copy has this share of its words from the source, or the second share if it is just as long:
# the two languages' tokenizers may cut one text differently.
_COPIED, _COPIED_AT_SAME_LENGTH = 0.9, 0.5

Features = dict[str, Doubles]


@cache
def pair_model() -> Logistic:
    return Logistic.from_disk(MODEL_FILE)


def _sums(side: Side, of_tokens: Doubles | Ints | Bools) -> Doubles:
    """For each segment."""
    return np.asarray(np.bincount(side.tokens.pairs, of_tokens, len(side)), float)


def _support(table: TranslationTable, text: Encoded, links: Ragged) -> list[Doubles]:
    """For each token of either side, how far its best link is borne out, from 0 to 1."""
    places = [
        links.spread(tokens.offsets[:-1]) + links.rows[name]
        for tokens, name in zip(text.tokens, ("source", "target"), strict=True)
    ]
    source, target = (
        text.stems[k][text.tokens[k].rows[places[k]], table.stem_level] for k in (0, 1)
    )
    counts, is_known = np.zeros(len(source)), (source >= 0) & (target >= 0)
    if is_known.any():
        counts[is_known] = table.stem_links[source[is_known], target[is_known]] / COUNT_UNITS
    # The pair's own link is among those counts, if the model has learnt from it.
    elsewhere = np.maximum((counts - 1).clip(0, 1), has_evidence(links, text))
    support = [np.zeros(len(tokens.rows)) for tokens in text.tokens]
    for own, tokens in zip(support, places, strict=True):
        np.maximum.at(own, tokens, elsewhere * links.rows["score"])
    return support


def _times_seen(table: TranslationTable, text: Encoded, side: int, level: int) -> Floats:
    """For each token, how often the model has seen its stem on that side."""
    return np.asarray(
        table.index.seen[side][level][text.stems[side][:, level]][text.tokens[side].rows]
    )


def _link_features(table: TranslationTable, text: Encoded, corpus: Corpus) -> Features:
    assert corpus.links is not None
    features, linked = {}, np.zeros(len(corpus))
    for k, support in enumerate(_support(table, text, corpus.links)):
        side = corpus.sides[k]
        is_word = ~side.is_filler[side.tokens.rows]
        elsewhere = (_times_seen(table, text, k, table.stem_level) - 1).clip(0)
        unlinked = _sums(side, is_word * (1 - support) * elsewhere / (elsewhere + _HALF_KNOWN))
        name = f"known_{('source', 'target')[k]}_words_unlinked"
        n_words = _sums(side, is_word) + 1
        counted_share = (_MOST_WORDS / n_words).clip(max=1)
        features[name] = unlinked * np.sqrt(counted_share / n_words)
        linked += _sums(side, is_word * support) * counted_share
    return features | {"words_linked": np.log1p(linked)}


def _ends_in(side: Side, is_wanted: Bools) -> Bools:
    """Whether each segment's last token is one of these words."""
    last = np.append(is_wanted[side.tokens.rows], False)[side.tokens.offsets[1:] - 1]
    return np.asarray(last & (side.tokens.lengths > 0))


def _lengths(corpus: Corpus) -> list[Doubles]:
    return [_sums(side, side.widths[side.tokens.rows]) for side in corpus.sides]


def _shape_features(corpus: Corpus, length_ratio: float) -> Features:
    source, target = _lengths(corpus)
    target = target / max(length_ratio, 1e-3)
    # The longer a pair, the less its ratio of lengths varies by chance.
    excess = np.log((target + _SPARE_CHARACTERS) / (source + _SPARE_CHARACTERS))
    excess *= np.log1p((source + target).clip(max=_MOST_CHARACTERS))
    source_ends, target_ends = (_ends_in(x, x.has_ending(*_FINAL_MARKS)) for x in corpus.sides)
    is_function_word = corpus.target.is_filler & ~corpus.target.is_mark
    return {
        "target_shorter": (-excess).clip(0),
        "target_longer": excess.clip(0),
        "final_mark_lost": 1.0 * (source_ends & ~target_ends),
        "final_mark_gained": 1.0 * (target_ends & ~source_ends),
        "ends_in_function_word": 1.0 * _ends_in(corpus.target, is_function_word),
    }


def _is_alphabetic(side: Side) -> Bools:
    return np.asarray(side.test_texts(str.isalpha)[side.tokens.rows])


def _is_copy(corpus: Corpus) -> Bools:
    source, target = (mix(x.tokens.pairs, x.form_ids[x.tokens.rows]) for x in corpus.sides)
    is_word = _is_alphabetic(corpus.target)
    n_words, n_copied = (
        _sums(corpus.target, x) for x in (is_word, is_word & is_among(target, source))
    )
    least = np.where(np.equal(*_lengths(corpus)), _COPIED_AT_SAME_LENGTH, _COPIED)
    return np.asarray((n_copied >= least * n_words) & (n_words > 0))


def _copy_features(table: TranslationTable, text: Encoded, corpus: Corpus) -> Features:
    """A name or a command may rightly be copied, but hardly a sentence."""
    n_words = _sums(corpus.target, _is_alphabetic(corpus.target))
    familiarity = [
        _sums(side, np.log1p(_times_seen(table, text, k, -1)) * ~side.is_mark[side.tokens.rows])
        for k, side in enumerate(corpus.sides)
    ]
    return {
        "words_copied": np.log1p(n_words),
        "copied_words_usually_translated": np.log1p((familiarity[0] - familiarity[1]).clip(0)),
        "share_of_marks_in_copy": 1 - n_words / corpus.target.tokens.lengths.clip(1),
    }


def pair_features(
    table: TranslationTable, length_ratio: float, text: Encoded, corpus: Corpus
) -> Features:
    """Each has a value for every pair. A copy is judged by features of its own.

    length_ratio: Target characters for each source character.
    """
    is_copy = _is_copy(corpus)
    usual = _link_features(table, text, corpus) | _shape_features(corpus, length_ratio)
    features = {name: values * ~is_copy for name, values in usual.items()}
    return features | {name: x * is_copy for name, x in _copy_features(table, text, corpus).items()}


def pair_scores(
    table: TranslationTable, length_ratio: float, text: Encoded, corpus: Corpus
) -> Floats:
    """Return the probability that each pair is a translation: 0 if a side is empty."""
    scores = pair_model().probabilities(pair_features(table, length_ratio, text, corpus))
    return np.asarray(scores * (corpus.cells > 0), np.float32)
