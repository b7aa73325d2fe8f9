"""The component that tags a language for which there is no trained pipeline."""

from collections.abc import Sequence
from typing import Any

from spacy.tokens import Doc, MorphAnalysis

from ..alignment.conversion import with_translation
from ..alignment.sides import side_from_docs
from ..alignment.storage import required_target, set_target
from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..corpus.side import Side
from ..glossary.records import SideName
from ..lang.grammar import grammar_of
from ..reporting import TermalignError
from ..settings import check_choice
from ..tagging.model import TagModel, train
from .base import Stage


class LexiconTagger(Stage):
    """Sets `token.pos`, `token.lemma` and the number of nouns, unless the text has tags already.

    It needs no labelled data. Untrained, it goes by lexicons and endings alone. Training on plain
    text adds what the words around each word show. Its tags are good enough to find noun phrases,
    and coarser than a trained pipeline's: a name is a NOUN, and every conjunction a CCONJ.

    >>> nlp = spacy.blank("it")
    >>> _ = nlp.add_pipe("termalign_lexicon_tagger")
    >>> [(token.pos_, token.lemma_) for token in nlp("le tabelle")]
    [('DET', 'le'), ('NOUN', 'tabella')]

    side: "source" for the Doc itself, or "target" for `doc._.target`.
    """

    activity = "Tagging"
    changes_words = True

    def __init__(self, name: str, *, side: SideName) -> None:
        check_choice("side", side, SideName)
        super().__init__(name)
        self.side, self._side_number = side, int(side == "target")
        self._model: TagModel | None = None

    def convert(self, docs: Sequence[Doc]) -> Corpus:
        return Corpus(side := self._read(docs), side)

    def fit(self, corpus: PartitionedCorpus) -> None:
        """Train by EM on this component's side, unless that is tagged already."""
        words = corpus.vocabularies[self._side_number]
        _check_language(words.lang)
        self._model = None if words.is_tagged else train(corpus, self._side_number)

    def _tagged(self, side: Side) -> Side:
        if side.is_tagged:
            return side
        if self._model is None:
            _check_language(side.lang)
            self._model = TagModel.of(side.lang, {})
        return self._model.tag(side)

    def apply(self, corpus: Corpus) -> None:
        """Replace this component's side of the corpus by a tagged one."""
        side = self._tagged(corpus.sides[self._side_number])
        setattr(corpus, self.side, side)

    def _texts(self, docs: Sequence[Doc]) -> Sequence[Doc]:
        return docs if self.side == "source" else [required_target(doc) for doc in docs]

    def _read(self, docs: Sequence[Doc]) -> Side:
        texts = self._texts(docs)
        return side_from_docs(texts, texts[0].lang_)

    def annotate(self, docs: Sequence[Doc]) -> None:
        docs = docs if self.side == "source" else with_translation(docs)
        if not docs or (plain := self._read(docs)).is_tagged:
            return
        side = self._tagged(plain)
        for morph in {word.morph for word in side.words}:
            # The morphology table may have outlived the string in a memory zone.
            self._texts(docs[:1])[0].vocab.strings.add(morph)
        tokens = (token for text in self._texts(docs) for token in text if not token.is_space)
        for token, number in zip(tokens, side.tokens.rows.tolist(), strict=True):
            word = side.words[number]
            token.pos_, token.lemma_ = word.tag, word.lemma
            token.morph = MorphAnalysis(token.vocab, word.morph)
        if self.side == "target":
            for doc in docs:
                set_target(doc, required_target(doc))  # what is saved is a snapshot

    def get_state(self) -> dict[str, Any]:
        return {"model": self._model and self._model.to_dict()}

    def set_state(self, state: dict[str, Any]) -> None:
        self._model = TagModel.from_dict(state["model"]) if state["model"] else None


def can_tag(lang: str) -> bool:
    """Return whether the language's data file has the function words that the tagger needs."""
    return bool(grammar_of(lang).determiners)


def _check_language(lang: str) -> None:
    if not can_tag(lang):
        raise TermalignError(
            f'"termalign_lexicon_tagger" has no grammar for {lang}. Use a trained pipeline.'
        )
