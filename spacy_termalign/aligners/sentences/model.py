"""Aligning the sentences of documents, and learning from the surest beads to do it better.

The first pass has lengths, paragraphs, anchors and cognates, as in Boutsis and Piperidis, "Aligning
Clauses in Parallel Texts". Each further one has the length ratio, the bead priors and the word
translations that the pass before it gave, and searches around that pass's surest beads.
"""

import re
from collections.abc import Sequence

import numpy as np

from ...corpus.corpus import Corpus
from ...execution.threads import map_in_order
from ...numeric.arrays import MEMBER, Longs, Ragged, Records, offsets_from, ranges
from ...reporting import advance, progress
from ..features.bilingual import Entry
from ..lengths import guess_lengths
from .anchors import Marked, Section, find_sections, longest_chain
from .band import Band, make_band
from .estimation import SentenceModel, estimate, first_priors, translated
from .order import add_order_odds
from .scoring import SHAPES, Run, bead_odds
from .search import BEAD, best_path, to_posteriors
from .text import ENDINGS, DocumentSide
from .words import LONGEST_RUN, EmissionTable, StemLinks, directions, known_links, word_odds

_SURE_AS_GUIDE = 0.95
# Sentences on either side of the guide, when that is the anchors and when it is a pass.
_FIRST_WIDTH, _WIDTH = 20, 8
_ANCHORS_FOR_RATIO = 20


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
    """Pairs of documents whose sentences are marked, prepared for sentence alignment.

    major, minor: The patterns of anchors that cut sections, and of those that only attract.
    known: Translations from elsewhere, such as a dictionary.
    """

    def __init__(
        self,
        corpus: Corpus,
        major: Sequence[re.Pattern[str]],
        minor: Sequence[re.Pattern[str]],
        known: Sequence[Entry] = (),
    ) -> None:
        self.texts = [DocumentSide(side) for side in corpus.sides]
        self._alike = known_links(self.texts, known)
        marked = [Marked(text, major, minor) for text in self.texts]
        bounds = list(zip(*(text.documents.tolist() for text in self.texts), strict=True))
        by_document = list(map(find_sections, [marked] * len(corpus), bounds, bounds[1:]))
        self._firsts = offsets_from(list(map(len, by_document)))
        self._sections = [section for sections in by_document for section in sections]

    def first_guess(self) -> SentenceModel:
        """Return a model of lengths alone, for the first pass.

        The ratio is that between anchors where there are enough, since passages may be cut.
        """
        source, target = (text.lengths for text in self.texts)
        ratio = (target.sum() + 1) / (source.sum() + 1)
        points = np.array([p for s in self._sections for p in longest_chain(s.anchors + s.hints)])
        if len(points) > _ANCHORS_FOR_RATIO:
            here, there = (
                np.diff(x.cumsum()[points[:, k]]) for k, x in enumerate((source, target))
            )
            ratio = np.median(there / here)
        lengths = guess_lengths(source, target, float(ratio))
        joins = np.zeros((2, len(ENDINGS) + 1))
        return SentenceModel(lengths, first_priors(), joins, StemLinks([], [{}, {}]))

    def _search(
        self, model: SentenceModel, ways: list[EmissionTable], section: Section, guide: Longs | None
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
        to_posteriors(band, rough := odds.copy(), priors := np.log(model.priors))
        add_order_odds(band, ways, start, rough, odds)
        to_posteriors(band, odds, priors)
        beads = best_path(band, odds)
        beads["source"] += start[0]
        beads["target"] += start[1]
        return beads

    def _pass(self, model: SentenceModel, earlier: Ragged | None) -> Ragged:
        ways, guide = directions(self.texts, model.lexicon, self._alike), None
        if earlier is not None:
            sure = translated(earlier.rows, _SURE_AS_GUIDE)
            guide = np.stack([sure["source"], sure["target"]], axis=1) - SHAPES[sure["shape"]]
        found = map_in_order(lambda s: self._search(model, ways, s, guide), self._sections)
        beads = Ragged.from_arrays(list(found), BEAD)
        return Ragged(beads.offsets[self._firsts], beads.rows)

    def learn(self, rounds: int) -> SentenceModel:
        """Align and re-estimate for so many rounds, and return the last model."""
        model, beads = self.first_guess(), None
        with progress("Learning from the sentences", rounds):
            for _ in range(rounds):
                beads = self._pass(model, beads)
                model = estimate(self.texts, beads.rows, model.lengths)
                advance(1)
        return model

    def align(self, model: SentenceModel) -> Ragged:
        """Return a MEMBER row for each sentence of each document, with its bead.

        It searches twice, the second time around the first path, which may lead out of the first
        band.
        """
        beads, parts = self._pass(model, self._pass(model, None)), []
        numbers = ranges(np.zeros_like(beads.lengths), beads.lengths)
        for k, text in enumerate(self.texts):
            sizes = SHAPES[beads.rows["shape"], k]
            columns = np.repeat(numbers, sizes), np.full(sizes.sum(), k)
            spans, scores = text.spans.rows, np.repeat(beads.rows["score"], sizes)
            rows = np.rec.fromarrays([*columns, spans["start"], spans["end"], scores], dtype=MEMBER)
            parts.append(Ragged(text.documents, np.asarray(rows)))
        return Ragged.merge(parts)
