"""Markdown, reStructuredText with Sphinx's roles, and BBCode. Their text stays."""

import regex

from .placeholders import GAP

# Emphasis starts and ends at a word's edge, in the scripts that have spaces.
_JOINED = r"[[\w*\\]--[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}]]"
_KINDS = (
    r"``(?P<code>[^`]++)``",
    r"(?::(?:[a-z]{1,12}:)?(?P<role>[a-z][\w-]{0,20}):|\{(?P<role>[a-z][\w:-]{0,20})\})"
    r"`(?P<content>[^`]++)`",
    r"`(?P<content>[^`]++)`__?(?!\w)",
    r"`(?P<code>[^`']++)`",
    r"!?\[(?P<text>[^\[\]]++)\]\((?:https?:|mailto:|[./#]|[\w/-]{1,80}\.\w)[^()\s]*+\)",
    r"\^\[(?P<text>[^\[\]]++)\]\(inflect: true\)",  # Apple
    rf"(?<!{_JOINED}|[\])])(?P<stars>\*{{1,3}})(?=[\w`\"'«„“(\[%{{])(?P<text>[^*]++)(?<![\s\\])"
    rf"(?P=stars)(?!{_JOINED})",
    r"(?<![\w\\])_(?=[^\W_])(?P<text>[^_]++)(?<!\s)_(?!\w)",
    r"\[/?(?:[biu]|url|color|code)(?:=[^\[\]]*+)?\]",
    r" ?\[(?:#\w{0,30}|\d{1,3}|\*)\]_",  # a footnote's mark
    r"(?<![\w|])(?P<gap>\|[A-Za-z][\w-]{0,30}\|)(?![\w|])",
    r"(?<=[`*])\\ |(?<=\w)\\ (?=[`*:])",  # joins markup to a word
    r"(?<=:):\s*+$",  # announces a listing
    r"(?<![\w:\"'])\\(?P<code>[*`])",
)
_MARKUP = regex.compile("|".join(_KINDS), regex.VERSION1)
# Without a title of their own, these roles hold a label or a formula, and no words.
_LABEL_ROLES = {"ref", "doc", "numref", "eq", "math", "download", "pep", "rfc", "issue", "cite"}
# A link in italics within bold text is as deep as real markup goes.
_MOST_LEVELS = 3


def _reference(role: str | None, content: str) -> str:
    title, bracket, _ = content.rpartition("<")
    if bracket and content.endswith(">"):
        return title.rstrip() or GAP
    if role and role.rpartition(":")[2] in _LABEL_ROLES:
        return GAP
    # With a tilde, Sphinx shows the last part of a dotted name.
    return content.rpartition(".")[2].lstrip("~") if content[0] == "~" else content.lstrip("!")


def without_light_markup(text: str, levels: int = _MOST_LEVELS) -> str:
    def replace(match: regex.Match[str]) -> str:
        if match["content"]:
            return _reference(match["role"], match["content"])
        if match["text"]:
            return without_light_markup(match["text"], levels - 1)
        return GAP if match["gap"] else match["code"] or ""

    return _MARKUP.sub(replace, text) if levels else text
