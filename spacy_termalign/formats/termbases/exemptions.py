"""Exceptions to a check: the file that the findings page gives, or the findings of an earlier run.

Users keep the first, so its format is versioned.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...glossary.findings import Exemption
from ...lang.codes import UNKNOWN, declared_tag
from ..files import fault
from ..limits import parse_json
from ..text.decoding import TextFile
from ..text.jsonl import SURROGATE, parse_line

FORMAT, FORMAT_VERSION = "termalign-exceptions", 1
_NOT_OURS = (
    "this holds no exceptions. Download them on the findings page, or give the .jsonl or .json "
    "file of an earlier check."
)


def _exemption(record: Any) -> Exemption | None:
    if not isinstance(record, dict) or not isinstance(tag := record.get("target_lang", ""), str):
        return None
    lang = (tag and declared_tag(tag)) or UNKNOWN
    match record:
        case {"term": str(term), "allowed": str(allowed)} if allowed.strip():
            return Exemption(term, lang, allowed=allowed)
        case {"term": str() | None as term, "source": str(source), "target": str(target)}:
            return Exemption(term, lang, source, target)
    return None


def _of_whole_file(path: Path, data: dict[str, Any]) -> list[Any]:
    match data:
        case {"format": str(name), "version": int(version)} if name == FORMAT:
            if version > FORMAT_VERSION:
                problem = f"this has format version {version}, and this release reads up to"
                raise fault(path, None, f"{problem} {FORMAT_VERSION}. Upgrade spacy-termalign.")
            if isinstance(records := data.get("exceptions"), list):
                return records
        case {"findings": list(findings), "doubtful_pairs": list(pairs)}:
            return findings + [x | {"term": None} if isinstance(x, dict) else x for x in pairs]
    raise fault(path, None, _NOT_OURS)


def _records(path: Path) -> Iterator[tuple[int | None, Any]]:
    """Each with its line, if the file has one a line."""
    file = TextFile(path, is_termbase=True)
    try:
        data = parse_json(file.text)
    except ValueError as error:
        if FORMAT in file.start[:100]:
            line = getattr(error, "lineno", None)
            raise fault(path, line, "this is cut off or damaged.") from None
        data = None
    if isinstance(data, dict) and "term" not in data:
        yield from ((None, record) for record in _of_whole_file(path, data))
        return
    for number, line in enumerate(file.lines(), 1):
        try:
            yield from [(number, parse_line(line))] if line.strip() else ()
        except ValueError as error:
            raise fault(path, number, str(error) if number > 1 else _NOT_OURS) from None


def read_exemptions(path: Path) -> list[Exemption]:
    """Read the exceptions from the findings page's file, or from an earlier check's JSON(L)."""
    found = []
    for number, (line, record) in enumerate(_records(path), 1):
        if (exemption := _exemption(record)) is None:
            needed = 'a "term", and either a "source" and a "target" or what is "allowed"'
            raise fault(path, line, f"exception {number} needs {needed}.")
        if SURROGATE.search("".join(filter(None, exemption))):
            raise fault(path, line, f"exception {number} holds half of a \\u surrogate pair.")
        found.append(exemption)
    return found


def as_record(exemption: Exemption) -> dict[str, str | None]:
    """Return an exception as the JSON object that a file of exceptions has for it."""
    fields = exemption._asdict().items()
    return {name: value for name, value in fields if value is not None or name == "term"}
