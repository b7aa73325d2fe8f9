"""The names of languages, scripts and regions in any language, by CLDR."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from langcodes import Language, tag_is_valid
from language_data.names import load_trie, normalize_name
from language_data.util import data_filename

_SEPARATORS = re.compile(r"\s*(?:[()\[\],，（）:]|\s[-–]\s)\s*")
_OTHER_REGION_NAMES = {"prc": "CN", "usa": "US"}


@cache
def _names(kind: str, written_in: str) -> Any:
    return load_trie(data_filename(f"trie/{written_in}/name_to_{kind}.marisa"))


def code_of_name(kind: str, name: str) -> str | None:
    """kind: "language", "script" or "territory".

    `langcodes.find` would also take any text that merely starts with a name.
    """
    key = normalize_name(name)
    if key.isprintable():
        for written_in in ("en", "und"):  # "und" has the names in all languages
            if codes := _names(kind, written_in).get(key):
                return str(codes[0].decode())
    return None


@cache
def has_locale(code: str) -> bool:
    """Whether CLDR has a locale for it, as for the 300 languages that software is written in."""
    return Path(data_filename(f"trie/{code}")).is_dir()


def _qualified(tag: Language, name: str, qualifier: str) -> Language | None:
    if script := code_of_name("script", qualifier):
        return tag.update_dict({"script": script})
    region = code_of_name("territory", qualifier) or _OTHER_REGION_NAMES.get(qualifier.lower())
    for whole in () if region else (f"{name} {qualifier}", f"{qualifier} {name}"):
        if code := code_of_name("language", whole):
            return tag.update(Language.get(code, normalize=False))
    own = f"{tag.language}-"
    subtags = region or re.sub(f"^{own}", "", qualifier.replace("_", "-"), flags=re.IGNORECASE)
    if subtags.lower() != tag.language and re.fullmatch(
        r"([A-Z][a-z]{3}-?)?([A-Za-z]{2}|\d{3})?", subtags
    ):
        return tag.update(Language.get(own + subtags)) if tag_is_valid(own + subtags) else None
    return tag if subtags.lower() == tag.language else None


def tag_of_name(text: str) -> str | None:
    """Of "Deutsch", "Chinese Simplified" or "Portuguese (Brazil)".

    What stands in brackets and is no script or region, as in "German (formal)", is passed over.
    """
    head, *qualifiers = _SEPARATORS.split(text.strip())
    words = head.split()
    for n_words in range(len(words), 0, -1):
        name, rest = " ".join(words[:n_words]), " ".join(words[n_words:])
        is_code = re.fullmatch("[a-z]{2}(-[a-z]{2})?", name.lower()) and tag_is_valid(name)
        if not (code := name if is_code and not rest else code_of_name("language", name)):
            continue
        tag = Language.get(code, normalize=False)
        # Without brackets, a region's code must be in capitals: "German is" names no region.
        if rest and (len(rest) > 2 or rest.isupper()) and (found := _qualified(tag, name, rest)):
            tag = found
        elif rest:
            continue
        for qualifier in filter(None, qualifiers):
            found = _qualified(tag, name, qualifier)
            if found is None and not re.search(r"[)\]）]$", text.strip()):
                return None
            tag = found or tag
        return tag.to_tag()
    return None
