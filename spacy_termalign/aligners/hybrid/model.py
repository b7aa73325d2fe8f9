"""The aligner of Cendejas et al., "Incorporating Linguistic Information to Statistical Word-Level
Alignment": statistics propose links, and the features strengthen or weaken each one.

The statistics are K-vec, IBM Model 2, or the one after the other. The paper has no terms; theirs
come from the HMM's contiguous decoder.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...corpus.corpus import Corpus
from ...corpus.partitions import PartitionedCorpus
from ...corpus.pieces import Pieces, even_cuts, unit_cuts
from ...numeric.arrays import COUNT_UNITS, Doubles, Longs, Ragged, pack, unpack
from ...reporting import TermalignError, progress
from ..hmm.decoders import TermDecoder
from ..hmm.jumps import usual_jumps
from ..sentences.splitting import sentence_starts
from ..settings import Direction, HybridSettings, Search
from ..words.distortion import position_weights
from ..words.emissions import Batch, View
from ..words.model import BoundModel, WordModel
from ..words.soft_links import as_counts
from ..words.table import TranslationTable
from ..words.training import Trainer
from .ibm2 import POSITION_SHAPE, soft_links


def _cut(corpus: Corpus, settings: HybridSettings) -> Pieces:
    if settings.pieces == "window":
        lengths = corpus.source.tokens.lengths
        window = settings.window or np.sqrt(lengths).clip(min=1)  # Fung and Church's choice
        n_pieces = np.ceil(lengths / window).astype(np.int64).clip(min=1)
        return Pieces(corpus, n_pieces, even_cuts(corpus, n_pieces))
    by_paragraph = settings.pieces == "paragraph"
    starts = [s.paragraph_starts if by_paragraph else sentence_starts(s) for s in corpus.sides]
    return Pieces(corpus, *unit_cuts(corpus, starts))


def _pieces(settings: HybridSettings, corpus: Corpus) -> Corpus:
    return _cut(corpus, settings).corpus


def _count_evidence(corpus: Corpus) -> int:
    return len(corpus.evidence_cells.rows)


def _directed(soft: Ragged, direction: Direction) -> Ragged:
    """Copy the chosen direction's posteriors over the other's, unless both are wanted."""
    if direction != "both":
        soft.rows["forward"] = soft.rows["backward"] = soft.rows[direction].copy()
    return soft


def _weights(counts: Longs, settings: HybridSettings) -> Doubles:
    weights = position_weights(counts)
    return weights if settings.distortion else np.ones_like(weights)


def _expect(
    direction: Direction, weights: Doubles, lenient: bool, view: View, batch: Batch
) -> tuple[Ragged, Longs]:
    counts = np.zeros(POSITION_SHAPE, np.int64)
    soft = _directed(soft_links(view, batch, weights, counts), direction)
    agreement = soft.rows["forward"] * soft.rows["backward"]
    return as_counts(soft, np.sqrt(agreement) if lenient else agreement), counts


def _best_translations(table: TranslationTable) -> dict[str, tuple[str, float]]:
    source, target = (vocabulary.forms for vocabulary in table.vocabularies)
    best, units = np.ravel(table.links.argmax(axis=1)), table.links.max(axis=1).toarray().ravel()
    shares = (units / COUNT_UNITS / table.words[0].clip(min=1)).clip(max=1).round(3)
    return {source[e]: (target[best[e]], float(shares[e])) for e in np.flatnonzero(units)}


@dataclass
class HybridModel:
    """What the hybrid aligner has learnt: word and position counts, and a dictionary."""

    words: WordModel
    position_counts: Longs  # POSITION_SHAPE
    dictionary: dict[str, tuple[str, float]]

    @classmethod
    def train(cls, whole: PartitionedCorpus, settings: HybridSettings) -> "HybridModel":
        """Start from K-vec or the features' evidence, and run the passes of IBM Model 2."""
        corpus = whole if settings.pieces == "pair" else whole.changed(partial(_pieces, settings))
        if settings.pieces in ("paragraph", "sentence") and corpus.n_pairs == whole.n_pairs:
            raise TermalignError(
                f'pieces="{settings.pieces}" has no effect: no pair has several on both sides.'
            )
        if settings.start == "evidence" and not corpus.add_up(_count_evidence):
            raise TermalignError('start="evidence" needs a feature with evidence on this text.')
        trainer, direction = Trainer(corpus), settings.direction
        if settings.start == "kvec":
            frequencies = settings.vectors == "frequency"
            trainer.associate(settings.measure, direction, frequencies=frequencies)
        counts = np.zeros(POSITION_SHAPE, np.int64)
        with progress("Training", settings.iterations + 2):
            for done in range(settings.iterations):
                lenient = direction != "both" or done == 0
                expect = partial(_expect, direction, _weights(counts, settings), lenient)
                counts = trainer.run_pass(expect)
            words = trainer.model()
            # One more pass, which changes no parameter, lets the features into the dictionary.
            trainer.run_pass(partial(_expect, direction, _weights(counts, settings), True))
        return cls(words, counts, _best_translations(trainer.table))

    def align(self, whole: Corpus, settings: HybridSettings) -> None:
        """Set the corpus's links, and the translations of the terms of either side."""
        pieces = None if settings.pieces == "pair" else _cut(whole, settings)
        bound = BoundModel(self.words, pieces.corpus if pieces else whole, refine=settings.refine)
        weights, unused = (
            _weights(self.position_counts, settings),
            np.zeros(POSITION_SHAPE, np.int64),
        )
        soft = soft_links(bound.view, bound.batch, weights, unused)
        soft = bound.with_collocates(_directed(soft, settings.direction))
        decoder = TermDecoder(bound, usual_jumps(), Search(refine=settings.refine))
        bound.annotate(bound.links(soft, settings.threshold), partial(decoder.translate, soft))
        if pieces:
            pieces.hand_back()
            BoundModel(self.words, whole).score_pairs()
        else:
            bound.leave_posteriors(soft)

    def to_dict(self) -> dict[str, Any]:
        """Return the model as plain values for msgpack."""
        counts = pack(self.position_counts)
        return {**self.words.to_dict(), "position_counts": counts, "dictionary": self.dictionary}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "HybridModel":
        """Rebuild the model from what `to_dict` gave."""
        counts = unpack(data["position_counts"]).reshape(POSITION_SHAPE)
        dictionary = {word: (other, score) for word, (other, score) in data["dictionary"].items()}
        return cls(WordModel.from_dict(data), counts, dictionary)
