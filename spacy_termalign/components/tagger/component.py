"""The component of the bundled English tagger."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from spacy.attrs import LEMMA, MORPH, ORTH, POS, SPACY
from spacy.morphology import Morphology
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ...corpus.side import Side
from ...corpus.vocabulary import Word
from ...lang.english_lemmas import lemmatize
from ...numeric.arrays import Ragged, number_rows, offsets_from
from ...reporting import TermalignError
from ...resources import DATA
from ...terms.parts_of_speech import retagged
from ..base import Component
from .network import FEATURES, TaggerNetwork

_ATTRIBUTES = [POS, MORPH, LEMMA]
_COLUMNS = [*_ATTRIBUTES, ORTH, SPACY, *FEATURES]
_FOLDER = DATA / "tagger"
_MAX_CACHED_ANALYSES = 30_000


@cache
def _tag_and_morph(label: str) -> tuple[str, str]:
    features = Morphology.feats_to_dict(label)
    return features.pop("POS"), Morphology.dict_to_feats(features)


# It holds no state, so all pipelines with the same weights share one.
_network = lru_cache(maxsize=1)(TaggerNetwork)


class EnglishTagger(Component):
    """Sets `Token.pos`, `Token.morph` and `Token.lemma` on English text. It needs no training.

    >>> nlp = spacy.blank("en")
    >>> _ = nlp.add_pipe("termalign_tagger")
    >>> [(token.lemma_, token.pos_) for token in nlp("Open the trays")]
    [('open', 'VERB'), ('the', 'DET'), ('tray', 'NOUN')]

    overwrite: Whether to replace the tags and lemmas that a Doc has already.
    """

    def __init__(self, vocab: Vocab, name: str, *, overwrite: bool) -> None:
        if vocab.lang != "en":
            raise TermalignError(
                f'"termalign_tagger" tags English, and this pipeline is for {vocab.lang!r}. '
                "Use a trained spaCy pipeline for that language."
            )
        super().__init__(name)
        self.vocab, self.overwrite = vocab, overwrite
        self._state: dict[str, Any] | None = None
        self._network: TaggerNetwork | None = None
        self._analyses: dict[Word, tuple[int, int, int]] = {}

    def get_state(self) -> dict[str, Any]:
        """The weights are saved with a pipeline, so that a later release tags as this one did."""
        if self._state is None:
            self._state = {
                "architecture": (_FOLDER / "architecture.cfg").read_text("utf8"),
                "labels": (_FOLDER / "labels.txt").read_text("utf8").split(),
                "weights": (_FOLDER / "weights.msgpack").read_bytes(),
            }
        return self._state

    def set_state(self, state: dict[str, Any]) -> None:
        self._state = {key: state[key] for key in ("architecture", "labels", "weights")}
        self._network, self._analyses = None, {}

    @property
    def network(self) -> TaggerNetwork:
        if self._network is None:
            state = self.get_state()
            self._network = _network(state["architecture"], state["weights"])
        return self._network

    def _word(self, orth: int, label: int) -> Word:
        text = self.vocab.strings[orth]
        tag, morph = _tag_and_morph(self.get_state()["labels"][label])
        return Word(text, "SPACE") if text.isspace() else Word(text, tag, morph=morph)

    def _analyse(self, word: Word) -> tuple[int, int, int]:
        if (analysis := self._analyses.get(word)) is None:
            strings, tag, morph = self.vocab.strings, word.tag, word.morph
            lemma = strings.add(lemmatize(word.text, tag, morph))
            strings.add(morph)  # the morphology table may have outlived it in a memory zone
            analysis = strings[tag], self.vocab.morphology.add(morph), lemma
            # A zone frees the strings that were added in it, so their hashes must not be kept.
            if not self.vocab.in_memory_zone:  # type: ignore[attr-defined]
                if len(self._analyses) >= _MAX_CACHED_ANALYSES:
                    self._analyses.clear()
                self._analyses[word] = analysis
        return analysis

    def annotate(self, docs: Sequence[Doc]) -> None:
        arrays = [(doc, doc.to_array(_COLUMNS)) for doc in docs if len(doc)]
        arrays = [(doc, array) for doc, array in arrays if self.overwrite or not array[:, 0].all()]
        if not arrays:
            return
        lengths = np.array([len(array) for _, array in arrays])
        columns = np.concatenate([array for _, array in arrays])
        given, orths, spaces, features = np.hsplit(columns, [3, 4, 5])
        labels, offsets = self.network.predict(features, lengths), offsets_from(lengths)
        tokens = np.column_stack([orths, labels.astype(np.uint64)])
        firsts, numbers = number_rows(tokens)
        words = [self._word(*token) for token in tokens[firsts].tolist()]
        side = retagged(Side("en", words, Ragged(offsets, numbers), spaces[:, 0] > 0))
        analyses: Any = np.array(list(map(self._analyse, side.words)), np.uint64)[side.tokens.rows]
        if not self.overwrite:
            analyses = np.where(given != 0, given, analyses)
        for (doc, _), (start, end) in zip(arrays, pairwise(offsets.tolist()), strict=True):
            doc.from_array(_ATTRIBUTES, analyses[start:end])
