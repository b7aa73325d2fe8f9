"""The file of decisions that the review page gives. Users keep it, so its format is versioned."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from ...glossary.decisions import DETAILS, Decision, Ruling
from ...glossary.records import MOST_EXAMPLES, OTHER_SIDE, PartOfSpeech
from ...lang.codes import UNKNOWN, same_language
from ...lang.genders import Gender
from ..files import fault
from ..limits import parse_json
from ..text.decoding import TextFile
from ..text.jsonl import SURROGATE

FORMAT, FORMAT_VERSION = "termalign-review", 4
_CHOICES = {"pos": PartOfSpeech, "source_gender": Gender, "target_gender": Gender}
_OPTIONAL = (
    "Its synonyms and forbidden terms, if any, are lists of strings, its pos is NOUN, PROPN, "
    "VERB or ADJ, and its details and history are as the review page writes them."
)
_NOT_OURS = 'this is no file of decisions. Get one with "Decisions" on the review page.'


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and not SURROGATE.search(value)


def _is_list_of_terms(value: Any) -> bool:
    return isinstance(value, list) and all(_is_text(text) and text.strip() for text in value)


def _is_detail(name: str, value: Any) -> bool:
    if name != "contexts":
        is_choice = name not in _CHOICES or value in get_args(_CHOICES[name])
        return name in DETAILS and _is_text(value) and is_choice
    return (
        isinstance(value, list)
        and len(value) <= MOST_EXAMPLES
        and all(isinstance(x, list) and list(map(_is_text, x)) == [True, True] for x in value)
    )


def _ruling(record: Any) -> Ruling | None:
    """Version 1 has no lists, and no version before 4 has details."""
    match record:
        case {
            "status": "accepted" | "rejected" | "open" as status,
            "source": source,
            "target": target,
        } if _is_text(source) and _is_text(target):
            synonyms, forbidden = (record.get(name, []) for name in ("synonyms", "forbidden"))
            if (
                (status != "accepted" or (source.strip() and target.strip()))
                and all(map(_is_list_of_terms, (synonyms, forbidden)))
                and isinstance(details := record.get("details", {}), dict)
                and all(_is_detail(*detail) for detail in details.items())
            ):
                return Ruling(status, source, target, (*synonyms,), (*forbidden,), details)
    return None


def _decision(record: Any) -> Decision | None:
    match record:
        case {"term": term, "side": "source" | "target" as side} if _is_list_of_terms([term]):
            pos, history = record.get("pos"), record.get("history", [])
            if pos in (None, *get_args(PartOfSpeech)) and isinstance(history, list):
                rulings = tuple(filter(None, map(_ruling, (*history, record))))
                if len(rulings) > len(history):
                    return Decision(term, side, pos, rulings)
    return None


def _turned(ruling: Ruling) -> Ruling:
    names = {"source_gender": "target_gender", "target_gender": "source_gender"}
    details = {names.get(name, name): value for name, value in ruling.details.items()}
    if "contexts" in details:
        details["contexts"] = [pair[::-1] for pair in details["contexts"]]
    return replace(ruling, source=ruling.target, target=ruling.source, details=details)


def load_decisions(path: Path, languages: Sequence[str]) -> tuple[list[Decision], tuple[str, str]]:
    """Read a file of decisions as it stands, and return them with the file's own languages.

    languages: Only a hint for telling the file's code page.
    """
    text = TextFile(path, None, languages, is_termbase=True).text
    try:
        data = parse_json(text)
    except ValueError as error:
        if FORMAT in text[:100]:
            raise fault(
                path, getattr(error, "lineno", None), "this is cut off or damaged."
            ) from None
        raise fault(path, None, _NOT_OURS) from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise fault(path, None, _NOT_OURS)
    if isinstance(version := data.get("version"), int) and version > FORMAT_VERSION:
        problem = (
            f"this has format version {version}, and this release reads up to {FORMAT_VERSION}"
        )
        raise fault(path, None, f"{problem}. Upgrade spacy-termalign.")
    own, records = [data.get("source_lang"), data.get("target_lang")], data.get("decisions")
    if list(map(type, (version, *own, records))) != [int, str, str, list]:
        raise fault(path, None, "it lacks its version, its languages or its decisions.")
    decisions = []
    for number, record in enumerate(data["decisions"], 1):
        if (decision := _decision(record)) is None:
            needed = "a term, a side, a source, a target, and the status accepted or rejected"
            raise fault(path, None, f"decision {number} needs {needed}. {_OPTIONAL}")
        decisions.append(decision)
    return decisions, (data["source_lang"], data["target_lang"])


def read_decisions(path: Path, languages: tuple[str, str]) -> list[Decision]:
    """Read a file of decisions for this language pair, swapping the sides if it is reversed.

    A file for other languages is an error.
    """
    decisions, own = load_decisions(path, languages)
    source, target = own
    if UNKNOWN in (*own, *languages) or all(map(same_language, (source, target), languages)):
        return decisions
    if all(map(same_language, (target, source), languages)):
        return [
            replace(x, side=OTHER_SIDE[x.side], rulings=tuple(map(_turned, x.rulings)))
            for x in decisions
        ]
    wanted = " to ".join(languages)
    raise fault(path, None, f"these decisions are for {source} to {target}, not {wanted}.")
