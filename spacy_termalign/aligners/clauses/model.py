"""Training and applying the clause aligner of Boutsis and Piperidis."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import sparse

from ...corpus.corpus import Corpus
from ...corpus.partitions import PartitionedCorpus, Sample, even_samples
from ...corpus.side import Side
from ...numeric.arrays import LINK, MEMBER, Doubles, Longs, Ragged, Records, offsets_from
from ..features.cells import score_cells
from ..lengths import Lengths, guess_lengths
from ..settings import ClauseSettings
from ..words.association import contingencies
from .beads import FIRST_PRIORS, NONE, WORD_PAIR, Clauses
from .search import anneal, confidences, search_exactly

# The frequencies of two words, and of their meeting, may differ by this much.
_MOST_DIFFERENCE = 0.5
_LEAST_PRIOR = 1e-4  # of a kind of bead that was never chosen
# As the paper says, a part of a very large text is enough to estimate from.
_WORD_SAMPLE, _PRIOR_SAMPLE = 50_000, 2000
_FIRST_GUESS_BEADS = 5

# Two words, their joint probability, and the log of that over the product of their own.
WordPair = tuple[str, str, float, float]


def _content_words(
    indexes: list[dict[str, int]], corpus: Corpus, sample: Sample
) -> tuple[list[Ragged], Longs]:
    """Return each side's content words in the sampled pairs as ids, and their token counts."""
    texts = []
    for side, index in zip(corpus.sides, indexes, strict=True):
        tokens = side.tokens.pick(sample.of(len(corpus)))
        tokens = tokens.where(side.is_content[tokens.rows])
        numbers = np.array([index[form] for form in side.forms], int)
        texts.append(Ragged(tokens.offsets, numbers[tokens.rows]))
    return texts, np.array([len(text.rows) for text in texts])


def pair_words(corpus: PartitionedCorpus, least_meetings: int = 2) -> list[WordPair]:
    """The content words that meet the paper's two conditions, and meet each other so often.

    By the paper's alone, any two words that occur once, in the same pair, would be paired.
    """
    names = [list(dict.fromkeys(vocabulary.forms)) for vocabulary in corpus.vocabularies]
    indexes = [{form: number for number, form in enumerate(side)} for side in names]
    texts, sizes = corpus.map_and_add_up(
        partial(_content_words, indexes), even_samples(corpus.sizes, _WORD_SAMPLE)
    )
    if not all(sizes):
        return []
    shape, found, meetings = (len(names[0]), len(names[1])), [], 0.0
    for rows, columns, table in contingencies(texts, shape, frequencies=True):
        meetings += table.both.sum()
        # The words can't meet more often than the rarer one occurs, so this covers both conditions.
        kept = table.both >= (1 - _MOST_DIFFERENCE) * np.maximum(table.source, table.target)
        kept &= table.both >= least_meetings
        found.append(
            (rows[kept], columns[kept], table.both[kept], (table.source * table.target)[kept])
        )
    rows, columns, both, product = map(np.concatenate, zip(*found, strict=True))
    odds = np.log(both / meetings / product * sizes[0] * sizes[1])
    entries = zip(
        rows.tolist(), columns.tolist(), (both / meetings).tolist(), odds.tolist(), strict=True
    )
    return [(names[0][e], names[1][f], joint, gain) for e, f, joint, gain in entries if gain > 0]


def _widths(side: Side) -> Doubles:
    spans, totals = side.units["clauses"], offsets_from(side.widths[side.tokens.rows])
    starts = side.starts_of(spans)
    ends = starts + spans.rows["end"] - spans.rows["start"]
    return np.asarray(totals[ends] - totals[starts], float)


def _small_pairs(corpus: Corpus, settings: ClauseSettings) -> Longs:
    """Return the pairs with clauses on both sides, but few enough for the exact search."""
    source, target = (side.units["clauses"].lengths for side in corpus.sides)
    return np.flatnonzero((source * target > 0) & (source + target < settings.anneal_from))


def _survey(
    settings: ClauseSettings, corpus: Corpus, sample: Sample
) -> tuple[list[Doubles], list[Doubles], list[int]]:
    """The widths of the sampled clauses of either side, and the number of small pairs."""
    source, target = (
        _widths(side)[side.units["clauses"].spread(sample.of(len(corpus)))] for side in corpus.sides
    )
    return [source], [target], [len(_small_pairs(corpus, settings))]


def _clauses_of(corpus: Corpus, cells: Ragged) -> tuple[Longs, Longs]:
    source, target = corpus.sides
    return source.unit_of("clauses", cells, "source"), target.unit_of("clauses", cells, "target")


def _links_of_words(corpus: Corpus) -> Ragged:
    """Links to punctuation on either side are left out, since it does not move with a clause."""
    links = corpus.links or Ragged.empty(len(corpus), LINK)
    for side, column in zip(corpus.sides, ("source", "target"), strict=True):
        tokens = links.spread(side.tokens.offsets[:-1]) + links.rows[column]
        links = links.where(~side.is_mark[side.tokens.rows[tokens]])
    return links


