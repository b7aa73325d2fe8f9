"""The feature of a pretrained multilingual encoder."""

from hashlib import blake2b

import numpy as np
from scipy import sparse
from spacy.util import registry

from ...models.arrays import LINK, Longs, Ragged, Records
from ...models.corpus import Corpus, numbered
from ...models.encoder.similarity import Segment, similar_cells, token_vectors
from ...reporting import TermalignError, progress
from ..encoder.loading import RECOMMENDED
from ..encoder.remembering import Memory
from ..encoder.running import Encoder, shared_encoder, stretches
from .base import Feature, Languages

# Enough for about 100,000 pairs, so that aligning them after training encodes nothing again.
_REMEMBERED_BYTES = 200 * 2**20


def _segments(corpus: Corpus, n: int) -> list[Segment]:
    return [Segment.of(side, *side.tokens.offsets[n : n + 2]) for side in corpus.sides]


def _key(segments: list[Segment]) -> bytes:
    parts = [(segment.text, segment.starts.tolist()) for segment in segments]
    return blake2b(ascii(parts).encode(), digest_size=16).digest()


def _related_together(texts: Longs) -> Longs:
    """An order in which pairs that share a text are neighbours. texts is (pairs, 2) of numbers."""
    from scipy.sparse.csgraph import connected_components

    size = int(texts.max(initial=-1)) + 1
    graph = sparse.csr_array((np.ones(len(texts)), tuple(texts.T)), shape=(size, size))
    return np.argsort(connected_components(graph, directed=False)[1][texts[:, 0]], kind="stable")


class EncoderFeature(Feature):
    """Holds its encoder by name, so that saving and pickling copy no weights."""

    needs_docs = False
    reads_context = True

    def __init__(self, name: str, weight: float, layer: int | None, device: str | None) -> None:
        if not name.strip():
            raise TermalignError(f"Name the encoder or its folder, as in: --encoder {RECOMMENDED}")
        super().__init__(weight)
        self._choice, self._memory = (name, layer, device), Memory(_REMEMBERED_BYTES)

    def encoder(self) -> Encoder:
        return shared_encoder(*self._choice)

    def load(self, languages: Languages) -> None:
        self.encoder()

    def cells(self, corpus: Corpus) -> Ragged:
        keys, new = [], {}
        found: dict[bytes, Records | None] = {}
        for n, has_cells in enumerate(corpus.cells > 0):
            keys.append(key := _key(_segments(corpus, n)))
            if key not in found:
                found[key] = self._memory.get(key) if has_cells else np.empty(0, LINK)
                if found[key] is None:
                    new[key] = n
        pairs = np.array(list(new.values()), np.int64)
        texts = numbered(segment.text for n in pairs for segment in _segments(corpus, n))
        pairs = pairs[_related_together(texts.reshape(-1, 2))]
        sizes = [sum(len(segment.text) for segment in _segments(corpus, n)) for n in pairs]
        with progress("Encoding", len(pairs)) as advance:
            for part in stretches(sizes):
                for n, cells in zip(pairs[part], self._compare(corpus, pairs[part]), strict=True):
                    found[keys[n]] = cells
                    self._memory.add(keys[n], cells)
                advance(part.stop - part.start)
        return Ragged.from_arrays([np.asarray(found[key]) for key in keys], LINK)

    def _compare(self, corpus: Corpus, pairs: Longs) -> list[Records]:
        segments = [segment for n in pairs for segment in _segments(corpus, n)]
        subwords = self.encoder().encode([segment.text for segment in segments])
        vectors = map(token_vectors, segments, subwords)
        return list(map(similar_cells, vectors, vectors))


@registry.misc("termalign.Encoder.v1")  # type: ignore[untyped-decorator]
def make_encoder(
    name: str = "", weight: float = 7.5, layer: int | None = None, device: str | None = None
) -> Feature:
    """Favour words that a multilingual encoder finds alike in their contexts.

    name: A model on the Hugging Face hub, or its folder. Only the name is saved.
    layer: The layer to read, from 1. By default it is two thirds of the way up.
    device: Where torch runs it, such as "cpu" or "cuda:1". By default, on a GPU if there is one.
    """
    return EncoderFeature(name, weight, layer, device)
