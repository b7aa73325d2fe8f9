"""The term links of one side as arrays, together with its word links."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.side import Side
from ..numeric.arrays import SPAN, TRANSLATION, Longs, Ragged, Records, best_partners
from .phrases import Spans


@dataclass(frozen=True)
class TermLinks:
    """The occurrences of the terms of `side`, whose translations are spans of `other`.

    Tokens are counted from the start of the corpus.

    terms: The span of each occurrence.
    rows: TRANSLATION for each, with an empty span where it has none.
    partners: For each token of `side`, the token that it is best linked to, or -1.
    origins: The same for each token of `other`.
    """

    side: Side
    other: Side
    terms: Spans
    rows: Records
    partners: Longs
    origins: Longs

    @classmethod
    def of(cls, corpus: Corpus, term_side: int) -> "TermLinks":
        """Gather them from an aligned corpus. term_side: 0 for the source's, 1 for the target's."""
        side, other = corpus.sides[term_side], corpus.sides[1 - term_side]
        links = corpus.links
        assert links is not None
        if side.terms is None:  # only other partitions came with terms on this side
            side.terms = Ragged.empty(len(side), SPAN)
            side.translations = Ragged.empty(len(side), TRANSLATION)
        assert side.terms is not None and side.translations is not None
        names = ("target", "source") if term_side else ("source", "target")
        ours, theirs = (
            links.spread(text.tokens.offsets[:-1]) + links.rows[name]
            for text, name in zip((side, other), names, strict=True)
        )
        # A link to an article is the weaker one, since "de" is not the word for "footer".
        scores = links.rows["score"] - other.is_filler[other.tokens.rows[theirs]]
        partners = best_partners(ours, theirs, scores, len(side.tokens.rows))
        origins = best_partners(theirs, ours, links.rows["score"], len(other.tokens.rows))
        rows = side.translations.rows.copy()
        first = side.terms.spread(other.tokens.offsets[:-1])
        rows["start"] += first
        rows["end"] += first
        return cls(side, other, Spans.of_terms(side), rows, partners, origins)

    @classmethod
    def onto_itself(cls, corpus: Corpus, term_side: int) -> "TermLinks":
        """Link each term to itself, so that the steps which spell translations can spell terms."""
        side = corpus.sides[term_side]
        terms, tokens = Spans.of_terms(side), np.arange(len(side.tokens.rows))
        rows = np.zeros(len(terms.starts), TRANSLATION)
        rows["start"], rows["end"], rows["score"] = *terms, 1
        return cls(side, side, terms, rows, tokens, tokens)

    @property
    def spans(self) -> Spans:
        """The span of each occurrence's translation."""
        return Spans(self.rows["start"].astype(np.int64), self.rows["end"].astype(np.int64))

    @cached_property
    def pairs(self) -> Longs:
        """The pair in which each occurrence stands."""
        assert self.side.terms is not None
        return self.side.terms.pairs

    @property
    def translations(self) -> Ragged:
        """The rows as `Side.translations` has them, with tokens counted within each pair."""
        assert self.side.terms is not None
        rows, first = self.rows.copy(), self.other.tokens.offsets[self.pairs]
        rows["start"] -= first
        rows["end"] -= first
        return Ragged(self.side.terms.offsets, rows)

    def moved(self, spans: Spans) -> "TermLinks":
        """The same links with other edges. An edge that moves is no more inside a token."""
        rows = self.rows.copy()
        rows["lead"][spans.starts != rows["start"]] = 0
        rows["trail"][spans.ends != rows["end"]] = 0
        rows["start"], rows["end"] = spans
        return TermLinks(self.side, self.other, self.terms, rows, self.partners, self.origins)
