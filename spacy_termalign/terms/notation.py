"""Regular expressions over tokens, written as in data/patterns and data/clauses.

Tokens that pass the same tests get the same letter, so that a whole corpus becomes one string and
the `re` module does the matching.
"""

import re
import threading
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import regex

from ..corpus.side import Side
from ..corpus.vocabulary import Word
from ..lang.casing import normal_form
from ..numeric.arrays import Bools, Ints, of_next, of_previous
from ..reporting import TermalignError

_TAGS = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X"
_VALUE = r'"[^"]+"|/(?:\\.|[^/\\])+/|[A-Z][A-Za-z]*=[A-Z]?[a-z\d]+|[A-Z][A-Z_]*'
_TEST = re.compile(rf"(!?)((?:{_VALUE})(?:\|(?:{_VALUE}))*)")
_PIECE = re.compile(
    rf"\s*(?:(?P<context>[<>])?\[(?P<tests>(?:\s*{_TEST.pattern})+)\s*\]|(?P<value>{_VALUE})"
    r"|(?P<name>[a-z]\w*)|(?P<operator>!?[<>]\(|[()|?*+^$]|\{\d*,?\d*\}))"
)
# A word that touches one of these is part of a placeholder, a path or a formula.
_CODE_MARK = re.compile(r"[%${}<>=\\_@#|^~]|--$")
_GROUPS = {"(": "(?:", "<(": "(?<=", ">(": "(?=", "!<(": "(?<!", "!>(": "(?!"}
_GLUED, _CODE = 1, 2  # what is known of a token's neighbours
_CONTEXTS = 4
_FIRST_LETTER = 0x100
_REMEMBERED = 30_000  # words with their letters

# Of a word, its normal form and its context.
Check = Callable[[Word, str, int], object]


class Notation:
    """Reads word lists and definitions, and leaves every other line to `read_rule`."""

    def __init__(self, text: str, name: str) -> None:
        self.text = text
        self._word_lists: dict[str, set[str]] = {}
        self._tokens: dict[str, list[tuple[bool, list[Check]]]] = {}
        self._letters: dict[tuple[bool, ...], int] = {}
        self._word_letters: dict[tuple[Word, int], int] = {}
        self._expressions: dict[str, tuple[int, str]] = {}  # with how many letters there were
        self._lock = threading.Lock()  # threads may share one of these, and add to its letters
        lines = [line.strip() for line in text.splitlines()]
        self._labels = self.labels_in(lines)
        for line in lines:
            if words := re.fullmatch(r"([A-Z][A-Z_]*):(.*)", line):
                self._word_lists.setdefault(words[1], set()).update(normal_form(words[2]).split())
        self._definitions: dict[str, str] = {}
        for number, line in enumerate(lines, 1):
            if not line or re.match(r"#|[A-Z][A-Z_]*:", line):
                continue
            try:
                if defined := re.fullmatch(r"([a-z]\w*)\s*=(.*)", line):
                    self._definitions[defined[1]] = self._translate(defined[2])
                else:
                    self.read_rule(line)
            except (ValueError, regex.error) as error:
                raise TermalignError(f"{name}, line {number}: {error}") from None

    def labels_in(self, lines: list[str]) -> set[str]:
        """What rules may test for, beside the parts of speech."""
        return set()

    def read_rule(self, line: str) -> None:
        """Take in a line that is no word list or definition. Raise ValueError if it is wrong."""
        raise NotImplementedError

    def __reduce__(self) -> tuple[Callable[..., "Notation"], tuple[type, str]]:
        return _parsed, (type(self), self.text)

    def _translate(self, line: str) -> str:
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
                template += _GROUPS.get(piece["operator"], piece["operator"])
            elif piece["name"] in self._definitions:
                template += f"(?:{self._definitions[piece['name']]})"
            else:
                raise ValueError(f"{piece['name']!r} is not defined above this line")
        regex.compile(template)
        return template

    def _check(self, value: str) -> Check:
        if value[0] == '"':
            literal = normal_form(value[1:-1])
            return lambda word, form, context: form == literal
        if value[0] == "/":
            expression = regex.compile(value[1:-1])
            return lambda word, form, context: expression.fullmatch(word.text)
        if "=" in value:
            return lambda word, form, context: value in word.morph.split("|")
        if value in _TAGS.split() or value in self._labels:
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
        with self._lock:
            if len(self._word_letters) > _REMEMBERED:
                self._word_letters.clear()
            for kind in np.flatnonzero(np.bincount(kinds)).tolist():
                word, context = divmod(kind, _CONTEXTS)
                letters[kind] = self._letter(side.words[word], side.forms[word], context)
        return str(letters[kinds].tobytes(), "utf-32-le")

    def _expression(self, template: str) -> str:
        """A regular expression over the letters that `spell` has given so far."""

        def letters(token: re.Match[str]) -> str:
            passing = [chr(code) for passed, code in self._letters.items() if passed[int(token[1])]]
            return f"[\\0{''.join(passing)}]"

        with self._lock:
            n_letters, expression = self._expressions.get(template, (None, ""))
            if n_letters != len(self._letters):
                expression = re.sub(r"<(\d+)>", letters, template)
                self._expressions[template] = len(self._letters), expression
            return expression


@lru_cache(maxsize=4)
def _parsed(kind: Callable[[str], Notation], text: str) -> Notation:
    """A worker keeps the letters of its words from one pass to the next."""
    return kind(text)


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


def in_code(side: Side) -> Bools:
    """Whether each token is part of a placeholder, a path or a formula."""
    marked = side.test_texts(_CODE_MARK.search)[side.tokens.rows]
    after_mark = of_previous(marked & side.joined)
    return np.asarray(marked | after_mark | (side.joined & of_next(marked)))


def _contexts(side: Side) -> Ints:
    is_glued = side.joined & of_previous(side.joined)
    return np.asarray(is_glued * _GLUED + in_code(side) * _CODE, np.int32)
