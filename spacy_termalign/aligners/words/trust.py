"""How far a link's posterior can be believed.

A posterior only compares a word's possible partners. If the model knows nothing of any of them, the
one in the right place wins by a wide margin, on no evidence. So such scores are lowered.
"""

import numpy as np

from ...corpus.corpus import Corpus
from ...numeric.arrays import Bools, Doubles, Longs, Ragged, is_among, ranges
from .encoding import Encoded

# From a text of so many tokens, a model's posteriors are about as often right as from a large one.
_ENOUGH_TOKENS = 200
_UNKNOWN = 0.5  # the trust in a link between two words that the model has never seen the like of


def model_trust(n_tokens: float) -> float:
    """Return a factor up to 1 for the scores of a model that has seen so many tokens."""
    return min((n_tokens / _ENOUGH_TOKENS) ** 0.5, 1.0)


def _cells(cells: Ragged) -> Longs:
    return np.asarray(
        (cells.pairs << 42) | (cells.rows["source"].astype(np.int64) << 21) | cells.rows["target"]
    )


def has_evidence(links: Ragged, text: Encoded) -> Bools:
    """Whether a feature, such as like spelling, speaks for each link."""
    supported = text.evidence.where(text.evidence.rows["score"] > 0)
    return is_among(_cells(links), _cells(supported))


def link_trust(links: Ragged, text: Encoded, trust: float) -> Doubles:
    """Return a factor up to 1 for each link's score: 1 if a feature supports the link."""
    is_unknown = np.ones(len(links.rows), bool)
    for tokens, stems, name in zip(text.tokens, text.stems, ("source", "target"), strict=True):
        words = tokens.rows[links.spread(tokens.offsets[:-1]) + links.rows[name]]
        is_unknown &= stems[words, max(stems.shape[1] - 2, 0)] < 0  # by its longest stem
    found = np.where(is_unknown, trust * _UNKNOWN, trust)
    if (found < 1).any():
        found[has_evidence(links, text)] = 1
    return found


def term_trust(corpus: Corpus, side: int, of_links: Doubles, trust: float) -> Doubles:
    """Return a factor for the score of each term of a side: that of its most trusted link."""
    text, links = corpus.sides[side], corpus.links
    assert links is not None and text.terms is not None
    of_tokens = np.zeros(len(text.tokens.rows))
    places = links.spread(text.tokens.offsets[:-1]) + links.rows[("source", "target")[side]]
    np.maximum.at(of_tokens, places, of_links)
    lengths = text.terms.rows["end"] - text.terms.rows["start"]
    found = np.zeros(len(lengths))
    tokens = ranges(text.starts_of(text.terms), lengths)
    np.maximum.at(found, np.arange(len(lengths)).repeat(lengths), of_tokens[tokens])
    return np.where(found > 0, found, trust)
