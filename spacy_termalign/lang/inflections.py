"""Whether a word of a text is a form of a listed word, or a compound that holds it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Set
from functools import cached_property, lru_cache

from rapidfuzz.distance import Prefix

from .casing import normal_form, without_accents
from .endings import SHORTEST_STEM, can_inflect, change_between
from .grammar import grammar_of
from .lemmas import Lemmas
from .lexicon import load_lexicon

# What inflection may take off a listed word, and what it may put there: "pidur", "piduritesse".
_LONGEST_LOSS, _LONGEST_ENDING = 2, 6
# An ending is regular if so many forms in a sample of the lexicon have it.
_SAMPLED_FORMS, _LEAST_FORMS = 50_000, 10
# This share of a lexicon's lemmas have no more forms than a noun. Verbs are among the rest.
_NOUN_SHARE = 0.8
_SHORTEST_PART = 3  # of a compound, since nearly any shorter string is some word
_LONGEST_LINK = 2  # the letters between two parts, as in "Schraube|n|kopf"
_LONGEST_COMPOUND = 60
_REMEMBERED = 100_000


class Inflections:
    """All words are in their normal form.

    vocabulary: Those of the text and the termbase, which may be parts of compounds too.
    """

    def __init__(self, lang: str, vocabulary: Set[str] = frozenset()) -> None:
        self.lang, self._vocabulary, self._grammar = lang, vocabulary, grammar_of(lang)
        self._lexicon = load_lexicon(lang)
        self._lemmas = Lemmas(lang, self._lexicon, {})
        remembering = lru_cache(_REMEMBERED)
        self.lemmas = remembering(self._look_up)
        self.is_form = remembering(self._is_form)
        self.place_in = remembering(self._find_place)
        self._is_word = remembering(self._is_word_or_compound)
        self.readings = remembering(self._find_readings)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Inflections, (self.lang, self._vocabulary)

    @property
    def capitalises_nouns(self) -> bool:
        return self._lexicon.capitalises_nouns

    def _look_up(self, word: str) -> frozenset[str]:
        """The lexicon's lemmas for it or for its last part, as a noun or otherwise."""
        found = self._lemmas.known(word), self._lemmas.listed(word, is_noun=False)
        return frozenset(filter(None, found))

    def _find_readings(self, word: str) -> str:
        """The word and its lemmas without accents, between spaces."""
        prefixes = (x for x in ("", *self._grammar.prefixes) if word.startswith(x))
        lemmas = (lemma for x in prefixes for lemma in sorted(self.lemmas(word[len(x) :])))
        return without_accents(" ".join(dict.fromkeys((word, *lemmas))).casefold())

    def stems(self, listed: str) -> list[str]:
        """A word can hold the listed one only if its `readings` have one of these."""
        return list({reading[:SHORTEST_STEM] for reading in self.readings(listed).split(" ")})

    @cached_property
    def _sample(self) -> list[tuple[str, str]]:
        return list(self._lexicon.sample(_SAMPLED_FORMS))

    @cached_property
    def _regular_endings(self) -> dict[str, list[str]]:
        """For each ending of a form, those that its lemma may have instead."""
        changes = Counter(change_between(*entry) for entry in self._sample)
        endings = defaultdict(list)
        for (old, new), count in changes.items():
            if count >= _LEAST_FORMS:
                endings[old].append(new)
        return dict(endings)

    def _possible_lemmas(self, word: str) -> set[str]:
        cuts = range(max(len(word) - _LONGEST_ENDING, SHORTEST_STEM), len(word) + 1)
        regular = (word[:n] + new for n in cuts for new in self._regular_endings.get(word[n:], ()))
        return {word, *self.lemmas(word), *regular}

    def _is_headword(self, word: str) -> bool:
        """Whether the lexicon has it as a lemma with forms of its own."""
        return word in self.lemmas(word) and len(self._lemmas.paradigm(word)) > 1

    def _is_form(self, word: str, listed: str) -> bool:
        if word.casefold() == listed.casefold():
            return True
        ours, theirs = self.lemmas(word), self.lemmas(listed)
        if listed in ours or not ours.isdisjoint(theirs):
            return True
        if not (can_inflect(word) and can_inflect(listed)):
            return word == f"{listed}s"  # "IDs", "MP3s"
        plain, stem = without_accents(word), without_accents(listed)
        if (shared := Prefix.similarity(plain, stem)) < SHORTEST_STEM:
            return False
        # The lexicon has one lemma for each form, so it may have named that of a homonym.
        if self._is_headword(listed):
            if listed in self._possible_lemmas(word) and not self._is_headword(word):
                return True
        elif not self._possible_lemmas(word).isdisjoint(self._possible_lemmas(listed)):
            return True
        if ours and theirs:
            return False
        keeps_stem = shared >= len(stem) - _LONGEST_LOSS
        return keeps_stem and len(plain) - shared <= min(_LONGEST_ENDING, shared)

    def _is_word_or_compound(self, part: str) -> bool:
        if len(part) < _SHORTEST_PART:
            return part in self._vocabulary and not part.isascii()  # "Öl"
        if part in self._vocabulary or self.lemmas(part):
            return True
        cuts = range(_SHORTEST_PART, len(part) - _SHORTEST_PART + 1)
        return any(self._is_modifier(part[:n]) and self._is_word(part[n:]) for n in cuts)

    def _is_modifier(self, part: str) -> bool:
        """It may have a linking letter more than a word has, or an ending less: "Brems|klotz"."""
        variants = part[:-1], *(part + ending for ending in ("e", *self._grammar.infinitives))
        is_long = len(part) > _SHORTEST_PART
        return self._is_word(part) or (is_long and any(map(self._is_listed, variants)))

    def _is_listed(self, word: str) -> bool:
        return word in self._vocabulary or self._lemmas.listed(word) is not None

    def _ends(self, word: str, start: int, listed: str) -> Iterator[int]:
        """Where the listed word may end, if it starts here and only whole words follow."""
        if start and self.is_form(word[start:], listed):
            yield len(word)
        shortest = len(listed) - (len(listed) > _SHORTEST_PART + 1)
        last = min(start + len(listed) + _LONGEST_LINK, len(word) - 2)
        for end in range(start + shortest, last + 1):
            part = word[start:end]
            is_stem = part in (listed, listed[:-1]) or part[:-1] == listed
            if (is_stem or self.is_form(part, listed)) and self._is_word(word[end:]):
                yield end

    def _find_place(self, word: str, listed: str) -> tuple[int, int] | None:
        """Where the word has the listed one: as a whole, or as a part beside other words."""
        for prefix in ("", *self._grammar.prefixes):
            if word.startswith(prefix) and self.is_form(word[len(prefix) :], listed):
                return len(prefix), len(word)
        # Where compounds are rare, a known word holds another by chance: "sup|port".
        if len(word) > _LONGEST_COMPOUND or (
            not self._grammar.joins_words and self._lemmas.listed(word)
        ):
            return None
        for start in range(len(word) - len(listed) + 2):
            if word.startswith(listed[0], start) or without_accents(word[start:]).startswith(
                listed[0]
            ):
                for end in self._ends(word, start, listed):
                    if not start or self._is_modifier(word[:start]):
                        return start, end
        return None

    @cached_property
    def _most_noun_forms(self) -> int:
        sizes = sorted(Counter(lemma for _, lemma in self._sample).values())
        return sizes[int(_NOUN_SHARE * len(sizes))] if sizes else 0

    def is_infinitive(self, text: str) -> bool:
        """Whether a listed translation starts with a verb. French "fichier" only ends like one."""
        word = text.partition(" ")[0]
        form = normal_form(word, self.lang)
        is_noun = self._lexicon.capitalises_nouns and word != form
        if is_noun or not form.endswith(self._grammar.infinitives):
            return False
        if (lemma := self._lexicon.lemma(form)) is None:
            return word == text
        return lemma == form and len(self._lexicon.forms(form, form[:2])) > self._most_noun_forms
