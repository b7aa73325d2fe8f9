"""The file of decisions that the review page gives. Users keep it, so its format is versioned."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from ...glossary.records import Decision, PartOfSpeech
from ...lang.codes import UNKNOWN, same_language
from ..files import fault
from ..text.decoding import TextFile
from ..text.jsonl import SURROGATE

FORMAT, FORMAT_VERSION = "termalign-review", 3
_OPTIONAL = (
    "Its synonyms and forbidden terms, if any, are lists of strings, and its pos is NOUN, PROPN, "
    "VERB or ADJ."
)
_NOT_OURS = 'this is no file of decisions. Get one with "Decisions" on the review page.'


def _terms(value: Any) -> tuple[str, ...] | None:
    is_sound = isinstance(value, list) and all(
        isinstance(text, str) and text.strip() and not SURROGATE.search(text) for text in value
    )
    return tuple(value) if is_sound else None


def _decision(record: Any) -> Decision | None:
    match record:
        case {
            "term": str(term),
            "side": "source" | "target" as side,
            "status": "accepted" | "rejected" as status,
            "source": str(source),
            "target": str(target),
        } if term.strip() and not SURROGATE.search(term + source + target):
            is_whole = status == "rejected" or (source.strip() and target.strip())
            # Version 1 has neither list, and version 2 no part of speech.
            synonyms, forbidden = (_terms(record.get(x, [])) for x in ("synonyms", "forbidden"))
            pos = record.get("pos")
            is_sound = is_whole and pos in (None, *get_args(PartOfSpeech))
            if is_sound and synonyms is not None and forbidden is not None:
                return Decision(term, side, status, source, target, synonyms, forbidden, pos)
    return None


def _turned(decision: Decision) -> Decision:
    side: Any = "target" if decision.side == "source" else "source"
    return replace(decision, side=side, source=decision.target, target=decision.source)


def load_decisions(path: Path, languages: Sequence[str]) -> tuple[list[Decision], tuple[str, str]]:
    """With the languages that they are for. Those given are to tell a code page by."""
    text = TextFile(path, None, languages, is_termbase=True).text
    try:
        data = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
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
    decisions, own = load_decisions(path, languages)
    source, target = own
    if UNKNOWN in (*own, *languages) or all(map(same_language, (source, target), languages)):
        return decisions
    if all(map(same_language, (target, source), languages)):
        return list(map(_turned, decisions))
    wanted = " to ".join(languages)
    raise fault(path, None, f"these decisions are for {source} to {target}, not {wanted}.")
