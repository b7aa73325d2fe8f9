"""Android's string resources, with their plurals and arrays."""

import re

from ..base import StringsFormat
from ..inline.escapes import unescaped
from ..inline.placeholders import GAP
from ..pairs import LOCKED
from ..text.decoding import TextFile
from ..xml.elements import Element, elements, local_name, root_name, text_of
from .resources import Resource, Resources

# As in "@string/name" or "?attr/name".
_REFERENCE = re.compile(r"[@?][\w.:*+]*/[\w.]+|@null|@empty")


def _text(file: TextFile, element: Element) -> str:
    for child in element.iter("{*}g", "{*}br"):
        # <xliff:g> holds a placeholder, or a name that stays as it is.
        if local_name(child) == "br" or not (child.text or len(child)):
            child.text = " " if local_name(child) == "br" else GAP
    text = text_of(file, element).strip()
    if _REFERENCE.fullmatch(text):
        return ""
    # Bare quotes only keep spaces as they are.
    return unescaped(re.sub(r'(\\.)|"', r"\1", text, flags=re.DOTALL))


class Android(StringsFormat):
    shared_suffixes = (".xml",)

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return root_name(file) == "resources"

    def resources(self) -> Resources:
        found = {}
        for element in elements(self.file, "string", "plurals", "string-array"):
            kind, items = local_name(element), list(element.iterchildren("{*}item"))
            text: str | list[str] | dict[str, str]
            if kind == "plurals":
                text = {item.get("quantity", "other"): _text(self.file, item) for item in items}
            else:
                text = (
                    _text(self.file, element)
                    if kind == "string"
                    else [_text(self.file, x) for x in items]
                )
            # Each kind has names of its own, and a string may have a version for each product.
            key = element.get("name", "") + ("" if kind == "string" else f" ({kind})")
            product = element.get("product", "default")
            skip = LOCKED if element.get("translatable") == "false" else None
            found[key if product == "default" else f"{key} ({product})"] = Resource(
                element.sourceline, text, skip
            )
        return found
