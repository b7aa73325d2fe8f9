"""The translation files of Qt Linguist (.ts)."""

import re
from collections.abc import Iterator

from ..gettext.catalogue import catalogue, usual_plural_places
from ..multilingual import language_tag
from ..pairs import FUZZY, OBSOLETE, UNTRANSLATED, Contents, Languages, Segment
from ..text.decoding import TextFile
from ..xml.elements import Element, elements, text_of

_SKIPS = {"unfinished": FUZZY, "obsolete": OBSOLETE, "vanished": OBSOLETE}


def _translation(file: TextFile, element: Element | None) -> str:
    """Of several plural forms the singular, and of several lengths the longest."""
    if element is not None and (forms := element.findall("{*}numerusform")):
        element = forms[usual_plural_places(len(forms))[0]]
    if element is not None and (lengths := element.findall("{*}lengthvariant")):
        element = lengths[0]
    return text_of(file, element)


def _segments(file: TextFile) -> Iterator[Segment]:
    for message in elements(file, "message"):
        translation = message.find("{*}translation")
        source, target = text_of(file, message.find("{*}source")), _translation(file, translation)
        skip = _SKIPS.get(translation.get("type")) if target.strip() else UNTRANSLATED
        yield Segment(message.sourceline, source, target, skip=skip)


def read_qt(file: TextFile, wanted: Languages) -> Contents:
    root = re.search(r"<TS\b[^<>]*", file.start)
    attributes = dict(re.findall(r"""\b(\w+)\s*=\s*["']([^"']*)""", root[0][:1000] if root else ""))
    stated = Languages(*(language_tag(attributes.get(x)) for x in ("sourcelanguage", "language")))
    return catalogue(file, _segments(file), stated, wanted)
