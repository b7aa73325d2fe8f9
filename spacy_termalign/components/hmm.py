"""The component of the HMM aligner."""

from typing import TYPE_CHECKING, Any

from ..aligners.settings import Search, TransitionKind
from ..corpus.corpus import Corpus
from ..corpus.partitions import PartitionedCorpus
from ..corpus.side import Side
from ..reporting import TermalignError
from ..settings import check_choice, check_fraction, check_range
from .aligner import Aligner
from .base import Scorer
from .terms import TermFinder

if TYPE_CHECKING:
    from ..aligners.hmm.model import HmmModel


class HmmAligner(Aligner["HmmModel"]):
    """Two HMMs that are trained to agree, and a search that keeps each translation contiguous.

    iterations: Passes of EM with the HMM, after those with IBM Model 1.
    threshold: The mean of both directions' posteriors that a word link must exceed.
    transitions: "learnt" jumps for each common word, or one "gaussian" mixture of two.
    decoder: "lazy" constrains only the terms that come out in pieces, and "full" all at once, to
        the same effect. "local" also limits their reordering. "symmetric" picks among the other
        side's own terms, which needs a tagger there.
    max_constraints: How many terms of one pair the lazy search may hold together. Each doubles
        its cost. Past the bound, spans stay contiguous and their links have `exact=False`.
    jump_length, window: For "local": how far a term may move, and within how many terms.
    every_term: For "local": whether each term must have a translation.
    refine: Whether to attach collocates, move the edges of spans and cut compounds afterwards.
    """

    def __init__(
        self,
        name: str,
        search: Search,
        *,
        iterations: int,
        threshold: float,
        transitions: TransitionKind,
        scorer: Scorer | None,
    ) -> None:
        check_range("iterations", iterations, 1)
        check_fraction("threshold", threshold)
        check_choice("transitions", transitions, TransitionKind)
        super().__init__(name, scorer, refine=search.refine)
        self.search, self.iterations, self.threshold = search, iterations, threshold
        self._gaussian = transitions == "gaussian"
        # For the symmetric decoder, what finds the candidates of each side.
        finders = [TermFinder(name, side="source"), TermFinder(name, side="target")]
        self._finders = finders if search.decoder == "symmetric" else []

    def expect_terms(self) -> None:
        from ..aligners.hmm.decoders import compile_decoder_ahead

        compile_decoder_ahead(self.search)

    def fit(self, corpus: PartitionedCorpus) -> None:
        """Train both HMMs and, for the symmetric decoder, the term finder of each tagged side."""
        from ..aligners.hmm.model import HmmModel

        for finder, vocabulary in zip(self._finders, corpus.vocabularies, strict=False):
            if vocabulary.is_tagged:
                finder.fit(corpus)
        self._model = HmmModel.train(corpus, self.iterations, gaussian=self._gaussian)

    def resume(self, corpus: PartitionedCorpus) -> None:
        """Add another text's counts to the trained model."""
        for finder, vocabulary in zip(self._finders, corpus.vocabularies, strict=False):
            if vocabulary.is_tagged:
                finder.resume(corpus)
        self._model = self.trained.resumed(corpus, self.iterations)

    def model_for(self, corpus: Corpus) -> "HmmModel":
        """Return the trained model, or an empty one if there is none but an encoder's evidence."""
        from ..aligners.hmm.model import untrained_model

        has_encoder = corpus.evidence is not None and corpus.evidence.in_context
        return untrained_model(self._gaussian) if has_encoder and not self._model else self.trained

    def link(self, corpus: Corpus) -> None:
        candidates = [
            self._finders[k].find(_tagged(side, self._finders[k].side))
            if self._finders and corpus.sides[1 - k].terms is not None
            else None
            for k, side in enumerate(corpus.sides)
        ]
        self.model_for(corpus).align(corpus, self.threshold, self.search, candidates)

    def load_model(self, data: dict[str, Any]) -> "HmmModel":
        from ..aligners.hmm.model import HmmModel

        return HmmModel.from_dict(data, gaussian=self._gaussian)

    def get_state(self) -> dict[str, Any]:
        return {**super().get_state(), "finders": [f.get_state() for f in self._finders]}

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        for finder, saved in zip(self._finders, state["finders"], strict=False):
            finder.set_state(saved)


def _tagged(side: Side, name: str) -> Side:
    if side.words and not side.is_tagged:
        raise TermalignError(
            f'decoder="symmetric" picks among the {side.lang} side\'s own terms, which needs a '
            f"tagger. Name a spaCy pipeline for it (--{name}-pipeline)."
        )
    return side
