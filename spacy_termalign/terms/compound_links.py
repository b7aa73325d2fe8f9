"""Term links that end inside a compound: "gasoline engine" in "Benzinmotor|öle".

Word links are one to one, so of the words that a compound translates, one is linked to it and the
others often to nothing. Where a term and its neighbour share a token in that way, the token is cut
at the place that best gives two words, of the expected lengths and spellings. Only the pair itself
and the trained model are read, so a Doc gets the same links in any batch.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Indel

from ..lang.morphology.compounds import Compounds
from ..lang.phrases import HYPHENS
from ..numeric.arrays import Longs
from .links import TermLinks
from .phrases import NOUN_TAGS, inner_hyphens

_SHORTEST_COMPOUND = 6
# A cut needs this merit: both parts are words, or one is and is spelt like its source.
_LEAST_MERIT = 1.2
# The merit of a part that is spelt just like its source, and the cost of the squared log of the
# ratio by which the parts' lengths differ from those of their sources.
_COGNATE, _LENGTH_COST = 1.5, 0.6
# A token that was seen this often would have a link to each word that it translates.
_FAMILIAR = 4
# A part that translates several words has at least so many letters for each.
_LETTERS_PER_WORD = 3.5
_LEAST_SCORE = 0.6  # of a link that a cut has confirmed
_NOWHERE = -1


class _Compound(NamedTuple):
    """A token of the other side, and the tokens that it translates, in their order."""

    token: int
    words: list[int]


def _neighbours(links: TermLinks, step: int) -> Longs:
    """For each token, the next word in this direction if the two can form a compound."""
    side = links.side
    is_noun = side.tagged(*NOUN_TAGS)
    is_modifier = is_noun | side.tagged("ADJ", "X") | side.ending_in("ing")
    firsts = np.flatnonzero(is_modifier[:-1] & is_noun[1:] & ~side.is_first[1:])
    hyphens = np.flatnonzero(inner_hyphens(side))
    left, right = np.append(firsts, hyphens - 1), np.append(firsts + 1, hyphens + 1)
    neighbours = np.full(len(is_noun), _NOWHERE)
    neighbours[left if step > 0 else right] = right if step > 0 else left
    return neighbours


def _likeness(one: str, other: str) -> float:
    """From 0 to 1. Unrelated words have up to half of their letters in common."""
    return max(2 * Indel.normalized_similarity(one, other) - 1, 0)


class _Splitter:
    def __init__(self, links: TermLinks, compounds: Compounds) -> None:
        self._links, self._compounds = links, compounds
        self.before, self.after = _neighbours(links, -1), _neighbours(links, 1)
        other = links.other
        is_word = ~other.is_filler[other.tokens.rows]
        self.partners = np.where(np.append(is_word, False)[links.partners], links.partners, -1)
        counts = other.look_up(compounds.vocabulary)
        # For each token, and last for none: whether it may be a compound, and a rare one.
        self.is_long = np.append((other.widths >= _SHORTEST_COMPOUND)[other.tokens.rows], False)
        self.is_rare = np.append((counts < _FAMILIAR)[other.tokens.rows], False)
        self._cuts: dict[tuple[str, tuple[str, ...], int], int | None] = {}

    def _text(self, token: int) -> str:
        other = self._links.other
        return other.words[int(other.tokens.rows[token])].text

    def compound_around(self, word: int) -> _Compound | None:
        """What a word with a link shares its token with, if that is long enough for them."""
        if not self.is_long[token := int(self.partners[word])]:
            return None
        shared = (token, _NOWHERE) if self.is_rare[token] else (token,)
        words = [word]
        for neighbours, end in ((self.before, 0), (self.after, -1)):
            while (beside := int(neighbours[words[end]])) >= 0 and self.partners[beside] in shared:
                words.insert(len(words) if end else 0, beside)
        return _Compound(token, words) if len(words) > 1 else None

    def cut(self, compound: _Compound, n_before: int) -> int | None:
        """Where in the token the translation of so many of its words ends."""
        side = self._links.side
        sources = tuple(side.forms[word] for word in side.tokens.rows[compound.words].tolist())
        key = self._text(compound.token), sources, n_before
        if key not in self._cuts:
            self._cuts[key] = self._best_cut(key[0], sources[:n_before], sources[n_before:])
        return self._cuts[key]

    def _best_cut(self, text: str, left: tuple[str, ...], right: tuple[str, ...]) -> int | None:
        sources = "".join(left), "".join(right)
        expected = len(sources[0]) / len(sources[1])
        # "Diabético" is all of it like "diabetic", and has no part for "patient".
        as_whole = max(_likeness(text.lower(), source) for source in sources)
        least_letters = [_LETTERS_PER_WORD * len(x) * (len(x) > 1) for x in (left, right)]
        candidates = []
        for place, most in self._compounds.places(text).items():
            first, last = text[:place].lower(), text[place:].lower()
            if len(first) >= least_letters[0] and len(last) >= least_letters[1]:
                likeness = _likeness(first, sources[0]) + _likeness(last, sources[1])
                mismatch = math.log(len(first) / len(last) / expected) ** 2
                fit = _COGNATE * likeness - _LENGTH_COST * mismatch
                candidates.append((most + fit, place, fit))
        best, best_merit = None, _LEAST_MERIT + _COGNATE * as_whole
        # Looking up the parts is what takes time, so stop once no other place can win.
        for highest, place, fit in sorted(candidates, key=lambda x: -x[0]):
            if highest <= best_merit:
                break
            wordness = self._compounds.score(text, place)
            if wordness is not None and wordness + fit > best_merit:
                best, best_merit = place, wordness + fit
        return best

    def part(self, compound: _Compound, start: int, end: int) -> tuple[int, int] | None:
        """The characters to leave off either end of the token, for the term [start, end)."""
        text = self._text(compound.token)
        n_before, n_until = (sum(word < edge for word in compound.words) for edge in (start, end))
        first = self.cut(compound, n_before) if n_before else 0
        last = self.cut(compound, n_until) if n_until < len(compound.words) else len(text)
        if first is None or last is None or first >= last:
            return None
        last = len(text[:last].rstrip("".join(HYPHENS)))
        return (first, len(text) - last) if first < last else None

    def shared_by(self, edge: int, neighbour: int) -> _Compound | None:
        """The compound that translates both a term's first or last word and its neighbour."""
        for word in (edge, neighbour):
            compound = self.compound_around(word)
            if compound and edge in compound.words and neighbour in compound.words:
                return compound
        return None


