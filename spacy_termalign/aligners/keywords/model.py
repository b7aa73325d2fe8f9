"""Training and applying the aligner: IBM Model 1, and then Baum-Welch in both directions."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from hashlib import blake2b
from typing import Any

import numpy as np

from ...corpus.corpus import MAX_CELLS, Corpus
from ...corpus.partitions import PartitionedCorpus
from ...numeric.arrays import (
    COUNT_UNITS,
    LINK,
    Doubles,
    Longs,
    Ragged,
    Records,
    make_links,
    offsets_from,
    pack,
    ranges,
)
from ...reporting import OF_ONE_PARTITION, counted, logger, progress
from ..hybrid import ibm2
from ..settings import KeywordSettings
from ..words import distortion as positions
from ..words.emissions import Batch, View, pair_ratios
from ..words.encoding import Encoded
from ..words.model import BoundModel, WordModel
from ..words.soft_links import as_counts
from ..words.training import Contribution, Trainer
from .hmm import SLOTS, DirectionPosteriors, run_direction, viterbi
from .orders import FIRST_GUESS, LONGEST_LIST, ORDER_SHAPE, link_posteriors

JUMP_SHAPE = (2, 3, SLOTS)
# Where the counts of jumps end, those of orders, and the links without evidence and in all.
_PARTS = np.cumsum([np.prod(JUMP_SHAPE), np.prod(ORDER_SHAPE), 2])
_FIRST_JUMPS = 0.5 ** np.abs(np.arange(SLOTS) - SLOTS // 2 - 1.0)
_SMOOTHING = 10.0
_IBM1_PASSES = 2
# Words are not independent, so a link's log odds are scaled down.
_POWER = 0.55
# A link with log odds under the first figure has no lexical evidence. The rarer such links are in
# the text, the larger the penalty on every link's log odds, up to the second figure.
_NO_EVIDENCE, _MOST_PENALTY = 0.5, 2.0
_MOST_ODDS = 45.0  # in logs, so that the product of a list's stays finite
# A rare word's ratio is mostly noise beyond this, and would outvote the other words.
_MOST_RATIO = 1000.0
_LEAST_COUNT = 0.01


def in_order(corpus: Corpus, *, same_length: bool) -> Ragged:
    """Return the baseline's LINK rows: the first keyword with the first, and so on.

    same_length: Whether to link only lists that have equally many keywords.
    """
    source, target = (side.units["keywords"].lengths for side in corpus.sides)
    sizes = np.minimum(source, target) * ((source == target) | (not same_length))
    places = ranges(np.zeros_like(sizes), sizes)
    return make_links(offsets_from(sizes), places, places, np.ones(len(places)))


def _ibm1(view: View, batch: Batch) -> tuple[Ragged, Longs]:
    unused = np.zeros(ibm2.POSITION_SHAPE, np.int64)
    soft = ibm2.soft_links(view, batch, np.ones((2, positions.SLOTS)), unused)
    return as_counts(soft, np.sqrt(soft.rows["forward"] * soft.rows["backward"])), unused


def _hashes(text: Encoded) -> Iterator[bytes]:
    source, target = text.word_ids()
    for n in range(len(text.alignable)):
        yield blake2b(pack(np.r_[source.of(n), -2, target.of(n)]), digest_size=12).digest()


def _own_links(text: Encoded, own: Contribution) -> list[tuple[bytes, bytes]]:
    return [(key, own.links.of(n).tobytes()) for n, key in enumerate(_hashes(text))]


def _keywords(corpus: Corpus) -> list[Ragged]:
    return [side.units["keywords"] for side in corpus.sides]


def _log_odds(forward: DirectionPosteriors, backward: DirectionPosteriors) -> Doubles:
    return _POWER * (forward.odds.T + backward.odds) / 2


def _links(scores: Doubles, least: float) -> Records:
    rows, columns = np.nonzero(scores > least)
    return np.asarray(
        np.rec.fromarrays([rows, columns, scores[rows, columns].clip(max=1)], dtype=LINK)
    )


@dataclass
class _Estimates:
    jumps: Doubles  # JUMP_SHAPE
    orders: Doubles  # ORDER_SHAPE
    penalty: float

    @classmethod
    def from_counts(cls, counts: Doubles) -> "_Estimates":
        jumps, orders, (bare, links) = np.split(counts, _PARTS[:-1])
        penalty = min(np.log((links + _SMOOTHING) / (bare + _SMOOTHING)), _MOST_PENALTY)
        orders = orders.reshape(ORDER_SHAPE) + _SMOOTHING * FIRST_GUESS
        return cls(jumps.reshape(JUMP_SHAPE) + _SMOOTHING * _FIRST_JUMPS, orders, penalty)

    def lists(
        self, view: View, batch: Batch, keywords: list[Ragged]
    ) -> Iterator[tuple[DirectionPosteriors, DirectionPosteriors] | None]:
        for n, is_chosen in enumerate(batch.chosen):
            source, target = (side.of(n) for side in keywords)
            if not (is_chosen and len(source) and len(target)):
                yield None
                continue
            ratios = pair_ratios(view, batch, n)
            yield (
                run_direction(ratios.forward.clip(max=_MOST_RATIO), source, target, self.jumps[0]),
                run_direction(ratios.backward.clip(max=_MOST_RATIO), target, source, self.jumps[1]),
            )

    def scores(
        self,
        forward: DirectionPosteriors,
        backward: DirectionPosteriors,
        decoder: str,
        counts: Doubles,
    ) -> Doubles:
        """(source keywords, target keywords). Adds to counts (ORDER_SHAPE)."""
        scores = np.minimum(forward.keywords.T, backward.keywords)
        if decoder != "matching":
            return np.asarray(scores)
        n_source, n_target = scores.shape
        # Of long lists, the surest links are taken as they are, and the rest is matched.
        is_open = np.ones(n_source, bool), np.ones(n_target, bool)
        surplus, fixed = min(n_source, n_target) - LONGEST_LIST, np.zeros_like(scores)
        for cell in np.argsort(-scores, axis=None, kind="stable") if surplus > 0 else ():
            i, j = divmod(cell, n_target)
            if surplus and is_open[0][i] and is_open[1][j]:
                fixed[i, j], is_open[0][i], is_open[1][j], surplus = (
                    scores[i, j],
                    False,
                    False,
                    surplus - 1,
                )
        rest, kind = np.ix_(*is_open), int(n_source == n_target)
        logs = _log_odds(forward, backward)[rest] - self.penalty
        odds = np.exp(logs.clip(-_MOST_ODDS, _MOST_ODDS))
        turn = np.asarray if n_source >= n_target else np.transpose
        found = link_posteriors(np.ascontiguousarray(turn(odds)), self.orders[kind], counts[kind])
        fixed[rest] = turn(found)
        return np.asarray(fixed)

    def expect(
        self, decoder: str, view: View, batch: Batch, keywords: list[Ragged]
    ) -> tuple[Ragged, Longs]:
        jumps, orders, found = np.zeros(JUMP_SHAPE), np.zeros(ORDER_SHAPE), []
        links = np.zeros(2)
        for n, both in enumerate(self.lists(view, batch, keywords)):
            words = np.zeros((0, 0))
            if both:
                forward, backward = both
                jumps += [forward.counts, backward.counts]
                source, target = (side.of(n)["start"] for side in keywords)
                words = np.sqrt(forward.words.T * backward.words)
                # The keyword of each word. Words outside all keywords have no posteriors anyway.
                rows = source.searchsorted(np.arange(words.shape[0]), "right") - 1
                columns = target.searchsorted(np.arange(words.shape[1]), "right") - 1
                scores = self.scores(forward, backward, decoder, orders)
                words *= scores[np.ix_(rows, columns)]
                links += scores[_log_odds(forward, backward) < _NO_EVIDENCE].sum(), scores.sum()
            found.append(_links(np.round(words * COUNT_UNITS) / COUNT_UNITS, _LEAST_COUNT))
        counts = np.round(np.r_[jumps.ravel(), orders.ravel(), links] * COUNT_UNITS).astype(
            np.int64
        )
        return Ragged.from_arrays(found, LINK), counts


@dataclass
class KeywordModel:
    """What the keyword aligner has learnt: word translations, jumps and how orderly lists are."""

    words: WordModel
    counts: Doubles  # in _PARTS
    # What each pair of lists added to the counts (LINK), by a hash of its words. That is left out
    # when the pair comes again, since a guess from plain order would otherwise confirm itself.
    own: dict[bytes, bytes]

    @classmethod
    def train(cls, corpus: PartitionedCorpus, settings: KeywordSettings) -> "KeywordModel":
        """Train by IBM Model 1 and then Baum-Welch, on a corpus whose keywords are marked."""
        trainer, counts = Trainer(corpus), np.zeros(_PARTS[-1])
        with progress("Training", _IBM1_PASSES + settings.iterations + 3):
            keywords = corpus.map(_keywords)
            for _ in range(_IBM1_PASSES):
                trainer.run_pass(_ibm1)
            for _ in range(settings.iterations):
                expect = partial(_Estimates.from_counts(counts).expect, settings.decoder)
                counts = trainer.run_pass(expect, keywords) / COUNT_UNITS
            own = dict(trainer.texts.add_up(_own_links, trainer.contributions))
            return cls(trainer.model(), counts, own)

    def _batch(self, bound: BoundModel) -> Batch:
        own = [self.own.get(key) for key in _hashes(bound.text)]
        links = Ragged.from_arrays([np.frombuffer(rows or b"", LINK) for rows in own], LINK)
        return bound.batch._replace(counted=np.array([x is not None for x in own], bool), own=links)

    def align(self, corpus: Corpus, decoder: str, threshold: float) -> Ragged:
        """Return LINK rows for each pair of lists, whose indices are of keywords, not tokens."""
        bound, estimates = BoundModel(self.words, corpus), _Estimates.from_counts(self.counts)
        if oversized := int((corpus.cells > MAX_CELLS).sum()):
            logger.warning(
                f"Left {counted(oversized, 'pair')} of very long lists without links.",
                extra=OF_ONE_PARTITION,
            )
        found = []
        for both in estimates.lists(bound.view, self._batch(bound), _keywords(corpus)):
            unused = np.zeros(ORDER_SHAPE)
            scores = estimates.scores(*both, decoder, unused) if both else np.zeros((0, 0))
            if both and decoder == "viterbi":
                sources, targets = (viterbi(direction.chain) for direction in both)
                rows, columns = np.indices(scores.shape)
                scores = scores * ((sources == rows) & (targets[:, None] == columns))
            found.append(_links(scores, 0 if decoder == "viterbi" else threshold))
        return Ragged.from_arrays(found, LINK)

    def to_dict(self) -> dict[str, Any]:
        """Return the model as plain values for msgpack."""
        return {**self.words.to_dict(), "counts": self.counts.tolist(), "own": self.own}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "KeywordModel":
        """Rebuild the model from what `to_dict` gave."""
        return cls(WordModel.from_dict(data), np.array(data["counts"], float), dict(data["own"]))
