"""From soft links to the translations of terms, by any of the paper's decoders."""

from collections.abc import Sequence

import numpy as np

from ...execution.workers import call_workers
from ...numeric.arrays import SPAN, Floats, Ragged, Records
from ...numeric.kernel import needs_compiling
from ...terms.phrases import Spans
from ..settings import Search
from ..words.model import BoundModel
from ..words.soft_links import SOFT_LINK, seen_from
from .reordering import Reordering
from .symmetric import match_terms
from .term_spans import Decoding, TokenFeatures, translate_terms

_UNSURE = 0.5


def _within_holders(terms: Ragged, found: Records) -> Records:
    """Keep an unsure translation of a nested term inside the surer one of the term that holds it.

    Where "robotic" takes all of "Mähroboter", "mower" would otherwise get some word beside it.
    """
    first = terms.pairs << 32
    holders = Spans(first + terms.rows["start"], first + terms.rows["end"]).containers()
    is_unsure = (found["score"] < _UNSURE) & (found["score"][holders] > _UNSURE)
    inner = np.flatnonzero((holders >= 0) & is_unsure)
    outer = found[holders[inner]]
    for edge in ("start", "end"):
        found[edge][inner] = found[edge][inner].clip(outer["start"], outer["end"])
    emptied = inner[found["start"][inner] == found["end"][inner]]
    found["score"][emptied] = found["start"][emptied] = found["end"][emptied] = 0
    return found


def _decoding(search: Search, jumps: Floats, length_ratio: float) -> Decoding:
    limits = Reordering(search.jump_length, search.window, search.every_term)
    return Decoding(
        jumps,
        length_ratio,
        search.max_constraints,
        search.every_term,
        search.refine,
        full=search.decoder == "full" or None,
        local=limits if search.decoder == "local" else None,
    )


def _compile_decoder(search: Search) -> None:
    """Call the kernel on no pairs, with the types that a text will have."""
    words = TokenFeatures(
        Ragged.empty(0, np.dtype(np.int32)), np.empty(0, np.int32), np.empty(0, bool)
    )
    decoding = _decoding(search, np.ones(1, np.float32), 1.0)
    translate_terms(Ragged.empty(0, SOFT_LINK), Ragged.empty(0, SPAN), (words, words), decoding)


def compile_decoder_ahead(search: Search) -> None:
    """On a first run, let a worker compile the decoder, which is half of all compiling."""
    if search.decoder != "symmetric" and needs_compiling(translate_terms):
        call_workers(_compile_decoder, search, most=1)


class TermDecoder:
    """Finds the span that translates each term, from a corpus's link posteriors.

    jumps: (2, WINDOW) each direction's distribution.
    candidates: For the symmetric decoder, the spans of each side that may translate a term.
    """

    def __init__(
        self,
        bound: BoundModel,
        jumps: Floats,
        search: Search,
        candidates: Sequence[Ragged | None] = (None, None),
    ) -> None:
        self._sides, self._candidates = bound.corpus.sides, candidates
        self._texts = [
            TokenFeatures(side.tokens, side.widths, bound.fillers(k))
            for k, side in enumerate(self._sides)
            if any(text.terms is not None for text in self._sides)
        ]
        self._decodings = [
            _decoding(search, jumps[k], bound.model.length_ratio ** (1 - 2 * k)) for k in (0, 1)
        ]

    def translate(self, soft: Ragged, side: int) -> Records:
        """Return a TRANSLATION row for each term of a side, given the SOFT_LINK rows."""
        terms, soft = self._sides[side].terms, seen_from(side, soft)
        assert terms is not None
        if (candidates := self._candidates[1 - side]) is not None:
            return match_terms(soft, terms, candidates)
        texts = self._texts[side], self._texts[1 - side]
        decoding = self._decodings[side]
        found = translate_terms(soft, terms, texts, decoding)
        is_final = decoding.every_term or not decoding.moves_edges
        return found if is_final else _within_holders(terms, found)
