"""Reading links: Pharaoh lines, bare or after their text, and the records that `align` writes."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from .files import fault
from .pairs import Offsets
from .text.decoding import TextFile
from .text.jsonl import parse_line

# "-" is a sure link; "?" and "p" are possible ones.
_LINK = re.compile(r"(\d{1,9})([-?p])(\d{1,9})", re.ASCII)

Cells = set[tuple[int, int]]


class LinkRecord(NamedTuple):
    """One line of a file of links. What the line does not give is None.

    tokens: The character offsets of each side's tokens.
    sure, possible: Word links, as (source index, target index).
    terms: The character offsets of each term and of its translation.
    """

    line: int
    texts: tuple[str, str] | None = None
    tokens: tuple[list[Offsets], list[Offsets]] | None = None
    sure: Cells | None = None
    possible: Cells | None = None
    terms: list[tuple[Offsets | None, Offsets | None]] | None = None
    lists_translations: bool = False  # in the order of the terms, whose own spans are None

    @property
    def words(self) -> list[list[str]]:
        """The text of each token, for the source and for the target."""
        assert self.texts and self.tokens
        sides = zip(self.texts, self.tokens, strict=True)
        return [[text[start:end] for start, end in spans] for text, spans in sides]

    def check_size(self, path: Path, n_source: int, n_target: int) -> None:
        """Raise an error if a link lies outside a pair with these numbers of tokens."""
        for i, j in sorted((self.sure or set()) | (self.possible or set())):
            if i >= n_source or j >= n_target:
                problem = (
                    f"the link {i}-{j} lies outside a pair of {n_source} and {n_target} tokens"
                )
                advice = "Links count from 0, source first; for given tokens, use --tokenized"
                raise fault(path, self.line, f"{problem}. {advice}.")


def _pharaoh(number: int, line: str) -> LinkRecord:
    *texts, links = line.split("\t") if line.count("\t") == 2 else [line]
    sure: Cells = set()
    possible: Cells = set()
    for item in links.split():
        if not (match := _LINK.fullmatch(item)):
            raise ValueError(f"{item[:40]!r} is no link. Write 0-1, or 0?1 for a possible one.")
        (sure if match[2] == "-" else possible).add((int(match[1]), int(match[3])))
    if not texts:
        return LinkRecord(number, sure=sure, possible=possible)
    source, target = ([m.span() for m in re.finditer("[^ ]+", text)] for text in texts)
    return LinkRecord(number, (texts[0], texts[1]), (source, target), sure, possible)


def _numbers(item: Any) -> tuple[int, int]:
    match item:
        case [int(first), int(second), *_] if min(first, second) >= 0:
            return first, second
    raise ValueError(f"{str(item)[:40]} is no pair of whole numbers.")


def _span(item: Any) -> Offsets | None:
    return None if item is None else _numbers(item)


def _items(record: dict[str, Any], key: str) -> Iterable[Any]:
    if not isinstance(record[key], list):
        raise ValueError(f'"{key}" must be a list.')
    return list(record[key])


def _term(item: Any) -> tuple[Offsets, Offsets | None]:
    if not isinstance(item, dict) or not {"source", "target"} <= item.keys():
        raise ValueError('each term must be like {"source": [0, 4], "target": [0, 5]}.')
    return _numbers(item["source"]), _span(item["target"])


def _record(number: int, line: str) -> LinkRecord:
    record = parse_line(line)
    if isinstance(record, list):
        return LinkRecord(
            number, terms=[(None, _span(item)) for item in record], lists_translations=True
        )
    if not isinstance(record, dict) or not {"words", "terms"} & record.keys():
        raise ValueError('each record needs "words" or "terms", as `align` writes them.')
    pair = LinkRecord(number)
    if all(isinstance(record.get(key), str) for key in ("source", "target")):
        pair = pair._replace(texts=(record["source"], record["target"]))
        if {"source_tokens", "target_tokens"} <= record.keys():
            source, target = (
                list(map(_numbers, _items(record, f"{side}_tokens")))
                for side in ("source", "target")
            )
            pair = pair._replace(tokens=(source, target))
    if "words" in record:
        possible = _items(record, "possible") if "possible" in record else ()
        sure = set(map(_numbers, _items(record, "words")))
        pair = pair._replace(sure=sure, possible=set(map(_numbers, possible)))
    return (
        pair._replace(terms=list(map(_term, _items(record, "terms"))))
        if "terms" in record
        else pair
    )


def _is_json(lines: list[str]) -> bool:
    return next((x for x in lines if x.strip()), "").lstrip().startswith(("{", "["))


def holds_links(lines: list[str]) -> bool:
    """Return whether these lines are a file for `read_links`, and not a list of terms."""
    last_cells = [line.rpartition("\t")[2].split() for line in lines if line.strip()][:20]
    return _is_json(lines) or any(_LINK.fullmatch(cell[0]) for cell in last_cells if cell)


def read_links(path: Path) -> list[LinkRecord]:
    """Read a file of Pharaoh lines or of JSONL records, with one item for each pair."""
    lines = list(TextFile(path).lines())
    is_json = _is_json(lines) and not all(x.count("\t") == 2 for x in lines if x)
    pairs = []
    for number, line in enumerate(lines, 1):
        try:
            if line.strip() or not is_json:
                pairs.append((_record if is_json else _pharaoh)(number, line))
        except ValueError as error:
            raise fault(path, number, str(error)) from None
    for pair in pairs:
        if pair.tokens:
            pair.check_size(path, *map(len, pair.tokens))
    if not pairs:
        raise fault(path, None, "it is empty.")
    return pairs
