"""The forward pass of the tagger's network, written for speed.

The network is spaCy's: hashed embeddings, residual convolutions with maxout, and a linear output.
Here each distinct word is embedded once, and nothing is kept for a backward pass. Matrices have a
column for each token, so that sums over the features vectorise.
"""

from typing import Any, NamedTuple

import numpy as np
from spacy.attrs import NORM, PREFIX, SHAPE, SUFFIX
from spacy.util import registry
from thinc.api import Config, Model, NumpyOps

from ...execution.threads import map_in_order
from ...numeric.arrays import Floats, Longs, Records, batches, number_rows
from ...numeric.blas import one_blas_thread

FEATURES = [NORM, PREFIX, SUFFIX, SHAPE]
# So many columns fit in the processor's cache.
_BLOCK_TOKENS = 512
_EPSILON = np.float32(1e-8)  # thinc's, in layer normalisation


def _weights(layer: Model[Any, Any], name: str) -> Floats:
    return np.asarray(layer.ops.to_numpy(layer.get_param(name)))


class _Maxout(NamedTuple):
    """A maxout layer, with the layer normalisation that follows it."""

    weights: Floats  # (pieces * outputs, inputs + 1), with the bias last
    scale: Floats  # (outputs, 1)
    shift: Floats

    @classmethod
    def of(cls, maxout: Model[Any, Any], norm: Model[Any, Any]) -> "_Maxout":
        both = np.dstack([_weights(maxout, "W"), _weights(maxout, "b")]).swapaxes(0, 1)
        scale, shift = (_weights(norm, name)[:, None] for name in ("G", "b"))
        return cls(both.reshape(-1, both.shape[-1]), scale, shift)

    def __call__(self, *inputs: Floats) -> Floats:
        ones = np.ones((1, inputs[0].shape[1]), np.float32)
        pieces = self.weights @ np.concatenate([*inputs, ones])
        output: Floats = pieces.reshape(-1, len(self.scale), pieces.shape[1]).max(axis=0)
        mean = np.full(len(output), 1 / len(output), np.float32)
        output -= mean @ output
        output *= 1 / np.sqrt(mean @ np.square(output) + _EPSILON)
        output *= self.scale
        output += self.shift
        return output


class TaggerNetwork:
    def __init__(self, architecture: str, weights: bytes) -> None:
        model = registry.resolve(Config().from_str(architecture))["model"].from_bytes(weights)
        layers: dict[str, list[Model[Any, Any]]] = {}
        for layer in model.walk(order="dfs_pre"):
            layers.setdefault(layer.name, []).append(layer)
        self._tables = [(_weights(x, "E"), x.attrs["seed"]) for x in layers["hashembed"]]
        self._mixer, *self._convolutions = map(_Maxout.of, layers["maxout"], layers["layernorm"])
        [output] = layers["softmax"]
        self._output, self._bias = _weights(output, "W").T, _weights(output, "b")

    def _embed(self, features: Records) -> Floats:
        """(words, width)"""
        ops, parts = NumpyOps(), []
        for column, (table, seed) in zip(features.T, self._tables, strict=True):
            rows: Any = ops.hash(np.ascontiguousarray(column), seed) % len(table)
            parts.append(np.asarray(ops.gather_add(table, rows)).T)
        return self._mixer(*parts).T

    def _label(self, vectors: Floats) -> Longs:
        """Each convolution leaves out the first and the last column."""
        for layer in self._convolutions:
            middle = vectors[:, 1:-1]
            vectors = layer(vectors[:, :-2], middle, vectors[:, 2:])
            vectors += middle
        scores = vectors.T @ self._output
        scores += self._bias
        return np.asarray(scores.argmax(axis=1))

    def predict(self, features: Records, lengths: Longs) -> Longs:
        """The label of each token, from its FEATURES (tokens, 4) and the length of each Doc."""
        firsts, words = number_rows(features)
        # As in training, Docs are laid end to end, with as many empty tokens between as there are
        # convolutions.
        reach = len(self._convolutions)
        places = np.arange(len(words)) + np.repeat(np.arange(len(lengths)) * reach, lengths)
        padded = np.full(places[-1] + 1 + 2 * reach, -1)
        padded[places + reach] = words

        def label(block: slice) -> Longs:
            return self._label(
                np.ascontiguousarray(table[padded[block.start : block.stop + 2 * reach]].T)
            )

        # Threads of our own do better than those of BLAS, and `set_threads` governs them.
        with one_blas_thread():
            table = np.pad(self._embed(features[firsts]), ((0, 1), (0, 0))).copy()
            labels = map_in_order(label, batches(places[-1] + 1, _BLOCK_TOKENS))
            return np.asarray(np.concatenate(list(labels))[places])
