"""The component that aligns two lists of keywords."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.tokens import Doc

from ..aligners.keywords.splitting import keyword_offsets
from ..aligners.settings import KeywordSettings
from ..alignment.conversion import corpus_from_docs, with_translation
from ..alignment.units import write_both_sides, write_keyword_links
from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..corpus.side import Side
from ..evaluation.metrics import WordLinks, score_words
from ..numeric.arrays import SPAN, Ragged, offsets_from
from ..reporting import TermalignError
from .base import Learner

if TYPE_CHECKING:
    from ..aligners.keywords.model import KeywordModel

_LAYER = "keywords"
_THRESHOLDS = np.arange(1, 20) / 20


def _split(side: Side) -> Ragged:
    found = []
    for n, (first, last) in enumerate(
        zip(side.tokens.offsets, side.tokens.offsets[1:], strict=False)
    ):
        spans = np.empty(0, SPAN)
        if _LAYER not in side.came_with or not side.came_with[_LAYER][n]:
            starts = offsets_from(side.widths[side.tokens.of(n)] + side.spaces[first:last])
            characters = np.array(keyword_offsets(side.text(first, last)), int).reshape(-1, 2)
            spans = np.empty(len(characters), SPAN)
            spans["start"] = starts.searchsorted(characters[:, 0], "right") - 1
            spans["end"] = starts.searchsorted(characters[:, 1])
            # A separator that the tokenizer left inside a token can't be cut at.
            spans = spans[spans["start"] >= np.append(0, spans["end"])[:-1]]
        found.append(spans)
    return Ragged.from_arrays(found, SPAN)


class KeywordAligner(Learner["KeywordModel"]):
    """Sets `doc._.alignment.keywords` for the spans in `doc.spans["keywords"]` of both sides.

    Where a side lacks those, its text is split at semicolons or commas.

    decoder: "matching" links one to one, and learns how orderly the lists are. "posterior" and
        "viterbi" intersect the two directions' HMMs. "mono-all" links in plain order, and
        "mono-same" does so only for lists of the same length; these two need no training.
    iterations: Passes of Baum-Welch, after those of IBM Model 1.
    threshold: The probability that a link must exceed, for "matching" and "posterior".
    """

    can_resume = False
    is_for_segments = False

    def __init__(self, name: str, settings: KeywordSettings) -> None:
        super().__init__(name)
        self.settings, self.threshold = settings, settings.threshold

    def fit(self, corpus: PartitionedCorpus) -> None:
        """Train unless the decoder is a baseline, and forget any tuned threshold."""
        from ..aligners.keywords.model import KeywordModel

        self.threshold = self.settings.threshold
        if not self.settings.is_baseline:
            self._model = KeywordModel.train(corpus.changed(self._mark), self.settings)

    def _mark(self, corpus: Corpus) -> None:
        for side in corpus.sides:
            side.add_units(_LAYER, _split(side))
            side.check_in_order(_LAYER)

    def _link(self, corpus: Corpus, threshold: float) -> Ragged:
        from ..aligners.keywords.model import in_order

        self._mark(corpus)
        if self.settings.is_baseline:
            return in_order(corpus, same_length=self.settings.decoder == "mono-same")
        return self.trained.align(corpus, self.settings.decoder, threshold)

    def apply(self, corpus: Corpus) -> None:
        """Mark the keywords of both sides, and set the links between them."""
        corpus.keyword_links = self._link(corpus, self.threshold)

    def annotate(self, docs: Sequence[Doc]) -> None:
        if docs := with_translation(docs):
            corpus = corpus_from_docs(docs)
            self.apply(corpus)
            write_both_sides(docs, corpus, _LAYER)
            write_keyword_links(docs, corpus)

    def tune(self, docs: Iterable[Doc], links: Iterable[Iterable[tuple[int, int]]]) -> float:
        """Set and return the threshold with the best F-score on labelled lists.

        docs: Pairs that have been through the pipeline.
        links: For each, the right links, as places in the two sides' `spans["keywords"]`.
        """
        if not self.settings.has_threshold:
            raise TermalignError(f'decoder="{self.settings.decoder}" has no threshold to tune.')
        docs, gold = list(docs), [{(i, j) for i, j in right} for right in links]
        if len(docs) != len(gold) or not any(gold):
            raise TermalignError(
                "Tuning needs a list of links for each Doc, and some links in them."
            )
        found = self._link(corpus_from_docs(docs), _THRESHOLDS[0])

        def merit(threshold: float) -> tuple[float, float]:
            kept = found.where(found.rows["score"] > threshold)
            cells = ({link[:2] for link in kept.of(n).tolist()} for n in range(len(gold)))
            scores = score_words(WordLinks(a, b, set()) for a, b in zip(cells, gold, strict=True))
            return scores["words_f"] or 0, -abs(threshold - self.settings.threshold)

        self.threshold = float(max(_THRESHOLDS, key=merit))
        return self.threshold

    def load_model(self, data: dict[str, Any]) -> "KeywordModel":
        from ..aligners.keywords.model import KeywordModel

        return KeywordModel.from_dict(data)

    def get_state(self) -> dict[str, Any]:
        is_tuned = self.threshold != self.settings.threshold
        return {**super().get_state(), "threshold": self.threshold if is_tuned else None}

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        self.threshold = state["threshold"] or self.settings.threshold
