"""Cutting a line of keywords into its keywords."""

import regex

_LABEL = regex.compile(
    r"\s*(?:key[- ]?(?:words?|phrases?|terms?)|index terms|mots?[- ]cl[ée]f?s?|palabras[- ]claves?"
    r"|palavras[- ]chaves?|parole[- ]chiave|(?:schlüssel|schlag|stich)(?:wörter|worte|begriffe)"
    r"|trefwoorden|sleutelwoorden|słowa kluczowe|klíčová slova|ключевые слова|λέξεις[- ]κλειδιά"
    r"|anahtar (?:kelimeler|sözcükler)|キーワード"
    r"|关键[词字]|關鍵[詞字]|주제어|키워드)\s*(?:[:：—–]|\.\s|-\s)",
    regex.IGNORECASE,
)
# A comma in brackets or in a number ("1,3-butadiene") separates nothing.
_BRACKETS = r"\([^()]*\)|（[^（）]*）|(?<=\d),(?=\d)"
_BY_SEMICOLON = regex.compile(rf"(?:{_BRACKETS}|[^;；\n])+")
_BY_COMMA = regex.compile(rf"(?:{_BRACKETS}|[^,，、·•\n])+")
_CORE = regex.compile(r"\s*(\S(?:.*\S)?)\s*", regex.DOTALL)
_FULL_STOP = regex.compile(r"(?<=\w\w|\))[.。．]\s*$")


def keyword_offsets(text: str) -> list[tuple[int, int]]:
    """Return the start and end, in characters, of each keyword in a line.

    Where there are semicolons, commas belong to the keywords. A label like "Keywords:" is dropped.
    """
    label, stop = _LABEL.match(text), _FULL_STOP.search(text)
    pattern = _BY_SEMICOLON if regex.search(r"[;；]\s*\S", text) else _BY_COMMA
    end = stop.start() if stop else len(text.rstrip().rstrip(";；"))
    pieces = pattern.finditer(text, label.end() if label else 0, end)
    return [core.span(1) for piece in pieces if (core := _CORE.fullmatch(text, *piece.span()))]
