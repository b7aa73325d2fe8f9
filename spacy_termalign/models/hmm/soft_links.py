"""The E step: both directions' posteriors for a batch of pairs, kept where they are not tiny.

An emission is the ratio p(f|e) / p(f). It backs off from the word to ever shorter stems, and
from those to chance. In training a token's own link from the last pass is left out of the counts,
so a rare word cannot confirm its own guess. Only one pair's matrices exist at a time.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Longs, Ragged, Records
from ..kernel import kernel, with_room
from ..pair_table import FREE, PairTable, key_hash, pair_key
from .forward_backward import hmm_posteriors, ibm1_posteriors

# `forward` has the source emit the target and `backward` the reverse. The ratios are emissions.
SOFT_LINK = np.dtype(
    [
        *[(name, "<i4") for name in ("source", "target")],
        *[(name, "<f4") for name in ("forward", "backward", "forward_ratio", "backward_ratio")],
    ]
)
# A pair takes about 30 bytes a cell while it is aligned: 500 MB at this size.
MAX_CELLS = 4096 * 4096
# A level's own counts outweigh the shorter stem's once the word was seen this often.
_BACK_OFF = 6.0
# Even a well-known word has translations that were not seen yet.
_LEAST_RATIO = 0.001
_LEAST_POSTERIOR = 0.01
# Keeps the product of all evidence for a cell within single precision.
_MOST_EVIDENCE = 25.0


class SideModel(NamedTuple):
    """One side of a corpus with T distinct words, as a model with L levels sees it."""

    tokens: Ragged
    stems: Ints  # (T, L) the model's id at each level, shortest stem first; -1 if unknown
    counts: Floats  # (T, L) how often the model saw that stem
    null: Floats  # (T,) the ratio with which nothing emits the word
    jump_class: Ints  # (T,) the row of `jumps` for leaving the word
    jumps: Floats  # (classes, WINDOW); the last row leaves the start
    n_tokens: float  # how many tokens the model saw


class Batch(NamedTuple):
    first: int  # the corpus's number for the first pair
    chosen: Records  # (pairs,) bool: which to align
    counted: Records  # (pairs,) bool: which are in the model's counts, and are to be left out
    own: Ragged  # LINK: what those pairs added to the counts
    evidence: Ragged  # LINK
    use_jumps: bool  # the HMM, or else IBM 1


class _Weights(NamedTuple):
    stems: Ints  # (I, L)
    share: Floats  # (I, L) what one count at each level adds to p(f|e)
    chance: Floats  # (I,) the ratio of a word that was never seen with this one
    rarity: Floats  # (I, L) 1 / p(stem)
    null: Floats  # (I,)
    places: Ints  # (I + 1,) jump classes


@kernel
def _weigh(side: SideModel, pair: int, left_out: int) -> _Weights:
    words = side.tokens.rows[side.tokens.offsets[pair] : side.tokens.offsets[pair + 1]]
    size, n_levels = len(words), side.stems.shape[1]
    stems = np.empty((size, n_levels), np.int32)
    share = np.empty((size, n_levels), np.float32)
    chance = np.empty(size, np.float32)
    rarity = np.empty((size, n_levels), np.float32)
    null, places = np.empty(size, np.float32), np.empty(size + 1, np.int32)
    places[0] = len(side.jumps) - 1
    for i in range(size):
        word, remaining = words[i], 1.0
        for level in range(n_levels - 1, -1, -1):
            count = side.counts[word, level]
            stems[i, level] = side.stems[word, level]
            share[i, level] = remaining / (count - left_out + _BACK_OFF)
            rarity[i, level] = side.n_tokens / max(count, 1)
            remaining = share[i, level] * _BACK_OFF
        chance[i] = remaining + _LEAST_RATIO
        null[i], places[i + 1] = side.null[word], side.jump_class[word]
    return _Weights(stems, share, chance, rarity, null, places)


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
    left_out = np.zeros((n_source, n_target), np.float32)
    for link in own:
        left_out[link["source"], link["target"]] = link["score"]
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
                count = values[np.uint64(slot)] - left_out[i, column]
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
def _keep(
    forward: Floats, backward: Floats, ahead: Floats, back: Floats, rows: Records, used: int
) -> int:
    """Write the cells that matter to rows[used:], and return how many rows are then used."""
    for i in range(backward.shape[0]):
        for j in range(backward.shape[1]):
            if forward[j, i] + backward[i, j] > np.float32(2 * _LEAST_POSTERIOR):
                row = rows[used]
                row["source"], row["target"] = i, j
                row["forward"], row["backward"] = forward[j, i], backward[i, j]
                row["forward_ratio"], row["backward_ratio"] = ahead[j, i], back[i, j]
                used += 1
    return used


@kernel
def soft_links(
    table: PairTable, source: SideModel, target: SideModel, batch: Batch, jump_counts: Longs
) -> Ragged:
    """Return SOFT_LINK rows in order, and add to jump_counts (2, classes, WINDOW)."""
    offsets = np.zeros(len(batch.chosen) + 1, np.int64)
    rows, used = np.empty(0, SOFT_LINK), offsets[0]
    for n in range(len(batch.chosen)):
        offsets[n + 1] = used
        if not batch.chosen[n]:
            continue
        left = _weigh(source, batch.first + n, batch.counted[n])
        right = _weigh(target, batch.first + n, batch.counted[n])
        own = batch.own.rows[batch.own.offsets[n] : batch.own.offsets[n + 1]]
        evidence = batch.evidence.rows[batch.evidence.offsets[n] : batch.evidence.offsets[n + 1]]
        ahead, back = _emissions(table, left, right, own, evidence)
        if batch.use_jumps:
            forward = hmm_posteriors(ahead, right.null, source.jumps, left.places, jump_counts[0])
            backward = hmm_posteriors(back, left.null, target.jumps, right.places, jump_counts[1])
        else:
            forward, backward = ibm1_posteriors(ahead, right.null), ibm1_posteriors(back, left.null)
        # Posteriors sum to 1 at most for each word, which bounds how many can be kept.
        rows = with_room(rows, used, int((len(ahead) + len(back)) / _LEAST_POSTERIOR))
        used = _keep(forward, backward, ahead, back, rows, used)
        offsets[n + 1] = used
    return Ragged(offsets, rows[:used])
