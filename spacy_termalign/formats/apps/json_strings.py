"""Strings in JSON: flat or nested, in Flutter's ARB, and in browser extensions."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ...lang.codes import declared_tag, recognise_code
from ..files import fault
from ..inline.escapes import with_whole_characters
from ..limits import DEEPEST_NESTING, NestingError
from ..text.decoding import TextFile
from .resources import PLURAL_CATEGORIES, Resource, Resources

# Many projects allow themselves comments and trailing commas.
_LENIENT = re.compile(
    r'("(?:[^"\\]|\\.)*+"?)|//[^\r\n]*+|/\*.*?(?:\*/|\Z)|,(?=\s*+[}\]])', re.DOTALL
)
# An object with one of the first keys, and otherwise only the second, is one message.
_TEXT_KEYS = "message", "defaultMessage", "string"
_NOTE_KEYS = {"description", "placeholders", "context", "developer_comment", "comment", "hash"}
_PLURAL_KEY = re.compile(rf"(.+)_({'|'.join(PLURAL_CATEGORIES)})", re.DOTALL)  # i18next


def load_json(file: TextFile) -> Any:
    text = _LENIENT.sub(lambda match: match[1] or "\n" * match[0].count("\n"), file.text)
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        problem = f"this is not JSON, or it is cut off ({error.msg})."
        raise fault(file.path, error.lineno, problem) from None
    except RecursionError:
        raise fault(file.path, None, str(NestingError("objects"))) from None
    except ValueError:
        raise fault(file.path, None, "it has a number with too many digits.") from None


def _with_plurals(record: dict[str, Any]) -> dict[str, Any]:
    """ "file_one" and "file_other" become one message, since another language has other forms."""
    merged: dict[str, Any] = {}
    for key, value in record.items():
        match = _PLURAL_KEY.fullmatch(key)
        if match and isinstance(value, str) and _has_plural(record, match[1]):
            merged.setdefault(f"{match[1]}_*", {})[match[2]] = value
        elif not key.endswith("_*"):
            merged[key] = value
    return merged


def _has_plural(record: dict[str, Any], stem: str) -> bool:
    return f"{stem}_other" in record or (f"{stem}_few" in record and f"{stem}_many" in record)


def _messages(value: Any, path: tuple[str, ...], has_notes: bool) -> Iterator[tuple[str, Any]]:
    """has_notes: Whether each message is an object, with a description for its translator."""
    if len(path) > DEEPEST_NESTING:
        raise NestingError("objects")
    key = ".".join(path)
    if isinstance(value, list) and not all(isinstance(item, str) for item in value):
        # Places in a list fit only those in a list of the same length.
        ids = [item.get("id") if isinstance(item, dict) else None for item in value]
        has_ids = all(isinstance(name, str) for name in ids) and len(set(ids)) == len(ids)
        names = ids if has_ids else [f"{n + 1}/{len(value)}" for n in range(len(value))]
        for name, item in zip(names, value, strict=True):
            fields = {k: x for k, x in item.items() if k != "id"} if has_ids else item
            yield from _messages(fields, (*path, str(name)), has_notes)
    elif isinstance(value, str | list):
        yield key, value
    elif not isinstance(value, dict) or not value:
        return
    elif path and has_notes and (text := _noted_text(value)) is not None:
        yield key, text
    elif path and _is_plural(value):
        yield key, value
    else:
        for name, item in _with_plurals(value).items():
            if not name.startswith(("@", "$schema")):  # ARB's and MediaWiki's metadata
                yield from _messages(item, (*path, name), has_notes)


def _is_plural(record: dict[str, Any]) -> bool:
    are_forms = all(k in PLURAL_CATEGORIES and isinstance(x, str) for k, x in record.items())
    return are_forms and bool(record.keys() & {"few", "other"})


def _noted_text(record: Any) -> str | None:
    names = list(record.keys() - _NOTE_KEYS) if isinstance(record, dict) else []
    text = record[names[0]] if len(names) == 1 and names[0] in _TEXT_KEYS else None
    return text if isinstance(text, str) else None


def _whole(text: Any) -> Any:
    if isinstance(text, dict):
        return {key: with_whole_characters(form) for key, form in text.items()}
    return with_whole_characters(text) if isinstance(text, str) else list(map(_whole, text))


def read_json_strings(file: TextFile) -> Resources:
    """A message's line is its number in the file."""
    root = load_json(file)
    if isinstance(root, dict) and len(root) == 1 and recognise_code(next(iter(root))):
        [root] = root.values()  # all is under the language's code
    values = list(root.values()) if isinstance(root, dict) else []
    has_notes = isinstance(root, list) or 2 * sum(
        _noted_text(value) is not None for value in values
    ) > len(values)
    try:
        messages = enumerate(_messages(root, (), has_notes), 1)
        return {
            with_whole_characters(key): Resource(n, _whole(text)) for n, (key, text) in messages
        }
    except NestingError as error:
        raise fault(file.path, None, str(error)) from None


def stated_locale(file: TextFile) -> str | None:
    """ARB's own statement of its language."""
    match = re.search(r'"@@locale"\s*:\s*"([\w-]+)"', file.start)
    return declared_tag(match[1]) if match else None
