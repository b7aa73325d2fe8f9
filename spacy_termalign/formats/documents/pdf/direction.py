"""Arabic and Hebrew, of which a PDF has only the order in which the letters are seen."""

import unicodedata

import regex

_RIGHT_TO_LEFT = regex.compile(r"[\p{Bidi_Class=R}\p{Bidi_Class=AL}]")
_SHAPED = regex.compile("[\ufb1d-\ufdcf\ufdf0-\ufdff\ufe70-\ufefc]+")
_FORWARDS = r"[\p{Bidi_Class=L}\d]"
# Latin words run on over spaces and marks, and a number only over its own separators.
_FORWARD_RUN = regex.compile(
    rf"{_FORWARDS}(?:[.,:/\-]?{_FORWARDS}|[ .,:/\-]{{1,3}}\p{{Bidi_Class=L}})*+"
)
_OPENING, _CLOSING = regex.compile(r"(?<!\S)[)\]](?=\w)"), regex.compile(r"(?<=\w)[(\[](?!\w)")
_TO_OPENING, _TO_CLOSING = str.maketrans(")]", "(["), str.maketrans("([", ")]")


def is_right_to_left(text: str) -> bool:
    return 2 * len(_RIGHT_TO_LEFT.findall(text)) > sum(map(str.isalpha, text))


def in_logical_order(text: str) -> str:
    """Convert a right-to-left line from visual to logical order.

    text: The line as it is seen from the right, so that Latin words and numbers are backwards.
    """
    text = _FORWARD_RUN.sub(lambda run: run[0][::-1], text)
    # PDFium mirrors some brackets and not others, so their spaces must tell.
    text = _OPENING.sub(lambda x: x[0].translate(_TO_OPENING), text)
    text = _CLOSING.sub(lambda x: x[0].translate(_TO_CLOSING), text)
    return _SHAPED.sub(lambda shaped: unicodedata.normalize("NFKC", shaped[0]), text)
