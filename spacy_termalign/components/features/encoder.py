"""The feature of a pretrained multilingual encoder."""

from collections.abc import Iterator
from hashlib import blake2b
from zlib import crc32

import numpy as np
from spacy.util import registry

from ...aligners.encoder.similarity import PairText, similar_cells
from ...corpus.corpus import Corpus
from ...numeric.arrays import LINK, Longs, Ragged, Records, offsets_from
from ...reporting import TermalignError, advance, progress
from ..encoder.cache import ArrayCache
from ..encoder.loading import RECOMMENDED
from ..encoder.running import Encoder, shared_encoder, stretches
from ..saving import Resource
from .base import Feature, Languages

# Enough for about 100,000 pairs, so that aligning them after training encodes nothing again.
_REMEMBERED_BYTES = 200 * 2**20


def _key(pair: PairText) -> bytes:
    sides = [[(p.text, p.first, p.starts.tolist()) for p in side] for side in pair[:2]]
    return blake2b(ascii([sides, pair.is_list]).encode(), digest_size=16).digest()


def _related_together(corpus: Corpus, pairs: Longs) -> tuple[Longs, Longs]:
    """The pairs, so that those that share a text are neighbours; and their sizes in characters."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    ends = ((t[0], t[-1]) for t in (PairText.of(corpus, n).texts for n in pairs))
    # Hashes take less memory than the texts, and a collision changes only the order.
    hashes = np.fromiter((crc32(ascii(text).encode()) for both in ends for text in both), np.int64)
    distinct, texts = np.unique(hashes, return_inverse=True)
    edges = np.ones(len(pairs)), (texts[::2], texts[1::2])
    graph = sparse.csr_array(edges, shape=(len(distinct), len(distinct)))
    groups = connected_components(graph, directed=False)[1][texts[::2]]
    pairs = pairs[np.argsort(groups, kind="stable")]
    widths = (offsets_from(s.widths[s.tokens.rows] + 1)[s.tokens.offsets] for s in corpus.sides)
    return pairs, np.diff(sum(widths))[pairs]


USUAL_WEIGHT = 7.5


class EncoderFeature(Feature):
    """Holds its encoder by name or folder, so that pickling copies no weights."""

    needs_docs = False
    reads_context = True
    is_portable = False
    resource: Resource

    def __init__(self, name: str, weight: float, layer: int | None, device: str | None) -> None:
        if not name.strip():
            raise TermalignError(f"Name the encoder or its folder, as in: --encoder {RECOMMENDED}")
        super().__init__(weight)
        self.resource, self._options = Resource(name), (layer, device)
        self._memory = ArrayCache(_REMEMBERED_BYTES)

    def encoder(self) -> Encoder:
        return shared_encoder(self.resource.location, *self._options)

    def load(self, languages: Languages) -> None:
        self.encoder()

    def cells(self, corpus: Corpus) -> Ragged:
        keys, new = [], []
        found: dict[bytes, Records | None] = {}
        for n, has_cells in enumerate(corpus.cells > 0):
            keys.append(key := _key(PairText.of(corpus, n)))
            if key not in found:
                found[key] = self._memory.get(key) if has_cells else np.empty(0, LINK)
                new += [n] * (found[key] is None)
        for n, cells in self._compare(corpus, np.array(new)) if new else ():
            found[keys[n]] = cells
            self._memory.add(keys[n], cells)
        return Ragged.from_arrays([np.asarray(found[key]) for key in keys], LINK)

    def _compare(self, corpus: Corpus, numbers: Longs) -> Iterator[tuple[int, Records]]:
        numbers, sizes = _related_together(corpus, numbers)
        with progress("Encoding", len(numbers)):
            for part in stretches(sizes.tolist()):
                pairs = {n: PairText.of(corpus, n) for n in numbers[part].tolist()}
                texts = [text for pair in pairs.values() for text in pair.texts]
                subwords = iter(self.encoder().encode(texts))
                yield from ((n, similar_cells(pair, subwords)) for n, pair in pairs.items())
                advance(len(pairs))


@registry.misc("termalign.Encoder.v1")  # type: ignore[untyped-decorator]
def make_encoder(
    name: str = "",
    weight: float = USUAL_WEIGHT,
    layer: int | None = None,
    device: str | None = None,
) -> Feature:
    """Favour words that a multilingual encoder finds alike in their contexts.

    name: A model on the Hugging Face hub, or its folder. Only the name is saved.
    layer: The layer to read, from 1. By default it is two thirds of the way up.
    device: Where torch runs it, such as "cpu" or "cuda:1". By default, on a GPU if there is one.
    """
    return EncoderFeature(name, weight, layer, device)
