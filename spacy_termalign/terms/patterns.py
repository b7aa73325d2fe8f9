"""Term patterns: every line of a pattern file is one."""

import re
from itertools import pairwise

import numpy as np

from ..corpus.side import Side
from ..numeric.arrays import Longs
from ..reporting import TermalignError
from .notation import Notation

_LEARNT = "learnt:"


class Patterns(Notation):
    """A pattern after "learnt:" only proposes terms to training, which keeps the typical ones."""

    def __init__(self, text: str, name: str = "patterns") -> None:
        self._templates: list[tuple[str, bool]] = []
        super().__init__(text, name)
        if not self._templates:
            raise TermalignError(f"{name} holds no pattern, only comments or definitions.")

    def read_rule(self, line: str) -> None:
        template = self._translate(line.removeprefix(_LEARNT))
        self._templates.append((template, line.startswith(_LEARNT)))
        try:
            re.compile(re.sub(r"<\d+>", ".", template))
        except re.error as error:
            raise ValueError(error.msg) from None

    def compile(self, *, learnt: bool = False) -> list[re.Pattern[str]]:
        """The plain patterns or the learnt ones, for the text of `spell_lines`."""
        return [
            re.compile(self._expression(template), re.MULTILINE)
            for template, is_learnt in self._templates
            if is_learnt == learnt
        ]

    def spell_lines(self, side: Side) -> tuple[str, Longs]:
        """A line for each segment, and the token at each place in that text."""
        letters, offsets = self.spell(side), side.tokens.offsets
        text = "".join(f"{letters[start:end]}\n" for start, end in pairwise(offsets.tolist()))
        lines = np.repeat(np.arange(len(side)), side.tokens.lengths + 1)
        return text, np.append(np.arange(len(text)) - lines, offsets[-1])