def split_compounds(links: TermLinks, compounds: Compounds) -> TermLinks:
    """Return the links with each translation that shares a compound cut to its own part."""
    splitter, rows = _Splitter(links, compounds), links.rows.copy()
    starts, ends = links.terms
    for edges, neighbours in ((starts, splitter.before), (ends - 1, splitter.after)):
        ours, theirs = splitter.partners[edges], splitter.partners[neighbours[edges]]
        tokens = np.maximum(ours, theirs)
        may_share = (ours == theirs) | ((np.minimum(ours, theirs) < 0) & splitter.is_rare[tokens])
        may_share &= (neighbours[edges] >= 0) & splitter.is_long[tokens]
        for n in np.flatnonzero(may_share).tolist():
            start, end, row = int(starts[n]), int(ends[n]), rows[n]
            compound = splitter.shared_by(int(edges[n]), int(neighbours[edges[n]]))
            if not compound or not (part := splitter.part(compound, start, end)):
                continue
            token = compound.token
            if compound.words[0] <= start and end - 1 <= compound.words[-1]:
                row["start"], row["end"] = token, token + 1
                row["score"] = max(row["score"], _LEAST_SCORE)
            if token == row["start"]:
                row["lead"] = part[0]
            if token == row["end"] - 1:
                row["trail"] = part[1]
    return replace(links, rows=rows)
