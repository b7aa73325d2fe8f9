""".NET's resource files."""

from ..text.decoding import TextFile
from ..xml.elements import elements
from .resources import Resource, Resources


def read_resx(file: TextFile) -> Resources:
    found = {}
    for data in elements(file, "data"):
        name, kind = data.get("name", ""), data.get("type", "System.String")
        # A form's file also has pictures, sizes, and under ">>" the names of its controls.
        if kind.startswith("System.String") and not (data.get("mimetype") or name[:2] == ">>"):
            found[name] = Resource(data.sourceline, data.findtext("{*}value") or "")
    return found
