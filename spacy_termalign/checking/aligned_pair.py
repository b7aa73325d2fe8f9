"""What the tagger and the aligner say about one pair, by the offsets of its characters."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from ..corpus.corpus import Corpus
from ..corpus.vocabulary import Word
from ..lang.phrases import HYPHENS
from ..numeric.arrays import Bools, Doubles
from .words import Offsets, overlap


class Rendering(NamedTuple):
    """The span that the aligner takes for a term's translation."""

    span: Offsets | None
    score: float


class Token(NamedTuple):
    """A token of a pair, with its character offsets, its tags and its normalised form."""

    span: Offsets
    word: Word
    form: str
    is_content: bool


def _overlapping(tokens: list[Token], span: Offsets) -> range:
    first = bisect_right(tokens, span[0], key=lambda token: token.span[1])
    return range(first, bisect_left(tokens, span[1], key=lambda token: token.span[0]))


class AlignedPair:
    """Pair `number` of an aligned corpus, with the two texts that its offsets refer to.

    classes: For all source tokens of the corpus, `pos_posterior` and `is_participle`.
    """

    def __init__(
        self, corpus: Corpus, classes: tuple[Doubles, Bools], number: int, source: str, target: str
    ) -> None:
        self._corpus, self._classes, self._number = corpus, classes, number
        self.source, self.target = source, target

    def classes_of(self, place: int) -> tuple[Doubles, bool]:
        """Return a source token's probability of each class, and whether it is a participle."""
        token = self._corpus.source.tokens.offsets[self._number] + place
        return self._classes[0][token], self._classes[1][token]

    def _tokens(self, k: int) -> list[Token]:
        side = self._corpus.sides[k]
        spans = side.token_spans(self._number, (self.source, self.target)[k])
        return [
            Token(span, side.words[n], side.forms[n], bool(side.is_content[n]))
            for span, n in zip(spans, side.tokens.of(self._number).tolist(), strict=True)
        ]

    @cached_property
    def sources(self) -> list[Token]:
        """The tokens of the source text, in order."""
        return self._tokens(0)

    @cached_property
    def _targets(self) -> list[Token]:
        return self._tokens(1)

    @cached_property
    def _links(self) -> list[tuple[int, int, float]]:
        return [] if self._corpus.links is None else self._corpus.links.of(self._number).tolist()

    def places(self, term: Offsets) -> range:
        """Return the indices of the source tokens that overlap a term."""
        return _overlapping(self.sources, term)

    def rendering(self, k: int) -> Rendering:
        """Return the span aligned to the pair's kth term, without function words at its edges."""
        if (translations := self._corpus.source.translations) is None:
            return Rendering(None, 0.0)
        start, end, score, *_ = translations.of(self._number)[k].tolist()
        kept = [token.span for token in self._targets[start:end] if token.is_content]
        return Rendering((kept[0][0], kept[-1][1]), score) if kept else Rendering(None, 0.0)

    def phrase_around(self, term: Offsets) -> Offsets:
        """The term with the nouns and adjectives that adjoin it."""
        tokens, places = self.sources, self.places(term)

        def is_nominal(n: int) -> bool:
            return 0 <= n < len(tokens) and (
                tokens[n].word.tag in ("NOUN", "PROPN", "ADJ") or tokens[n].form in HYPHENS
            )

        first, last = places[0], places[-1]
        while is_nominal(first - 1):
            first -= 1
        while is_nominal(last + 1):
            last += 1
        return tokens[first].span[0], tokens[last].span[1]

    def is_alone(self, term: Offsets) -> bool:
        """Return whether a term is no part of a compound, which may be translated as a whole."""
        phrase = self.places(self.phrase_around(term))
        others = (self.sources[n] for n in phrase if not overlap(self.sources[n].span, term))
        return all(token.word.tag == "ADJ" for token in others)

    def in_place_of(self, term: Offsets) -> Iterator[tuple[Token, list[Token]]]:
        """Yield the target's content words that stand where a term's translation would.

        Those are the words linked to the term, and those at or beside the links of its neighbours.
        Each comes with the source tokens outside the term that are linked to it.
        """
        places, links = self.places(term), self._links
        own = [j for i, j, _ in links if i in places]
        before = [j + step for i, j, _ in links if i == places[0] - 1 for step in (1, 0)]
        after = [j - step for i, j, _ in links if i == places[-1] + 1 for step in (1, 0)]
        for n in dict.fromkeys(own + before + after):
            if 0 <= n < len(self._targets) and self._targets[n].is_content:
                others = (i for i, j, _ in links if j == n and i not in places)
                yield self._targets[n], [self.sources[i] for i in others]

    def sources_of(self, part: Offsets) -> Iterator[tuple[Token, float]]:
        """The source tokens that are linked to this part of the target, with the links' scores."""
        own = _overlapping(self._targets, part)
        return ((self.sources[i], score) for i, j, score in self._links if j in own)
