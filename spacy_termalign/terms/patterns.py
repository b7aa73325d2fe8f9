"""Term patterns: every line of a pattern file is one."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ..corpus.side import Side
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
        return [re.compile(self._expression(template)) for template in self._templates]


def segments(side: Side) -> Iterator[tuple[int, int]]:
    return pairwise(side.tokens.offsets.tolist())
