"""Cutting long pairs, such as a document and its translation, into as many pieces on each side."""

from dataclasses import replace

import numpy as np

from ..numeric.arrays import Longs, Ragged, Records, offsets_from, ranges
from .corpus import Corpus
from .side import Side


def even_cuts(corpus: Corpus, n_pieces: Longs) -> list[Longs]:
    """For each side, the first tokens of pieces of equal length. n_pieces is for each pair."""
    numbers = ranges(np.zeros_like(n_pieces), n_pieces)
    pairs = np.repeat(np.arange(len(corpus)), n_pieces)
    return [
        side.tokens.offsets[pairs] + side.tokens.lengths[pairs] * numbers // n_pieces[pairs]
        for side in corpus.sides
    ]


def _pair_up(source: Longs, target: Longs) -> tuple[Longs, Longs]:
    """Which units start together, given the widths up to each one and to the end."""
    if len(source) == len(target):
        return np.arange(len(source) - 1), np.arange(len(source) - 1)
    here, there = source[:-1] / max(source[-1], 1), target[:-1] / max(target[-1], 1)
    nearest = np.searchsorted((there[1:] + there[:-1]) / 2, here)
    mutual = np.searchsorted((here[1:] + here[:-1]) / 2, there)[nearest] == np.arange(len(here))
    return np.flatnonzero(mutual), nearest[mutual]


def unit_cuts(corpus: Corpus, starts: list[Longs]) -> tuple[Longs, list[Longs]]:
    """Cut where a sentence or paragraph starts on both sides. Returns n_pieces, and the cuts."""
    widths = [offsets_from(side.widths[side.tokens.rows]) for side in corpus.sides]
    cuts: tuple[list[Longs], list[Longs]] = [], []
    for n in range(len(corpus)):
        bounds = []
        for side, marks in zip(corpus.sides, starts, strict=True):
            first, last = side.tokens.offsets[n : n + 2]
            inner = marks[marks.searchsorted(first, "right") : marks.searchsorted(last)]
            bounds.append(np.r_[first, inner, last])
        chosen = _pair_up(*(w[b] - w[b[0]] for w, b in zip(widths, bounds, strict=True)))
        for k in (0, 1):
            cuts[k].append(bounds[k][chosen[k]])
    return np.array(list(map(len, cuts[0]))), [np.concatenate(side) for side in cuts]


def _outside_terms(side: Side, cuts: Longs) -> Longs:
    if side.terms is None:
        return cuts
    starts = side.starts_of(side.terms)
    inside = ranges(starts + 1, side.terms.rows["end"] - side.terms.rows["start"] - 1)
    free = np.setdiff1d(np.arange(len(side.tokens.rows) + 1), inside)
    return np.asarray(free[free.searchsorted(cuts)])


class Pieces:
    """`corpus` has each piece as a pair of its own. A cut moves to the end of a term it is in."""

    def __init__(self, whole: Corpus, n_pieces: Longs, cuts: list[Longs]) -> None:
        self._whole, self._firsts = whole, offsets_from(n_pieces)
        self._cuts = [_outside_terms(s, c) for s, c in zip(whole.sides, cuts, strict=True)]
        self._shifts = [
            starts - np.repeat(side.tokens.offsets[:-1], n_pieces)
            for side, starts in zip(whole.sides, self._cuts, strict=True)
        ]
        self._term_order: dict[int, Longs] = {}
        self.corpus = Corpus(self._cut_side(0), self._cut_side(1))
        if whole.evidence:
            self.corpus.evidence = replace(whole.evidence, cells=self._cut(whole.evidence.cells))

    def _piece_of(self, side: int, table: Ragged, column: str) -> Longs:
        tokens = table.spread(self._whole.sides[side].tokens.offsets[:-1]) + table.rows[column]
        return np.asarray(self._cuts[side].searchsorted(tokens, "right") - 1)

    def _group(self, rows: Records, pieces: Longs) -> tuple[Ragged, Longs]:
        order = np.argsort(pieces, kind="stable")
        offsets = offsets_from(np.bincount(pieces, minlength=len(self._cuts[0])))
        return Ragged(offsets, rows[order]), order

    def _shift(self, table: Ragged, sign: int, **sides: int) -> Records:
        rows = table.rows.copy()
        for column, side in sides.items():
            rows[column] += sign * table.spread(self._shifts[side])
        return rows

    def _cut_side(self, k: int) -> Side:
        side = self._whole.sides[k]
        tokens = Ragged(np.append(self._cuts[k], len(side.tokens.rows)), side.tokens.rows)
        part = Side(side.lang, side.words, tokens, side.spaces)
        if side.terms is not None:
            pieces = self._piece_of(k, side.terms, "start")
            terms, self._term_order[k] = self._group(side.terms.rows, pieces)
            part.terms = Ragged(terms.offsets, self._shift(terms, -1, start=k, end=k))
        return part

    def _cut(self, cells: Ragged) -> Ragged:
        pieces = self._piece_of(0, cells, "source")
        within = pieces == self._piece_of(1, cells, "target")
        cells, _ = self._group(cells.rows[within], pieces[within])
        return Ragged(cells.offsets, self._shift(cells, -1, source=0, target=1))

    def join(self, links: Ragged) -> Ragged:
        """LINK rows of the pieces, as those of the whole pairs."""
        return Ragged(links.offsets[self._firsts], self._shift(links, 1, source=0, target=1))

    def hand_back(self) -> None:
        """Give the whole corpus the links and translations of the pieces."""
        assert self.corpus.links is not None
        self._whole.links = self.join(self.corpus.links)
        for k, order in self._term_order.items():
            side, found = self._whole.sides[k], self.corpus.sides[k].translations
            assert side.terms is not None and found is not None
            rows = self._shift(found, 1, start=1 - k, end=1 - k)
            side.translations = Ragged(side.terms.offsets, rows[np.argsort(order)])
