"""How much likelier each word of a pair is beside each other word: the ratio p(f|e) / p(f).

It backs off from the word to ever shorter stems, and from those to chance, and is multiplied by
the features' evidence. In training a token's own link from the last pass is left out of the counts,
so a rare word cannot confirm its own guess. Only one pair's matrices exist at a time.
"""

from typing import NamedTuple

import numpy as np

from ...numeric.arrays import Bools, Floats, Ints, Ragged, Records
from ...numeric.kernel import kernel
from ..pair_table import FREE, PairTable, key_hash, pair_key

# The ratio with which nothing emits a word.
NULL_RATIO = np.float32(0.07)
# A level's own counts outweigh the shorter stem's once the word was seen this often.
_BACK_OFF = 6.0
# Even a well-known word has translations that were not seen yet.
_LEAST_RATIO = 0.001
# Keeps the product of all evidence for a cell within single precision.
_MOST_EVIDENCE = 25.0


class SideModel(NamedTuple):
    """One side of a corpus with T distinct words, as a model with L levels sees it."""

    tokens: Ragged
    stems: Ints  # (T, L) the model's id at each level, shortest stem first; -1 if unknown
    counts: Floats  # (T, L) how often the model saw that stem
    n_tokens: float  # how many tokens the model saw


class View(NamedTuple):
    """A model's counts, and a corpus as the model sees it."""

    table: PairTable
    source: SideModel
    target: SideModel


class Batch(NamedTuple):
    """What to do with the pairs of a corpus."""

    chosen: Bools  # (pairs,) which to align
    counted: Bools  # (pairs,) which are in the model's counts, and are to be left out
    own: Ragged  # LINK: what those pairs added to the counts
    evidence: Ragged  # LINK


class Ratios(NamedTuple):
    """Of a pair with I source words and J target words."""

    forward: Floats  # (J, I) the source word emits the target word
    backward: Floats  # (I, J)


class _Weights(NamedTuple):
    stems: Ints  # (I, L)
    share: Floats  # (I, L) what one count at each level adds to p(f|e)
    chance: Floats  # (I,) the ratio of a word that was never seen with this one
    rarity: Floats  # (I, L) 1 / p(stem)
    firsts: Ints  # (I,) where each word first stands in the segment


@kernel
def _weigh(side: SideModel, pair: int, left_out: int) -> _Weights:
    words = side.tokens.rows[side.tokens.offsets[pair] : side.tokens.offsets[pair + 1]]
    size, n_levels = len(words), side.stems.shape[1]
    stems = np.empty((size, n_levels), np.int32)
    share = np.empty((size, n_levels), np.float32)
    chance = np.empty(size, np.float32)
    rarity = np.empty((size, n_levels), np.float32)
    firsts = np.zeros(size, np.int32)
    for i in range(size):
        word, remaining = words[i], 1.0
        for level in range(n_levels - 1, -1, -1):
            count = side.counts[word, level]
            stems[i, level] = side.stems[word, level]
            share[i, level] = remaining / (count - left_out + _BACK_OFF)
            rarity[i, level] = side.n_tokens / max(count, 1)
            remaining = share[i, level] * _BACK_OFF
        chance[i] = remaining + _LEAST_RATIO
        while left_out and stems[firsts[i], -1] != stems[i, -1]:
            firsts[i] += 1
    return _Weights(stems, share, chance, rarity, firsts)


@kernel
def _emissions(
    table: PairTable, source: _Weights, target: _Weights, own: Records, evidence: Records
) -> tuple[Floats, Floats]:
    """Return the forward (J, I) and the backward (I, J) ratios."""
    starts, keys, values, hints = table
    (n_source, n_levels), n_target = source.stems.shape, len(target.stems)
    forward = np.empty((n_target, n_source), np.float32)
    backward = np.empty((n_source, n_target), np.float32)
    for j in range(n_target):
        for i in range(n_source):
            forward[j, i] = source.chance[i]
    for i in range(n_source):
        for j in range(n_target):
            backward[i, j] = target.chance[j]
    # By word and not by place, or a word's second token would be told to cross its first.
    left_out = np.zeros((n_source, n_target), np.float32)
    for link in own:
        left_out[source.firsts[link["source"]], target.firsts[link["target"]]] += link["score"]
    likely = np.empty(n_target, np.uint32)
    for i in range(n_source):
        n_likely = np.uint64(0)
        for j in range(n_target):
            likely[n_likely] = j
            key = pair_key(source.stems[i, 0], target.stems[j, 0])
            n_likely += np.uint64(hints[key_hash(key, len(hints))])
        for k in range(n_likely):
            column, ahead, back = likely[k], np.float32(0), np.float32(0)
            for level in range(n_levels):
                start, end = starts[level], starts[level + 1]
                key = pair_key(source.stems[i, level], target.stems[column, level])
                slot = start + np.int64(key_hash(key, end - start))
                while keys[np.uint64(slot)] != key and keys[np.uint64(slot)] != FREE:
                    slot = slot + 1 if slot + 1 < end else start
                count = values[np.uint64(slot)] - left_out[source.firsts[i], target.firsts[column]]
                if count <= 0:  # and so it is for every longer stem
                    break
                ahead += count * source.share[i, level] * target.rarity[column, level]
                back += count * target.share[column, level] * source.rarity[i, level]
            forward[column, i] += ahead
            backward[i, column] += back
    for cell in evidence:
        factor = np.exp(min(max(cell["score"], -_MOST_EVIDENCE), _MOST_EVIDENCE))
        forward[cell["target"], cell["source"]] *= factor
        backward[cell["source"], cell["target"]] *= factor
    return forward, backward


@kernel
def pair_ratios(view: View, batch: Batch, n: int) -> Ratios:
    """The ratios of pair number n."""
    source = _weigh(view.source, n, batch.counted[n])
    target = _weigh(view.target, n, batch.counted[n])
    own = batch.own.rows[batch.own.offsets[n] : batch.own.offsets[n + 1]]
    evidence = batch.evidence.rows[batch.evidence.offsets[n] : batch.evidence.offsets[n + 1]]
    forward, backward = _emissions(view.table, source, target, own, evidence)
    return Ratios(forward, backward)
