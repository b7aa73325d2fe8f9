"""What the words of two sentences say: IBM Model 1 over stems, against chance.

A stem is translated by what was learnt for it or by a stem that is spelt the same, and otherwise by
any word. Each count is lowered by about one, so that no bead can confirm itself.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import regex
from scipy import sparse

from ...numeric.arrays import Doubles, Floats, Longs, Ragged
from ...numeric.kernel import kernel
from ..features.bilingual import Entry
from .text import DocumentSide, cut_stem, stems_of

LONGEST_RUN = 4  # sentences of one side in a bead
_DISCOUNT, _SMOOTHING = 0.8, 1.0
# Pseudo-counts for the same spelling, which short stems often have by chance.
_COGNATE, _SHORT_COGNATE, _SHORT = 1.5, 0.2, 3
_KNOWN = 3.0  # likewise, for a translation that a dictionary or a model is sure of
_WORD = regex.compile(r"\w+")
# No word is surer than this to be translated in a known way.
_MOST_KNOWN = 0.85
# A short text overstates how common its words are, so it counts as this many tokens longer.
_BACKGROUND = 200


class StemLinks(NamedTuple):
    """What was learnt from the surest beads, as plain values."""

    links: list[tuple[str, str, float]]
    seen: list[dict[str, int]]  # how often each stem of either side stood in those beads

    def with_cut_stems(self) -> "StemLinks":
        """Return the counts by stems of today's length. A stored model's may have five letters."""
        links, seen = dict[tuple[str, str], float](), [Counter[str]() for _ in self.seen]
        for e, f, count in self.links:
            stems = cut_stem(e), cut_stem(f)
            links[stems] = links.get(stems, 0) + count
        for old, new in zip(self.seen, seen, strict=True):
            for stem, count in old.items():
                new[cut_stem(stem)] += count
        return StemLinks([(*stems, x) for stems, x in links.items()], list(map(dict, seen)))


class EmissionTable(NamedTuple):
    """IBM Model 1 in one direction: how one side's stems emit the other's, as sparse rows."""

    emitters: Ragged  # stems of each sentence
    emitted: Ragged
    starts: Longs  # of each emitting stem's entries in the next two
    partners: Longs
    ratios: Doubles  # p(partner | stem) / p(partner)
    unknown: Doubles  # for each emitting stem, the chance that it emits any word
    n_stems: int  # of the emitted side


def _matrix(cells: Sequence[tuple[int, int, float]], shape: tuple[int, int]) -> Any:
    rows, columns, values = np.array(cells).reshape(-1, 3).T
    return sparse.csr_array((values, (rows.astype(int), columns.astype(int))), shape=shape)


def _numbered_stems(texts: Sequence[DocumentSide]) -> list[dict[str, int]]:
    return [{stem: n for n, stem in enumerate(text.stems)} for text in texts]


def known_links(texts: Sequence[DocumentSide], known: Sequence[Entry]) -> Any:
    """(stems, stems) the pseudo-counts of what is spelt alike, or is known from elsewhere."""
    source, target = _numbered_stems(texts)
    counts = {
        (n, target[stem]): _SHORT_COGNATE if stem.isalpha() and len(stem) <= _SHORT else _COGNATE
        for stem, n in source.items()
        if stem in target
    }
    entries = [(_WORD.findall(e.lower()), _WORD.findall(f.lower()), share) for e, f, share in known]
    distinct = list({word for ours, theirs, _ in entries for word in ours + theirs})
    stem = dict(zip(distinct, stems_of(distinct), strict=True))
    for ours, theirs, share in entries:
        for e, f in product(ours, theirs):
            if stem[e] in source and stem[f] in target:
                cell, count = (source[stem[e]], target[stem[f]]), _KNOWN * share
                counts[cell] = max(counts.get(cell, 0), count / max(len(ours), len(theirs)))
    return _matrix([(*cell, x) for cell, x in counts.items()], (len(source), len(target)))


def directions(
    texts: Sequence[DocumentSide], lexicon: StemLinks, alike: Any
) -> list[EmissionTable]:
    """Build the table of each direction. `alike` is the result of `known_links`."""
    source, target = _numbered_stems(texts)
    learnt = [
        (source[e], target[f], count - _DISCOUNT)
        for e, f, count in lexicon.links
        if count > _DISCOUNT and e in source and f in target
    ]
    counts = _matrix(learnt, alike.shape)
    found = []
    for k, (links, bonus) in enumerate(((counts, alike), (counts.T.tocsr(), alike.T.tocsr()))):
        ours, theirs = texts[k], texts[1 - k]
        seen = np.array([lexicon.seen[k].get(stem, 0) for stem in ours.stems], float)
        totals = (seen - _DISCOUNT).clip(min=0) + bonus.sum(axis=1) + _SMOOTHING
        table = (links + bonus).tocsr()
        totals = np.maximum(totals, table.sum(axis=1) / _MOST_KNOWN)
        frequencies = np.bincount(theirs.tokens.rows, minlength=len(theirs.stems)) + 1.0
        chance = frequencies[table.indices] / (len(theirs.tokens.rows) + _BACKGROUND)
        ratios = table.data / np.repeat(totals, np.diff(table.indptr)) / chance
        entries = table.indptr.astype(np.int64), table.indices.astype(np.int64), ratios
        unknown = 1 - table.sum(axis=1) / totals
        found.append(
            EmissionTable(ours.tokens, theirs.tokens, *entries, unknown, len(theirs.stems))
        )
    return found


@kernel
def word_odds(
    way: EmissionTable, first: int, other_first: int, low: Longs, offsets: Longs
) -> Floats:
    """(cells, LONGEST_RUN): log odds of a sentence, given a run that ends with emitter i.

    Emitter i, counted from `first`, has the cells offsets[i] to offsets[i + 1], for the
    sentences from low[i] on, counted from `other_first`.
    """
    odds = np.zeros((offsets[-1], LONGEST_RUN), np.float32)
    # For each of the latest sentences: the ratios by emitted stem, unknown mass, and size.
    recent = np.zeros((way.n_stems, LONGEST_RUN))
    unknown, sizes, products = np.zeros(LONGEST_RUN), np.zeros(LONGEST_RUN), np.ones(LONGEST_RUN)
    bounds, stems = way.emitters.offsets, way.emitters.rows
    for i in range(len(low)):
        slot, sentence = i % LONGEST_RUN, first + i
        if i >= LONGEST_RUN:
            for stem in stems[bounds[sentence - LONGEST_RUN] : bounds[sentence - LONGEST_RUN + 1]]:
                for k in range(way.starts[stem], way.starts[stem + 1]):
                    recent[way.partners[k], slot] = 0
        unknown[slot], sizes[slot] = 0, bounds[sentence + 1] - bounds[sentence]
        for stem in stems[bounds[sentence] : bounds[sentence + 1]]:
            unknown[slot] += way.unknown[stem]
            for k in range(way.starts[stem], way.starts[stem + 1]):
                recent[way.partners[k], slot] += way.ratios[k]
        for cell in range(offsets[i], offsets[i + 1]):
            other = other_first + low[i] + cell - offsets[i]
            start, end = way.emitted.offsets[other], way.emitted.offsets[other + 1]
            for place in range(start, end):
                total, size = 0.0, 0.0
                for run in range(LONGEST_RUN):
                    earlier = (slot - run) & (LONGEST_RUN - 1)
                    total += recent[way.emitted.rows[place], earlier] + unknown[earlier]
                    size += sizes[earlier]
                    products[run] *= total / size
                # A logarithm for each word would take most of the time.
                if (end - place) % 16 == 1:
                    for run in range(LONGEST_RUN):
                        odds[cell, run] += np.log(products[run])
                        products[run] = 1
    return odds
