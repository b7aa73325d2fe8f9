"""Judging each use of a term by what its translation holds, and by what is linked to what."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple

from rapidfuzz.distance import Indel

from ..glossary.termbase import Kind, ListedTerm
from .aligned_pair import AlignedPair, Rendering
from .terms import Occurrence
from .translations import Match, Segment, TranslationMatcher
from .words import Offsets, overlap

_SURE = 0.7  # the score from which links can overrule a listed translation
_LEAST_SCORE = 0.15  # for a link to be quoted as what was used
_OVERRULED = 0.6  # what is left of the confidence where the expected words do stand elsewhere
_ALIKE = 0.6  # the share of its letters that a word must have in common with the expected one


class Verdict(NamedTuple):
    """A departure from the termbase. Its spans count the characters of the tidied pair."""

    occurrence: Occurrence
    kind: Kind
    used: Offsets | None
    confidence: float
    link: float = 0.0  # the score of the link between the term and what was used
    is_clear_rival: bool = False  # a forbidden translation, where the term stands by itself


@dataclass
class Judge:
    """is_verb: For each term, whether it is listed as a verb.

    familiar: The source words that the aligner has seen often enough for their links to be
        trusted, or None for all.
    """

    terms: Sequence[ListedTerm]
    is_verb: Sequence[bool]
    matcher: TranslationMatcher
    familiar: Set[str] | None

    def verdicts(self, pair: AlignedPair, occurrences: Sequence[Occurrence]) -> Iterator[Verdict]:
        case = _Case(self, pair, occurrences)
        for use in case.uses:
            verdict = case.verdict(use)
            if verdict and (self.is_verb[use.term] or not self._is_used_as_verb(pair, verdict)):
                yield verdict

    def _is_used_as_verb(self, pair: AlignedPair, verdict: Verdict) -> bool:
        """A tagger takes a command like "Update feeds" for a noun, but its translation tells."""
        start, end = span = verdict.occurrence.span
        is_command = not start and " " not in pair.source[:end] and pair.source[end:][:1] == " "
        used = pair.target[slice(*verdict.used)] if verdict.used and is_command else ""
        return pair.is_verb(span) or (bool(used) and self.matcher.inflections.is_infinitive(used))


class _Use(NamedTuple):
    """An occurrence, with the places where the target has its listed translations."""

    term: int
    span: Offsets
    rendering: Rendering
    allowed: list[Match]
    forbidden: list[Match]


class _Case:
    """The terms of one pair, which compete for the words of its target."""

    def __init__(self, judge: Judge, pair: AlignedPair, occurrences: Sequence[Occurrence]) -> None:
        self._judge, self._pair = judge, pair
        self._segment: Segment = judge.matcher.segment(pair.target)
        matches = {term: self._matches(judge.terms[term]) for term, _ in occurrences}
        self.uses = [
            _Use(term, span, pair.rendering(k), *matches[term])
            for k, (term, span) in enumerate(occurrences)
        ]
        # With the size of the shortest translation that each has.
        self._translated = [(x, min(y.size for y in x.allowed)) for x in self.uses if x.allowed]

    def _matches(self, term: ListedTerm) -> tuple[list[Match], list[Match]]:
        """Where both fit, as "E-Mail" and "Email" do, the nearer spelling is what was written."""
        allowed, forbidden = (
            [match for text in texts for match in self._judge.matcher.find(self._segment, text)]
            for texts in (term.allowed, term.forbidden)
        )
        likeness = self._segment.likeness
        forbidden = [
            x for x in forbidden if all(likeness(x) > likeness(y) for y in allowed if x.meets(y))
        ]
        return [x for x in allowed if not any(map(x.meets, forbidden))], forbidden

    def _others(self, use: _Use) -> list[_Use]:
        return [x for x in self.uses if x.term != use.term and not overlap(x.span, use.span)]

    def _is_claimed(self, match: Match, use: _Use) -> bool:
        """Whether another term has no translation but a longer one that holds this match."""
        size = match.size
        return any(
            shortest > size
            and other.term != use.term
            and not overlap(other.span, use.span)
            and all(x.covers(match) for x in other.allowed)
            for other, shortest in self._translated
        )

    def _is_linked_elsewhere(self, match: Match, use: _Use) -> bool:
        """Links within one noun phrase are too often crossed, or share a compound, to count."""
        if use.rendering.score < _SURE or match.touches(use.rendering.span):
            return False
        phrase, familiar = self._pair.phrase_around(use.span), self._judge.familiar
        rivals = [x.span for x in self._others(use) if any(map(match.meets, x.allowed))]
        for part in match.parts:
            sources = list(self._pair.sources_of(part))
            if any(overlap(token.span, phrase) for token, _ in sources) or not any(
                familiar is None
                or token.form in familiar
                or any(overlap(token.span, x) for x in rivals)
                for token, score in sources
                if token.is_content and score > _SURE
            ):
                return False
        return True

    def _own(self, matches: list[Match], use: _Use) -> Iterator[Match]:
        """Those that stand for no other word of the source, the linked ones first."""
        for match in sorted(matches, key=lambda match: not match.touches(use.rendering.span)):
            if not self._is_claimed(match, use) and not self._is_linked_elsewhere(match, use):
                yield match

    def _instead(self, use: _Use) -> Rendering:
        """What the aligner found, or a word that looks much like the expected one."""
        (span, score), words = use.rendering, self._segment.words
        taken = [match for other in self._others(use) for match in other.allowed] + use.allowed
        if span and any(match.span[0] <= span[0] and span[1] <= match.span[1] for match in taken):
            span, score = None, 0.0
        expected = [text.lower() for text in self._judge.terms[use.term].allowed]
        likeness, nearest = max(
            (
                (Indel.normalized_similarity(form, listed), place)
                for form, place in zip(words.forms, words.spans, strict=True)
                for listed in expected
                if form[0] == listed[0] and not any(match.touches(place) for match in taken)
            ),
            default=(0.0, None),
        )
        if nearest and likeness >= max(score, _ALIKE) and not (span and overlap(span, nearest)):
            return Rendering(nearest, score)
        return Rendering(span if score >= _LEAST_SCORE else None, score)

    def verdict(self, use: _Use) -> Verdict | None:
        occurrence = Occurrence(use.term, use.span)
        allowed = next(self._own(use.allowed, use), None)
        forbidden = next(self._own(use.forbidden, use), None) if use.forbidden else None
        is_linked = forbidden is not None and forbidden.touches(use.rendering.span)
        if forbidden and is_linked and not (allowed and allowed.touches(use.rendering.span)):
            link, used = use.rendering.score, forbidden.span
            is_clear = link > _SURE and used == use.rendering.span and self._pair.is_alone(use.span)
            return Verdict(occurrence, "forbidden", used, 1.0, link, is_clear)
        if forbidden and not allowed:
            return Verdict(occurrence, "forbidden", forbidden.span, 0.9)
        if allowed or not self._judge.terms[use.term].allowed:
            return None
        if not self._segment.words.forms:
            return Verdict(occurrence, "missing", None, 1.0)
        span, score = self._instead(use)
        # Even odds for a translation that is not there, and more as it is clearer what is.
        confidence = (1 + score) / 2 * (_OVERRULED if use.allowed else 1)
        return Verdict(occurrence, "different" if span else "missing", span, confidence)
