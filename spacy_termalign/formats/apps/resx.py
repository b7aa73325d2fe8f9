""".NET's resource files."""

from ..base import StringsFormat
from ..text.decoding import TextFile
from ..xml.elements import elements, root_name
from .resources import Resource, Resources


class Resx(StringsFormat):
    suffixes = ".resx", ".resw"

    @classmethod
    def is_mine(cls, file: TextFile) -> bool:
        return root_name(file) == "root" and "<resheader" in file.glimpse

    def resources(self) -> Resources:
        found = {}
        for data in elements(self.file, "data"):
            name, kind = data.get("name", ""), data.get("type", "System.String")
            # A form's file also has pictures, sizes, and under ">>" the names of its controls.
            if kind.startswith("System.String") and not (data.get("mimetype") or name[:2] == ">>"):
                found[name] = Resource(data.sourceline, data.findtext("{*}value") or "")
        return found
