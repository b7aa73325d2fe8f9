"""Giving the shards of a corpus the same words, and putting their pairs together again."""

from collections import ChainMap
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.side import Side, Word
from ..numeric.arrays import SPAN, Longs, Ragged, offsets_from, ranges
from .shards import added_up, merged, place


def _each_once(lists: list[list[Word]]) -> list[Word]:
    return list(dict.fromkeys(chain(*lists)))


def _in_common_words(side: Side) -> Side:
    words = merged(side.words, _each_once)
    index = {word: number for number, word in enumerate(words)}
    numbers = np.array([index[word] for word in side.words], np.int32)
    tokens = Ragged(side.tokens.offsets, numbers[side.tokens.rows])
    side = replace(side, words=words, tokens=tokens)
    side.counts = added_up(side.counts)
    for layer in set(added_up(list(side.units))) - side.units.keys():
        side.units[layer] = Ragged.empty(len(side), SPAN)
        side.came_with[layer] = np.zeros(len(side), bool)
    return side


def as_shard(corpus: Corpus) -> Corpus:
    """With the words, their counts and the kinds of spans that the whole text has."""
    if place()[1] == 1:
        return corpus
    source, target = map(_in_common_words, corpus.sides)
    return replace(corpus, source=source, target=target)


def excerpt(side: Side, pairs: Longs) -> Side:
    """The tokens of some pairs, to be sent to a shard that has the words already."""
    offsets = side.tokens.offsets
    lengths = offsets[pairs + 1] - offsets[pairs]
    places = ranges(offsets[pairs], lengths)
    tokens = Ragged(offsets_from(lengths), side.tokens.rows[places])
    return Side(side.lang, [], tokens, side.spaces[places])


def _joined(tables: Sequence[Ragged | None]) -> Ragged:
    given = [table for table in tables if table is not None]
    assert len(given) == len(tables)
    return Ragged.concatenate(given, given[0].rows.dtype)


def join_sides(sides: Sequence[Side], words: list[Word]) -> Side:
    """The tokens, terms and translations of sides that have the same words."""
    first, spaces = sides[0], np.concatenate([side.spaces for side in sides])
    whole = Side(first.lang, words, _joined([side.tokens for side in sides]), spaces)
    if first.terms is not None and first.translations is not None:
        whole.terms = _joined([side.terms for side in sides])
        whole.translations = _joined([side.translations for side in sides])
    return whole


def for_sending(shard: Corpus) -> Corpus:
    """What `join_shards` needs of an aligned shard."""
    source, target = (replace(s, words=[] if place()[0] else s.words) for s in shard.sides)
    return replace(shard, source=source, target=target, evidence=None)


def join_shards(shards: Sequence[Corpus]) -> Corpus:
    if len(shards) == 1:
        return shards[0]
    source, target = (
        join_sides([shard.sides[k] for shard in shards], shards[0].sides[k].words) for k in (0, 1)
    )
    whole = Corpus(source, target, links=_joined([shard.links for shard in shards]))
    for layer, beads in ChainMap(*(shard.beads for shard in shards)).items():
        whole.beads[layer] = _joined(
            [s.beads.get(layer) or Ragged.empty(len(s), beads.rows.dtype) for s in shards]
        )
    return whole
