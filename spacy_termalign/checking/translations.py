"""Finding a listed translation in a segment, in any inflection and inside compounds."""

from collections.abc import Callable, Iterator, Mapping, Set
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import Indel

from ..lang.casing import normal_form, without_accents
from ..lang.clitics import hosts
from ..lang.endings import SHORTEST_STEM
from ..lang.morphology.analyser import analyser_of
from ..lang.phrases import HYPHENS
from .compound_search import CompoundSearch
from .rules import without_remark
from .words import Offsets, Words, has_case_of, is_function_word, is_unspaced, overlap

# The most other words that may stand inside a translation: "priekšējās un aizmugurējās ass".
_MOST_BETWEEN = 3
_SHORTEST_HEAD = 3
_CACHE_SIZE = 100_000


class Match(NamedTuple):
    """One place where a target has a listed translation.

    parts: Where each word of the translation stands, which may be inside a compound.
    """

    parts: tuple[Offsets, ...]
    translation: str

    @property
    def size(self) -> int:
        """The number of characters that its parts cover."""
        return sum(end - start for start, end in set(self.parts))

    @property
    def span(self) -> Offsets:
        """The offsets from its first part to its last, with any words between them."""
        return min(self.parts)[0], max(self.parts)[1]

    def touches(self, span: Offsets | None) -> bool:
        return span is not None and any(overlap(part, span) for part in self.parts)

    def meets(self, other: "Match") -> bool:
        return any(map(self.touches, other.parts))

    def covers(self, other: "Match") -> bool:
        return all(map(self.touches, other.parts))


class _Spelling(NamedTuple):
    """A word of the segment, or several that amount to one."""

    form: str
    first: int
    last: int


def _spellings(words: Words) -> Iterator[_Spelling]:
    forms = words.forms
    for n, form in enumerate(forms):
        yield _Spelling(form, n, n)
        if words.gap_before(n + 1) == " ":
            continue
        last = n
        while words.is_hyphenated(last + 1) and last < n + _MOST_BETWEEN:  # "Öl-Filter"
            last += 1
            yield _Spelling("".join(forms[n : last + 1]), n, last)
        if last == n and words.gap_before(n + 1).startswith(HYPHENS):  # "Öl- und Luftfilter"
            for whole in forms[n + 2 : n + 2 + _MOST_BETWEEN]:
                for cut in range(2, len(whole) - _SHORTEST_HEAD + 1):
                    yield _Spelling(form + whole[cut:], n, n)


class TargetText:
    """A target text, prepared for searching.

    spellings: Its words, and the compounds that hyphens make of them.
    readings: For each spelling, its forms and lemmas in one string, to search for stems in.
    """

    def __init__(self, text: str, lang: str, search_key: Callable[[str], str]) -> None:
        self._lang = lang
        self.words = Words.of(text, lang)
        self.spellings = list(_spellings(self.words))
        self.readings = [search_key(spelling.form) for spelling in self.spellings]

    def likeness(self, match: Match) -> tuple[float, bool]:
        """Return how closely a match is spelt as listed, and whether it has the listed case."""
        whole = list(filter(match.touches, self.words.spans))
        written = self.words.text[whole[0][0] : whole[-1][1]]
        forms = (normal_form(text, self._lang) for text in (written, match.translation))
        return Indel.normalized_similarity(*forms), self.has_case(match)

    def has_case(self, match: Match) -> bool:
        """Whether it is written with the capitals that are listed. In a compound it can't be."""
        (start, end), text = match.span, self.words.text
        is_inside = not any(start == first for first, _ in self.words.spans)
        return is_inside or has_case_of(text[start:end], without_remark(match.translation))


