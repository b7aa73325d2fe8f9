"""Parts of speech for a language without a tagger, learnt from those of its translation.

Tags are projected through word links (Yarowsky and Ngai, 2001). One link often misleads, since a
noun may translate a verb, so a word is judged mostly by its ending and its lemma's.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence, Set
from typing import NamedTuple

import numpy as np

from ..numeric.arrays import Doubles
from .choice import Case, ChoiceModel
from .endings import change_between, suffixes
from .grammar import grammar_of
from .inflections import Inflections
from .lemmas import Lemmas

# The commonest words are enough to learn the endings from.
_TRAINING_WORDS = 6000
_SHRINKAGE = 3.0
# For the words of each class, how their links are shared among the classes: a noun often translates
# a verb, and an adjective a noun. What the model expects of a word counts as so many links.
_LINKED_TO = (
    (0.60, 0.12, 0.23, 0.05),
    (0.27, 0.58, 0.10, 0.05),
    (0.05, 0.05, 0.84, 0.06),
    (0.04, 0.08, 0.08, 0.80),
)
_LINKS = 8
_OWN_LINKS = 3  # those of the word itself count as so many at most, since their errors repeat
_LISTED = 100.0  # the odds of the class that a word has by its forms in the lexicon
_CAPITAL = 100.0  # the odds of a noun, for a word with a capital where nouns have one


class WordClass(NamedTuple):
    """A count or a probability for each class. `other` is for function words and adverbs."""

    noun: float
    adjective: float
    verb: float
    other: float


_OPTIONS = [(name,) for name in WordClass._fields]


class WordClasses:
    """Gives each word type, out of context, a distribution over four parts of speech.

    projected: How often each word was linked to one of each class.
    capitals: Where nouns have a capital, this gives the share of a word's uses that do.
    """

    def __init__(
        self,
        projected: Mapping[str, WordClass],
        lemmas: Lemmas,
        stop_words: Set[str],
        capitals: Callable[[str], float] | None,
    ) -> None:
        self._lemmas, self._stop_words, self._capitals = lemmas, stop_words, capitals
        self._inflections = Inflections(lemmas.lang)
        forms = sorted(projected, key=lambda form: (-sum(projected[form]), form))[:_TRAINING_WORDS]
        n_forms = Counter(lemmas.listed(form) or form for form in forms)
        self._families: dict[str, int] = {}
        families = np.array(
            [
                self._families.setdefault(self._family(form), len(self._families))
                for form in projected
            ],
            int,
        )
        # The last row is for an unknown family.
        self._family_links = np.zeros((len(self._families) + 1, len(_OPTIONS)))
        np.add.at(
            self._family_links, families, np.reshape(list(projected.values()), (-1, len(_OPTIONS)))
        )
        cases = []
        for form in forms:
            # A lemma counts once, or a common word that is often mislinked would teach its ending.
            counts, total = projected[form], sum(projected[form])
            weight = math.log2(1 + total) if form in stop_words else 1
            weight /= total * math.sqrt(n_forms[lemmas.listed(form) or form])
            cases.append(Case(self._features(form), _OPTIONS, [weight * n for n in counts]))
        self._model, self.is_learnt = (
            ChoiceModel(cases, _SHRINKAGE),
            any(n.noun for n in projected.values()),
        )
        self._classes: dict[str, WordClass] = {}
        self.remember({}, np.empty((0, len(_OPTIONS))))

    def _features(self, form: str) -> list[str]:
        is_noun = self._capitals is not None and self._capitals(form) > 0.5
        features = ["", *suffixes(form, 4), *["capital"] * is_noun]
        if form in self._stop_words:
            features += ["stop", f"stop {form}"]
        if paradigm := self._lemmas.paradigm(form, is_noun=is_noun):
            features += sorted({f"has -{other[-2:]}" for other in paradigm if other != form})
            features.append(f"forms {len(paradigm).bit_length()}")
        if lemma := self._lemmas.listed(form, is_noun=is_noun) or self._lemmas.likeliest(form):
            old, new = change_between(form, lemma)
            features += [f"{old}>{new}", f"{old[-2:]}>{lemma[-2:]}", *suffixes(lemma, 3, "lemma -")]
        return features

    def of(self, form: str) -> WordClass:
        """Return the probability of each class for a word in its normal form."""
        if form not in self._classes:
            if (row := self._rows.get(form)) is not None:
                shares = self._table[row]
            else:
                links = np.array([self._model.probabilities(self._features(form), _OPTIONS)])
                shares = self._from_links([form], links)[0]
            self._classes[form] = WordClass(*shares.tolist())
        return self._classes[form]

    def of_all(self, forms: Sequence[str]) -> Doubles:
        """Return the probabilities (forms, classes), much faster than `of` would for each."""
        if forms and None not in (rows := list(map(self._rows.get, forms))):
            return np.asarray(self._table[np.array(rows)])
        links = self._model.table(list(map(self._features, forms)), _OPTIONS)
        return self._from_links(forms, links).reshape(-1, len(_OPTIONS))

    def remember(self, rows: Mapping[str, int], table: Doubles) -> None:
        """Cache a table that `of_all` gave, perhaps in another process, with each form's row."""
        self._rows, self._table = rows, table

    def _family(self, form: str) -> str:
        """Return a key that the forms of one lemma and one class share.

        The lemma alone will not do, since that of a verb may have verbal nouns too.
        """
        lemma = self._lemmas.listed(form) or form
        added = change_between(form, lemma)[0][:1] if len(form) > len(lemma) else ""
        return f"{lemma}\t{added}" if added else lemma

    def _by_lexicon(self, form: str) -> tuple[bool, bool]:
        """Whether it is listed with the forms of an adjective, and with those of an infinitive."""
        grammar, inflections = grammar_of(self._lemmas.lang), self._inflections
        if not (lemma := self._lemmas.lexicon.lemma(form)):
            return False, False
        is_adjective = lemma.endswith(grammar.adjectives) and inflections.has_adjective_forms(lemma)
        return is_adjective, lemma == form and inflections.is_infinitive(form)

    def _from_links(self, forms: Sequence[str], links: Doubles) -> Doubles:
        """Infer the words' own classes (forms, classes) from those they are expected to link to."""
        if not self.is_learnt:  # without tags on either side, only stop words are known
            return np.asarray(
                np.eye(len(_OPTIONS))[[-1 * (form in self._stop_words) for form in forms]]
            )
        own = self._family_links[[self._families.get(self._family(form), -1) for form in forms]]
        own *= _OWN_LINKS / np.maximum(own.sum(axis=1, keepdims=True), _OWN_LINKS)
        odds = np.exp(np.einsum("fl,cl->fc", _LINKS * links + own, np.log(_LINKED_TO)))
        odds[:, 1:3] *= _LISTED ** np.reshape(list(map(self._by_lexicon, forms)), (-1, 2))
        if self._capitals is not None:
            odds[:, 0] *= _CAPITAL ** (2 * np.array(list(map(self._capitals, forms))) - 1)
        return np.asarray(odds / odds.sum(axis=1, keepdims=True))
