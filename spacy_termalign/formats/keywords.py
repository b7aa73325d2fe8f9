"""Keyword lists: JSONL records of two lists, or two columns of text with separators."""

from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..aligners.keywords.splitting import keyword_offsets
from ..lang.codes import UNKNOWN, normal_tag
from .file_languages import is_reversed
from .file_names import languages_in_name
from .files import fault
from .pairs import Languages
from .reading import read
from .text.decoding import TextFile, clean
from .text.jsonl import SURROGATE, json_line, parse_line


class KeywordRecord(NamedTuple):
    """The source and target keywords of one record, with all fields of its JSON if any."""

    source: list[str]
    target: list[str]
    record: dict[str, Any]  # all that the input had


class KeywordPairs(list[tuple[list[str], list[str]]]):
    """A list of (source keywords, target keywords), with their languages."""

    def __init__(self, records: list[KeywordRecord], languages: Languages) -> None:
        super().__init__((record.source, record.target) for record in records)
        self.records, (self.source_lang, self.target_lang) = records, languages


def _split(text: str) -> list[str]:
    return [clean(text[start:end]) for start, end in keyword_offsets(text)]


def _keywords(given: Any) -> list[str]:
    if given is None or isinstance(given, str):
        given = _split(given or "")
    if not isinstance(given, list) or not all(isinstance(x, str | None) for x in given):
        raise ValueError('"source" and "target" must be lists of strings.')
    return [keyword or "" for keyword in given]


def _read_records(file: TextFile) -> Iterator[KeywordRecord]:
    for number, line in enumerate(file.lines(), 1):
        try:
            if line.strip():
                record = parse_line(line)
                if not isinstance(record, dict) or not {"source", "target"} <= record.keys():
                    raise ValueError('each line must be like {"source": ["…"], "target": ["…"]}.')
                if SURROGATE.search(json_line(record)):
                    raise ValueError("the text holds half of a \\u surrogate pair.")
                yield KeywordRecord(
                    _keywords(record["source"]), _keywords(record["target"]), record
                )
        except ValueError as error:
            raise fault(file.path, number, str(error)) from None


def read_keywords(
    path: str | Path,
    *,
    source_lang: str | None = None,
    target_lang: str | None = None,
    encoding: str | None = None,
    columns: Sequence[str | int] | None = None,
) -> KeywordPairs:
    """Read pairs of keyword lists: JSONL records of two lists, or pairs of text with separators.

    The arguments are those of `read`.
    """
    path = Path(path)
    file = TextFile(path, encoding)
    if columns or (
        file.suffix != ".jsonl" and not file.head.removeprefix(BOM_UTF8).lstrip().startswith(b"{")
    ):
        pairs = read(
            path,
            source_lang=source_lang,
            target_lang=target_lang,
            encoding=encoding,
            columns=columns,
            verbatim=True,
        )
        lists = [KeywordRecord(_split(source), _split(target), {}) for source, target in pairs]
        return KeywordPairs(lists, Languages(pairs.source_lang, pairs.target_lang))
    if not (lists := list(_read_records(file))):
        raise fault(path, None, "it is empty.")
    wanted = Languages(*(normal_tag(tag) if tag else UNKNOWN for tag in (source_lang, target_lang)))
    if named := languages_in_name(path):
        if is_reversed(named, wanted):
            raise fault(
                path, None, f"the name says {'-'.join(named)}, so its source is {named.source}."
            )
        wanted = wanted.filled_from(named)
    return KeywordPairs(lists, wanted)


Links = Sequence[tuple[int, int, float]]


def keywords_as_jsonl(lists: Iterable[KeywordRecord], links: Iterable[Links]) -> Iterator[str]:
    """Yield each record as a JSON line, with its links under "keywords" as [i, j, score]."""
    for (source, target, record), found in zip(lists, links, strict=True):
        rounded = [(i, j, round(score, 3)) for i, j, score in found]
        yield json_line({**record, "source": source, "target": target, "keywords": rounded})


def labelled_links(path: Path, lists: KeywordRecord) -> list[tuple[int, int]]:
    """Return the reference links under a record's "keywords". `path` is named in errors."""
    links = []
    given = lists.record.get("keywords")
    for link in given if isinstance(given, list) else [given]:
        match link:
            case [int(i), int(j), *_] if 0 <= i < len(lists.source) and 0 <= j < len(lists.target):
                links.append((i, j))
            case _:
                problem = 'needs "keywords": [[i, j], …], with places in its two lists'
                raise fault(path, None, f"the record for {lists.source} {problem}.")
    return links