class TranslationMatcher:
    """Finds a listed translation in a target text, in any inflection and inside compounds.

    stop_words: Words that may change or be missing within a translation: "mise à jour du", "pied de
        la page".
    wildcards: For each listed word that has one, what all of its forms start with.
    vocabulary: The words of the text and the termbase, which may be parts of compounds too.
    """

    def __init__(
        self,
        lang: str,
        stop_words: Set[str],
        wildcards: Mapping[str, str],
        vocabulary: Set[str] = frozenset(),
    ) -> None:
        self.analyser, self._stop_words, self._wildcards = analyser_of(lang), stop_words, wildcards
        self._grammar = self.analyser.grammar
        self._vocabulary = vocabulary
        self._compounds = CompoundSearch(self.analyser, vocabulary)
        self._listed = lru_cache(None)(self._split)
        self._search_key = lru_cache(_CACHE_SIZE)(self._find_search_key)
        self._separations = lru_cache(None)(self._find_separations)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return TranslationMatcher, (
            self.analyser.lang,
            self._stop_words,
            self._wildcards,
            self._vocabulary,
        )

    def _split(self, translation: str) -> list[list[str]]:
        """The ways to write it, as the words that each needs."""
        words = Words.of(without_remark(translation), self.analyser.lang)
        needed = [x for x in words.forms if is_unspaced(x) or not self._is_small(x)] or words.forms
        ways = [needed, ["".join(words.forms)]] if len(words.forms) > 1 else [needed]
        # A noun may be listed with a joined article, such as the Arabic one.
        article = next(iter(self._grammar.prefixes), "")
        bare = [
            x.removeprefix(article) if len(x) >= len(article) + SHORTEST_STEM else x for x in needed
        ]
        return ways + [bare] * (bare != needed)

    def _find_search_key(self, word: str) -> str:
        """Return a word's hosts and their lexicon lemmas, without accents, in one string."""
        forms = hosts(word, self.analyser.lang)
        lemmas = (self.analyser.known(form, is_noun) for form in forms for is_noun in (True, False))
        return without_accents(" ".join(dict.fromkeys([*forms, *filter(None, lemmas)]))).casefold()

    def _is_small(self, form: str) -> bool:
        return is_function_word(form, self._stop_words)

    def _places(self, segment: TargetText, listed: str) -> Iterator[tuple[int, Offsets]]:
        """Yield the index of each word that contains a listed word, and the latter's offsets."""
        if stem := self._wildcards.get(listed):
            words = enumerate(zip(segment.words.forms, segment.words.spans, strict=True))
            yield from ((n, span) for n, (form, span) in words if form.startswith(stem))
        stems = {key[:SHORTEST_STEM] for key in self._search_key(listed).split(" ")}
        near = {n for stem in stems for n, known in enumerate(segment.readings) if stem in known}
        for form, first, last in map(segment.spellings.__getitem__, sorted(near)):
            if place := self._compounds.place_in(form, listed):
                start, end = segment.words.cover(first, last)
                is_as_written = end - start == len(form)
                yield first, (start + place[0], start + place[1]) if is_as_written else (start, end)

    def _phrases(self, segment: TargetText, listed: list[str]) -> Iterator[tuple[Offsets, ...]]:
        forms = segment.words.forms
        if all(map(is_unspaced, listed)):
            starts = (n for n in range(len(forms)) if forms[n : n + len(listed)] == listed)
            yield from (tuple(segment.words.spans[n : n + len(listed)]) for n in starts)
            return
        places = []
        for form in listed:
            places.append(list(self._places(segment, form)))
            if not places[-1]:
                return
        if len(places) == 1:
            yield from sorted((place,) for place in dict(reversed(places[0])).values())
            return
        rarest = min(range(len(places)), key=lambda k: len(places[k]))
        for anchor, _ in places[rarest]:
            nearest = [
                min(found, key=lambda x: abs(x[0] - (anchor - rarest + k)))
                for k, found in enumerate(places)
            ]
            numbers, parts = zip(*nearest, strict=True)
            between = forms[min(numbers) : max(numbers) + 1]
            if sum(not self._is_small(form) for form in between) <= len(listed) + _MOST_BETWEEN:
                yield parts

    def _ends_verb(self, words: Words, verb: int, particle: int) -> bool:
        """Whether a word stands where a verb's particle does, and not where a preposition would."""
        following = words.forms[particle + 1] if particle + 1 < len(words.forms) else None
        if particle < verb:  # Dutch "op te slaan"
            between = words.forms[particle + 1 : verb]
            return all(
                x in (*self._grammar.auxiliaries, *self._grammar.adpositions) for x in between
            )
        is_last = following is None or bool(words.gap_before(particle + 1).strip())
        opens_phrase = following in (*self._grammar.adpositions, *self._grammar.conjunctions)
        return is_last or opens_phrase or particle == verb + 1

    def _find_separations(self, listed: str) -> list[tuple[str, str]]:
        """Return the ways in which an infinitive may be a particle and a verb: "aus", "wählen"."""
        grammar, analyser = self._grammar, self.analyser
        if not (grammar.joins_words and grammar.particles and listed.endswith(grammar.infinitives)):
            return []
        cuts = ((listed[:n], listed[n:]) for n in range(2, len(listed) - SHORTEST_STEM))
        return [
            (particle, verb)
            for particle, verb in cuts
            if (particle in grammar.particles or analyser.lexicon.is_listed(particle))
            and analyser.listed(verb, False) == verb
        ]

    def _is_verb_form(self, word: str, infinitive: str) -> bool:
        """A bare stem is a form too, and so is one with the infix of "aus|zu|wählen"."""
        forms = {word.removeprefix(infix) for infix in ("", *self._grammar.infixes)} - {""}
        return infinitive[:-2] in forms or any(
            self.analyser.same_word(x, infinitive) for x in forms
        )

    def _separated(self, segment: TargetText, listed: str) -> Iterator[tuple[Offsets, ...]]:
        """A verb apart from its particle, as in "Wählen Sie eine Datei aus" and "auszuwählen"."""
        words = segment.words
        for particle, verb in self._separations(listed):
            places = [n for n, form in enumerate(words.forms) if form == particle]
            for n, form in enumerate(words.forms):
                if form.startswith(particle) and self._is_verb_form(
                    form.removeprefix(particle), verb
                ):
                    yield (words.spans[n],)
                elif places and self._is_verb_form(form, verb):
                    fitting = [k for k in places if k != n and self._ends_verb(words, n, k)]
                    yield from ((words.spans[n], words.spans[k]) for k in fitting[:1])

    def segment(self, text: str) -> TargetText:
        """Prepare a text for `find`, once for any number of translations."""
        return TargetText(text, self.analyser.lang, self._search_key)

    def find(self, segment: TargetText, translation: str) -> list[Match]:
        """Return every place where the text has this translation."""
        ways = filter(None, self._listed(translation))
        found = dict.fromkeys(parts for listed in ways for parts in self._phrases(segment, listed))
        if len(needed := self._listed(translation)[0]) == 1:
            found |= dict.fromkeys(self._separated(segment, needed[0]))
        return [Match(parts, translation) for parts in found]
