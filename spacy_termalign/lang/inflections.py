"""Whether a word of a text is a form of a listed word, or a compound that holds it."""

from collections.abc import Iterator, Set
from functools import lru_cache

import regex
from rapidfuzz.distance import Prefix

from .casing import normal_form, without_accents
from .endings import SHORTEST_STEM, can_inflect
from .frequencies import general_frequencies
from .grammar import changes_of, grammar_of
from .lemmas import Lemmas
from .lexicon import load_lexicon

# What inflection may take off a listed word, and what it may put there: "pidur", "piduritesse".
_LONGEST_LOSS, _LONGEST_ENDING = 2, 6
_SHORTEST_PART = 3  # of a compound, since nearly any shorter string is some word
_LONGEST_LINK = 2  # the letters between two parts, as in "Schraube|n|kopf"
_LONGEST_COMPOUND = 60
_REMEMBERED = 100_000
_KATAKANA = regex.compile(r"[\p{Katakana}ー]+")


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
        self.separations = remembering(self._find_separations)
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
        hosts = self.hosts(word)
        lemmas = (lemma for host in hosts for lemma in sorted(self.lemmas(host)))
        return without_accents(" ".join(dict.fromkeys((*hosts, *lemmas))).casefold())

    def hosts(self, word: str) -> list[str]:
        """The word, and what it is without an article, a preposition or a pronoun joined to it."""
        bare = [word[len(x) :] for x in ("", *self._grammar.prefixes) if word.startswith(x)]
        bare += [host for x in bare for host in changes_of(x, self._grammar.enclitics)]
        return [word, *(host for host in bare[1:] if len(host) > 1)]

    def without_article(self, listed: str) -> str:
        """A termbase may list a noun with an article that is joined to it."""
        bare = listed.removeprefix(next(iter(self._grammar.prefixes), ""))
        return bare if len(bare) >= SHORTEST_STEM else listed

    def _find_separations(self, listed: str) -> list[tuple[str, str]]:
        """The ways in which an infinitive may be a particle and a verb: "aus", "wählen"."""
        grammar = self._grammar
        if not (grammar.joins_words and grammar.particles and listed.endswith(grammar.infinitives)):
            return []
        cuts = range(2, len(listed) - _SHORTEST_PART)
        return [
            (listed[:n], listed[n:])
            for n in cuts
            if (listed[:n] in grammar.particles or self.lemmas(listed[:n]))
            and self.is_infinitive(listed[n:])
        ]

    def is_verb_form(self, word: str, infinitive: str) -> bool:
        """Its bare stem is one too, and so is a form with the infix of "aus|zu|wählen"."""
        stems = {infinitive.removesuffix(ending) for ending in self._grammar.infinitives}
        forms = {word.removeprefix(infix) for infix in ("", *self._grammar.infixes)}
        return any(
            form in stems | {infinitive[:-2]} or self.is_form(form, infinitive)
            for form in forms
            if form
        )

    def stems(self, listed: str) -> list[str]:
        """A word can hold the listed one only if its `readings` have one of these."""
        return list({reading[:SHORTEST_STEM] for reading in self.readings(listed).split(" ")})

    def _possible_lemmas(self, word: str) -> set[str]:
        cuts = range(max(len(word) - _LONGEST_ENDING, SHORTEST_STEM), len(word) + 1)
        endings = self._lexicon.regular_endings
        regular = (word[:n] + new for n in cuts for new in endings.get(word[n:], ()))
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
        if plain == stem[:-_LONGEST_LOSS] and shared <= SHORTEST_STEM + 1:
            return False  # "TCP" is only the start of "TCP/IP"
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

    def _is_prefixed(self, word: str, start: int) -> bool:
        """A short preposition makes another word of the rest: "Vor|lage", "Pro|file"."""
        is_prefix = start <= _SHORTEST_PART and word[:start] in self._grammar.adpositions
        return is_prefix and self._lemmas.listed(word) is not None

    def _is_listed(self, word: str) -> bool:
        return word in self._vocabulary or self._lemmas.listed(word) is not None

    def _ends(self, word: str, start: int, listed: str) -> Iterator[int]:
        """Where the listed word may end, if it starts here and only whole words follow."""
        if start and self.is_form(word[start:], listed):
            yield len(word)
        shortest = len(listed) - (len(listed) > _SHORTEST_PART + 1)
        last = min(start + len(listed) + _LONGEST_LINK, len(word) - 2)
        whole = start + len(listed)  # "Download|bildschirm" is no "Downloa|d|bildschirm"
        for end in sorted(range(start + shortest, last + 1), key=lambda end: end < whole):
            part = word[start:end]
            is_stem = part in (listed, listed[:-1]) or part[:-1] == listed
            if (is_stem or self.is_form(part, listed)) and self._is_word(word[end:]):
                yield end

    def _place_in_loanwords(self, word: str, listed: str) -> tuple[int, int] | None:
        """Japanese runs them together, but "プロファイル" is a word, and holds no "ファイル"."""
        is_known, start = general_frequencies(self.lang).of, word.find(listed)
        if start < 0 or is_known(word):
            return None
        end = start + len(listed)
        before, after = word[:start], word[end:]
        rests = [rest for rest in (before, after) if rest]
        is_cut_well = all(
            len(rest) > 1 and rest[0] not in "ーッンャュョァィゥェォ" for rest in rests
        )
        longer = (word[a:b] for a in range(start + 1) for b in range(end, len(word) + 1))
        is_held = any(is_known(part) for part in longer if len(part) > len(listed) + 1)
        return (start, end) if is_cut_well and not is_held else None

    def _find_place(self, word: str, listed: str) -> tuple[int, int] | None:
        """Where the word has the listed one: as a whole, or as a part beside other words."""
        for host in self.hosts(word):
            if self.is_form(host, listed):
                return len(word) - len(host) if word.endswith(host) else 0, len(word)
        if _KATAKANA.fullmatch(listed):
            return self._place_in_loanwords(word, listed)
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
                    if not start or (
                        self._is_modifier(word[:start]) and not self._is_prefixed(word, start)
                    ):
                        return start, end
        return None

    def is_infinitive(self, text: str) -> bool:
        """Whether a listed translation starts with a verb. French "fichier" only ends like one."""
        word = text.partition(" ")[0]
        form = normal_form(word, self.lang)
        is_noun = self._lexicon.capitalises_nouns and word != form
        if is_noun or not form.endswith(self._grammar.infinitives):
            return False
        if self._lexicon.lemma(form) is None:
            return word == text
        return len(self._lexicon.forms(form, form[:2])) > self._lexicon.most_noun_forms
