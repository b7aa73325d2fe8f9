"""Regular expressions over tokens, written as in data/patterns.

Tokens that pass the same tests get the same letter, so that a whole corpus becomes one string and
the `re` module does the matching.
"""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
import regex

from ...reporting import TermalignError
from ..arrays import Bools, Ints
from ..corpus import Side, Word, normal_form

_TAGS = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X"
_VALUE = r'"[^"]+"|/(?:\\.|[^/\\])+/|[A-Z][A-Z_]*'
_TEST = re.compile(rf"(!?)((?:{_VALUE})(?:\|(?:{_VALUE}))*)")
_PIECE = re.compile(
    rf"\s*(?:(?P<context>[<>])?\[(?P<tests>(?:\s*{_TEST.pattern})+)\s*\]|(?P<value>{_VALUE})"
    r"|(?P<name>[a-z]\w*)|(?P<operator>[()|?*+]|\{\d*,?\d*\}))"
)
# A word that touches one of these is part of a placeholder, a path or a formula.
_CODE_MARK = re.compile(r"[%${}<>=\\_@#|^~]|--$")
_GLUED, _CODE = 1, 2  # what is known of a token's neighbours
_CONTEXTS = 4
_FIRST_LETTER = 0x100

# Of a word, its normal form and its context.
Check = Callable[[Word, str, int], object]


class Patterns:
    def __init__(self, text: str, name: str = "patterns") -> None:
        self.text = text
        self._word_lists: dict[str, set[str]] = {}
        self._tokens: dict[str, list[tuple[bool, list[Check]]]] = {}
        self._templates: list[str] = []
        self._letters: dict[tuple[bool, ...], int] = {}
        self._word_letters: dict[tuple[Word, int], int] = {}
        lines = [line.strip() for line in text.splitlines()]
        for line in lines:
            if words := re.fullmatch(r"([A-Z][A-Z_]*):(.*)", line):
                self._word_lists.setdefault(words[1], set()).update(normal_form(words[2]).split())
        definitions: dict[str, str] = {}
        for number, line in enumerate(lines, 1):
            if not line or re.match(r"#|[A-Z][A-Z_]*:", line):
                continue
            try:
                if defined := re.fullmatch(r"([a-z]\w*)\s*=(.*)", line):
                    definitions[defined[1]] = self._translate(defined[2], definitions)
                else:
                    self._templates.append(self._translate(line, definitions))
            except (ValueError, re.error, regex.error) as error:
                raise TermalignError(f"{name}, line {number}: {error}") from None
        if not self._templates:
            raise TermalignError(f"{name} holds no pattern, only comments or definitions.")

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return Patterns, (self.text,)

    def _translate(self, line: str, definitions: dict[str, str]) -> str:
        """Return a regular expression with `<n>` in the place of token number n."""
        template, position = "", 0
        while position < len(line):
            piece = _PIECE.match(line, position)
            if piece is None:
                raise ValueError(f"can't read {line[position:].strip()!r}")
            position = piece.end()
            if tests := piece["tests"] or piece["value"]:
                self._tokens[tests] = [
                    (bool(negated), [self._check(value) for value in re.findall(_VALUE, values)])
                    for negated, values in _TEST.findall(tests)
                ]
                opening = {"<": "(?<=", ">": "(?=", None: "(?:"}[piece["context"]]
                template += f"{opening}<{list(self._tokens).index(tests)}>)"
            elif piece["operator"]:
                template += piece["operator"].replace("(", "(?:")
            elif piece["name"] in definitions:
                template += f"(?:{definitions[piece['name']]})"
            else:
                raise ValueError(f"{piece['name']!r} is not defined above this line")
        re.compile(template)
        return template

    def _check(self, value: str) -> Check:
        if value[0] == '"':
            literal = normal_form(value[1:-1])
            return lambda word, form, context: form == literal
        if value[0] == "/":
            expression = regex.compile(value[1:-1])
            return lambda word, form, context: expression.fullmatch(word.text)
        if value in _TAGS.split():
            return lambda word, form, context: word.tag == value
        if value in self._word_lists:
            return lambda word, form, context: form in self._word_lists[value]
        if value == "STOP":
            return lambda word, form, context: word.is_stop
        if flag := {"GLUED": _GLUED, "CODE": _CODE}.get(value):
            return lambda word, form, context: context & flag
        raise ValueError(f"{value} is no part of speech, word list, STOP, GLUED or CODE")

    def _letter(self, word: Word, form: str, context: int) -> int:
        if (word, context) not in self._word_letters:
            passed = tuple(_passes(tests, word, form, context) for tests in self._tokens.values())
            letter = self._letters.setdefault(passed, _FIRST_LETTER + len(self._letters))
            self._word_letters[word, context] = letter
        return self._word_letters[word, context]

    def spell(self, side: Side) -> str:
        """One letter for each token of the side."""
        kinds = side.tokens.rows * _CONTEXTS + _contexts(side)
        letters = np.zeros(len(side.words) * _CONTEXTS, "<u4")
        for kind in np.flatnonzero(np.bincount(kinds)).tolist():
            word, context = divmod(kind, _CONTEXTS)
            letters[kind] = self._letter(side.words[word], side.forms[word], context)
        return str(letters[kinds].tobytes(), "utf-32-le")

    def compile(self) -> list[re.Pattern[str]]:
        """The patterns, over the letters that `spell` has given so far."""

        def letters(token: re.Match[str]) -> str:
            passing = [chr(code) for passed, code in self._letters.items() if passed[int(token[1])]]
            return f"[\\0{''.join(passing)}]"

        return [re.compile(re.sub(r"<(\d+)>", letters, template)) for template in self._templates]


def _passes(tests: list[tuple[bool, list[Check]]], word: Word, form: str, context: int) -> bool:
    for negated, checks in tests:
        for check in checks:
            if check(word, form, context):
                if negated:
                    return False
                break
        else:
            if not negated:
                return False
    return True


def _contexts(side: Side) -> Ints:
    joined_after = side.joined
    joined_before = np.roll(joined_after, 1)
    marked: Bools = np.array([bool(_CODE_MARK.search(w.text)) for w in side.words], bool)
    marked = marked[side.tokens.rows]
    in_code = marked | (joined_before & np.roll(marked, 1)) | (joined_after & np.roll(marked, -1))
    return np.asarray((joined_before & joined_after) * _GLUED + in_code * _CODE, np.int32)


def segments(side: Side) -> Iterator[tuple[int, int]]:
    return pairwise(side.tokens.offsets.tolist())
