"""The component that gathers evidence for the aligners, and the features that come with it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from spacy.tokens import Doc
from spacy.util import registry

from ..alignment.conversion import corpus_from_docs, with_translation, write_evidence
from ..models.arrays import LINK, Ragged
from ..models.corpus import Corpus, Evidence
from ..reporting import TermalignError
from .base import Stage

# Gives LINK rows for the cells it has a view on. Their scores add to the log odds of a link.
Feature = Callable[[Corpus], Ragged]


@dataclass
class Cognates:
    threshold: float
    weight: float

    def __call__(self, corpus: Corpus) -> Ragged:
        from ..models.features.cognates import find_cognates

        cells = find_cognates(corpus, self.threshold)
        cells.rows["score"] *= self.weight
        return cells


@registry.misc("termalign.Cognates.v1")  # type: ignore[untyped-decorator]
def make_cognates(threshold: float = 0.5, weight: float = 8.0) -> Feature:
    """Favour words that are spelt alike, in any script.

    threshold: The similarity, from 0 to 1, at which the evidence starts.
    weight: What the same spelling adds to the log odds of a link.
    """
    if not 0 <= threshold < 1:
        raise TermalignError(f"The cognate threshold must be from 0 to under 1, not {threshold}.")
    return Cognates(threshold, weight)


class Features(Stage):
    """Stores evidence on the Doc for the aligner that follows.

    stems: Prefix lengths. Words with the same prefix share counts, so that a rare or unseen form
        borrows from its relatives. An aligner keeps the lengths that it was trained with.
    features: Registered features by name. None switches one off.
    """

    def __init__(
        self, name: str, *, stems: Sequence[int], features: Mapping[str, Feature | None]
    ) -> None:
        if any(length < 1 for length in stems):
            raise TermalignError(f"Stems must be 1 letter or longer, not {list(stems)}.")
        for key, feature in features.items():
            if feature is not None and not callable(feature):
                raise TermalignError(
                    f'The feature {key!r} must be None or a registered function: {{"@misc": ...}}'
                )
        super().__init__(name)
        self.stems = tuple(sorted(set(stems)))
        self.features = {key: features[key] for key in sorted(features)}

    def apply(self, corpus: Corpus) -> None:
        parts = [feature(corpus) for feature in self.features.values() if feature is not None]
        corpus.evidence = Evidence(
            Ragged.merge(parts or [Ragged.empty(len(corpus), LINK)]), self.stems
        )

    def annotate(self, docs: Sequence[Doc]) -> None:
        if docs := with_translation(docs):
            corpus = corpus_from_docs(docs, with_evidence=False)
            self.apply(corpus)
            write_evidence(docs, corpus)
