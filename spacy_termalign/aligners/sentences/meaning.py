"""What an encoder lends to sentence alignment: each word's nearest word on the other side.

The cosines of whole sentences add nothing to that, and can't tell where in a bead a word stands.
"""

from collections.abc import Callable, Iterator, Sequence

from ...corpus.corpus import Corpus
from ...numeric.arrays import Floats, batches
from ..encoder.similarity import unit_length
from ..features.bilingual import Entry

_UNRELATED = 0.5  # the cosine up to which two words may be alike by chance
# The mean of fewer words than about this is their own meaning, and not that of their language.
_MEAN_SMOOTHING = 20
_BATCH_WORDS = 1000


def nearest_words(corpus: Corpus, encode: Callable[[Sequence[str]], Floats]) -> Iterator[Entry]:
    """Yield each word with its nearest on the other side, as (source, target, score up to 1).

    encode: Gives a unit vector for each text.
    """
    words = [sorted({x for x in side.forms if any(map(str.isalpha, x))}) for side in corpus.sides]
    if not all(words):
        return
    vectors = [
        unit_length(own - own.sum(axis=0) / (len(own) + _MEAN_SMOOTHING))
        for own in map(encode, words)
    ]
    for k in (0, 1):
        for some in batches(len(words[k]), _BATCH_WORDS):
            for word, cosines in zip(
                words[k][some], vectors[k][some] @ vectors[1 - k].T, strict=True
            ):
                if (cosine := float(cosines.max())) > _UNRELATED:
                    other = words[1 - k][cosines.argmax()]
                    e, f = (other, word) if k else (word, other)
                    yield e, f, (cosine - _UNRELATED) / (1 - _UNRELATED)
