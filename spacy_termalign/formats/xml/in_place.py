"""Finding an element's content in the text of its file, to change it and no other character."""

import re

from lxml import etree

from ..files import fault
from ..text.decoding import TextFile
from .elements import Element

_MARKUP = re.compile(
    r"<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?\]\]>"
    r"""|<!(?:[^>\["']|"[^"]*+"|'[^']*+')*+[>\[]"""  # a declaration, or the start of a DTD
    r"""|(?P<tag><(?:[^>"']++|"[^"]*+"|'[^']*+')*+>)""",
    re.DOTALL,
)


def content_ranges(file: TextFile, text: str, root: Element) -> dict[Element, slice]:
    """Where the content of each element stands in `text`, from which `root` was parsed."""
    starts, ends, still_open = list[int](), dict[int, int](), list[int]()
    for tag in (match for match in _MARKUP.finditer(text) if match["tag"]):
        if tag[0].startswith("</"):
            ends[still_open.pop()] = tag.start()
        else:
            still_open += [len(starts)] * (not tag[0].endswith("/>"))
            starts.append(tag.end())
    found = list(root.iter(etree.Element))
    if len(found) != len(starts):
        raise fault(file.path, None, "its entities hold elements, so it can't be copied as it is.")
    return {element: slice(starts[n], ends.get(n, starts[n])) for n, element in enumerate(found)}
