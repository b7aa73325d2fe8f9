"""The bundled English tagger."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from spacy.attrs import LEMMA, MORPH, POS
from spacy.morphology import Morphology
from spacy.tokens import Doc
from spacy.util import registry
from spacy.vocab import Vocab
from thinc.api import Config, Model, NumpyOps

from ..execution.threads import map_in_order
from ..lang.english_tags import Place, correct_tag, lemmatize
from ..numeric.arrays import Bools, Longs, Records, batches, offsets_from
from ..numeric.blas import one_blas_thread
from ..reporting import TermalignError
from ..resources import DATA
from .base import Component

_ATTRIBUTES = [POS, MORPH, LEMMA]
_FOLDER = DATA / "tagger"
# So many fit in the processor's cache.
_BATCH_DOCS = 100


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
        self._network: Model[Any, Any] | None = None
        self._analyses: dict[tuple[int, int, int], tuple[int, int, int]] = {}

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

    def _load_network(self) -> Model[Any, Any]:
        state = self.get_state()
        config = Config().from_str(state["architecture"])
        network: Model[Any, Any] = registry.resolve(config)["model"].from_bytes(state["weights"])
        if network.ops.device_type == "cpu":
            for layer in network.walk():
                layer.ops = NumpyOps(use_blis=False)  # NumPy's BLAS is twice as fast here
        return network

    def _predict(self, docs: Sequence[Doc]) -> Longs:
        network = self._network = self._network or self._load_network()

        def label(batch: slice) -> Longs:
            scores = network.ops.flatten(network.predict(docs[batch]))
            return np.asarray(network.ops.to_numpy(scores.argmax(axis=1)))

        # Threads of our own do better than those of BLAS, and `set_threads` governs them.
        with one_blas_thread():
            return np.concatenate(list(map_in_order(label, batches(len(docs), _BATCH_DOCS))))

    def _analyse(self, orth: int, label: int, place: int) -> tuple[int, int, int]:
        if (orth, label, place) not in self._analyses:
            strings = self.vocab.strings
            features = Morphology.feats_to_dict(self.get_state()["labels"][label])
            guess = features.pop("POS"), Morphology.dict_to_feats(features)
            tag, morph = correct_tag(strings[orth], *guess, Place(place))
            lemma = strings.add(lemmatize(strings[orth], tag, morph))
            analysis = strings[tag], self.vocab.morphology.add(morph), lemma
            self._analyses[orth, label, place] = analysis
        return self._analyses[orth, label, place]

    def _places(self, orths: Records, labels: Longs, offsets: Longs) -> Longs:
        opens = np.roll(orths == self.vocab.strings["."], 1)
        opens[offsets[:-1]] = True

        def labelled(*features: str) -> Bools:
            names = self.get_state()["labels"]
            return np.array([any(f in name for f in features) for name in names], bool)[labels]

        is_article, is_noun = labelled("PronType=Art"), labelled("POS=NOUN", "POS=PROPN")
        before_article = np.roll(is_article & ~opens, -1)
        after_article = np.roll(is_article, 1) & ~opens
        second = np.roll(is_noun & after_article, 1) & ~opens
        after_nouns = second | np.roll(is_noun & second, 1)
        # "The position relative to" and "the menu containing the" go on with a complement.
        has_complement = np.roll(
            labelled("POS=DET", "POS=PRON") | (orths == self.vocab.strings["to"]), -1
        )
        in_compound = after_nouns & ~(has_complement & ~np.roll(opens, -1))
        places = Place.COMMAND, Place.OPENING, Place.AFTER_ARTICLE, Place.IN_COMPOUND
        cases = opens & before_article, opens, after_article, in_compound
        return np.select(cases, places, Place.INSIDE)

    def annotate(self, docs: Sequence[Doc]) -> None:
        docs = [doc for doc in docs if len(doc)]
        if not self.overwrite:
            docs = [doc for doc in docs if not doc.has_annotation(POS, require_complete=True)]
        if not docs:
            return
        orths, labels = np.concatenate([doc.to_array("ORTH") for doc in docs]), self._predict(docs)
        offsets = offsets_from([len(doc) for doc in docs])
        places = self._places(orths, labels, offsets)
        tokens = zip(orths.tolist(), labels.tolist(), places.tolist(), strict=True)
        analyses: Any = np.array([self._analyse(*token) for token in tokens], np.uint64)
        for doc, start, end in zip(docs, offsets, offsets[1:], strict=False):
            array = analyses[start:end]
            if not self.overwrite:
                given = doc.to_array(_ATTRIBUTES)
                array = np.where(given != 0, given, array)
            doc.from_array(_ATTRIBUTES, array)
