"""HTML and XML tags, entities, and the tags of Phrase."""

import html
import re
from html.entities import html5

from .placeholders import GAP

_FORMATTING = (
    "a|abbr|b|big|cf|cite|code|del|em|emph|font|g|i|ins|kbd|mark|q|s|samp|small|span|strike|strong"
    "|sub|sup|tt|u|var|wbr"
)
_BLOCKS = "blockquote|body|br|dd|div|dl|dt|h[1-6]|head|hr|html|img|li|ol|p|pre|qt|table|td|th|tr|ul"
_TAG = re.compile(
    r"<(/?)([A-Za-z][\w:.-]{0,40}|\d{1,2})"
    r"""((?:\s++[\w:.-]++\s*+=\s*+(?:"[^"<>]*+"|'[^'<>]*+'|[^\s"'<>]++))*+)\s*+(/?)>"""
)
# Qt Designer saves a whole page, with its style sheet, for a label.
_NO_TEXT = re.compile(r"<!DOCTYPE[^<>]*+>|<!--[^<>]*+>|<style[^<>]*+>[^<]*+</style>", re.IGNORECASE)
PHRASE_NAME = r"[\dbiu^_]{1,4}"
_PHRASE_TAG = re.compile(rf"\{{{PHRASE_NAME}>|<{PHRASE_NAME}\}}")
_ENTITY = re.compile(r"&([A-Za-z][\w.-]{1,40}|#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6});")
# Each tool that a text passes through may encode it once more.
_MOST_ENCODINGS = 4


def separates(code: str) -> bool:
    """Whether a formatting code, as a tool stores it, stands between words and not within one."""
    return not re.fullmatch(
        rf"[&_~\xad]|&amp;|&shy;|(</?({_FORMATTING})\b[^<>]*>)+|bold|italic|underlined?|link|fmt"
        "|xlf:[biu]",
        code.strip(" "),
        re.IGNORECASE,
    )


def _character(entity: re.Match[str]) -> str:
    if entity[1].startswith("#") or f"{entity[1]};" in html5:
        return html.unescape(entity[0])
    # Mozilla's own entities are placeholders, and "Q&As;" has none.
    return entity[0] if entity.string[entity.start() - 1 : entity.start()].isupper() else GAP


def without_entities(text: str) -> str:
    for _ in range(_MOST_ENCODINGS):
        text, count = _ENTITY.subn(_character, text)
        if not count:
            break
    return text


def without_phrase_tags(text: str) -> str:
    return _PHRASE_TAG.sub("", text)


def _without_html(text: str) -> str:
    text = _NO_TEXT.sub(" ", text)
    closed = {tag[2] for tag in _TAG.finditer(text) if tag[1]}

    def replace(tag: re.Match[str]) -> str:
        if re.fullmatch(_BLOCKS, tag[2], re.IGNORECASE):
            return " "
        if tag[2] in closed or re.fullmatch(_FORMATTING, tag[2], re.IGNORECASE):
            # Two elements that touch hold two words.
            return " " if tag[1] and text.startswith(f"<{tag[2]}", tag.end()) else ""
        return " " if tag[3] or tag[4] else tag[0]  # "<file>" stands for a word

    return _TAG.sub(replace, text)


def without_tags(text: str) -> str:
    """Tags go first, since an entity in an attribute may stand for a bracket or a quote."""
    text = _without_html(without_phrase_tags(text))
    decoded = without_entities(text)
    return decoded if decoded == text else _without_html(decoded)
