"""Plain text, with a paragraph on each line or hard-wrapped."""

import re
from collections.abc import Iterator
from itertools import pairwise

import regex
from rich.cells import cell_len

from ..text.decoding import TextFile, clean
from .paragraphs import Paragraph

_ITEM = re.compile(r"[-*•‣◦]\s|\d{1,3}[.)]\s|\d+(\.\d+)+\.?\s|[a-z]\)\s")
_NUMBERED = re.compile(r"\d{1,2}(\.\d+)*\.?\s+\S")
_UNDERLINE = re.compile(r"([-=~*_])\1{2,}")
FINISHED = regex.compile(r"""[\p{Sentence_Terminal}:…][\p{Pe}\p{Pf}"'“ ]*$""")
UNSPACED = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}ー、。，！？]")
# After these, a hyphen at the end of a line is a suspended one: "Ein- und Ausgabe".
_COORDINATORS = "and", "or", "und", "oder", "bzw.", "en", "of", "och", "og"
_NARROWEST, _WIDEST, _LONGEST_HEADING = 30, 160, 80
# A line is full if the next word would have taken it past this share of the width.
_FULL = 0.85
_FEW_BREAKS = 4  # in all, and in a hundred lines


def _is_full(line: str, following: str, width: float) -> bool:
    word = following[0] if UNSPACED.match(following) else following.split()[0]
    return cell_len(f"{line} {word}") > _FULL * width


def _wrap_width(lines: list[str]) -> float:
    """The width at which the lines were wrapped, or infinity if they were not."""
    neighbours = [(a, b) for a, b in pairwise(lines) if a and b]
    width = sorted(map(cell_len, filter(None, lines)))[-1 - sum(map(bool, lines)) // 20]
    full = [a for a, b in neighbours if _is_full(a, b, width)]
    n_open = sum(not FINISHED.search(line) for line in full)
    is_wrapped = 2 * len(full) >= len(neighbours) and 2 * n_open >= len(full) > 0
    return width if is_wrapped and _NARROWEST <= width <= _WIDEST else float("inf")


def _continues(line: str, following: str, width: float) -> bool:
    if not line or not following or _UNDERLINE.fullmatch(line) or _UNDERLINE.fullmatch(following):
        return False
    is_open, is_full = not FINISHED.search(line), _is_full(line, following, width)
    if _ITEM.match(following):  # or a number that happens to start the line
        return is_open and is_full and following[0].isdigit() and not _ITEM.match(line)
    return is_full or (is_open and following[0].islower())


class _Hyphens:
    """Tells a hyphen that only breaks a word at a line's end from one that belongs to it."""

    def __init__(self, lines: list[str]) -> None:
        text = "\n".join(lines).lower()
        self._words = set(re.findall(r"\w+(?:-\w+)*", text))
        broken = re.findall(r"(\w+)-\n(\w+)", text)
        # Many programs wrap text without ever breaking a word.
        self._breaks_words = any(a + b in self._words for a, b in broken) or len(broken) > max(
            _FEW_BREAKS, _FEW_BREAKS * len(lines) / 100
        )

    def only_breaks(self, line: str, word: str) -> bool:
        whole = re.sub(r"^\W+|\W+$", "", line.split()[-1] + word).lower()
        return self._breaks_words and word[0].islower() and whole not in self._words


def _join(lines: list[str], hyphens: _Hyphens) -> str:
    pieces = []
    for line, following in pairwise(lines):
        word = following.split()[0]
        if re.search(r"[^\W\d]-$", line) and word not in _COORDINATORS:
            pieces.append(line[:-1] if hyphens.only_breaks(line, word) else line)
        else:
            pieces.append(line + " " * (not (UNSPACED.match(line[-1]) and UNSPACED.match(word))))
    return "".join([*pieces, lines[-1]])


def read_plain(file: TextFile) -> Iterator[Paragraph]:
    # A soft hyphen at the end of a line is a visible one.
    lines = [clean(re.sub("\xad\\s*$", "-", line)) for line in file.lines()]
    if not any(lines):
        return
    width, held = _wrap_width(lines), []
    hyphens = _Hyphens(lines)
    for number, (line, following) in enumerate(pairwise([*lines, ""]), 1):
        held.append(line)
        if not _continues(line, following, width):
            text, first, held = _join(held, hyphens), number + 1 - len(held), []
            is_title = (
                _NUMBERED.match(text)
                and len(text) <= _LONGEST_HEADING
                and not FINISHED.search(text)
            )
            if text and not _UNDERLINE.fullmatch(text):
                yield Paragraph(text, bool(is_title or _UNDERLINE.fullmatch(following)), first)
