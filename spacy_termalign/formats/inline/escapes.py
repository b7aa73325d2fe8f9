"""Backslash escapes: those of a file's own syntax, and those left over in a segment."""

import re

_CONTROLS = dict(zip("ntrfvab", "\n\t\r\f\v\a\b", strict=True))
_ESCAPE = re.compile(r"\\(?:[uU]([0-9a-fA-F]{4})|(.))", re.DOTALL)
_FOLDER = r"[^\s\\]++(?<![.,:;!?])"
# From a drive, a server, a variable or a key of the registry. A folder's name may have spaces.
_PATH = (
    r"(?<![\w%])(?:[A-Za-z]:|\\\\[\w.-]{2,60}|%\w{2,30}%|\.\.?(?<![^\s\"'(]\.)(?<![^\s\"'(]\.\.)|HK[A-Z_]{2,20})"
    rf"(?=\\[^\s'\"])(?:\\{_FOLDER}(?: {_FOLDER}){{0,2}}(?=\\\w))*+\S*+"
)
_LEFT_OVER = re.compile(r"\\(?:u[0-9a-fA-F]{4}|[ntr'\"@?])")
# A text that speaks of a backslash or an escape sets it apart.
_MENTIONED = r"""(?<!\\)(?:'\\'|"\\")|(?<![^\s"'(„“«])\\[ntr?\\](?=[.,;)"'”“»])"""
_PIECE = re.compile(rf"""({_PATH}|{_MENTIONED})|[^\s"'(]++["']?""")
_COMMAND = re.compile(r"\\[a-z]{2,}")


def with_whole_characters(text: str) -> str:
    """Join the halves of surrogate pairs, and replace any half that is alone."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def unescaped(text: str) -> str:
    """As Android, Apple and Java escape their strings."""

    def character(match: re.Match[str]) -> str:
        return chr(int(match[1], 16)) if match[1] else _CONTROLS.get(match[2], match[2])

    return with_whole_characters(_ESCAPE.sub(character, text)) if "\\" in text else text


def without_escapes(text: str, other: str) -> str:
    r"""Windows paths stay, and so does a command such as \newline that both sides have."""
    if "\\" not in text:
        return text
    shared = set(_COMMAND.findall(other))

    def replace(match: re.Match[str]) -> str:
        word = match[0]
        is_literal = "\\" in _LEFT_OVER.sub("", word) or any(
            command in shared for command in _COMMAND.findall(word)
        )
        if match[1] or is_literal:
            return word
        return re.sub(rf"(?:{_LEFT_OVER.pattern})++", lambda run: unescaped(run[0]), word)

    return _PIECE.sub(replace, text)
