"""Taking texts through an encoder, to a vector for each subword."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ...aligners.encoder.similarity import text_vector
from ...aligners.encoder.windows import Window, by_length, cover
from ...execution.threads import map_in_order
from ...numeric.arrays import Floats, Records, offsets_from
from ...reporting import TermalignError, advance, progress
from ...resources import DATA
from .cache import ArrayCache
from .loading import explaining, load_config, load_layers, load_tokenizer

# Words of different languages are most alike at about this depth: layer 8 of 12.
_DEPTH = 2 / 3
# Attention's cost grows with the square of this, and alignment gains nothing from more.
_LONGEST_WINDOW = 512
_CPU_BATCH, _GPU_BATCH = 1024, 16384  # subwords
_REMEMBERED_BYTES = 200 * 2**20
# About 40,000 subwords: enough to batch by length, and 60 to 160 MB of vectors.
_CHARACTERS_AT_ONCE = 150_000


def stretches(sizes: Sequence[int]) -> list[slice]:
    """Runs of texts to encode together, given their sizes in characters."""
    _, starts = np.unique(offsets_from(sizes)[:-1] // _CHARACTERS_AT_ONCE, return_index=True)
    return list(map(slice, starts.tolist(), [*starts[1:].tolist(), len(sizes)]))


@contextmanager
def _one_thread_a_batch() -> Iterator[None]:
    """Limit torch to one thread. Batches in parallel use the cores better, and survive a fork."""
    import torch

    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)


class Encoder:
    """The first layers of a pretrained model, with its tokenizer."""

    def __init__(self, name: str, layer: int | None, device: str | None) -> None:
        self._memory = ArrayCache(_REMEMBERED_BYTES)
        with explaining(name):
            config, self._tokenizer = load_config(name), load_tokenizer(name)
            depth = config.num_hidden_layers
            if layer is not None and not 1 <= layer <= depth:
                raise TermalignError(f"The layers of {name} are 1 to {depth}, not {layer}.")
            self.layer = layer or round(depth * _DEPTH)
            self._model = load_layers(name, config, self.layer, device)
            self._frame = self._special_tokens()
            # RoBERTa keeps two of its positions for itself.
            positions = getattr(config, "max_position_embeddings", np.inf) - 2
            size = min(positions, self._tokenizer.model_max_length, _LONGEST_WINDOW)
            self._window = int(size) - sum(map(len, self._frame))
            lines = (DATA / "encoder_probe.txt").read_text("utf8").splitlines()[1:]
            # Without this, all cosines of some models lie between 0.8 and 1.
            self._centre = np.concatenate(self._run(self._split(lines)[0])).mean(axis=0)
        vector = "vector", "<f4", self._centre.shape
        self._subword = np.dtype([("start", "<i4"), ("end", "<i4"), vector])

    def _special_tokens(self) -> tuple[list[int], list[int]]:
        """The ids that the model expects before and after a text."""
        framed = self._tokenizer("a", return_special_tokens_mask=True)
        inner = np.flatnonzero(np.equal(framed["special_tokens_mask"], 0))
        return framed["input_ids"][: inner[0]], framed["input_ids"][inner[-1] + 1 :]

    def _split(self, texts: Sequence[str]) -> tuple[list[list[int]], list[list[Any]]]:
        """Each text's subwords, and their characters as (start, end)."""
        split = partial(self._tokenizer, add_special_tokens=False, verbose=False)
        if self._tokenizer.is_fast:
            found = [split(text, return_offsets_mapping=True) for text in texts]
            return [x["input_ids"] for x in found], [x["offset_mapping"] for x in found]
        # Without offsets, a subword is known only by the run of characters that it came from.
        runs = [list(re.finditer(r"\w+|\S", text)) for text in texts]
        pieces = [[(n, run.span()) for run in x for n in split(run[0])["input_ids"]] for x in runs]
        return [[n for n, _ in x] for x in pieces], [[span for _, span in x] for x in pieces]

    def _forward(self, texts: Sequence[list[int]], batch: list[Window]) -> Floats:
        """(windows, subwords, dimensions), without the special tokens at the start."""
        import torch

        before, after = self._frame
        rows = [[*before, *texts[w.text][w.start : w.end], *after] for w in batch]
        lengths = np.array(list(map(len, rows)))
        mask = np.arange(lengths.max()) < lengths[:, None]
        ids = np.full(mask.shape, self._tokenizer.pad_token_id or 0, np.int64)
        ids[mask] = np.concatenate(rows)
        tensor = partial(torch.tensor, dtype=torch.int64, device=self._model.device)
        with torch.inference_mode():
            states = self._model(input_ids=tensor(ids), attention_mask=tensor(mask))[0]
        return np.asarray(states[:, len(before) :].cpu().numpy())

    def _run(self, texts: Sequence[list[int]]) -> list[Floats]:
        windows = [w for n, ids in enumerate(texts) for w in cover(n, len(ids), self._window)]
        is_cpu = self._model.device.type == "cpu"
        batches = by_length(windows, _CPU_BATCH if is_cpu else _GPU_BATCH)
        forward, kept = partial(self._forward, texts), {}
        with _one_thread_a_batch():
            results = map_in_order(forward, batches) if is_cpu else map(forward, batches)
            for batch, states in zip(batches, results, strict=True):
                for w, row in zip(batch, states, strict=True):
                    kept[w] = row[w.first - w.start : w.last - w.start]
        parts: list[list[Floats]] = [[] for _ in texts]
        for window in windows:
            parts[window.text].append(kept[window])
        return [np.concatenate(part) if part else np.empty((0, 1), np.float32) for part in parts]

    def encode(self, texts: Sequence[str]) -> list[Records]:
        """For each text its subwords: their `start` and `end` in characters, and their `vector`."""
        found = {text: self._memory.get(text) for text in texts}
        new = [text for text, subwords in found.items() if subwords is None]
        ids, spans = self._split(new)
        for text, places, vectors in zip(new, spans, self._run(ids), strict=True):
            found[text] = subwords = np.empty(len(vectors), self._subword)
            subwords["start"], subwords["end"] = np.reshape(places, (-1, 2)).T
            subwords["vector"] = vectors - self._centre
            self._memory.add(text, subwords)
        return [np.asarray(found[text]) for text in texts]

    def text_vectors(self, texts: Sequence[str]) -> Floats:
        """A unit vector for each text."""
        numbers = {text: n for n, text in enumerate(dict.fromkeys(texts))}
        distinct, found = list(numbers), np.empty((len(numbers), len(self._centre)), np.float32)
        with progress("Encoding", len(distinct)):
            for part in stretches(list(map(len, distinct))):
                found[part] = list(map(text_vector, self.encode(distinct[part])))
                advance(part.stop - part.start)
        return found[[numbers[text] for text in texts]]


# One process may align sentences and then words, or load several pipelines, with one encoder.
shared_encoder = lru_cache(maxsize=1)(Encoder)
