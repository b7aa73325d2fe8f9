"""Term patterns: every line of a pattern file is one."""

import re
from itertools import pairwise

import numpy as np

from ..corpus.side import Side
from ..numeric.arrays import Longs
from ..reporting import TermalignError
from .notation import Notation


class Patterns(Notation):
    def __init__(self, text: str, name: str = "patterns") -> None:
        self._templates: list[str] = []
        super().__init__(text, name)
        if not self._templates:
            raise TermalignError(f"{name} holds no pattern, only comments or definitions.")

    def read_rule(self, line: str) -> None:
        self._templates.append(self._translate(line))
        try:
            re.compile(re.sub(r"<\d+>", ".", self._templates[-1]))
        except re.error as error:
            raise ValueError(error.msg) from None

    def compile(self) -> list[re.Pattern[str]]:
        """For the text of `spell_lines`."""
        return [
            re.compile(self._expression(template), re.MULTILINE) for template in self._templates
        ]

    def spell_lines(self, side: Side) -> tuple[str, Longs]:
        """A line for each segment, and the token at each place in that text."""
        letters, offsets = self.spell(side), side.tokens.offsets
        text = "".join(f"{letters[start:end]}\n" for start, end in pairwise(offsets.tolist()))
        lines = np.repeat(np.arange(len(side)), side.tokens.lengths + 1)
        return text, np.append(np.arange(len(text)) - lines, offsets[-1])
