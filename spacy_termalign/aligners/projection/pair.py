"""An aligned pair as projection sees it: two texts in pieces, and the links between those.

A *piece* is a token, or a part of one at which a span may begin or end: "Google-Dokument" has
three. A *cut* is a place between two pieces or at an end of the text, so cut n is before piece n.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import regex

from ...corpus.corpus import Corpus
from ...numeric.arrays import Bools, Doubles, Longs, Records, of_previous, offsets_from, ranges

Offsets = tuple[int, int]

_EAST_ASIAN = r"\p{Han}\p{Hiragana}\p{Katakana}ー\p{Hangul}"
_LETTER = rf"[[\p{{L}}\p{{M}}\u200c\u200d\xad]--[{_EAST_ASIAN}]]"
# A capital after a small letter starts a piece, since words run together where a tag was lost.
_PIECE = regex.compile(
    rf"\.\.\.|\d+|[{_EAST_ASIAN}][{_EAST_ASIAN}\p{{M}}]*|{_LETTER}(?:(?!(?<=\p{{Ll}})\p{{Lu}}){_LETTER})*|\X",
    regex.VERSION1,
)
# Marks that do the same job in different languages.
_PLAIN_MARKS = dict.fromkeys("'“”„‚‘’«»‹›「」『』", '"') | dict(
    zip("。、，：；！？（）［］【】–—‑", ".,,:;!?()[][]---", strict=True)
)
END = "end"  # stands for a mark beyond the text's two ends
# The share of a link that goes to a piece which evidently translates something else.
_UNLIKELY = 0.01


class Text:
    """One side of a pair.

    token_spans: Where its tokens stand in `text`.
    is_filler: Whether each token is a function word or a mark.

    Each attribute has an item for each piece. `marks` has one more, which is `END`, and so is both
    the one before the first piece and the one after the last.
    """

    def __init__(self, text: str, token_spans: Sequence[Offsets], is_filler: Bools) -> None:
        found = [
            (*piece.span(), token)
            for token, span in enumerate(token_spans)
            for piece in _PIECE.finditer(text, *span)
            if not piece[0].isspace()
        ]
        self.text, pieces = text, [text[start:end] for start, end, _ in found]
        self.starts, self.ends, self.tokens = np.array(found, np.int64).reshape(-1, 3).T
        pieces = [piece.replace("...", "…") for piece in pieces]
        self.forms = [piece.casefold() for piece in pieces]
        marks = ("" if x[0].isalnum() else _PLAIN_MARKS.get(x[0], x[0]) for x in pieces)
        self.marks = np.array([*marks, END])
        self.is_mark = self.marks[:-1] != ""
        self.is_filler = is_filler[self.tokens] & ~self.is_mark
        self.is_word = ~self.is_mark & ~self.is_filler
        self.is_upper = np.array([piece[0].isupper() for piece in pieces], bool)
        self.is_lower = np.array([piece[0].islower() for piece in pieces], bool)
        # These have an item for each cut.
        self.splits_token = np.diff(self.tokens, prepend=-1, append=-1) == 0
        self.n_spaces = np.r_[self.starts, len(text) + 1] - np.r_[-1, self.ends]
        self.starts_sentence = of_previous(self.has_mark(".", "!", "?", END))
        self.letters_before = offsets_from([len(form) for form in self.forms])

    def __len__(self) -> int:
        return len(self.forms)

    def has_mark(self, *kinds: str) -> Bools:
        """For each item of `marks`."""
        return np.array([mark in kinds for mark in self.marks.tolist()], bool)

    @cached_property
    def scars(self) -> Bools:
        """The cuts where removing a tag has left two spaces, or one before a comma or the like."""
        is_odd = (self.n_spaces > 1) | ((self.n_spaces > 0) & self.has_mark(",", "."))
        return np.asarray(is_odd)

    def touched_by(self, start: int, end: int) -> Offsets:
        """The cuts round the pieces that these characters touch, or else the next cut twice."""
        first = int(self.ends.searchsorted(start, "right"))
        return first, first if start == end else max(first, int(self.starts.searchsorted(end)))


class Cells(NamedTuple):
    """Links between pieces, each with its strength from 0 to 1."""

    source: Longs
    target: Longs
    strength: Doubles


def _between_pieces(source: Text, target: Text, links: Records, strength: Doubles) -> Cells:
    """Share each link between two tokens among their pieces. Equal pieces keep to each other."""
    firsts, sizes = [], []
    for text, tokens in ((source, links["source"]), (target, links["target"])):
        firsts.append(text.tokens.searchsorted(tokens))
        sizes.append(text.tokens.searchsorted(tokens, "right") - firsts[-1])
    link = np.repeat(np.arange(len(links)), n_cells := sizes[0] * sizes[1])
    rows, columns = np.divmod(ranges(np.zeros_like(n_cells), n_cells), sizes[1][link])
    i, j = firsts[0][link] + rows, firsts[1][link] + columns
    is_same = np.array(source.forms, object)[i] == np.array(target.forms, object)[j]
    is_taken = np.isin(i, i[is_same]) | np.isin(j, j[is_same])
    is_unlikely = (is_taken & ~is_same) | source.is_mark[i] | target.is_mark[j]
    weight = np.where(is_unlikely, _UNLIKELY, 1)
    return Cells(i, j, strength[link] * weight / np.bincount(link, weight)[link])


@dataclass
class LinkedPair:
    """A sentence pair cut into pieces, with the links through which spans are projected.

    trust: How far the aligner's links can be trusted, by the size of the text it learnt from.
    """

    source: Text
    target: Text
    cells: Cells
    trust: float

    @classmethod
    def of(cls, corpus: Corpus, n: int, texts: Sequence[str]) -> "LinkedPair":
        """Build pair n of an aligned corpus, from its posteriors or else its word links.

        texts: The two strings that the pair's tokens were made of.
        """
        known, sides = corpus.posteriors, []
        for k, (side, text) in enumerate(zip(corpus.sides, texts, strict=True)):
            tokens = slice(*side.tokens.offsets[n : n + 2])
            fillers = known.is_filler[k][tokens] if known else side.is_filler[side.tokens.of(n)]
            sides.append(Text(text, side.token_spans(n, text), fillers))
        if known:
            links = known.cells.of(n)
            strength = (links["forward"].astype(float) + links["backward"]) / 2
        else:
            assert corpus.links is not None
            links = corpus.links.of(n)
            strength = links["score"]
        source, target = sides
        cells = _between_pieces(source, target, links, strength)
        return cls(source, target, cells, known.trust if known else 1.0)

    def turned(self) -> "LinkedPair":
        """Return the same pair with source and target swapped."""
        source, target, strength = self.cells
        return LinkedPair(self.target, self.source, Cells(target, source, strength), self.trust)

    def linked_to(self, start: int, end: int) -> Doubles:
        """For each piece of the target, the strength of its links to these of the source."""
        source, target, strength = self.cells
        is_own = (start <= source) & (source < end)
        return np.asarray(np.bincount(target, strength * is_own, len(self.target)), float)
