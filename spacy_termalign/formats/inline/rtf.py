"""RTF codes, as memories from Trados Workbench have them.

A segment is a fragment with unmatched braces, which libraries for whole documents cut short.
"""

import re

from .escapes import with_whole_characters

_CHARACTERS = {
    **{"lquote": "‘", "rquote": "’", "ldblquote": "“", "rdblquote": "”", "bullet": "•"},
    **{"endash": "–", "emdash": "—", "_": "-", "-": "", "~": " ", "{": "{", "}": "}", "\\": "\\"},
    **dict.fromkeys(("par", "line", "tab", "cell", "page", "emspace", "enspace"), " "),
}
# Groups that start so hold no running text.
_DESTINATIONS = {"*", "fldinst", "fonttbl", "colortbl", "stylesheet", "info", "pict", "xe", "tc"}
_SIGN = re.compile(
    r"\{\\(?:\*\\|rtf1|field\b|(?:[biuv]|ul|super|sub|scaps|caps|plain|strike)0?[ \\]|[a-z]{1,8}\d)"
    r"|\\(?:[lr](?:dbl)?quote|e[mn]dash|bullet|par|tab|line)(?= |\Z)|\\u-?\d{3,5} ?(?:\?|\\')"
    r"|(?<=[^\W_])\\[-~](?=[^\W_])"
)
_TOKEN = re.compile(
    r"\\u(?P<unicode>-?[0-9]{1,5}) ?(?:\\'[0-9a-f]{2}|[^\\{}])?|\\'(?P<byte>[0-9a-fA-F]{2})"
    r"|\\(?P<word>[a-zA-Z]{1,32})(?:-?\d{1,10})? ?|\\(?P<symbol>.)|[{}]|[^\\{}]+",
    re.DOTALL,
)
_PATH = re.compile(r"\b[A-Za-z]:\\[^\\]")


def _text(fragment: str) -> str:
    pieces, depth, skipped_from = [], 0, None
    for token in _TOKEN.finditer(fragment):
        code = token["word"] or token["symbol"]
        if token[0] in "{}":
            depth += 1 if token[0] == "{" else -1
            if skipped_from is not None and depth < skipped_from:
                skipped_from = None
        elif skipped_from is not None:
            continue
        elif code in _DESTINATIONS and fragment[token.start() - 1] == "{":
            skipped_from = depth
        elif token["unicode"]:
            pieces.append(chr(int(token["unicode"]) % 0x10000))
        elif token["byte"]:
            pieces.append(bytes.fromhex(token["byte"]).decode("cp1252", "replace"))
        else:
            pieces.append(_CHARACTERS.get(code, "") if code else token[0])
    return with_whole_characters("".join(pieces))


def without_rtf(text: str) -> str:
    # In RTF, a path would have its backslashes doubled.
    is_rtf = "\\" in text and _SIGN.search(text) and not _PATH.search(text)
    return _text(text) if is_rtf else text


def rtf_character(code: str) -> str | None:
    """What an inline code stands for, if it is one of RTF's special characters."""
    token = _TOKEN.fullmatch(code.strip("{}"))
    if token and (
        token["unicode"] or token["byte"] or (token["word"] or token["symbol"]) in _CHARACTERS
    ):
        return _text(token[0])
    return None
