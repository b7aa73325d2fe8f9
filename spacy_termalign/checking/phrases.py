"""For a concordance: finding any phrase in any inflection, and pooling its translations."""

from collections import Counter
from collections.abc import Mapping, Sequence

from ..lang.casing import normal_form
from ..lang.codes import is_english
from ..lang.grammar import grammar_of
from ..lang.morphology.analyser import analyser_of
from .translations import Match, TranslationMatcher
from .words import Offsets, Words, overlap


class PhraseFinder:
    """Finds a phrase in any inflection. Unlike in a check, all its words must stand together."""

    def __init__(self, phrase: str, lang: str) -> None:
        self._phrase, self._n_words = phrase, len(Words.of(phrase, lang).forms)
        self._matcher = TranslationMatcher(lang, frozenset(), {})
        self._lang, self._letters = lang, "".join(Words.of(phrase, lang).forms)

    def _is_chance(self, words: Words, match: Match) -> bool:
        """Return whether a match inside a word, or closed up, has only the phrase's stem."""
        is_inside = all(match.span[0] != start for start, _ in words.spans)
        is_joined = len(match.parts) < self._n_words
        if not (is_joined or (is_inside and not grammar_of(self._lang).joins_words)):
            return False
        written = "".join(Words.of(words.text[slice(*match.span)], self._lang).forms)
        return self._letters[:-1] not in written

    def find(self, text: str) -> list[Offsets]:
        """Return the offsets of the phrase's occurrences, in order and without overlap."""
        segment, found = self._matcher.segment(text), list[Offsets]()
        for match in sorted(self._matcher.find(segment, self._phrase), key=lambda x: x.span):
            # Of a separated verb, the aligner is asked for the verb.
            span = match.span if self._n_words > 1 else match.parts[0]
            is_unbroken = sum(overlap(span, x) for x in segment.words.spans) <= self._n_words
            is_in_order = list(match.parts) == sorted(match.parts) or self._n_words == 1
            is_new = not any(overlap(span, x) for x in found)
            if is_unbroken and is_in_order and is_new and not self._is_chance(segment.words, match):
                found.append(span)
        return found


def find_phrases(finder: PhraseFinder, texts: Sequence[str]) -> list[list[Offsets]]:
    """Return the offsets of the phrase in each text. This is a concordance's first pass."""
    return list(map(finder.find, texts))


def without_small_edges(text: str, span: Offsets, lang: str) -> Offsets:
    """Trim function words and punctuation from a span's edges, unless it has nothing else."""
    words, grammar = Words.of(text[slice(*span)], lang), grammar_of(lang)
    small = *grammar.determiners, *grammar.adpositions, *grammar.pronouns, *grammar.conjunctions
    elided = {word.rstrip("'’") for word in small} | (
        {"a", "an", "the"} if is_english(lang) else set()
    )
    kept = [x for form, x in zip(words.forms, words.spans, strict=True) if form not in elided]
    kept = kept or words.spans
    return (span[0] + kept[0][0], span[0] + kept[-1][1]) if kept else span


def pool_wordings(counts: Mapping[str, int], lang: str) -> dict[str, str]:
    """Group the inflected forms of each phrase, and map each form to its group's name.

    The name is the form with the most uninflected words.

    counts: How often each wording occurs.
    """
    analyser = analyser_of(lang)
    forms = {text: Words.of(text, lang).forms for text in counts}

    def is_lemma(form: str) -> bool:
        return all(reading.lemma == form for reading in analyser.readings(form)[:1])

    def are_alike(one: list[str], other: list[str]) -> bool:
        is_inflected = len(one) == len(other) and all(map(analyser.same_word, one, other))
        return is_inflected or "".join(one) == "".join(other)

    groups: dict[str, list[list[str]]] = {}  # by first letter, which saves most comparisons
    for text, _ in Counter(counts).most_common():
        near = groups.setdefault(normal_form(text[:1], lang), [])
        if (group := next((x for x in near if are_alike(forms[text], forms[x[0]])), None)) is None:
            near.append(group := [])
        group.append(text)

    def name(group: list[str]) -> str:
        plain = max(group, key=lambda text: sum(map(is_lemma, forms[text])))
        spellings = [text for text in group if forms[text] == forms[plain]]
        # A capital may only be that of a sentence or a heading.
        return (
            plain
            if analyser.lexicon.capitalises_nouns
            else min(spellings, key=lambda x: x[:1].isupper())
        )

    return {text: name(group) for near in groups.values() for group in near for text in group}
