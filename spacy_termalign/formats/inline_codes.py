"""What stands in a segment and is no text: markup, placeholders and keyboard accelerators.

A placeholder becomes an ellipsis, so that the words on either side of it make no term together.
"""

import html
import re

_GAP = "…"
_FORMATTING = (
    "a|abbr|b|big|cf|cite|code|del|em|emph|font|g|i|ins|kbd|mark|q|s|samp|small|span|strike|strong"
    "|sub|sup|tt|u|var|wbr"
)
_BLOCKS = "blockquote|body|br|dd|div|dl|dt|h[1-6]|hr|html|img|li|ol|p|pre|qt|table|td|th|tr|ul"
_TAG = re.compile(
    r"<(/?)([A-Za-z][\w:.-]{0,40}|\d{1,2})"
    r"""((?:\s+[\w:.-]+\s*=\s*(?:"[^"<>]*"|'[^'<>]*'|[^\s"'<>]+))*)\s*(/?)>"""
)
_ENTITY = re.compile(r"&(?:[A-Za-z]\w{1,30}|#\d{1,7}|#x[\da-fA-F]{1,6});")
_LIGHT_MARKUP = re.compile(
    r"!?\[([^\[\]]+)\]\((?:https?:|[./#])[^()\s]*\)|(?<![\w*])\*\*(\w[^*]*)\*\*(?![\w*])|`([^`']+)`"
    r"|\[/?(?:[biu]|url|color|code)(?:=[^\[\]]*)?\]"
)
_PLACEHOLDER = re.compile(
    r"%<\w+>|%[A-Z][A-Z_]{2,}%?|%\w{2,30}%(?![\w(])|%\{\w+\}"  # by name
    r"|(?<!\d)%(?:\d+\$|\(\w+\))?[-+#']?(?:\d{1,3}|\*)?(?:\.(?:\d+|\*))?"
    r"(?:hh?|ll?|[zjt])?[sdiuofgexXcpm@]"
    r"|%\(\w+\)|%L?[1-9](?![\d.,]\d|\d)"  # printf, and Qt
    r"|\{\w+, *(?:plural|select(?:ordinal)?),[^{}]{0,40}\{#?"
    r"|\} *(?:=\d+|zero|one|two|few|many|other) *\{#?"
    r"|\{\{[^{}]{1,80}\}\}|\$?\{[\w.]{0,40}(?:[:,!][^{}]{0,30})?\}|\$\(\w+\)"
)
_BRACKETED_KEY = re.compile(r" ?[(（][&_~][A-Za-z0-9][)）]")
_KEY = re.compile(r"(?<![&_~\\])[&_~](?=[^\W\d_])")
# Menu items and labels are short.
_LONGEST_LABEL = 120
_SUSPECT = re.compile(r"[<&%{_~`*\[\\]")


def separates(code: str) -> bool:
    """Whether a formatting code, as a tool stores it, stands between words and not within one."""
    return not re.fullmatch(
        rf"[&_~\xad]|&amp;|&shy;|(</?({_FORMATTING})\b[^<>]*>)+|bold|italic|underlined?|link|fmt"
        "|xlf:[biu]",
        code.strip(" "),
        re.IGNORECASE,
    )


def _without_tags(text: str) -> str:
    closed = {tag[2] for tag in _TAG.finditer(text) if tag[1]}

    def replace(tag: re.Match[str]) -> str:
        if re.fullmatch(_BLOCKS, tag[2], re.IGNORECASE):
            return " "
        if tag[2] in closed or re.fullmatch(_FORMATTING, tag[2], re.IGNORECASE):
            # Two elements that touch hold two words.
            return " " * (bool(tag[1]) and text.startswith(f"<{tag[2]}", tag.end()))
        return " " if tag[3] or tag[4] else tag[0]  # "<file>" stands for a word

    return _TAG.sub(replace, text)


def _without_key(text: str, other: str) -> str:
    text = _BRACKETED_KEY.sub("", text)
    marks = list(_KEY.finditer(text)) if len(text) <= _LONGEST_LABEL else []
    if len(marks) != 1:
        return text
    before, after = text[: marks[0].start()], text[marks[0].end() :]
    left, right = re.search(r"[^\s(\"']*$", before), re.match(r"[\w/=@]*(\.\w+)?", after)
    assert left and right
    is_name = f"{left[0]}{marks[0][0]}{right[0]}" in other and bool(left[0] or right[0].islower())
    is_acronym = marks[0][0] == "&" and left[0].isupper() and right[0].removesuffix("s").isupper()
    is_code = re.search(r"[/=@?_]|\.\w", left[0] + right[0])
    return text if is_name or is_acronym or is_code else before + after


def _plain(text: str, other: str) -> str:
    if not _SUSPECT.search(text):
        return text
    if "\\n" in text and "\\n" in other and not re.search(r":\\|\\[^nt]", text):
        text = re.sub(r"\\[nt]", " ", text)
    text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), _without_tags(text))
    text = _LIGHT_MARKUP.sub(lambda match: match[1] or match[2] or match[3] or "", text)
    is_plural = re.search(r"\{\w+, *(plural|select)", text)
    text = _PLACEHOLDER.sub(_GAP, text.replace("%%", "\0")).replace("\0", "%")
    return _without_key(text.replace("}", "") if is_plural else text, other).replace("&&", "&")


def without_codes(source: str, target: str) -> tuple[str, str]:
    """A word that keeps its mark in the translation is a name, like file_name, and stays."""
    return _plain(source, target), _plain(target, source)
