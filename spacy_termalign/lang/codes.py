"""BCP 47 language tags, as files and users write them."""

import re
from functools import lru_cache

from langcodes import Language, tag_is_valid
from langcodes.data_dicts import LIKELY_SUBTAGS
from langcodes.tag_parser import LanguageTagError
from language_data.language_lists import CLDR_LANGUAGES

from ..reporting import TermalignError
from .names import code_of_name, has_locale, tag_of_name

UNKNOWN = "und"
_LONGEST_NAME = 80
# Tables give many cells to try, and few of them twice.
_REMEMBERED = 4096
# Where spaCy and our own data know a language by another code than CLDR's.
_BASE_CODES = {"no": "nb", "fil": "tl", "ku": "kmr"}
_WITHDRAWN_CODES = {"in": "id", "iw": "he", "ji": "yi"}
_PLATFORM_SPELLINGS = (
    (r"^b\+|\.(utf|iso|koi|euc|cp)[\w-]*|@euro$", ""),  # Android and POSIX
    (r"_(\w*)_#(\w{4})$", r"_\2_\1"),  # Java
    (r"_$", ""),
    (r"[_+]", "-"),
    (r"-r([a-z]{2})\b", r"-\1"),  # Android
    (r"(?<=^zh-)chs$", "hans"),  # .NET
    (r"(?<=^zh-)cht$", "hant"),
    (r"-0\d$", ""),  # Wordfast's code for no region
)


def _parse(name: str) -> Language | None:
    text = name.lower()
    for pattern, replacement in _PLATFORM_SPELLINGS:
        text = re.sub(pattern, replacement, text)
    # gettext's modifier names a script or a variant: "sr@latin", "ca@valencia", "en@quot".
    text, _, modifier = text.partition("@")
    script = modifier and code_of_name("script", modifier)
    if modifier.endswith("latin") and not script:
        modifier, script = modifier.removesuffix("latin"), "Latn"
    elif script:
        modifier = ""
    if modifier:
        is_variant = len(modifier) > 4 and tag_is_valid(f"{text}-{modifier}")
        text += f"-{modifier}" if is_variant else f"-x-{modifier[:8]}"
    if not re.fullmatch(r"([a-z]{2,3}|[ix](?=-))(-[a-z0-9]{1,8})*", text):
        return None
    try:
        # A two-letter code stays as its user knows it, even if a newer one has replaced it.
        tag = Language.get(text, normalize=not re.fullmatch(r"[a-z]{2}(-(?![a-z]{3}\b).*)?", text))
    except LanguageTagError:
        return None
    return tag.update_dict({"script": script}) if script else tag


def _is_usual(tag: Language) -> bool:
    """Whether a tag's language has a two-letter code or a CLDR locale.

    Most words of three letters are the code of some small language: "key", "new", "the".
    """
    code = tag.prefer_macrolanguage().language
    if tag.language == "src":  # a kind of Sardinian, but mostly the source
        return False
    return code is not None and tag.is_valid() and (len(code) == 2 or has_locale(code))


@lru_cache(_REMEMBERED)
def _recognise(name: str) -> str | None:
    tag = _parse(name)
    if tag and _is_usual(tag):
        return tag.to_tag()
    named = tag_of_name(name)
    return named if named and _is_usual(Language.get(named)) else None


def recognise(name: str) -> str | None:
    """Return the tag if the text is a usual language's code or name ("DE_de", "German"), or None.

    This is for text that could be anything, such as a column's heading, so rare codes don't count.
    """
    return _recognise(name.strip()) if len(name) <= _LONGEST_NAME else None


def recognise_code(name: str) -> str | None:
    """Return the tag as `recognise` does, but only for a code, not for a language's name."""
    return recognise(name) if len(name) <= _LONGEST_NAME and _parse(name) else None


def declared_tag(name: str) -> str | None:
    """Return the tag for text that is meant to name a language, however rare, or None."""
    if len(name := name.strip()) > _LONGEST_NAME:
        return None
    if tag := _parse(name):
        return tag.to_tag()
    return recognise(name) or tag_of_name(name)


def normal_tag(name: str) -> str:
    """Return the BCP 47 tag for a language's code or name, or raise `TermalignError`."""
    if tag := declared_tag(name):
        return tag
    raise TermalignError(f"{name!r} is no language code. Use one such as en, de or pt-BR.")


@lru_cache(_REMEMBERED)
def parsed(tag: str) -> Language:
    """Parse a tag, replacing an outdated code, and a language by its macrolanguage."""
    language = _parse(tag)
    return Language.get(language.to_tag()).prefer_macrolanguage() if language else Language.make()


@lru_cache(_REMEMBERED)
def base_language(tag: str) -> str:
    """Return the language without region or script: "pt" for "pt-BR", and "zh" for "cmn"."""
    code = parsed(tag).language or tag
    return _BASE_CODES.get(code, code)


def current_tag(tag: str) -> str:
    """Replace a code that was withdrawn in 1989, such as "iw". Android and Java still use them."""
    code, hyphen, rest = tag.partition("-")
    return _WITHDRAWN_CODES.get(code, code) + hyphen + rest


def script_of(tag: str) -> str | None:
    """The ISO 15924 code of the script that it names or implies: "zh-TW" gives "Hant"."""
    language = parsed(tag)
    return language.maximize().script if language.language in LIKELY_SUBTAGS else language.script


def is_registered(tag: str) -> bool:
    """Return whether a tag is valid, and neither private nor for a pseudo-translation."""
    language = parsed(tag)
    is_private = re.match("x-|q[a-t][a-z]$", language.language or "x-")
    return language.is_valid() and not is_private and language.territory not in ("XA", "XB")


def is_language_and_region(first: str, second: str) -> bool:
    """Return whether two codes in a name are one tag: "pt-br" is no pair with Breton."""
    if second in CLDR_LANGUAGES or len(first + second) != 4:
        return False
    return LIKELY_SUBTAGS.get(f"und-{second.upper()}", "").startswith(f"{first}-")


def three_letter_code(tag: str) -> str:
    """Return the language's ISO 639 code of three letters, or else its base code."""
    base = base_language(tag)
    try:
        return Language.get(base, normalize=False).to_alpha3()
    except (LookupError, LanguageTagError):
        return base


def same_language(one: str, other: str) -> bool:
    """Return whether two tags name one language, whatever their regions and scripts."""
    return base_language(one) == base_language(other)


def is_english(tag: str) -> bool:
    """Return whether a tag names English, of any region."""
    return base_language(tag) == "en"
