"""Clause recognition by a cascade of regular expressions (Boutsis and Piperidis).

Rules apply in the order of their numbers. Each takes the longest match from left to right and makes
it one constituent, which later rules see under its label and can never take apart. A clause starts
with each constituent whose label ends in CLAUSE, and runs to the next one.
"""

import re

import numpy as np
import regex

from ...corpus.side import Side
from ...corpus.vocabulary import Word, has_letter_or_digit
from ...numeric.arrays import Longs, of_previous
from ...reporting import TermalignError
from ...terms.notation import Notation
from ..sentences.splitting import sentence_starts

_RULE = re.compile(r"(\d+)\s+([A-Z][A-Z_]*)\s*=(.*)")
_CLAUSE = "CLAUSE"


class ClauseGrammar(Notation):
    """A parsed file of clause rules. `name` is what error messages call it."""

    def __init__(self, text: str, name: str = "grammar") -> None:
        self._rules: dict[int, tuple[str, str]] = {}
        super().__init__(text, name)
        if all(not label.endswith(_CLAUSE) for label, _ in self._rules.values()):
            raise TermalignError(f"{name} has no rule for {_CLAUSE}.")

    def labels_in(self, lines: list[str]) -> set[str]:
        return {rule[2] for rule in map(_RULE.fullmatch, lines) if rule}

    def read_rule(self, line: str) -> None:
        if not (rule := _RULE.fullmatch(line)):
            raise ValueError("a rule is a number, a label and a pattern: 10 CLAUSE = SCONJ VERB")
        if int(rule[1]) in self._rules:
            raise ValueError(f"there are two rules with the number {rule[1]}")
        self._rules[int(rule[1])] = rule[2], self._translate(rule[3])

    def clause_starts(self, side: Side) -> Longs:
        """Return the indices of the tokens that start a clause, as each sentence's first does."""
        sentences = sentence_starts(side)
        letters = np.frombuffer(self.spell(side).encode("utf-32-le"), "<u4")
        # A line for each sentence keeps every match within one.
        letters = np.insert(letters, sentences, ord("\n"))
        tokens = np.insert(np.arange(len(side.tokens.rows)), sentences, sentences)
        starts = [sentences]
        labels = {label: self._letter(Word("", label), "", 0) for label in sorted(self._labels)}
        for _, (label, template) in sorted(self._rules.items()):
            rule = regex.compile(self._expression(template), regex.POSIX | regex.MULTILINE)
            spans = (m.span() for m in rule.finditer(str(letters.tobytes(), "utf-32-le")))
            first, last = np.array([s for s in spans if s[0] < s[1]], int).reshape(-1, 2).T
            if label.endswith(_CLAUSE):
                starts.append(tokens[first])
            letters[first] = labels[label]
            depth = np.bincount(first + 1, minlength=len(letters) + 1)
            depth -= np.bincount(last, minlength=len(letters) + 1)
            is_outside = depth.cumsum()[:-1] == 0
            letters, tokens = letters[is_outside], tokens[is_outside]
        return _tidy(side, np.unique(np.concatenate(starts)), sentences)


def _tidy(side: Side, starts: Longs, sentences: Longs) -> Longs:
    """Move clause starts so that punctuation stays with its word, and drop wordless clauses."""
    is_word = np.array(list(map(has_letter_or_digit, side.forms)), bool)[side.tokens.rows]
    words = np.flatnonzero(is_word)
    inner = words.searchsorted(np.setdiff1d(starts, sentences))
    # A clause that has no word before it in its sentence, or none of its own, is dropped.
    inner = words[np.setdiff1d(inner, [*words.searchsorted(sentences), len(words)])]
    opens = ~is_word & side.joined & ~of_previous(side.joined)
    return np.union1d(sentences, inner - opens[inner - 1])
