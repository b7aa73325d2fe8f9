"""Cognates: words that are spelt alike once both are reduced to a rough Latin spelling.

Similarity is the Dice coefficient of the longest common subsequence. A cheap test on letter
pairs picks the few cells worth measuring, so the cost is about a nanosecond a cell.
"""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from anyascii import anyascii
from rapidfuzz import distance, process

from ...corpus.corpus import Corpus
from ...corpus.side import Side
from ...numeric.arrays import LINK, Ints, Longs, Ragged, Records, offsets_from
from ...numeric.kernel import kernel, with_room

# Spellings that loanwords swap as they pass between languages and scripts.
_RESPELLINGS = (
    *(("ph", "f"), ("th", "t"), ("ch", "k"), ("kh", "k"), ("qu", "k"), ("ts", "k"), ("c", "k")),
    *(("y", "i"), ("j", "i"), ("w", "v"), ("z", "s"), ("x", "ks"), ("'", "")),
)
_DOUBLED_LETTER = re.compile(r"([a-z])\1")
# Shorter words resemble each other by chance, and count for less unless they are the same.
_TELLING_LENGTH = 4
_LONGEST_ENDING = 3


class _Spellings(NamedTuple):
    tokens: Ragged
    pairs: Longs  # (words,) a bit for each pair of neighbouring letters, hashed
    n_pairs: Ints  # (words,) how many bits are set


def rough_spellings(forms: list[str]) -> list[str]:
    latin = (form if form.isascii() else anyascii(form).lower() or form for form in forms)
    # One pass over all words is many times faster than one for each.
    text = "\n".join(word.replace("\n", " ") for word in latin)
    for old, new in _RESPELLINGS:
        text = text.replace(old, new)
    rough = _DOUBLED_LETTER.sub(r"\1", text).split("\n")
    return [spelling or form for spelling, form in zip(rough, forms, strict=False)]


@kernel
def _count_bits(bits: int) -> int:
    """Compiles to one instruction."""
    count = 0
    while bits:
        bits &= bits - 1
        count += 1
    return count


@kernel
def _letter_pairs(letters: Ragged) -> Longs:
    offsets, codes = letters
    pairs = np.zeros(len(offsets) - 1, np.int64)
    for word in range(len(pairs)):
        previous = 0
        for code in codes[offsets[word] : offsets[word + 1]]:
            pairs[word] |= 1 << (((previous * 131 + code) * 2654435761 >> 16) & 63)
            previous = code
    return pairs


@kernel
def _candidates(source: _Spellings, target: _Spellings) -> Ragged:
    """The cells whose words share over a third of their letter pairs."""
    offsets = np.zeros(len(source.tokens.offsets), np.int64)
    rows, used = np.empty(0, LINK), offsets[0]
    for n in range(len(offsets) - 1):
        sources = source.tokens.rows[source.tokens.offsets[n] : source.tokens.offsets[n + 1]]
        targets = target.tokens.rows[target.tokens.offsets[n] : target.tokens.offsets[n + 1]]
        for i in range(len(sources)):
            rows = with_room(rows, used, len(targets))
            pairs, n_pairs = source.pairs[sources[i]], source.n_pairs[sources[i]]
            for j in range(len(targets)):
                shared = _count_bits(pairs & target.pairs[targets[j]])
                if 6 * shared > n_pairs + target.n_pairs[targets[j]]:
                    rows[used]["source"], rows[used]["target"] = i, j
                    used += 1
        offsets[n + 1] = used
    return Ragged(offsets, rows[:used])


def _spell(side: Side) -> tuple[Records, Ints, _Spellings]:
    spellings = rough_spellings(side.forms)
    lengths = np.array([len(spelling) for spelling in spellings], np.int32)
    codes = np.frombuffer("".join(spellings).encode("utf-32-le", "surrogatepass"), np.int32)
    pairs = _letter_pairs(Ragged(offsets_from(lengths), codes))
    n_pairs = np.bitwise_count(pairs.view(np.uint64)).astype(np.int32)
    return np.array(spellings, object), lengths, _Spellings(side.tokens, pairs, n_pairs)


def find_cognates(corpus: Corpus, threshold: float) -> Ragged:
    """Return LINK rows for similar spellings, scored from 0 at the threshold to 1 if equal."""
    source_texts, source_lengths, source = _spell(corpus.source)
    target_texts, target_lengths, target = _spell(corpus.target)
    cells = _candidates(source, target)
    left = source.tokens.rows[cells.spread(source.tokens.offsets[:-1]) + cells.rows["source"]]
    right = target.tokens.rows[cells.spread(target.tokens.offsets[:-1]) + cells.rows["target"]]
    # The same words meet again and again.
    distinct, numbers = np.unique(left.astype(np.int64) << 32 | right, return_inverse=True)
    texts = source_texts[distinct >> 32], target_texts[distinct & 0xFFFFFFFF]
    similarity = process.cpdist(*texts, scorer=distance.Indel.normalized_similarity)[numbers]
    shorter = np.minimum(source_lengths[left], target_lengths[right])
    trust = np.where(similarity == 1, 1, np.minimum(shorter / _TELLING_LENGTH, 1) ** 2)
    cells.rows["score"] = trust * (similarity - threshold) / (1 - threshold)
    return cells.where(cells.rows["score"] > 0)


def without_false(corpus: Corpus, cells: Ragged, false: Sequence[Sequence[str]]) -> Ragged:
    """Drop the cells whose words are spelt like a listed pair of false cognates."""
    if not false:
        return cells
    left, right = (
        side.tokens.rows[cells.spread(side.tokens.offsets[:-1]) + cells.rows[name]]
        for side, name in zip(corpus.sides, ("source", "target"), strict=True)
    )
    distinct, numbers = np.unique(left.astype(np.int64) << 32 | right, return_inverse=True)
    # An ending may replace the last letter, as in "libraries". A short word must match in full.
    stems = {tuple(x[: max(len(x) - 1, _TELLING_LENGTH)] for x in pair) for pair in false}
    starts = tuple({source for source, _ in stems})

    def is_false(source: int, target: int) -> bool:
        words = corpus.source.forms[source], corpus.target.forms[target]
        cuts = range(_LONGEST_ENDING + 1)
        beginnings = ({x[: max(len(x) - n, _TELLING_LENGTH)] for n in cuts} for x in words)
        return words[0].startswith(starts) and not stems.isdisjoint(product(*beginnings))

    are_false = [is_false(*divmod(key, 1 << 32)) for key in distinct.tolist()]
    return cells.where(~np.array(are_false, bool)[numbers])
