"""The component that gathers evidence for the aligners."""

from collections.abc import Mapping, Sequence
from functools import partial
from inspect import signature
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import registry

from ...alignment.conversion import (
    corpus_from_docs,
    in_partitions,
    with_translation,
    write_evidence,
)
from ...corpus.corpus import MAX_CELLS, Corpus, Evidence
from ...corpus.partitions import PartitionedCorpus
from ...corpus.pieces import Pieces, even_cuts
from ...numeric.arrays import LINK, Ragged
from ...reporting import TermalignError
from ...settings import check_names, explaining_config
from ..base import GetExamples, Stage, example_docs
from ..encoder.loading import copy_encoder
from ..saving import Resource
from ..target import TargetMaker
from .base import Feature, FunctionFeature, Languages

BUNDLED = {
    name: f"termalign.{name.title()}.v1"
    for name in ("cognates", "dictionary", "lemmas", "tags", "roles", "domains", "prior", "encoder")
}
# In a pair too long to align whole, evidence is sought only within blocks of this many tokens.
_BLOCK_TOKENS = 2048


def make_feature(name: str, given: Any) -> Feature:
    """Build a feature from its entry in the config: True, its settings, or a function."""
    if name == "encoder" and isinstance(given, str):
        given = {"name": given}
    if name in BUNDLED and (given is True or isinstance(given, dict)):
        settings = {} if given is True else given
        check_names(name, settings, signature(registry.misc.get(BUNDLED[name])).parameters)
        with explaining_config(name):
            given = registry.resolve({name: {"@misc": BUNDLED[name], **settings}})[name]
    if isinstance(given, Feature):
        return given
    if not callable(given):
        raise TermalignError(
            f"The feature {name!r} must be True, None or its settings, for one of "
            f'{", ".join(BUNDLED)}; or a registered function: {{"@misc": ...}}'
        )
    return FunctionFeature(name, given)


def _in_blocks(corpus: Corpus) -> Pieces | None:
    is_long = corpus.cells > MAX_CELLS
    if not is_long.any():
        return None
    longer = np.maximum(*(side.tokens.lengths for side in corpus.sides))
    n_blocks = 1 + is_long * (longer // _BLOCK_TOKENS)
    return Pieces(corpus, n_blocks, even_cuts(corpus, n_blocks))


class Features(Stage):
    """Stores evidence on the Doc for the aligner that follows.

    stems: Prefix lengths. Words with the same prefix share counts, so that a rare or unseen form
        borrows from its relatives. An aligner keeps the lengths that it was trained with.
    features: By name. A bundled one takes True or its settings, and None switches one off. Any
        other is a registered function from the `Word`s of a pair to a matrix of log odds.
    """

    activity = "Comparing words"
    learns_from_layers = False

    def __init__(self, name: str, *, stems: Sequence[int], features: Mapping[str, Any]) -> None:
        if any(length < 1 for length in stems):
            raise TermalignError(f"Stems must be 1 letter or longer, not {list(stems)}.")
        super().__init__(name)
        self.stems = tuple(sorted(set(stems)))
        self.features = {
            key: make_feature(key, features[key])
            for key in sorted(features)
            if features[key] is not None and features[key] is not False
        }
        self.needs_docs = any(feature.needs_docs for feature in self.features.values())
        self._is_loaded = False

    def initialize(
        self, get_examples: GetExamples | None = None, *, nlp: Language | None = None
    ) -> None:
        """Read the features' files, and let them learn from the examples."""
        for _, component in nlp.pipeline if nlp else ():
            if isinstance(component, TargetMaker):
                self.read_files(component.languages)
        if docs := with_translation(example_docs(get_examples, nlp, self.name)):
            self.fit(in_partitions(docs, partial(corpus_from_docs, with_evidence=False)))

    def read_files(self, languages: Languages) -> None:
        """Load each feature's data, unless it is loaded already."""
        if not self._is_loaded:
            for feature in self.features.values():
                feature.data = feature.load(languages)
            self._is_loaded = True

    def fit(self, corpus: PartitionedCorpus) -> None:
        """Let each feature learn from the text."""
        self.read_files(corpus.languages)
        for feature in self.features.values():
            feature.fit(corpus)

    def apply(self, corpus: Corpus) -> None:
        """Set the corpus's evidence: the weighted scores of all features."""
        self.read_files((corpus.source.lang, corpus.target.lang))
        corpus.evidence, parts = None, []
        blocks = _in_blocks(corpus)
        for feature in self.features.values():
            cells = blocks.join(feature.cells(blocks.corpus)) if blocks else feature.cells(corpus)
            cells.rows["score"] *= feature.weight
            parts.append(cells)
        cells = Ragged.merge(parts or [Ragged.empty(len(corpus), LINK)])
        in_context = any(f.reads_context and f.weight for f in self.features.values())
        corpus.evidence = Evidence(cells, self.stems, in_context)

    def annotate(self, docs: Sequence[Doc]) -> None:
        if docs := with_translation(docs):
            corpus = corpus_from_docs(docs, with_evidence=False)
            self.apply(corpus)
            write_evidence(docs, corpus)

    @property
    def resource(self) -> Resource | None:
        return next((x.resource for x in self.features.values() if x.resource), None)

    def write_resource(self, folder: Path) -> None:
        assert self.resource
        copy_encoder(self.resource.location, folder)

    def get_state(self) -> dict[str, Any]:
        data = {key: feature.data for key, feature in self.features.items()}
        return {"data": data if self._is_loaded else None}

    def set_state(self, state: dict[str, Any]) -> None:
        saved = state["data"] or {}
        for key in self.features.keys() & saved:
            self.features[key].data = saved[key]
        self._is_loaded = state["data"] is not None and self.features.keys() <= saved.keys()
