"""Word links as `0-0 1-2`, source index first, one line a pair."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...corpus.corpus import Corpus
from ...numeric.arrays import batches
from ..pairs import Pairs

_BATCH_PAIRS = 10_000


def alignment_as_pharaoh(pairs: Pairs, corpus: Corpus) -> Iterator[str]:
    assert corpus.links is not None
    for batch in batches(len(corpus), _BATCH_PAIRS):
        offsets, rows = corpus.links.part(batch)
        # Few different links occur, so each is formatted once.
        width = int(rows["target"].max(initial=0)) + 1
        cells = rows["source"].astype(np.int64) * width + rows["target"]
        distinct, numbers = np.unique(cells, return_inverse=True)
        names = np.array([f"{cell // width}-{cell % width}" for cell in distinct.tolist()], object)
        links = names[numbers].tolist()
        for start, end in pairwise(offsets.tolist()):
            yield " ".join(links[start:end]) + "\n"
