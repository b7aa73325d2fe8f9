"""Aligning the sentences of documents, and learning from the surest beads to do it better.

The first pass has lengths, paragraphs, anchors and cognates, as in Boutsis and Piperidis, "Aligning
Clauses in Parallel Texts". Each further one has the length ratio, the bead priors and the word
translations that the pass before it gave, and searches around that pass's surest beads.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...reporting import progress
from ..arrays import COUNT_UNITS, MEMBER, Doubles, Longs, Ragged, Records, offsets_from, ranges
from ..corpus import Corpus, Evidence, Side
from ..features.cognates import find_cognates
from ..hmm.training import train
from ..lengths import Lengths, guess_lengths, refine_lengths
from ..parallel import map_in_order
from .anchors import Marked, Section, find_sections, longest_chain
from .band import Band, make_band
from .scoring import SHAPES, Run, bead_odds
from .search import BEAD, STATES, best_path, to_posteriors
from .text import ENDINGS, Text
from .words import LONGEST_RUN, Direction, Lexicon, directions, word_odds

# Gale and Church's shares, with room for larger beads and for sentences that are left out.
_FIRST_SHARES = np.array([10, 10, 850, 45, 45, 11, 6, 6, 2, 2, 1.5, 1.5]) / 990
_PASSAGE = 0.4  # the first guess at the chance that the next sentence is left out as well
_SMOOTHING = 20.0
_SURE, _SURE_AS_GUIDE = 0.5, 0.95
_FIRST_WIDTH, _WIDTH = 20, 8
_MOST_TRAINING_BEADS = 30_000
_STEMS, _COGNATE_THRESHOLD, _COGNATE_WEIGHT = (3, 5), 0.5, 8.0
_LEAST_LINKS = 0.5


def _first_priors() -> Doubles:
    priors = np.tile(_FIRST_SHARES, (STATES, 1))
    priors[:2] *= 1 - _PASSAGE
    priors[[0, 1], [0, 1]] += _PASSAGE
    return priors


@dataclass
class SentenceModel:
    lengths: Lengths
    priors: Doubles  # (STATES, shapes)
    joins: Doubles  # (2, endings) log odds that a sentence is not the last of its bead
    lexicon: Lexicon

    def to_dict(self) -> dict[str, Any]:
        return {**asdict(self), "priors": self.priors.tolist(), "joins": self.joins.tolist()}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "SentenceModel":
        priors = np.array(data["priors"]).reshape(STATES, len(SHAPES))
        joins = np.array(data["joins"]).reshape(2, len(ENDINGS) + 1)
        return cls(Lengths(*data["lengths"]), priors, joins, Lexicon(*data["lexicon"]))


def _cells(band: Band) -> list[tuple[Longs, Longs]]:
    """For the sentences of either side, the first and the number of those they may meet."""
    columns = np.arange(1, band.high[-1])
    rows = band.high.searchsorted(columns, "right"), band.low.searchsorted(columns, "right")
    found = []
    for low, high in ((band.low[1:], band.high[1:]), rows):
        low = (low - LONGEST_RUN).clip(min=0)
        found.append((low, offsets_from(high - 1 - low)))
    return found


class Documents:
    """Pairs of documents whose sentences are marked."""

    def __init__(
        self, corpus: Corpus, major: Sequence[re.Pattern[str]], minor: Sequence[re.Pattern[str]]
    ) -> None:
        self.texts = [Text(side) for side in corpus.sides]
        marked = [Marked(text, major, minor) for text in self.texts]
        bounds = list(zip(*(text.documents.tolist() for text in self.texts), strict=True))
        by_document = list(map(find_sections, [marked] * len(corpus), bounds, bounds[1:]))
        self._firsts = offsets_from(list(map(len, by_document)))
        self._sections = [section for sections in by_document for section in sections]

    def first_guess(self) -> SentenceModel:
        """The ratio is that between anchors where there are enough, since passages may be cut."""
        source, target = (text.lengths for text in self.texts)
        ratio = (target.sum() + 1) / (source.sum() + 1)
        points = np.array([p for s in self._sections for p in longest_chain(s.anchors + s.hints)])
        if len(points) > _SMOOTHING:
            here, there = (
                np.diff(x.cumsum()[points[:, k]]) for k, x in enumerate((source, target))
            )
            ratio = np.median(there / here)
        lengths = guess_lengths(source, target, float(ratio))
        joins = np.zeros((2, len(ENDINGS) + 1))
        return SentenceModel(lengths, _first_priors(), joins, Lexicon([], [{}, {}]))

    def _search(
        self, model: SentenceModel, ways: list[Direction], section: Section, guide: Longs | None
    ) -> Records:
        start, spans = np.array(section.start), list(map(slice, section.start, section.end))
        if guide is None:
            points = np.array(longest_chain(section.anchors + section.hints), int).reshape(-1, 2)
        else:
            points = guide[slice(*guide[:, 0].searchsorted([spans[0].start, spans[0].stop]))]
        source, target = (text.lengths[span] for text, span in zip(self.texts, spans, strict=True))
        width = _FIRST_WIDTH if guide is None else _WIDTH
        band = make_band(source, target / model.lengths.ratio, points - start, width)
        runs = []
        for k, (text, span, cells) in enumerate(zip(self.texts, spans, _cells(band), strict=True)):
            # Marks say nothing unless both sides have them.
            marks = text.marks[span].clip(max=min(t.marks.max(initial=0) for t in self.texts))
            words = word_odds(ways[k], section.start[k], section.start[1 - k], *cells)
            runs.append(
                Run(text.lengths[span], marks, model.joins[k, text.endings[span]], words, *cells)
            )
        anchors = np.full(len(source), -1)
        for i, j in section.anchors:
            anchors[i - start[0]] = j - start[1]
        odds = bead_odds(band, runs[0], runs[1], anchors, model.lengths)
        to_posteriors(band, odds, np.log(model.priors))
        beads = best_path(band, odds)
        beads["source"] += start[0]
        beads["target"] += start[1]
        return beads

    def _pass(self, model: SentenceModel, earlier: Ragged | None) -> Ragged:
        ways, guide = directions(self.texts, model.lexicon), None
        if earlier is not None:
            sure = _translated(earlier.rows, _SURE_AS_GUIDE)
            guide = np.stack([sure["source"], sure["target"]], axis=1) - SHAPES[sure["shape"]]
        found = map_in_order(lambda s: self._search(model, ways, s, guide), self._sections)
        beads = Ragged.from_arrays(list(found), BEAD)
        return Ragged(beads.offsets[self._firsts], beads.rows)

    def learn(self, rounds: int) -> SentenceModel:
        model, beads = self.first_guess(), None
        with progress("Learning from the sentences", rounds) as advance:
            for _ in range(rounds):
                beads = self._pass(model, beads)
                model = _estimate(self.texts, beads.rows, model.lengths)
                advance(1)
        return model

    def align(self, model: SentenceModel) -> Ragged:
        """MEMBER rows for each document. A second search follows the first out of its band."""
        beads, parts = self._pass(model, self._pass(model, None)), []
        numbers = ranges(np.zeros_like(beads.lengths), beads.lengths)
        for k, text in enumerate(self.texts):
            sizes = SHAPES[beads.rows["shape"], k]
            columns = np.repeat(numbers, sizes), np.full(sizes.sum(), k)
            spans, scores = text.spans.rows, np.repeat(beads.rows["score"], sizes)
            rows = np.rec.fromarrays([*columns, spans["start"], spans["end"], scores], dtype=MEMBER)
            parts.append(Ragged(text.documents, np.asarray(rows)))
        return Ragged.merge(parts)


def _translated(beads: Records, least_score: float) -> Records:
    return np.asarray(beads[SHAPES[beads["shape"]].all(axis=1) & (beads["score"] > least_score)])


def _estimate(texts: list[Text], beads: Records, lengths: Lengths) -> SentenceModel:
    counts = _SMOOTHING * _first_priors()
    np.add.at(counts, (np.roll(beads["shape"], 1).clip(max=STATES - 1), beads["shape"]), 1)
    sure, joins, widths = _translated(beads, _SURE), [], []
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


def _learn_words(texts: list[Text], beads: Records) -> Lexicon:
    sides = []
    for k, (text, name) in enumerate(zip(texts, ("source", "target"), strict=True)):
        side, bounds = text.side, text.side.tokens.offsets
        starts = bounds[beads[name] - SHAPES[beads["shape"], k]]
        places = ranges(starts, sizes := bounds[beads[name]] - starts)
        tokens = Ragged(offsets_from(sizes), side.tokens.rows[places])
        sides.append(Side(side.lang, side.words, tokens, side.spaces[places]))
    corpus = Corpus(sides[0], sides[1])
    if not corpus.alignable.any():
        return Lexicon([], [{}, {}])
    corpus.evidence = Evidence(find_cognates(corpus, _COGNATE_THRESHOLD), _STEMS)
    corpus.evidence.cells.rows["score"] *= _COGNATE_WEIGHT
    table = train(corpus, 3, gaussian=False)[0].table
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
    return Lexicon(
        [
            (texts[0].stems[e], texts[1].stems[f], units / COUNT_UNITS)
            for (e, f), units in links.items()
            if units > _LEAST_LINKS * COUNT_UNITS
        ],
        seen,
    )
