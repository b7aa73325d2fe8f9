"""Whether a word of a text is a form of a listed word."""

from functools import lru_cache

from rapidfuzz.distance import Prefix

from .casing import normal_form, without_accents
from .endings import SHORTEST_STEM, can_inflect
from .grammar import changes_of, grammar_of
from .lemmas import Lemmas
from .lexicon import load_lexicon

# What inflection may take off a listed word, and what it may put there: "pidur", "piduritesse".
_LONGEST_LOSS, _LONGEST_ENDING = 2, 6
_REMEMBERED = 100_000


class Inflections:
    """Matches inflected words with listed ones, such as a termbase's. Words are in normal form.

    These attributes are cached functions:

    lemmas(word): The lemmas that the lexicon gives the word or its last part.
    is_form(word, listed): Whether the word is an inflected form of the listed one.
    separations(listed): The ways to split an infinitive into a particle and a verb.
    readings(word): The word and its lemmas without accents, in one string to search.
    """

    def __init__(self, lang: str) -> None:
        self.lang, self._grammar = lang, grammar_of(lang)
        self._lexicon = load_lexicon(lang)
        self._lemmas = Lemmas(lang, self._lexicon, {})
        remembering = lru_cache(_REMEMBERED)
        self.lemmas = remembering(self._look_up)
        self.is_form = remembering(self._is_form)
        self.separations = remembering(self._find_separations)
        self.readings = remembering(self._find_readings)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Inflections, (self.lang,)

    @property
    def capitalises_nouns(self) -> bool:
        """Whether the language writes all nouns with a capital, as German does."""
        return self._lexicon.capitalises_nouns

    def is_listed(self, word: str) -> bool:
        """Return whether the lexicon has the whole word, and not just its last part."""
        return self._lemmas.listed(word) is not None

    def has_adjective_forms(self, lemma: str) -> bool:
        """Return whether the lexicon inflects a lemma as it does an adjective."""
        forms = changes_of(lemma, self._grammar.adjective_forms)
        return any(self._lexicon.lemma(form) == lemma for form in forms)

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
        """Return the word, and what is left of it without each clitic that it may have."""
        bare = [word[len(x) :] for x in ("", *self._grammar.prefixes) if word.startswith(x)]
        bare += [host for x in bare for host in changes_of(x, self._grammar.enclitics)]
        return [word, *(host for host in bare[1:] if len(host) > 1)]

    def without_article(self, listed: str) -> str:
        """Strip a joined article, such as the Arabic one, with which a noun may be listed."""
        bare = listed.removeprefix(next(iter(self._grammar.prefixes), ""))
        return bare if len(bare) >= SHORTEST_STEM else listed

    def _find_separations(self, listed: str) -> list[tuple[str, str]]:
        """The ways in which an infinitive may be a particle and a verb: "aus", "wählen"."""
        grammar = self._grammar
        if not (grammar.joins_words and grammar.particles and listed.endswith(grammar.infinitives)):
            return []
        cuts = range(2, len(listed) - SHORTEST_STEM)
        return [
            (listed[:n], listed[n:])
            for n in cuts
            if (listed[:n] in grammar.particles or self.lemmas(listed[:n]))
            and self.is_infinitive(listed[n:])
        ]

    def is_verb_form(self, word: str, infinitive: str) -> bool:
        """Return whether a word is a form of the verb.

        Its bare stem is one too, and so is a form with the infix of "aus|zu|wählen".
        """
        stems = {infinitive.removesuffix(ending) for ending in self._grammar.infinitives}
        forms = {word.removeprefix(infix) for infix in ("", *self._grammar.infixes)}
        return any(
            form in stems | {infinitive[:-2]} or self.is_form(form, infinitive)
            for form in forms
            if form
        )

    def stems(self, listed: str) -> list[str]:
        """Return prefixes for a quick filter: any match has one of them in its `readings`."""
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

    def is_infinitive(self, text: str) -> bool:
        """Return whether a text starts with an infinitive. "Fichier" only ends like one."""
        word = text.partition(" ")[0]
        form = normal_form(word, self.lang)
        is_noun = self._lexicon.capitalises_nouns and word != form
        if is_noun or not form.endswith(self._grammar.infinitives):
            return False
        if self._lexicon.lemma(form) is None:
            return word == text
        return len(self._lexicon.forms(form, form[:2])) > self._lexicon.most_noun_forms
