"""Word links as `0-0 1-2`, source index first, one line a pair."""

from itertools import pairwise

import numpy as np

from ...corpus.corpus import Corpus


def alignment_as_pharaoh(corpus: Corpus) -> str:
    """Return a corpus's word links as lines such as "0-0 1-2", one for each pair."""
    assert corpus.links is not None
    offsets, rows = corpus.links
    # Few different links occur, so each is formatted once.
    width = int(rows["target"].max(initial=0)) + 1
    cells = rows["source"].astype(np.int64) * width + rows["target"]
    distinct, numbers = np.unique(cells, return_inverse=True)
    names = np.array([f"{cell // width}-{cell % width}" for cell in distinct.tolist()], object)
    links = names[numbers].tolist()
    return "".join(" ".join(links[start:end]) + "\n" for start, end in pairwise(offsets.tolist()))
