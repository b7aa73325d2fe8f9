"""The bundled English tagger."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from spacy.attrs import LEMMA, MORPH, POS
from spacy.lang.en import English
from spacy.morphology import Morphology
from spacy.tokens import Doc
from spacy.util import registry
from spacy.vocab import Vocab
from thinc.api import Config, Model

from ..models.arrays import Longs, offsets_from
from ..reporting import TermalignError
from ..resources import DATA
from .base import Component

_FOLDER = DATA / "tagger"


@cache
def _lemmatizer() -> Any:
    # On a Vocab of its own, to keep the lemma tables out of the user's pipeline.
    lemmatizer: Any = English().add_pipe("lemmatizer", config={"mode": "rule"})
    lemmatizer.initialize()
    return lemmatizer


def _lemmatize(text: str, tag: str, morph: str) -> str:
    # spaCy's rules leave names alone, but most plural "names" are nouns in a heading.
    is_plural_name = tag == "PROPN" and "Number=Plur" in morph
    pos = "NOUN" if is_plural_name else tag
    [token] = Doc(_lemmatizer().vocab, words=[text], pos=[pos], morphs=[morph])
    lemma: str = _lemmatizer().rule_lemmatize(token)[0]
    if is_plural_name:
        return text[: len(lemma)] if text.lower().startswith(lemma) else lemma.capitalize()
    return lemma


class EnglishTagger(Component):
    """Sets `Token.pos`, `Token.morph` and `Token.lemma` on English text. It needs no training.

    >>> nlp = spacy.blank("en")
    >>> _ = nlp.add_pipe("termalign_tagger")
    >>> [(token.lemma_, token.pos_) for token in nlp("Open the trays")]
    [('open', 'VERB'), ('the', 'DET'), ('tray', 'NOUN')]

    overwrite: Whether to tag a Doc that has parts of speech already.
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
        self._network: Model[Any, Any] | None = None
        self._analyses: dict[tuple[int, int], tuple[int, int, int]] = {}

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

    def _predict(self, docs: Sequence[Doc]) -> Longs:
        if self._network is None:
            state = self.get_state()
            config = Config().from_str(state["architecture"])
            self._network = registry.resolve(config)["model"].from_bytes(state["weights"])
        assert self._network is not None
        scores = self._network.predict(docs)
        return np.concatenate([self._network.ops.to_numpy(s.argmax(axis=1)) for s in scores])

    def _analyse(self, orth: int, label: int) -> tuple[int, int, int]:
        if (orth, label) not in self._analyses:
            strings = self.vocab.strings
            features = Morphology.feats_to_dict(self.get_state()["labels"][label])
            tag, morph = features.pop("POS"), Morphology.dict_to_feats(features)
            if strings[orth].isspace():
                tag, morph = "SPACE", ""
            lemma = strings.add(_lemmatize(strings[orth], tag, morph))
            self._analyses[orth, label] = strings[tag], self.vocab.morphology.add(morph), lemma
        return self._analyses[orth, label]

    def annotate(self, docs: Sequence[Doc]) -> None:
        docs = [doc for doc in docs if len(doc) and (self.overwrite or not doc.has_annotation(POS))]
        if not docs:
            return
        orths = np.concatenate([doc.to_array("ORTH") for doc in docs])
        tokens = zip(orths.tolist(), self._predict(docs).tolist(), strict=True)
        analyses = np.array([self._analyse(*token) for token in tokens], np.uint64)
        offsets = offsets_from([len(doc) for doc in docs])
        for doc, array in zip(docs, np.split(analyses, offsets[1:-1]), strict=True):
            doc.from_array([POS, MORPH, LEMMA], array)