@dataclass
class ClauseModel:
    """What the clause aligner has learnt: word pairs, a length model and the priors of beads."""

    word_pairs: list[WordPair]
    lengths: Lengths
    priors: list[float]

    @classmethod
    def train(cls, corpus: PartitionedCorpus, settings: ClauseSettings) -> "ClauseModel":
        """Estimate the model from samples of a corpus whose clauses are marked."""
        sources, targets, n_small = corpus.add_up(
            partial(_survey, settings), even_samples(corpus.sizes, _WORD_SAMPLE)
        )
        source, target = np.concatenate(sources), np.concatenate(targets)
        lengths = guess_lengths(source, target, float((target.sum() + 1) / (source.sum() + 1)))
        model = cls(pair_words(corpus, settings.least_meetings), lengths, list(FIRST_PRIORS))
        sample = corpus.add_up(
            partial(model._sampled_problems, settings), even_samples(n_small, _PRIOR_SAMPLE)
        )
        for _ in range(settings.iterations):
            seen = np.zeros(len(FIRST_PRIORS), np.int64)
            for pair in sample:
                beads = search_exactly(pair._replace(priors=np.log(model.priors)))
                members = (beads != NONE).sum(axis=1)
                seen += np.bincount(members[members > 0] - 1, minlength=len(seen))
            counts = seen + _FIRST_GUESS_BEADS * np.array(FIRST_PRIORS)
            before, model.priors = model.priors, (counts / counts.sum()).clip(_LEAST_PRIOR).tolist()
            if model.priors == before:
                break
        return model

    @cached_property
    def _index(self) -> tuple[list[dict[str, int]], Any]:
        """The words' numbers, and for two of them their place in `word_pairs`, plus one."""
        sides = [[entry[k] for entry in self.word_pairs] for k in (0, 1)]
        ids: list[Any] = [{word: n for n, word in enumerate(dict.fromkeys(side))} for side in sides]
        cells = tuple(np.array([ids[k][word] for word in sides[k]], int) for k in (0, 1))
        shape = len(ids[0]) + 1, len(ids[1]) + 1
        return ids, sparse.csr_array((np.arange(len(self.word_pairs)) + 1, cells), shape=shape)

    def _candidates(self, corpus: Corpus) -> Ragged:
        ids, table = self._index
        source, target = (
            np.array([known.get(form, -1) for form in side.forms], int)
            for known, side in zip(ids, corpus.sides, strict=True)
        )
        wanted = [
            (source >= 0) & corpus.source.is_content,
            (target >= 0) & corpus.target.is_content,
        ]
        cells = score_cells(
            corpus, wanted, lambda e, f: table[source[e], target[f]] if len(e) else np.zeros(0)
        )
        numbers = np.array([entry[2:] for entry in self.word_pairs]).reshape(-1, 2)
        joint, odds = numbers[cells.rows["score"].astype(int) - 1].T
        clauses = _clauses_of(corpus, cells)
        columns = [*clauses, cells.rows["source"], cells.rows["target"], odds]
        rows = np.asarray(np.rec.fromarrays(columns, dtype=WORD_PAIR))
        cells = Ragged(cells.offsets, rows[np.lexsort((-joint, cells.pairs))])
        return cells.where(np.minimum(cells.rows["source"], cells.rows["target"]) != NONE)

    def problems(
        self, corpus: Corpus, settings: ClauseSettings, numbers: Longs
    ) -> Iterator[Clauses]:
        """Yield the input of the search for each of the pairs with these numbers."""
        candidates = self._candidates(corpus)
        links = _links_of_words(corpus)
        i, j = _clauses_of(corpus, links)
        held = np.stack([i, j, links.rows["score"] * settings.link_weight], axis=1)
        inner = Ragged(links.offsets, held).where(np.minimum(i, j) != NONE)
        widths = [Ragged(side.units["clauses"].offsets, _widths(side)) for side in corpus.sides]
        sizes = np.maximum(*(side.tokens.lengths for side in corpus.sides))
        for n in numbers.tolist():
            source, target, (rows, columns, gains) = widths[0].of(n), widths[1].of(n), inner.of(n).T
            between = np.zeros((len(source), len(target)))
            np.add.at(between, (rows.astype(int), columns.astype(int)), gains)
            scratch = np.zeros((2, sizes[n]), bool)
            yield Clauses(
                source,
                target,
                candidates.of(n),
                between,
                self.lengths,
                np.log(self.priors),
                scratch,
                settings.heavy_tails,
            )

    def _sampled_problems(
        self, settings: ClauseSettings, corpus: Corpus, sample: Sample
    ) -> list[Clauses]:
        small = _small_pairs(corpus, settings)
        return list(self.problems(corpus, settings, small[sample.of(len(small))]))

    def align(self, corpus: Corpus, settings: ClauseSettings) -> Ragged:
        """Align each pair's clauses, and return a MEMBER row for each clause, with its bead."""
        spans = [side.units["clauses"] for side in corpus.sides]
        problems = enumerate(self.problems(corpus, settings, np.arange(len(corpus))))
        found = [_members(pair, settings, [side.of(n) for side in spans]) for n, pair in problems]
        return Ragged.from_arrays(found, MEMBER)

    def to_dict(self) -> dict[str, Any]:
        """Return the model as plain values for msgpack."""
        return {"word_pairs": self.word_pairs, "lengths": self.lengths, "priors": self.priors}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "ClauseModel":
        """Rebuild the model from what `to_dict` gave."""
        return cls(data["word_pairs"], Lengths(*data["lengths"]), list(data["priors"]))


def _members(pair: Clauses, settings: ClauseSettings, spans: list[Records]) -> Records:
    n_clauses = len(pair.source) + len(pair.target)
    beads = (
        search_exactly(pair) if n_clauses < max(settings.anneal_from, 1) else anneal(pair, settings)
    )
    groups = []
    for slots, score in zip(beads.tolist(), confidences(pair, beads).tolist(), strict=True):
        clauses = sorted((k // 2, clause) for k, clause in enumerate(slots) if clause != NONE)
        is_bead = len({side for side, _ in clauses}) == 2
        groups += [(clauses, score)] if is_bead else [([clause], score) for clause in clauses]
    rows = [
        (number, side, *spans[side][clause].tolist(), score)
        for number, (clauses, score) in enumerate(sorted(groups))
        for side, clause in clauses
    ]
    return np.array(sorted(rows, key=lambda row: (row[1], row[2])), MEMBER)
