"""Judging each use of a term by what its translation holds, and by what is linked to what."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from typing import Literal, NamedTuple

from rapidfuzz.distance import Indel

from ..glossary.findings import Kind
from ..glossary.records import PartOfSpeech
from ..lang.casing import normal_form
from ..terms.parts_of_speech import NOUN, VERB, analyser_odds
from ..terms.phrases import NOUN_TAGS
from .aligned_pair import AlignedPair, Rendering
from .rules import Rule
from .terms import Occurrence
from .translations import Match, TargetText, TranslationMatcher
from .words import Offsets, overlap

SURE = 0.7  # the score from which a link shows what stands for a word
_LEAST_SCORE = 0.15  # the score from which a link's target is reported as what was used
_OVERRULED = 0.6  # a factor on the confidence, if the expected words are elsewhere in the target
_UNLINKED = 0.9  # the confidence in a forbidden word that is not linked to its term
_ALIKE = 0.6  # the share of its letters that a word must have in common with the expected one
_LIKELY_CLASS = 0.7  # the posterior from which a use is a noun or a verb, and not either
_ANY_CLASS = 0.08  # added to a translation's probabilities, since one word's prior is often wrong
_STEM = 4  # a derivative shares the first half of a word, and at least this many letters


class Verdict(NamedTuple):
    """What became of one use of a term. Its spans count the characters of the tidied pair.

    kind: None if it follows the termbase.
    used: Its translation, be that allowed or not.
    word_class: That of the translations which are expected, or None for all.
    link: The score of the link to what was used, if the term stands by itself and nothing that is
        allowed is anywhere in the target. Otherwise 0.
    listed: The forbidden translation that was used, as the termbase has it.
    """

    occurrence: Occurrence
    kind: Kind | None
    used: Offsets | None
    confidence: float = 1.0
    word_class: PartOfSpeech | None = None
    link: float = 0.0
    listed: str = ""


def _class_of_use(
    pair: AlignedPair, verdict: Verdict, target_lang: str
) -> Literal["NOUN", "VERB", "ANY"]:
    """Return the part of speech of one use of a term, or ANY if it may be either."""
    first, *others = pair.places(verdict.occurrence.span)
    if others or verdict.occurrence.is_conjugated:
        return "VERB" if verdict.occurrence.is_conjugated else "ANY"
    odds, is_participle = pair.classes_of(first)
    # The translation is what is being judged, so it only counts where no context precedes the use.
    if verdict.used and first == 0:
        used = normal_form(pair.target[slice(*verdict.used)], target_lang)
        odds = odds * (analyser_odds(used.partition(" ")[0], target_lang) + _ANY_CLASS)
    posterior = odds / odds.sum()
    # Participles and gerunds are terms as often as not: "billing", "blocked".
    if posterior[VERB] > _LIKELY_CLASS and not is_participle:
        return "VERB"
    # With a capital it may be a label, as in "Click the Edit button".
    text = pair.sources[first].word.text
    is_label = first == 0 or (text.istitle() and len(text) > 1)
    return "NOUN" if posterior[NOUN] > _LIKELY_CLASS and not is_label else "ANY"


@dataclass
class Judge:
    """Decides for each use of a term whether its translation follows the rules.

    familiar: For each side, the words whose links can be trusted. None trusts all.
    """

    rules: Sequence[Rule]
    matcher: TranslationMatcher
    familiar: Sequence[Set[str]] | None

    def __post_init__(self) -> None:
        self.general = next((n for n, rule in enumerate(self.rules) if not rule.text), None)

    def verdicts(self, pair: AlignedPair, occurrences: Sequence[Occurrence]) -> Iterator[Verdict]:
        """Yield a verdict for each use, unless its part of speech is not the one that is listed."""
        if not occurrences and self.general is None:
            return
        for verdict in _Case(self, pair, occurrences).verdicts():
            classes = self.rules[verdict.occurrence.rule].word_classes
            if verdict.kind == "forbidden":
                yield verdict
                continue
            found = _class_of_use(pair, verdict, self.matcher.analyser.lang)
            if found in classes:
                yield verdict._replace(word_class=found)
            elif found == "ANY" or (found == "NOUN" and "ADJ" in classes):
                yield verdict


class _Matches(NamedTuple):
    """The places where a target has a rule's translations.

    miscased: Allowed ones that lack the capitals of a name.
    """

    allowed: list[Match]
    forbidden: list[Match]
    miscased: list[Match]


class _Use(NamedTuple):
    occurrence: Occurrence
    rendering: Rendering
    matches: _Matches

    @property
    def span(self) -> Offsets:
        return self.occurrence.span


class _Case:
    """The terms of one pair, which compete for the words of its target."""

    def __init__(self, judge: Judge, pair: AlignedPair, occurrences: Sequence[Occurrence]) -> None:
        self._judge, self._pair = judge, pair
        self._segment: TargetText = judge.matcher.segment(pair.target)
        matches = {n: self._matches(judge.rules[n]) for n in {x.rule for x in occurrences}}
        self._uses = [
            _Use(x, pair.rendering(k), matches[x.rule]) for k, x in enumerate(occurrences)
        ]
        # With the size of the shortest translation that each has.
        self._translated = [
            (use, min(x.size for x in use.matches.allowed))
            for use in self._uses
            if use.matches.allowed
        ]

    def _matches(self, rule: Rule) -> _Matches:
        """Find a rule's allowed and forbidden translations in the target.

        Where one of each fits, as "E-Mail" and "Email" do, the closer spelling wins.
        """
        segment, find = self._segment, self._judge.matcher.find
        allowed, miscased = list[Match](), list[Match]()
        for translation in rule.allowed:
            for match in find(segment, translation.text):
                is_right = not translation.keeps_case or segment.has_case(match)
                (allowed if is_right else miscased).append(match)
        forbidden = [
            match
            for translation in rule.forbidden
            for match in find(segment, translation.text)
            if not translation.keeps_case or segment.has_case(match)
            if all(segment.likeness(match) > segment.likeness(x) for x in allowed if match.meets(x))
        ]
        allowed = [x for x in allowed if not any(map(x.meets, forbidden))]
        return _Matches(allowed, forbidden, miscased)

    def _others(self, use: _Use) -> list[_Use]:
        rule = use.occurrence.rule
        return [
            x for x in self._uses if x.occurrence.rule != rule and not overlap(x.span, use.span)
        ]

    def _is_claimed(self, match: Match, use: _Use) -> bool:
        """Whether another term has no translation but a longer one that holds this match."""
        size = match.size
        return any(
            shortest > size
            and other.occurrence.rule != use.occurrence.rule
            and all(x.covers(match) for x in other.matches.allowed)
            and not overlap(other.span, use.span)
            for other, shortest in self._translated
        )

    def _is_linked_elsewhere(self, match: Match, use: _Use) -> bool:
        """Return whether confident links show that a match translates other source words.

        Links within the term's noun phrase don't count: they are too often crossed, or share a
        compound.
        """
        if use.rendering.score < SURE or match.touches(use.rendering.span):
            return False
        phrase, familiar = self._pair.phrase_around(use.span), self._judge.familiar
        rivals = [x.span for x in self._others(use) if any(map(match.meets, x.matches.allowed))]
        for part in match.parts:
            sources = list(self._pair.sources_of(part))
            if any(overlap(token.span, phrase) for token, _ in sources) or not any(
                familiar is None
                or token.form in familiar[0]
                or any(overlap(token.span, x) for x in rivals)
                for token, score in sources
                if token.is_content and score > SURE
            ):
                return False
        return True

    def _may_translate(self, match: Match, use: _Use) -> bool:
        """Whether it stands for no other word of the source."""
        return not self._is_claimed(match, use) and not self._is_linked_elsewhere(match, use)

    def _assigned(self, uses: Sequence[_Use]) -> dict[Occurrence, Match]:
        """Give each use of one term a match of its own.

        Forbidden ones are given out first, so that none goes unreported. Of either kind, those that
        are linked to a use go first, and then the others in the order of the text.
        """
        (allowed, forbidden, _), assigned = uses[0].matches, dict[Occurrence, Match]()
        lacking = sorted(uses, key=lambda use: any(x.touches(use.rendering.span) for x in allowed))
        for matches, takers in ((forbidden, lacking), (allowed, uses)):
            for needs_link in (True, False):
                for use in takers:
                    free = (
                        match
                        for match in matches
                        if (match.touches(use.rendering.span) or not needs_link)
                        and not any(map(match.meets, assigned.values()))
                        and self._may_translate(match, use)
                    )
                    if use.occurrence not in assigned and (match := next(free, None)):
                        assigned[use.occurrence] = match
        return assigned

    def _stand_in(self, use: _Use) -> Offsets | None:
        """A rare word in the place of a term that got no sure link.

        The better the aligner knows a term, the less it believes in a new translation. It gives
        that to a neighbour, or to nothing, so the rarest slips would be the ones to go unseen.
        """
        familiar, analyser = self._judge.familiar, self._judge.matcher.analyser
        if familiar is None or not self._pair.is_alone(use.span):
            return None
        for token, sources in self._pair.in_place_of(use.span):
            is_noun = token.word.text.istitle() or not analyser.lexicon.capitalises_nouns
            is_free = all(x.form in familiar[0] and x.word.tag not in NOUN_TAGS for x in sources)
            is_rare = token.form.isalpha() and token.form not in familiar[1]
            if is_noun and is_free and is_rare and not analyser.is_infinitive(token.word.text):
                return token.span
        return None

    def _instead(self, use: _Use, least_score: float) -> Rendering:
        """Return what was used instead: the aligner's span, or a word like the expected one."""
        (span, score), words = use.rendering, self._segment.words
        taken = [x for other in (*self._others(use), use) for x in other.matches.allowed]
        if span and any(match.span[0] <= span[0] and span[1] <= match.span[1] for match in taken):
            span, score = None, 0.0
        expected = [x.text.lower() for x in self._judge.rules[use.occurrence.rule].allowed]
        alike = [
            (likeness, place)
            for form, place in zip(words.forms, words.spans, strict=True)
            for listed in expected
            if form[0] == listed[0]
            and (likeness := Indel.normalized_similarity(form, listed)) >= _ALIKE
        ]
        free = (x for x in sorted(alike, reverse=True) if not any(y.touches(x[1]) for y in taken))
        likeness, nearest = next(free, (0.0, None))
        if nearest and likeness >= score and not (span and overlap(span, nearest)):
            return Rendering(nearest, score)
        return Rendering(span if score >= least_score else None, score)

    def _is_another_word(self, span: Offsets, use: _Use) -> bool:
        """Return whether a span is a different translation of the term.

        It is not if it is an allowed one, is derived from one, or translates the term's neighbour.
        """
        rule, written = self._judge.rules[use.occurrence.rule], self._pair.target[slice(*span)]
        if "VERB" not in rule.word_classes and self._judge.matcher.analyser.is_infinitive(written):
            return False
        stems = (x.text[: max(len(x.text) // 2, _STEM)].lower() for x in rule.allowed)
        sources = [token for token, score in self._pair.sources_of(span) if score > SURE]
        return not (
            any(match.touches(span) for match in use.matches.allowed)
            or any(stem in written.lower() for stem in stems)
            or (sources and not any(overlap(token.span, use.span) for token in sources))
        )

    def _departure(self, use: _Use, *, is_repeat: bool) -> Verdict:
        """Judge a use that got no listed translation.

        is_repeat: Whether another use of the term in this pair got one.
        """
        if not self._segment.words.forms:
            return Verdict(use.occurrence, "missing", None)
        written = self._pair.source[slice(*use.span)]
        for match in use.matches.miscased:
            # What both sides have in lower case is a command or a file's name.
            is_copy = written.islower() and written == self._pair.target[slice(*match.span)]
            return Verdict(use.occurrence, None if is_copy else "different", match.span)
        span, score = self._instead(use, least_score=0 if is_repeat else _LEAST_SCORE)
        stand_in = None if score >= SURE or use.matches.allowed else self._stand_in(use)
        if stand_in and (span is None or overlap(span, stand_in)):
            return Verdict(use.occurrence, "different", span or stand_in, (1 + SURE) / 2, link=SURE)
        if is_repeat and not (span and self._is_another_word(span, use)):
            return Verdict(use.occurrence, None, None)  # a translation need not say it twice
        # 0.5 if the translation is merely absent, rising with the score of what stands instead.
        confidence = (1 + score) / 2 * (_OVERRULED if use.matches.allowed else 1)
        is_clear = span == use.rendering.span and not use.matches.allowed
        link = score if is_clear and self._pair.is_alone(use.span) else 0.0
        return Verdict(
            use.occurrence, "different" if span else "missing", span, confidence, None, link
        )

    def _verdicts_of_term(self, uses: Sequence[_Use]) -> Iterator[Verdict]:
        assigned, rule = self._assigned(uses), self._judge.rules[uses[0].occurrence.rule]
        is_repeat = bool(assigned)
        for use in uses:
            match = assigned.get(use.occurrence)
            if match in use.matches.forbidden:
                assert match
                confidence = 1.0 if match.touches(use.rendering.span) else _UNLINKED
                yield Verdict(use.occurrence, "forbidden", match.span, confidence)
            elif match or not rule.allowed:
                yield Verdict(use.occurrence, None, match and match.span)
            else:
                yield self._departure(use, is_repeat=is_repeat)

    def verdicts(self) -> Iterator[Verdict]:
        by_rule: dict[int, list[_Use]] = {}
        for use in self._uses:
            by_rule.setdefault(use.occurrence.rule, []).append(use)
        for uses in by_rule.values():
            yield from self._verdicts_of_term(uses)
        if (general := self._judge.general) is not None:
            listed = [x for use in self._uses for x in use.matches.allowed + use.matches.forbidden]
            for match in self._matches(self._judge.rules[general]).forbidden:
                if not any(x.covers(match) for x in listed):
                    nowhere = Occurrence(general, (0, 0))
                    yield Verdict(nowhere, "forbidden", match.span, listed=match.translation)
