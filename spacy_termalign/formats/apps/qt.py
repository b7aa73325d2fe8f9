"""The translation files of Qt Linguist (.ts)."""

import re
from collections.abc import Iterator

from ..gettext.catalogue import Catalogue, usual_plural_places
from ..multilingual import language_tag
from ..pairs import FUZZY, OBSOLETE, UNTRANSLATED, Languages, Segment
from ..text.decoding import TextFile
from ..xml.elements import Element, elements, root_name, text_of

_SKIPS = {"unfinished": FUZZY, "obsolete": OBSOLETE, "vanished": OBSOLETE}


def _translation(file: TextFile, element: Element | None) -> str:
    """Of several plural forms the singular, and of several lengths the longest."""
    if element is not None and (forms := element.findall("{*}numerusform")):
        element = forms[usual_plural_places(len(forms))[0]]
    if element is not None and (lengths := element.findall("{*}lengthvariant")):
        element = lengths[0]
    return text_of(file, element)


class Qt(Catalogue):
    shared_suffixes = ".ts", ".xml"

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return root_name(file) == "TS"

    def declared_languages(self) -> Languages:
        root = re.search(r"<TS\b[^<>]*", self.file.start)
        values = dict(re.findall(r"""\b(\w+)\s*=\s*["']([^"']*)""", root[0][:1000] if root else ""))
        return Languages(*(language_tag(values.get(x)) for x in ("sourcelanguage", "language")))

    def pairs(self) -> Iterator[Segment]:
        for message in elements(self.file, "message"):
            translation = message.find("{*}translation")
            source = text_of(self.file, message.find("{*}source"))
            target = _translation(self.file, translation)
            skip = _SKIPS.get(translation.get("type")) if target.strip() else UNTRANSLATED
            yield Segment(message.sourceline, source, target, skip=skip)
