"""What the sentence aligner learns from the beads of a pass."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...corpus.corpus import Corpus, Evidence
from ...corpus.partitions import PARTITION_PAIRS, PartitionedCorpus
from ...corpus.side import Side
from ...execution.local import LocalExecutor
from ...numeric.arrays import (
    COUNT_UNITS,
    Doubles,
    Ragged,
    Records,
    batches,
    of_previous,
    offsets_from,
    ranges,
)
from ..features.cognates import find_cognates
from ..hmm.training import train
from ..lengths import Lengths, refine_lengths
from .scoring import SHAPES
from .search import STATES
from .text import ENDINGS, DocumentSide
from .words import StemLinks

# Gale and Church's shares, with room for larger beads and for sentences that are left out.
_FIRST_SHARES = np.array([10, 10, 850, 45, 45, 11, 6, 6, 2, 2, 1.5, 1.5]) / 990
_PASSAGE = 0.4  # the first guess at the chance that the next sentence is left out as well
_SMOOTHING = 20.0
_SURE = 0.5
_MOST_TRAINING_BEADS = 30_000
_STEMS, _COGNATE_THRESHOLD, _COGNATE_WEIGHT = (3, 5), 0.5, 8.0
_HMM_PASSES = 3
_LEAST_LINKS = 0.5


def first_priors() -> Doubles:
    priors = np.tile(_FIRST_SHARES, (STATES, 1))
    priors[:2] *= 1 - _PASSAGE
    priors[[0, 1], [0, 1]] += _PASSAGE
    return priors


@dataclass
class SentenceModel:
    """What the sentence aligner has learnt: lengths, priors of beads and stem translations."""

    lengths: Lengths
    priors: Doubles  # (STATES, shapes)
    joins: Doubles  # (2, endings) log odds that a sentence is not the last of its bead
    lexicon: StemLinks

    def to_dict(self) -> dict[str, Any]:
        """Return the model as plain values for msgpack."""
        return {**asdict(self), "priors": self.priors.tolist(), "joins": self.joins.tolist()}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "SentenceModel":
        """Rebuild the model from what `to_dict` gave."""
        priors = np.array(data["priors"]).reshape(STATES, len(SHAPES))
        joins = np.array(data["joins"]).reshape(2, len(ENDINGS) + 1)
        lexicon = StemLinks(*data["lexicon"]).with_cut_stems()
        return cls(Lengths(*data["lengths"]), priors, joins, lexicon)


def translated(beads: Records, least_score: float) -> Records:
    """Return the beads that have sentences on both sides, and more than this score."""
    return np.asarray(beads[SHAPES[beads["shape"]].all(axis=1) & (beads["score"] > least_score)])


def estimate(texts: list[DocumentSide], beads: Records, lengths: Lengths) -> SentenceModel:
    """Estimate the next model from the beads of a pass, and the length model that it used."""
    counts = _SMOOTHING * first_priors()
    np.add.at(counts, (of_previous(beads["shape"]).clip(max=STATES - 1), beads["shape"]), 1)
    sure, joins, widths = translated(beads, _SURE), [], []
    for k, (text, name) in enumerate(zip(texts, ("source", "target"), strict=True)):
        sizes, totals = SHAPES[sure["shape"], k], np.append(0, text.lengths.cumsum())
        widths.append(totals[sure[name]] - totals[sure[name] - sizes])
        inner, last = (
            np.bincount(text.endings[sentences], minlength=len(ENDINGS) + 1) + 0.0
            for sentences in (ranges(sure[name] - sizes, sizes - 1), sure[name] - 1)
        )
        average = (inner.sum() + 1) / (last.sum() + 1)
        joins.append(np.log((inner / average + _SMOOTHING) / (last + _SMOOTHING)))
    priors = counts / counts.sum(axis=1, keepdims=True)
    lexicon = _learn_words(texts, sure[:: 1 + len(sure) // _MOST_TRAINING_BEADS])
    return SentenceModel(refine_lengths(lengths, *widths), priors, np.array(joins), lexicon)


def _as_pairs(texts: list[DocumentSide], beads: Records) -> Corpus:
    """Each bead as a pair, with its cognates."""
    sides = []
    for k, (text, name) in enumerate(zip(texts, ("source", "target"), strict=True)):
        side, bounds = text.side, text.side.tokens.offsets
        starts = bounds[beads[name] - SHAPES[beads["shape"], k]]
        places = ranges(starts, sizes := bounds[beads[name]] - starts)
        tokens = Ragged(offsets_from(sizes), side.tokens.rows[places])
        sides.append(Side(side.lang, side.words, tokens, side.spaces[places]))
        sides[-1].forms = side.forms
    corpus = Corpus(sides[0], sides[1])
    corpus.evidence = Evidence(find_cognates(corpus, _COGNATE_THRESHOLD), _STEMS)
    corpus.evidence.cells.rows["score"] *= _COGNATE_WEIGHT
    return corpus


def _learn_words(texts: list[DocumentSide], beads: Records) -> StemLinks:
    parts = [_as_pairs(texts, beads[some]) for some in batches(len(beads), PARTITION_PAIRS)]
    if not any(part.alignable.any() for part in parts):
        return StemLinks([], [{}, {}])
    table = train(PartitionedCorpus.of(LocalExecutor(), parts), _HMM_PASSES, gaussian=False)[
        0
    ].table
    stems, seen = [], []
    for text, vocabulary, counts in zip(texts, table.vocabularies, table.words, strict=True):
        by_form = dict(zip(text.side.forms, text.stem_of.tolist(), strict=True))
        stems.append(np.array([by_form[form] for form in vocabulary.forms]))
        totals = np.bincount(stems[-1], counts).astype(int).tolist()
        seen.append({text.stems[n]: total for n, total in enumerate(totals) if total})
    cells, links = table.links.tocoo(), Counter[tuple[int, int]]()
    for e, f, units in zip(
        stems[0][cells.row].tolist(), stems[1][cells.col].tolist(), cells.data.tolist(), strict=True
    ):
        links[e, f] += units
    return StemLinks(
        [
            (texts[0].stems[e], texts[1].stems[f], units / COUNT_UNITS)
            for (e, f), units in links.items()
            if units > _LEAST_LINKS * COUNT_UNITS
        ],
        seen,
    )
