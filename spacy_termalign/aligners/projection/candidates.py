"""The places that a span or a point may take in the translation, with the features of each.

A span's candidates are the runs of pieces with the most links to it and the fewest to other words,
so the cost is linear in the pair's length. A point's candidates are all cuts.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Indel

from ...numeric.arrays import Doubles, Longs
from .pair import LinkedPair, Offsets

_MOST_EDGES, _MOST_CANDIDATES = 60, 400
_LONGEST_COMPARED = 300  # letters; comparing spellings takes quadratic time
_NEAR = 3  # so many pieces beside a point are what it belongs to
_DOUBT = 0.05  # no link's strength is trusted beyond this
# In the first choice of candidates, a link to a function word or a mark counts so much less.
_SMALL_WORD = 0.3

Features = dict[str, NDArray[Any]]


class Query(NamedTuple):
    """Something of the source to find a place for. All numbers are cuts.

    span: Its two ends, which are equal for a point.
    source_room, room: The stretch of the source that holds it, and that stretch's translation.
    is_tag: Whether it is markup. is_link: Whether that refers to a document or a section.
    leaning: -1 for a point that touches only the word before it, 1 for only the next, or else 0.
    """

    span: Offsets
    source_room: Offsets
    room: Offsets
    is_tag: bool = False
    is_link: bool = False
    leaning: int = 0

    @property
    def kind(self) -> str:
        return "span" if self.span[0] < self.span[1] else "point"


class Candidates(NamedTuple):
    """Each has its two cuts in the target, and a value for each feature."""

    starts: Longs
    ends: Longs
    features: Features


def _sums_before(values: NDArray[Any]) -> Doubles:
    """For each cut, the sum over the pieces before it."""
    return np.concatenate([[0.0], np.cumsum(values)])


def _padded(values: NDArray[Any]) -> NDArray[Any]:
    """With a 0 that stands both before the first piece and after the last."""
    return np.append(values, 0)


def _likeliest(gains: Doubles, room: Offsets) -> tuple[Longs, Longs]:
    """The runs within `room` that have the highest sums of `gains`."""
    before = _sums_before(gains[slice(*room)])
    best_from = np.maximum.accumulate(before[:0:-1])[::-1] - before[:-1]
    best_to = before[1:] - np.minimum.accumulate(before[:-1])
    edges = (np.argsort(-best, kind="stable")[:_MOST_EDGES] for best in (best_from, best_to))
    starts, lasts = (x.ravel() for x in np.meshgrid(*edges, indexing="ij"))
    starts, ends = starts[starts <= lasts], lasts[starts <= lasts] + 1
    chosen = np.argsort(before[starts] - before[ends], kind="stable")[:_MOST_CANDIDATES]
    return starts[chosen] + room[0], ends[chosen] + room[0]


@dataclass
class _SpanSearch:
    """Each method gives a group of features, with a value for every candidate."""

    pair: LinkedPair
    query: Query

    def __post_init__(self) -> None:
        self.source, self.target = source, target = self.pair.source, self.pair.target
        self.first, self.end = self.query.span
        # For each piece of the target, its links to the span and to the rest of the source.
        self.own = self.pair.linked_to(self.first, self.end)
        self.other = (self.pair.linked_to(0, len(source)) - self.own).clip(0)
        own_forms = set(source.forms[self.first : self.end])
        self.is_copy = np.array([x in own_forms for x in target.forms], bool) & target.is_word
        losses = self.other * np.where(target.is_word, 1, _SMALL_WORD) + _DOUBT
        self.starts, self.ends = _likeliest(self.own + self.is_copy / 2 - losses, self.query.room)

    def _inside(self, values: NDArray[Any]) -> Doubles:
        before = _sums_before(values)
        return np.asarray(before[self.ends] - before[self.starts])

    def _surplus(self, *marks: str) -> Doubles:
        """How many more of these marks a candidate has than the span."""
        in_span = self.source.has_mark(*marks)[self.first : self.end].sum()
        return np.asarray(self._inside(self.target.has_mark(*marks)) - in_span)

    def links(self) -> Iterator[tuple[str, Any]]:
        own, other, target = self.own, self.other, self.target
        odds = np.log((own + _DOUBT) / (other + _DOUBT))
        yield "link_odds_of_words", self._inside(odds * target.is_word)
        yield "own_links_of_fillers", self._inside(own * target.is_filler)
        yield "other_links_of_fillers", self._inside(other * target.is_filler)
        yield "marks", self._inside(target.is_mark)
        yield "share_linked_to_span", self._inside(own) / self._inside((own + other).clip(1))

    def spelling(self) -> Iterator[tuple[str, Any]]:
        source, target = self.source, self.target
        wanted, whole = "".join(source.forms[self.first : self.end]), "".join(target.forms)
        lows, highs = target.letters_before[self.starts], target.letters_before[self.ends]
        expected = len(wanted) * len(whole) / source.letters_before[-1]
        excess = np.log((highs - lows + 2) / (expected + 2))
        yield "shorter", (-excess).clip(0)
        yield "longer", excess.clip(0)
        if len(wanted) <= _LONGEST_COMPARED:
            texts = (whole[a:b] for a, b in zip(lows.tolist(), highs.tolist(), strict=True))
            likeness = [Indel.normalized_similarity(x, wanted, score_cutoff=0.5) for x in texts]
            yield "likeness", np.array(likeness)
            yield "is_copy", np.array(likeness) == 1
        yield "copied_words", self._inside(self.is_copy)
        others = {*source.forms[: self.first], *source.forms[self.end :]}
        is_other = np.array([form in others for form in target.forms], bool)
        yield "other_copied_words", self._inside(is_other & target.is_word & ~self.is_copy)
        yield "capital_after", _padded(target.is_upper)[self.ends]
        if source.is_upper[self.first] and not source.starts_sentence[self.first]:
            yield "lost_capital", target.is_lower[self.starts]
            yield "capitalised_filler", (target.is_upper & target.is_filler)[self.starts]
            yield (
                "capital_inside_sentence",
                target.is_upper[self.starts] & ~target.starts_sentence[self.starts],
            )

    def edge(self, is_end: bool) -> Iterator[tuple[str, Any]]:
        source, target, query = self.source, self.target, self.query
        cuts, cut = (self.ends, self.end) if is_end else (self.starts, self.first)
        # The pieces on the two sides of the edge, in the target and in the source.
        inner, outer = (cuts - 1, cuts) if is_end else (cuts, cuts - 1)
        own_inner, own_outer = (cut - 1, cut) if is_end else (cut, cut - 1)
        mark, mark_beside = target.marks[inner], target.marks[outer]
        # The next piece, or the one behind it if that is a mark.
        beyond = np.where(mark_beside == "", outer, (2 * outer - inner).clip(-1, len(target)))
        is_new = (mark != "") & (mark != source.marks[own_inner])
        at_hyphen = (target.n_spaces[cuts] == 0) & (mark_beside == "-")
        yield "filler", target.is_filler[inner] & ~source.is_filler[own_inner]
        yield "new_mark", is_new
        if own_mark := source.marks[own_inner]:  # as in "/etc/" or "Save as…"
            yield "kept_mark", mark == own_mark
        yield "new_hyphen", is_new & (mark == "-")
        yield "same_mark_beside", (mark_beside == source.marks[own_outer]) & (mark_beside != "")
        yield "mark_beside", (mark_beside != "") & ~at_hyphen
        yield "tag_at_hyphen", at_hyphen & query.is_tag
        yield "hyphen_after_copy", at_hyphen & self.is_copy[inner] & ~_padded(self.is_copy)[beyond]
        yield "inside_token", target.splits_token[cuts] & ~at_hyphen
        yield "scar", target.scars[cuts] & query.is_tag
        yield "own_link", self.own[inner].clip(max=1)
        yield "own_link_beside", _padded(self.own)[beyond].clip(max=1)
        yield "neighbours_linked", _padded(self.pair.linked_to(own_outer, own_outer + 1))[beyond]
        is_outermost = cuts == query.room[is_end]
        if cut != query.source_room[is_end]:
            yield "outermost", is_outermost
        elif query.source_room != (0, len(source)):
            yield "outermost_in_tag", is_outermost
        if source.starts_sentence[cut] and source.starts_sentence[self.end]:
            yield "between_sentences", target.starts_sentence[cuts]

    def punctuation(self) -> Iterator[tuple[str, Any]]:
        """Many languages put brackets or quotes round a label, and some of those go in its tag."""
        marks, source_marks = self.target.marks, self.source.marks
        before, first, last, after = (
            marks[x] for x in (self.starts - 1, self.starts, self.ends - 1, self.ends)
        )
        yield "other_pauses", abs(self._surplus(".", ",", ":", "?"))
        yield "unclosed_bracket", self._surplus("(", "[") != self._surplus(")", "]")
        yield "unclosed_quote", self._surplus('"') % 2
        for name, left, right in (("brackets", "[", "]"), ("quotes", '"', '"')):
            if left not in (source_marks[self.first], source_marks[self.first - 1]):
                n_inside = self._surplus(left, right)
                is_with = (first == left) & (last == right) & (n_inside == 2)
                is_in = (before == left) & (after == right) & (n_inside == 0)
                yield f"tag_with_new_{name}", is_with & self.query.is_tag
                yield f"tag_in_new_{name}", is_in & self.query.is_tag
                yield f"half_in_new_{name}", ((before == left) | (after == right)) & ~is_in
                if name == "quotes":  # a title's quotes belong to it
                    yield "link_with_new_quotes", is_with & self.query.is_link


def _span_candidates(pair: LinkedPair, query: Query) -> Candidates:
    search = _SpanSearch(pair, query)
    features = dict((*search.links(), *search.spelling(), *search.punctuation()))
    for edge, is_end in (("start", False), ("end", True)):
        features |= {f"{edge}_{name}": values for name, values in search.edge(is_end)}
    return Candidates(search.starts, search.ends, features)


def _point_candidates(pair: LinkedPair, query: Query) -> Candidates:
    """A point is an empty span, such as a footnote's mark or a line break."""
    source, target, (cut, _) = pair.source, pair.target, query.span
    cuts = np.arange(query.room[0], query.room[1] + 1)
    left, right = (_sums_before(pair.linked_to(*x)) for x in ((0, cut), (cut, len(source))))
    crossing = (left[-1] - left + right)[cuts]
    shares = [x.letters_before / x.letters_before[-1] for x in (source, target)]
    is_between_words = (target.marks[cuts - 1] == "") & (target.marks[cuts] == "")
    features: Features = {
        "crossing_links": np.log1p(crossing),
        "distance": abs(shares[1][cuts] - shares[0][cut]),
        "without_space": is_between_words & (target.n_spaces[cuts] == 0),
        "scar": target.scars[cuts] & query.is_tag,
    }
    forms = np.array([*target.forms, ""], object)
    for name, side in (("before", -1), ("after", 1)):
        pieces, piece = (cuts - 1, cut - 1) if side < 0 else (cuts, cut)
        features[f"link_{name}"] = _padded(pair.linked_to(piece, piece + 1))[pieces]
        features[f"same_word_{name}"] = forms[pieces] == source.forms[piece]
        if query.leaning == side:
            near = _padded(pair.linked_to(*sorted((cut, cut + side * _NEAR)))).clip(max=1)
            features["link_on_its_side"] = near[pieces]
            features["link_on_other_side"] = near[pieces - side]
            if not source.is_filler[piece]:
                features["filler_on_its_side"] = _padded(target.is_filler)[pieces]
            features["new_mark_on_its_side"] = (target.marks[pieces] != "") & ~source.is_mark[piece]
    return Candidates(cuts, cuts, features)


def candidates_for(pair: LinkedPair, query: Query) -> Candidates:
    """Return the places that a span or a point may take in the target, with their features.

    The query's room must not be empty, and a point must not be at an end of the source.
    """
    return (_span_candidates if query.kind == "span" else _point_candidates)(pair, query)
