"""A tagger that starts from what the lexicons allow, and learns the rest from untagged text.

Expectation maximisation (Merialdo, 1994) alternates between tagging the text and counting which
classes each word and each context has. It stops early, before it drifts from the lexicons.
"""

from collections.abc import Container
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..corpus.side import Side
from ..corpus.vocabulary import Vocabulary, Word, string_ids
from ..lang.grammar import grammar_of
from ..lang.morphology.analyser import POS, analyser_of
from ..numeric.arrays import Doubles, Longs, Ragged, batches
from ..numeric.counts import Counts, as_matrix
from ..reporting import progress
from .context import N_CLASSES, Affinities, Chains, Odds, function_words, word_states

_PASSES = 4
_LEXICON_WEIGHT = 4.0  # a word's odds by the lexicons count as much as so many uses of it
_FORMS_PER_TASK = 2000
_TAGS = "NOUN", "NOUN", "ADJ", "VERB", "ADV"
_NOUN, _INFLECTED_NOUN, _ADJECTIVE = range(3)
_LEAST_ODDS = 0.003
_ABSENT = 0.3  # the odds of a lemma that the text lacks


class Reading(NamedTuple):
    """A word's possible classes, its lemma as an inflected noun, and its lemma otherwise."""

    odds: Odds
    noun_lemma: str
    lemma: str


def _read(lang: str, vocabulary: Container[str], form: str) -> Reading:
    analyser = analyser_of(lang)
    noun, *others = (p + _LEAST_ODDS for p in analyser.pos(form))
    lemmas = {
        x: p if x in vocabulary else _ABSENT * p
        for x, p in analyser.lemmas_as(form, "NOUN").items()
    }
    as_is = lemmas.pop(form, 0) + _LEAST_ODDS
    inflected = sum(lemmas.values()) / (as_is + sum(lemmas.values()))
    lemma = analyser.lemma(form, POS[1 + others.index(max(others))])
    odds = Odds(noun * (1 - inflected), noun * inflected, *others)
    return Reading(odds, max(lemmas, key=lemmas.__getitem__, default=form), lemma)


