"""Placeholders. Each becomes an ellipsis, so that the words around it make no term together."""

import re

GAP = "…"
_ARGUMENT = r"(?:\d{1,3}\$)?(?:\(\w{1,60}\)|<\w{1,60}>)?"
_INDEX = r"(?:\[\d\])?"  # Go
# Java has three more, which in prose would be marks after a percentage.
_FLAGS = r"(?:[-+#'0]|,(?=[\d.]*[dfeg]\b)|(?<=\$)[ (]){0,3}"
_FORMAT = (
    rf"{_FLAGS}{_INDEX}(?:\d{{1,3}}|\*(?:\d\$)?)?(?:\.{_INDEX}(?:\d{{1,3}}|\*(?:\d\$)?))?"
    rf"{_INDEX}(?:hh?|ll?|[zjtLq]|I(?:32|64)?)?"
)
_KINDS = (
    r"%(?:\d\$)?#@\w{1,60}@|%(?:\d\$)?arg\b|\\\([\w.]{1,60}\)",  # Apple
    r"%[-\d]{0,3}<(?:PRI|SCN)\w{1,20}>",  # gettext
    r"%[A-Z][A-Z_]{2,60}+%?|%\{\w{1,60}\}",  # by name
    r"%[A-Za-z_][A-Za-z\d_]{1,29}%(?![A-Za-z\d_(\[])",
    # printf's usual letters may have a word glued on. The rarer ones could start a word.
    rf"(?<!\d)%{_ARGUMENT}{_FORMAT}(?:[sdiuofgexXcpm@]|[A-Za-z](?![A-Za-zÀ-ɏ\d]))",
    rf"%\d\${_FORMAT}[A-Za-z@]",
    r"%\(\w{1,60}\)|%<\w{1,60}>|%L?[1-9](?![\d.,]\d|\d)|%L?1\d(?![\d.,]\d|\w)",  # Qt
    r"\{\{[^{}]{1,80}\}\}\}?|\$?\{[\w.]{0,40}(?:[:,!][^{}]{0,30})?\}",
    r"\{ ?(?:[$-][\w.-]{1,60}|[A-Z]{2,20}\(\$[^{}]{1,80}\)) ?\}|\{ [\w.]{1,40} \}",  # Fluent
    r"(?<![A-Za-z])\$t?\([\w.:]{1,80}\)|\$[A-Z][A-Z\d_]{1,40}\$(?!\d)",  # i18next, WebExtensions
)
PLACEHOLDER = re.compile("|".join(("(%%)", *_KINDS)))


def without_placeholders(text: str) -> str:
    return PLACEHOLDER.sub(lambda match: "%" if match[1] else GAP, text)
