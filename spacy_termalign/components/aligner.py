"""What the components that align words and terms share."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example

from ..alignment.conversion import (
    corpus_from_docs,
    with_translation,
    write_alignment,
)
from ..corpus.corpus import Corpus
from ..reporting import logger
from ..terms.refining import refine_translations
from .base import Learner, Saved, Scorer

# Models are imported when they are used, since numba is slow to load.
if TYPE_CHECKING:
    from ..aligners.words.model import WordModel

_UNFAMILIAR = (
    "The pipeline was trained on other text, and knows few of these words, so its links are mostly "
    "guesses. Train it on text like this, or start from an untrained one."
)


class Trained(Saved, Protocol):
    words: "WordModel"


Model = TypeVar("Model", bound=Trained)


class Aligner(Learner[Model]):
    """Sets `doc._.alignment.words`, and `.terms` for the spans in `doc.spans["terms"]`.

    Train it with `spacy_termalign.train(nlp, pairs)`, or with `nlp.initialize` on examples
    whose reference Docs have a `Doc._.target`.
    """

    def __init__(self, name: str, scorer: Scorer | None, *, refine: bool) -> None:
        super().__init__(name)
        self.scorer, self._refine = scorer, refine
        self._has_warned: Model | None = None  # `nlp.pipe` would otherwise do so for every batch
        self._needs_no_advice = False

    def convert(self, docs: Sequence[Doc]) -> Corpus:
        self._needs_no_advice = True  # `spacy train` goes on to update with the same examples
        return corpus_from_docs(docs)

    def update(self, examples: Iterable[Example], **settings: Any) -> None:
        """Do nothing but warn once, since training needs the whole text at a time."""
        if self._needs_no_advice or not with_translation([x.reference for x in examples]):
            return
        self._needs_no_advice = True
        logger.warning(
            f"nlp.update does not train {self.name!r}, which learns from a whole text at once. "
            "Call spacy_termalign.train(nlp, pairs), with resume=True to add to what it knows."
        )

    def model_for(self, corpus: Corpus) -> Model:
        """Return the model with which to align this corpus."""
        return self.trained

    def link(self, corpus: Corpus) -> None:
        """Set the corpus's word links, and the translations of its terms in whole tokens."""
        raise NotImplementedError

    def _is_unfamiliar(self, corpus: Corpus) -> bool:
        """Whether the model has never seen most words of either side."""
        if not self.is_trained:
            return False
        for side, known in zip(corpus.sides, self.trained.words.table.vocabularies, strict=True):
            counts = np.bincount(side.tokens.rows, minlength=len(side.words)) * ~side.is_mark
            is_known = np.array([form in known for form in side.forms], bool)
            if 2 * counts[is_known].sum() < counts.sum():
                return True
        return False

    def apply(self, corpus: Corpus) -> None:
        """Set the corpus's word links and the translations of its terms."""
        if self._is_unfamiliar(corpus):
            logger.warning(_UNFAMILIAR)
        self._align(corpus)

    def _align(self, corpus: Corpus) -> None:
        self.link(corpus)
        for k in (0, 1) if self._refine else ():
            lang = corpus.sides[1 - k].lang
            table = self.model_for(corpus).words.table
            refine_translations(corpus, k, partial(table.compounds, 1 - k, lang))

    def annotate(self, docs: Sequence[Doc]) -> None:
        if docs := with_translation(docs):
            corpus = corpus_from_docs(docs)
            if self._has_warned is not self._model and self._is_unfamiliar(corpus):
                self._has_warned = self.trained
                logger.warning(_UNFAMILIAR)
            corpus.wants_posteriors = True
            self._align(corpus)
            write_alignment(docs, corpus)

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        """Return the scorer's figures for `nlp.evaluate`, or none without a scorer."""
        return self.scorer(examples) if self.scorer else {}
