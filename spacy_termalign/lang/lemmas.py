"""The lemmas that a word may have: by a pipeline, by the lexicon, and by analogy."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache, partial

from rapidfuzz.distance import Prefix

from .casing import capitalise, lower
from .compounds import head_start
from .endings import LONGEST_ENDING, SHORTEST_STEM, Change, can_inflect, change_between, changed
from .lexicon import Lexicon

_NEIGHBOURS = 20  # analogies for a word come from so many forms on either side of its own
# A neighbour counts this much more for each further letter that it shares, up to so many.
_PER_LETTER, _MOST_LETTERS = 2.5, 6
_REMEMBERED = 30_000  # answers of each kind


class Lemmas:
    """A lemmatizer for words out of context. All words are in their normal form.

    `known(form)` returns the lemma by the pipeline or the lexicon, which for a compound follows its
    last part, or None. `by_analogy(form)` returns guessed lemmas with their probabilities.

    given: The lemmas that a pipeline has set.
    """

    def __init__(self, lang: str, lexicon: Lexicon, given: Mapping[str, str]) -> None:
        self.lang, self.lexicon, self._given = lang, lexicon, given
        self._given_lemmas = frozenset(given.values())
        remembering = lru_cache(_REMEMBERED)
        self._look_up_spelling = remembering(lexicon.lemma)
        self._forms = remembering(self._find_forms)
        self._head_start = remembering(partial(head_start, lemmas=self))
        self._changes_like = remembering(self._find_changes)
        self.known = remembering(self._look_up)
        self.by_analogy = remembering(self._guess)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Lemmas, (self.lang, self.lexicon, self._given)

    def _entry(self, form: str, is_noun: bool) -> tuple[str, str] | None:
        """The spelling in which the lexicon has a form, and its lemma."""
        if not self.lexicon.capitalises_nouns:
            return (form, lemma) if (lemma := self._look_up_spelling(form)) else None
        noun = capitalise(form, self.lang)
        for spelling in (noun, form) if is_noun else (form, noun):
            if lemma := self._look_up_spelling(spelling):
                return spelling, lemma
        return None

    def listed(self, form: str, *, is_noun: bool = True) -> str | None:
        """Return the lexicon's lemma for this very form, or None. `is_noun` prefers a noun's."""
        if (entry := self._entry(form, is_noun)) is None:
            return None
        lemma = lower(entry[1], self.lang).replace("_", "")  # the Dutch list has "toe_wijzen"
        return form if lemma.casefold() == form.casefold() else lemma  # "Fluss" is not "Fluß"

    def paradigm(self, form: str, *, is_noun: bool = True) -> list[str]:
        """Return the listed forms of the same lemma that differ from this one only at the end."""
        if (entry := self._entry(form, is_noun)) is None:
            place = self._head_start(form)
            heads = self.paradigm(form[place:], is_noun=is_noun) if place else []
            return [form[:place] + head for head in heads]
        spelling, lemma = entry
        return self._forms(lemma, spelling[: max(len(spelling) - LONGEST_ENDING, SHORTEST_STEM)])

    def _find_forms(self, lemma: str, stem: str) -> list[str]:
        return [lower(word, self.lang) for word in self.lexicon.forms(lemma, stem)]

    def is_lemma_too(self, form: str) -> bool:
        """Return whether the form, or its last part, is itself the lemma of some listed form.

        The lexicon has "Tablette" as a form of "Tablett", and as the lemma of "Tabletten".
        """
        head = form if self.listed(form) else form[self._head_start(form) :]
        entry = self._entry(head, True)
        return entry is not None and bool(self.lexicon.forms(entry[0], entry[0][:-1]))

    def is_capital_noun(self, form: str) -> bool:
        """Return whether the lexicon capitalises the lemma of the word or of its last part."""
        entry = self._entry(form, True) or self._entry(form[self._head_start(form) :], True)
        return entry is not None and entry[1].istitle()

    def is_known(self, form: str) -> bool:
        return form in self._given_lemmas or self.known(form) is not None

    def _look_up(self, form: str) -> str | None:
        """The lemma of the word or, for a compound, that of its last part."""
        given, listed = self._given.get(form), self.listed(form)
        # A pipeline sees the context, but guesses, and so may give what is no word.
        if given and (self.listed(given) or not (listed or self._head_start(form))):
            return given
        if listed or not (place := self._head_start(form)):
            return listed
        return f"{form[:place]}{self.listed(form[place:])}"

    def likeliest(self, form: str) -> str | None:
        """Return the known lemma, or else the best guess by analogy, or else None."""
        if known := self.known(form):
            return known
        guesses = self.by_analogy(form) if form.isalpha() else {}
        return max(guesses, key=guesses.__getitem__, default=None)

    def _find_changes(self, backwards: str) -> list[tuple[Change, float]]:
        """Weigh the form-to-lemma changes of the words that end most like this reversed ending."""
        weights = defaultdict[Change, float](float)
        place = bisect_left(entries := self.lexicon.backwards, backwards)
        for entry in entries[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS]:
            if shared := Prefix.similarity(backwards, entry):
                other, _, lemma = entry.partition("\t")
                if len((change := change_between(other[::-1], lemma))[0]) <= shared:
                    weights[change] += _PER_LETTER**shared
        return list(weights.items())

    def _guess(self, form: str) -> dict[str, float]:
        """Lemmas with their probabilities, as the lexicon has them for words that end alike."""
        if not can_inflect(form):
            return {}
        changes = self._changes_like(form[: -_MOST_LETTERS - 1 : -1])
        changes = [(c, n) for c, n in changes if len(form) - len(c[0]) >= SHORTEST_STEM]
        total = sum(weight for _, weight in changes)
        return {changed(form, change): weight / total for change, weight in changes}
