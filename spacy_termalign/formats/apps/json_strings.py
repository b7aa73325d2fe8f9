"""Strings in JSON: flat or nested, in Flutter's ARB, and in browser extensions."""

import json
import re
from collections.abc import Iterable, Iterator
from hashlib import blake2s
from typing import Any

from ...lang.codes import declared_tag, recognise_code
from ..base import StringsFormat
from ..files import fault
from ..inline.escapes import with_whole_characters
from ..inline.placeholders import GAP
from ..limits import DEEPEST_NESTING, NestingError
from ..text.decoding import TextFile
from ..text.jsonl import Jsonl
from .resources import PLURAL_CATEGORIES, Resource, Resources

# Many projects allow themselves comments and trailing commas.
_LENIENT = re.compile(
    r'("(?:[^"\\]|\\.)*+"?)|//[^\r\n]*+|/\*.*?(?:\*/|\Z)|,(?=\s*+[}\]])', re.DOTALL
)
# An object with one of the first keys, and otherwise only the second, is one message.
_TEXT_KEYS = "message", "defaultMessage", "string"
_NOTE_KEYS = {"description", "placeholders", "context", "developer_comment", "comment", "hash"}
_EXTENSION_PLACEHOLDER = re.compile(r"\$\$|\$[A-Za-z_@][\w@]{0,60}\$|\$[1-9]")
# By how many there are, what i18next's "key_0", "key_1" and so on stand for.
_NUMBERED_FORMS = {
    3: ("one", "few", "many"),
    4: ("one", "two", "few", "other"),
    5: ("one", "two", "few", "many", "other"),
    6: PLURAL_CATEGORIES,
}
_LONGEST_KEY = 200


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


def _plural_form(record: dict[str, Any], key: str) -> tuple[str, str] | None:
    """The message that a key is a form of, and that form's category, in i18next's three ways."""
    stem, _, ending = key.rpartition("_")
    if ending in PLURAL_CATEGORIES:
        is_whole = f"{stem}_other" in record or (
            f"{stem}_few" in record and f"{stem}_many" in record
        )
        return (stem, ending) if is_whole else None
    if ending == "plural" and stem in record:
        return stem, "other"
    if f"{key}_plural" in record:
        return key, "one"
    # Without a count, "step_0" and "step_1" are just two messages.
    if (
        ending in tuple("012345")
        and stem not in record
        and "{{count}}" in str(record.get(f"{stem}_1"))
    ):
        n_forms = sum(f"{stem}_{n}" in record for n in range(len(PLURAL_CATEGORIES)))
        categories = _NUMBERED_FORMS.get(n_forms, ())
        if f"{stem}_0" in record and int(ending) < len(categories):
            return stem, categories[int(ending)]
    return None


def _with_plurals(record: dict[str, Any]) -> dict[str, Any]:
    """Merge keys such as "file_one" and "file_other", since each language has its own forms."""
    merged: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, str) and (form := _plural_form(record, key)):
            merged.setdefault(f"{form[0]}_*", {})[form[1]] = value
        elif not key.endswith("_*"):
            merged[key] = value
    return merged


def _shortened(key: str) -> str:
    """Replace the end of a long key by a hash, since it is copied for each message under it."""
    if len(key) <= _LONGEST_KEY:
        return key
    return f"{key[: _LONGEST_KEY // 2]}…{blake2s(key.encode(errors='replace')).hexdigest()}"


def _messages(value: Any, key: str, depth: int, has_notes: bool) -> Iterator[tuple[str, Any]]:
    """Yield each message of a JSON value with its dotted key.

    has_notes: Whether each message is an object, with a description for its translator.
    """
    if depth > DEEPEST_NESTING:
        raise NestingError("objects")
    children: Iterable[tuple[str, Any]] = ()
    if isinstance(value, list) and not all(isinstance(item, str) for item in value):
        # Places in a list fit only those in a list of the same length.
        ids = [item.get("id") if isinstance(item, dict) else None for item in value]
        if all(isinstance(name, str) for name in ids) and len(set(ids)) == len(ids):
            children = ((x["id"], {k: y for k, y in x.items() if k != "id"}) for x in value)
        else:
            children = ((f"{n}/{len(value)}", item) for n, item in enumerate(value, 1))
    elif isinstance(value, str | list):
        yield key, value
    elif not isinstance(value, dict) or not value:
        return
    elif depth and has_notes and (text := _noted_text(value)) is not None:
        yield key, _EXTENSION_PLACEHOLDER.sub(lambda x: "$" if x[0] == "$$" else GAP, text)
    elif depth and _is_plural(value):
        yield key, value
    else:
        # ARB and MediaWiki have metadata.
        children = (
            x for x in _with_plurals(value).items() if not x[0].startswith(("@", "$schema"))
        )
    parent = _shortened(key)
    for name, item in children:
        yield from _messages(item, f"{parent}.{name}" if depth else name, depth + 1, has_notes)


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


def is_string_catalogue(file: TextFile) -> bool:
    return bool(re.match(r'\s*\{\s*"sourceLanguage"', file.start))


class JsonStrings(StringsFormat):
    suffixes, may_key_by_text = (".json", ".arb"), True

    @classmethod
    def is_named_so(cls, file: TextFile) -> bool:
        """Some call JSON lines ".json"."""
        return super().is_named_so(file) and (
            file.in_folder or not (Jsonl.is_mine(file) and '"target"' in file.start)
        )

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        is_object = re.match(r'\s*\{\s*"[^"]*"\s*:', file.start)
        return bool(is_object) and not (Jsonl.is_mine(file) or is_string_catalogue(file))

    def language(self) -> str | None:
        match = self.file.suffix == ".arb" and re.search(
            r'"@@locale"\s*:\s*"([\w-]+)"', self.file.start
        )
        return declared_tag(match[1]) if match else None

    def resources(self) -> Resources:
        """A message's line is its number in the file."""
        root = load_json(self.file)
        if isinstance(root, dict) and len(root) == 1 and recognise_code(next(iter(root))):
            [root] = root.values()  # all is under the language's code
        values = list(root.values()) if isinstance(root, dict) else []
        n_noted = sum(_noted_text(value) is not None for value in values)
        try:
            messages = _messages(root, "", 0, isinstance(root, list) or 2 * n_noted > len(values))
            return {
                with_whole_characters(key): Resource(number, _whole(text))
                for number, (key, text) in enumerate(messages, 1)
            }
        except NestingError as error:
            raise fault(self.file.path, None, str(error)) from None
