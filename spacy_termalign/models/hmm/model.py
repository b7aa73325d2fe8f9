"""A trained HMM aligner: applying it to a corpus, and turning it into plain data."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ...reporting import TermalignError, counted, logger, progress
from ..arrays import LINK, TRANSLATION, Bools, Ragged, Records
from ..corpus import Corpus, Side
from ..parallel import batches, map_in_order
from .companions import Tally, attach_companions
from .parameters import JUMP_SHAPE, NULL_RATIO, Counts, Parameters, Vocabulary
from .soft_links import MAX_CELLS, SOFT_LINK, Batch, SideModel, soft_links
from .term_spans import Decoding, Text, translate_terms
from .training import alignable, count_cells, evidence_cells, train, word_ids
from .word_links import choose_links

_FILLER_SHARE, _FILLER_COUNT = 0.003, 20
_REVERSED = ["target", "source", "backward", "forward", "backward_ratio", "forward_ratio"]


def _characters(side: Side) -> int:
    return int(side.counts @ side.widths)


def _learnt_fillers(view: SideModel) -> Bools:
    """Very frequent words that often go unlinked; not every language has a list of stop words."""
    is_frequent = view.counts[:, -1] > max(_FILLER_SHARE * view.n_tokens, _FILLER_COUNT)
    return np.asarray(is_frequent & (view.null > NULL_RATIO))


@dataclass
class HmmModel:
    parameters: Parameters
    companions: list[Tally]  # of either side
    length_ratio: float  # target characters for each source character

    @classmethod
    def train(cls, corpus: Corpus, iterations: int) -> "HmmModel":
        if not alignable(corpus).any():
            raise TermalignError("There is nothing to learn from: no pair has text on both sides.")
        length_ratio = _characters(corpus.target) / _characters(corpus.source)
        return cls(*train(corpus, iterations), length_ratio)

    def align(self, corpus: Corpus, *, threshold: float, max_constraints: int) -> None:
        """Set the corpus's links, and the translations of the terms of either side."""
        parameters, sides = self.parameters, corpus.sides
        views = [
            parameters.view(k, sides[k], parameters.vocabularies[k].stems_of(sides[k]))
            for k in (0, 1)
        ]
        chosen, evidence = alignable(corpus), evidence_cells(corpus)
        _report_oversized(corpus)
        with_terms = [(k, terms) for k in (0, 1) if (terms := sides[k].terms) is not None]
        texts = [
            Text(side.tokens, side.widths, side.is_filler | _learnt_fillers(view), view.null)
            for side, view in zip(sides, views, strict=True)
            if with_terms
        ]

        def translate(soft: Ragged, side: int, terms: Ragged, first: int) -> Records:
            if side == 1:
                soft = Ragged(soft.offsets, soft.rows[_REVERSED].astype(SOFT_LINK))
            ratio = self.length_ratio ** (1 - 2 * side)
            decoding = Decoding(parameters.average_jumps(side), ratio, max_constraints)
            return translate_terms(soft, terms, (texts[side], texts[1 - side]), first, decoding)

        def align_batch(pairs: slice) -> tuple[Ragged, list[Records]]:
            size, unused_jumps = pairs.stop - pairs.start, np.zeros(JUMP_SHAPE, np.int64)
            nothing_left_out = np.zeros(size, bool), Ragged.empty(size, LINK)
            batch = Batch(pairs.start, chosen[pairs], *nothing_left_out, evidence.part(pairs), True)
            soft = soft_links(parameters.table, views[0], views[1], batch, unused_jumps)
            words = word_ids(corpus, [view.stems for view in views], pairs)
            soft = attach_companions(soft, words, self.companions)
            found = [translate(soft, k, terms.part(pairs), pairs.start) for k, terms in with_terms]
            return choose_links(soft, threshold), found

        results = []
        with progress("Aligning", len(corpus)) as advance:
            for result in map_in_order(align_batch, batches(len(corpus))):
                results.append(result)
                advance(len(result[0].lengths))
        corpus.links = Ragged.concatenate([links for links, _ in results], LINK)
        for n, (k, terms) in enumerate(with_terms):
            rows = np.concatenate([np.empty(0, TRANSLATION), *(found[n] for _, found in results)])
            sides[k].translations = Ragged(terms.offsets, rows)

    def to_dict(self) -> dict[str, Any]:
        """Only lists, numbers, strings and little-endian bytes."""
        source, target = self.parameters.vocabularies
        counts = self.parameters.counts
        links = counts.links.tocoo()
        arrays = {
            "source_counts": counts.words[0],
            "target_counts": counts.words[1],
            "link_sources": links.row,
            "link_targets": links.col,
            "link_counts": links.data,
            "jump_counts": counts.jumps,
            "source_companion_keys": self.companions[0].keys,
            "source_companion_counts": self.companions[0].counts,
            "target_companion_keys": self.companions[1].keys,
            "target_companion_counts": self.companions[1].counts,
        }
        return {
            "source_words": source.forms,
            "target_words": target.forms,
            "stem_lengths": list(source.stem_lengths),
            "length_ratio": self.length_ratio,
            "arrays": {name: array.astype("<i8").tobytes() for name, array in arrays.items()},
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "HmmModel":
        """Raises ValueError, KeyError or TypeError unless the data is whole and consistent."""
        arrays = {name: np.frombuffer(raw, "<i8") for name, raw in data["arrays"].items()}
        stem_lengths = tuple(data["stem_lengths"])
        source = Vocabulary(list(data["source_words"]), stem_lengths)
        target = Vocabulary(list(data["target_words"]), stem_lengths)
        cells = arrays["link_sources"], arrays["link_targets"]
        links = sparse.csr_array((arrays["link_counts"], cells), shape=(len(source), len(target)))
        words = arrays["source_counts"], arrays["target_counts"]
        counts = Counts(words, links, arrays["jump_counts"].reshape(JUMP_SHAPE))
        companions = [
            Tally(arrays[f"{side}_companion_keys"], arrays[f"{side}_companion_counts"])
            for side in ("source", "target")
        ]
        return cls(Parameters((source, target), counts), companions, float(data["length_ratio"]))


def _report_oversized(corpus: Corpus) -> None:
    if oversized := int((count_cells(corpus) > MAX_CELLS).sum()):
        logger.warning(
            f"Left {counted(oversized, 'pair')} without links: source tokens times target tokens "
            f"may be {MAX_CELLS:,} at most. Split such long segments into paragraphs."
        )
