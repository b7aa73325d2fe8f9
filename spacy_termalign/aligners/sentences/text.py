"""One side of some documents, as the sentence aligner sees it."""

import re
from functools import cached_property

import numpy as np

from ...corpus.side import Side
from ...corpus.vocabulary import numbered
from ...numeric.arrays import Doubles, Ints, Ragged, offsets_from
from ..features.cognates import rough_spellings

PLAIN, PARAGRAPH, HEADING = range(3)
# How a sentence ends says whether the next one is likely to be in the same bead.
ENDINGS = ".", ":", ";", "!", "?"
_STEM = 4
_NUMBER = re.compile(r"\d")


def cut_stem(rough: str) -> str:
    """Return the first letters of a rough spelling, or all the digits of a number."""
    return re.sub(r"\D", "", rough) if _NUMBER.match(rough) else rough[:_STEM]


def stems_of(words: list[str]) -> list[str]:
    """Return each word's stem in a rough Latin spelling, so that cognates share one."""
    return list(map(cut_stem, rough_spellings(words)))


class DocumentSide:
    """`side` has a segment for each sentence, and `documents` (documents + 1,) their offsets."""

    def __init__(self, whole: Side) -> None:
        sentences = whole.units["sentences"]
        self.spans, self.documents = sentences, sentences.offsets
        starts = whole.starts_of(sentences)
        tokens = Ragged(np.append(starts, len(whole.tokens.rows)), whole.tokens.rows)
        self.side = Side(whole.lang, whole.words, tokens, whole.spaces)
        self.marks: Ints = np.isin(starts, whole.paragraph_starts).astype(np.int32)
        if "headings" in whole.units:
            self.marks[np.isin(starts, whole.starts_of(whole.units["headings"]))] = HEADING

    @cached_property
    def lengths(self) -> Doubles:
        """Of each sentence in characters, without spaces."""
        tokens = self.side.tokens
        return np.diff(offsets_from(self.side.widths[tokens.rows])[tokens.offsets]).astype(float)

    @cached_property
    def _word_stems(self) -> list[str]:
        return stems_of(self.side.forms)

    @cached_property
    def stems(self) -> list[str]:
        return list(dict.fromkeys(self._word_stems))

    @cached_property
    def stem_of(self) -> Ints:
        """For each word, its place in `stems`."""
        return numbered(self._word_stems).astype(np.int32)

    @cached_property
    def tokens(self) -> Ragged:
        """The stems of each sentence."""
        return Ragged(self.side.tokens.offsets, self.stem_of[self.side.tokens.rows])

    @cached_property
    def endings(self) -> Ints:
        """The place in ENDINGS of each sentence's last token, or else the next number."""
        kinds = [ENDINGS.index(f) if f in ENDINGS else len(ENDINGS) for f in self.side.forms]
        return np.array(kinds, np.int32)[self.side.tokens.rows[self.side.tokens.offsets[1:] - 1]]

    @cached_property
    def texts(self) -> list[str]:
        offsets = self.side.tokens.offsets.tolist()
        return list(map(self.side.text, offsets, offsets[1:]))
