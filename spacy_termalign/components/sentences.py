"""The component that aligns the sentences of a document and its translation."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from ..aligners.sentences.splitting import sentence_starts, spans_between
from ..alignment.conversion import corpus_from_docs, with_translation
from ..alignment.units import write_beads, write_both_sides
from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..reporting import TermalignError
from ..settings import check_range
from .base import GetExamples, Learner, example_docs
from .encoder.loading import copy_encoder
from .features.component import make_feature
from .features.encoder import USUAL_WEIGHT, EncoderFeature
from .saving import Resource

if TYPE_CHECKING:
    from ..aligners.sentences.estimation import SentenceModel
    from ..aligners.sentences.model import Documents

_LAYER = "sentences"


def _compile(patterns: Sequence[str]) -> list[re.Pattern[str]]:
    try:
        return list(map(re.compile, patterns))
    except re.error as error:
        raise TermalignError(
            f"The anchor {error.pattern!r} is no regular expression: {error}."
        ) from None


class SentenceAligner(Learner["SentenceModel"]):
    """Sets `doc._.alignment.sentences`, and `spans["sentences"]` on both sides.

    Sentences are those spans where a Doc has them, or else its `sents`, or else are found here.
    Blank lines mark paragraphs, and `spans["headings"]` headings. Untrained, it learns from each
    Doc anew; `train` lets it learn from many documents at once.

    iterations: How often it learns from its surest beads. 0 leaves lengths, anchors and cognates.
    major_anchors: Regular expressions. Sentences where one matches the same text on both sides, or
        the same groups if it has any, start a section together. Numbered headings always do.
    minor_anchors: Likewise, but such sentences are only drawn together, as by a rare number.
    encoder: The name or folder of a multilingual encoder that tells which words mean the same,
        or the settings of that feature.

    `known` may be set to translations from elsewhere, each with how sure it is, from 0 to 1. They
    are not saved with the pipeline.
    """

    can_resume = False
    is_for_segments = False
    needs_whole_text = True

    def __init__(
        self,
        name: str,
        *,
        iterations: int,
        major_anchors: Sequence[str],
        minor_anchors: Sequence[str],
        encoder: str | dict[str, Any] | None,
    ) -> None:
        check_range("iterations", iterations, 0)
        super().__init__(name)
        self.iterations = iterations
        self.known: Sequence[tuple[str, str, float]] = ()
        self._anchors = _compile(major_anchors), _compile(minor_anchors)
        self._encoder = None if encoder is None else make_feature("encoder", encoder)

    def initialize(
        self, get_examples: GetExamples | None = None, *, nlp: Language | None = None
    ) -> None:
        """Train on the examples' reference Docs, if there are any, as one partition."""
        if docs := example_docs(get_examples, nlp, self.name):
            documents = self._documents(corpus_from_docs(docs, with_evidence=False))
            self._model = documents.learn(self.iterations)

    def _documents(self, corpus: Corpus) -> "Documents":
        from ..aligners.sentences.meaning import nearest_words
        from ..aligners.sentences.model import Documents

        for side in corpus.sides:
            side.add_units(_LAYER, spans_between(side, sentence_starts(side)))
            side.check_in_order(_LAYER)
            # Words that given sentences leave out go with the one before, so that none is lost.
            starts = np.union1d(side.starts_of(side.units[_LAYER]), np.flatnonzero(side.is_first))
            side.units[_LAYER] = spans_between(side, starts)
        known = list(self.known)
        if isinstance(self._encoder, EncoderFeature):
            nearest = nearest_words(corpus, self._encoder.encoder().text_vectors)
            known += (
                (e, f, share * self._encoder.weight / USUAL_WEIGHT) for e, f, share in nearest
            )
        return Documents(corpus, *self._anchors, known)

    def fit(self, corpus: PartitionedCorpus) -> None:
        """Train on all documents at once, which must be in one partition."""
        [whole] = corpus
        self._model = self._documents(whole).learn(self.iterations)

    def apply(self, corpus: Corpus) -> None:
        """Set the corpus's beads of sentences. If untrained, learn from this corpus alone."""
        self._align(corpus, self._documents(corpus))

    def fit_and_apply(self, corpus: Corpus) -> None:
        """Train on the corpus and align it, preparing its documents only once."""
        documents = self._documents(corpus)  # once, since it may encode every word
        self._model = documents.learn(self.iterations)
        self._align(corpus, documents)

    def _align(self, corpus: Corpus, documents: "Documents") -> None:
        corpus.beads[_LAYER] = documents.align(self._model or documents.learn(self.iterations))

    def annotate(self, docs: Sequence[Doc]) -> None:
        # One at a time, so that no result depends on what else is in the batch.
        for doc in with_translation(docs):
            corpus = corpus_from_docs([doc], with_evidence=False)
            self.apply(corpus)
            write_both_sides([doc], corpus, _LAYER)
            write_beads([doc], corpus, _LAYER)

    @property
    def resource(self) -> Resource | None:
        return self._encoder.resource if self._encoder else None

    def write_resource(self, folder: Path) -> None:
        assert self.resource
        copy_encoder(self.resource.location, folder)

    def load_model(self, data: dict[str, Any]) -> "SentenceModel":
        from ..aligners.sentences.estimation import SentenceModel

        return SentenceModel.from_dict(data)