@dataclass
class TagModel:
    """A bigram tagger for one language.

    closed: The function words with their tags.
    rows: For each known word, its row in `odds` and `lemmas`.
    odds: (words, classes) the probability of each open class.
    lemmas: Each word's lemma as an inflected noun, and as any other class.
    """

    lang: str
    closed: dict[str, str]
    affinities: Affinities
    rows: dict[str, int]
    odds: Doubles
    lemmas: list[tuple[str, str]]

    @classmethod
    def of(cls, lang: str, readings: dict[str, Reading]) -> "TagModel":
        """Make an untrained model from the words' readings, with the default context weights."""
        closed = function_words(lang)
        odds = np.reshape([reading.odds for reading in readings.values()], (-1, N_CLASSES))
        return cls(
            lang,
            closed,
            Affinities.usual(closed.values()),
            {form: row for row, form in enumerate(readings)},
            odds / odds.sum(axis=1, keepdims=True),
            [(reading.noun_lemma, reading.lemma) for reading in readings.values()],
        )

    def _look_up(self, side: Side) -> tuple[Doubles, list[tuple[str, str]]]:
        """The odds and the lemmas of each word."""
        odds, lemmas = np.empty((len(side.words), N_CLASSES)), []
        for n, form in enumerate(side.forms):
            if (row := self.rows.get(form)) is not None:
                odds[n] = self.odds[row]
                lemmas.append(self.lemmas[row])
            else:
                odds[n], noun_lemma, lemma = _read(self.lang, self.rows, form)
                lemmas.append((noun_lemma, lemma))
        return odds, lemmas

    def count(self, k: int, corpus: Corpus) -> tuple[Counts, tuple[Doubles, Doubles]]:
        """Run the E step on side k: return the expected class counts by word and by context."""
        side = corpus.sides[k]
        chains = Chains(side, word_states(side, list(self.closed)), self._look_up(side)[0])
        posteriors, contexts = chains.count(self.affinities)
        columns = dict(zip(Odds._fields, posteriors.T, strict=True))
        return Counts.of_columns(side.form_ids, chains.words, columns), contexts

    def _tagged(self, word: Word, form: str, number: int, lemmas: tuple[str, str]) -> Word:
        """Return the word with its analysis. `number` is that of its open class, or -1."""
        grammar, morph = grammar_of(self.lang), ""
        if number < 0:
            other = "X" if any(map(str.isalpha, form)) else "NUM" if form[0].isdigit() else "PUNCT"
            return word._replace(tag=self.closed.get(form, other), lemma=form)
        if number == _NOUN and form in grammar.plural_only:
            morph = "Number=Plur"
        elif number == _NOUN:
            morph = "Case=Nom|Number=Sing" if grammar.has_cases else "Number=Sing"
        elif number == _INFLECTED_NOUN and form.endswith(grammar.genitives):
            morph = "Case=Gen"
        elif number == _INFLECTED_NOUN and grammar.singulars(form):
            morph = "Number=Plur"
        elif number == _ADJECTIVE and form.endswith(grammar.participles):
            listed = analyser_of(self.lang).listed(form, False) or form
            morph = (
                "VerbForm=Part" if listed != form and listed.endswith(grammar.infinitives) else ""
            )
        lemma = form if number == _NOUN else lemmas[number != _INFLECTED_NOUN]
        return word._replace(tag=_TAGS[number], lemma=lemma, morph=morph)

    def tag(self, side: Side) -> Side:
        """Return a copy of the side with tags, lemmas and, where it is known, nouns' number."""
        odds, lemmas = self._look_up(side)
        chains = Chains(side, word_states(side, list(self.closed)), odds)
        classes = np.full(len(side.tokens.rows), -1)
        classes[chains.tokens] = _likeliest(chains.posteriors(self.affinities))
        kinds = side.tokens.rows.astype(np.int64) * (N_CLASSES + 1) + classes + 1
        distinct, firsts, numbers = np.unique(kinds, return_index=True, return_inverse=True)
        order = firsts.argsort()  # words are numbered in the order of the text
        found = (divmod(kind, N_CLASSES + 1) for kind in distinct[order].tolist())
        words = [self._tagged(side.words[n], side.forms[n], k - 1, lemmas[n]) for n, k in found]
        tokens = Ragged(side.tokens.offsets, order.argsort()[numbers].astype(np.int32))
        return replace(side, words=words, tokens=tokens)

    def to_dict(self) -> dict[str, Any]:
        """Return the model as plain values for msgpack."""
        tables = [table.astype("<f8") for table in (*self.affinities, self.odds)]
        words = {"closed": self.closed, "forms": list(self.rows), "lemmas": self.lemmas}
        return {"lang": self.lang, **words, "tables": [table.tobytes() for table in tables]}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "TagModel":
        """Rebuild the model from what `to_dict` gave."""
        after, before, odds = (
            np.frombuffer(x, "<f8").reshape(-1, N_CLASSES) for x in data["tables"]
        )
        rows = {form: row for row, form in enumerate(data["forms"])}
        lemmas = [(noun_lemma, lemma) for noun_lemma, lemma in data["lemmas"]]
        return cls(data["lang"], data["closed"], Affinities(after, before), rows, odds, lemmas)


def _likeliest(posteriors: Doubles) -> Longs:
    """The class of each token. The two kinds of noun stand together against the others."""
    is_noun = posteriors[:, :2].sum(axis=1) >= posteriors[:, 2:].max(axis=1)
    return np.asarray(np.where(is_noun, posteriors[:, :2].argmax(1), posteriors.argmax(1)))


def _read_all(lang: str, vocabulary: Container[str], forms: list[str]) -> list[Reading]:
    return [_read(lang, vocabulary, form) for form in forms]


def _by_lexicon(corpus: PartitionedCorpus, words: Vocabulary) -> TagModel:
    """Make the starting model, by analysing the whole vocabulary in parallel."""
    forms = sorted(vocabulary := set(words.forms))
    parts = [forms[some] for some in batches(len(forms), _FORMS_PER_TASK)] or [[]]
    read = partial(_read_all, words.lang, vocabulary)
    readings = corpus.executor.partition(parts).add_up(read)
    return TagModel.of(words.lang, dict(zip(forms, readings, strict=True)))


def train(corpus: PartitionedCorpus, k: int) -> TagModel:
    """Train a tagger by EM on the untagged text of side k: 0 for the source, 1 for the target."""
    with progress("Learning the parts of speech", 1 + _PASSES):
        model = start = _by_lexicon(corpus, corpus.vocabularies[k])
        for _ in range(_PASSES):
            words, contexts = corpus.add_up(partial(model.count, k))
            odds = _LEXICON_WEIGHT * start.odds + as_matrix(words.get(string_ids(start.rows)))
            odds /= odds.sum(axis=1, keepdims=True)
            model = replace(start, affinities=start.affinities.updated(*contexts), odds=odds)
    return model
